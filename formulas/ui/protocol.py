"""The explorer's tab for allowances, and the paragraph for a protocol."""

from ..core.display import language
from ..core.display.allowances import allowance_working
from ..core.errors import FormulaError
from ..core.planning import enrolment
from ..core.planning.looks import BOUNDARIES, LOOKS
from ..core.solution import Solution
from ..core.text.document import Block, Text, as_html
from .controls import Control
from .panels import Panel, chooser, problem_html, row, set_visible
from .view import View


class Protocol(Panel):
    title = "Protocol"

    def __init__(self, explorer: View) -> None:
        self.dropout = Control(enrolment.RATE, 0, self._edited)
        self.cluster_size = Control(enrolment.CLUSTER_SIZE, 1, self._edited)
        self.icc = Control(enrolment.ICC, 0.05, self._edited)
        self.looks = Control(LOOKS, 1, self._edited)
        self.boundary = chooser("Boundary", [(name, k) for k, (name, _) in BOUNDARIES.items()])
        self.boundary.observe(lambda _: explorer.update(), "value")
        self.allowances = row(self.dropout).add_class("ssf-allowances")
        super().__init__(explorer, self.allowances)

    def _edited(self, unreadable: str | None) -> None:
        self.explorer.update()
        if unreadable:
            self.output.value = problem_html(unreadable)

    def planned(self, solution: Solution) -> Solution:
        """An allowance that the formula does not take is not shown, and counts for nothing."""
        clusters, looks = (not solution.enrolment.refusal(x) for x in ("clusters", "interim looks"))
        self.allowances.children = [
            self.dropout,
            *[self.cluster_size, self.icc] * clusters,
            *[self.looks, self.boundary] * looks,
        ]
        set_visible(self.boundary, self.looks.value != 1)
        if clusters:
            size, icc = self.cluster_size.read(), self.icc.read()
            solution = solution if size == 1 else solution.with_clusters(size, icc)
        if looks and (count := self.looks.read()) != 1:
            solution = solution.with_interim_looks(count, self.boundary.value)
        return solution.with_dropout(rate) if (rate := self.dropout.read()) else solution

    def reminder(self, solution: Solution) -> list[Block]:
        """For the banner, whose answer would otherwise pass for the number to enrol."""
        try:
            plan = self.planned(solution)
        except FormulaError:
            return [
                Text("This is before the Protocol tab's allowances, which need mending.", "note")
            ]
        if plan is solution:
            return []
        enrol = "up to " * bool(plan.interim) + language.enrolled(plan.enrolment)
        return [
            Text(
                f"With the Protocol tab's allowances, enrol {enrol}. The answer above and the "
                "other tabs are before those allowances.",
                "note",
            )
        ]

    def show(self, solution: Solution) -> None:
        solution = self.planned(solution)
        blocks: list[Block] = [Text("For your protocol", "heading"), Text(solution.paragraph())]
        blocks += allowance_working(solution.enrolment, latex=True)
        self.output.value = as_html(blocks)
