"""The explorer's tabs. Each is told the current solution when it is the one on show."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ..catalog import CATALOG
from ..catalog.comparison import compare, methods_like, rivals, standard
from ..core.display import card, curves, shading, steps
from ..core.errors import FormulaError
from ..core.solution import Solution
from ..core.text.document import Math, Table, Text, as_html, escape
from ..core.text.numbers import number
from ..core.trials.draws import NOISES
from .charts import DistributionChart, SizeChart
from .view import View


def problem_html(message: str) -> str:
    return f'<div class="ssf-problem" role="alert">{escape(message)}</div>'


class Panel(widgets.VBox):
    title: str

    def __init__(self, explorer: View, *parts: widgets.Widget) -> None:
        self.explorer, self.output = explorer, widgets.HTMLMath()
        super().__init__([*parts, self.output])

    def refresh(self, *_: Any) -> None:
        """Show the explorer's current solution, or nothing if it has none."""
        self._guarded(self.show)

    def _guarded(self, action: Callable[[Solution], None]) -> None:
        if self.explorer.solution is None:
            self.clear()
            return
        try:
            action(self.explorer.solution)
        except FormulaError as error:
            self.clear()
            self.output.value = problem_html(str(error))

    def new_problem(self) -> None:
        """The formula or the unknown has changed."""

    def show(self, solution: Solution) -> None:
        raise NotImplementedError

    def clear(self) -> None:
        self.output.value = ""


class Overview(Panel):
    title = "Overview"

    def __init__(self, explorer: View) -> None:
        self.size_chart, self.distribution_chart = SizeChart(), DistributionChart()
        # Apart from the numbers, so that the formula is not typeset again on each move.
        self.statement = widgets.HTMLMath()
        charts = widgets.HBox([self.size_chart, self.distribution_chart])
        charts.layout.flex_flow = "row wrap"
        super().__init__(explorer, charts, self.statement)
        self.add_class("ssf-overview")

    def show(self, solution: Solution) -> None:
        result = solution.enrolment.result
        blocks = steps.working(result, latex=True)
        split = next(place for place, block in enumerate(blocks) if isinstance(block, Text))
        self.statement.value = as_html(blocks[:split])
        self.output.value = as_html(blocks[split + 1 :])
        self.size_chart.draw(curves.size_curve(result))
        self.distribution_chart.draw(shading.distributions(result))

    def clear(self) -> None:
        super().clear()
        self.size_chart.clear()
        self.distribution_chart.clear()

    def new_problem(self) -> None:
        self.statement.value = ""


class Simulate(Panel):
    title = "Simulate"

    def __init__(self, explorer: View) -> None:
        self.runs = chooser("Runs", [(f"{k:,}", k) for k in (1000, 10_000, 100_000)], 10_000)
        self.data, self.shape = chooser("Data", list(NOISES)), chooser("Response", [])
        self.button = widgets.Button(description="Simulate", button_style="primary")
        self.progress = widgets.FloatProgress(max=1, layout={"visibility": "hidden"})
        self.button.on_click(lambda _: self._guarded(self._simulate))
        for option in (self.runs, self.data, self.shape):
            option.observe(self.refresh, "value")
        self._seed = 0
        options = row(self.runs, self.data, self.shape)
        super().__init__(explorer, options, row(self.button, self.progress))

    def new_problem(self) -> None:
        study = self.explorer.formula.simulation
        self.button.disabled = study is None
        set_visible(self.data, bool(study and study.continuous))
        set_visible(self.shape, bool(study and study.shapes))
        set_options(self.shape, study.shapes if study else ())

    def show(self, solution: Solution) -> None:
        study = solution.formula.simulation
        invitation = "This formula has no simulation."
        if study is not None:
            invitation = f"Draw studies of this size, and analyse each by {study.analysis}."
        self.output.value = as_html([Text(invitation)])

    def _simulate(self, solution: Solution) -> None:
        self._seed += 1
        study = solution.formula.simulation
        data = self.data.value if study and study.continuous else "normal"
        self.progress.value, self.progress.layout.visibility = 0, "visible"
        try:
            result = solution.simulate(
                self.runs.value,
                self._seed,
                data,
                shape=self.shape.value,
                progress=lambda done: setattr(self.progress, "value", round(done, 2)),
            )
        finally:
            self.progress.layout.visibility = "hidden"
        self.output.value = result._repr_html_()


class OnRequest(Panel):
    """A tab that waits for a click when it has many exact searches to run."""

    def __init__(self, explorer: View, *parts: widgets.Widget) -> None:
        self.button = widgets.Button(description="Compute", button_style="primary")
        self.button.on_click(lambda _: self._guarded(self.compute))
        super().__init__(explorer, *parts, self.button)

    def show(self, solution: Solution) -> None:
        slow = self.is_slow(solution)
        set_visible(self.button, slow)
        if slow:
            self.clear()
            self.output.value = as_html([Text("This takes a moment, so it waits for you.")])
        else:
            self.compute(solution)

    def is_slow(self, solution: Solution) -> bool:
        return (
            solution.formula.sawtooth is not None and not solution.enrolment.result.plan.is_target
        )

    def compute(self, solution: Solution) -> None:
        raise NotImplementedError


class Steps(Panel):
    title = "Steps"

    def show(self, solution: Solution) -> None:
        self.output.value = as_html(solution.steps().blocks(latex=True)[2:])


class Sensitivity(OnRequest):
    title = "Sensitivity"

    def compute(self, solution: Solution) -> None:
        self.output.value = as_html(solution.sensitivity().blocks(latex=True))


class Compare(OnRequest):
    title = "Compare"

    def is_slow(self, solution: Solution) -> bool:
        methods = methods_like(self.explorer.formula)
        simulated = any(
            method.simulation and method.simulation.continuous for method in rivals(methods)
        )
        return simulated or (any(method.sawtooth for method in methods) and solution.total > 400)

    def compute(self, solution: Solution) -> None:
        methods = methods_like(self.explorer.formula)
        if not methods:
            self.output.value = as_html(
                [Text("The catalogue has no other method for this design.")]
            )
            return
        table = compare(solution)
        notes = table.pop("note") if "note" in table else {}
        rows: list[list[str | Math]] = [
            [CATALOG[name].title, *map(_cell, entries)]
            for name, *entries in table.astype(object).where(table.notna(), "").itertuples()
        ]
        legend = f"The claimed {solution.formula.target} is each method's own figure."
        if "true_coverage" in table:
            legend += " The true margin is its interval's average half-width."
        if "own_test_power" in table:
            legend += " Power of its own test comes from simulating that method's test."
        headings = {
            "true_power": f"power of {standard(methods)}",
            "own_test_power": "power of its own test",
        }
        header = ["Method", *(headings.get(name, name.replace("_", " ")) for name in table)]
        said = [Text(f"{CATALOG[name].title}. {x}", "note") for name, x in notes.items() if x]
        self.output.value = as_html([Table(header, rows), Text(legend), *said])


class About(Panel):
    title = "About"

    def refresh(self, *_: Any) -> None:
        self.output.value = as_html(card.card(self.explorer.formula, latex=True)[1:])


class Python(Panel):
    title = "Python"

    def refresh(self, *_: Any) -> None:
        self.output.value = f'<pre class="ssf-code">{escape(self.explorer.code)}</pre>'


def chooser(label: str, options: Any, value: Any = None) -> widgets.Dropdown:
    dropdown = widgets.Dropdown(description=label, options=options, layout={"width": "auto"})
    dropdown.style.description_width = "initial"
    if value is not None:
        dropdown.value = value
    return dropdown


def set_options(dropdown: widgets.Dropdown, options: Any, value: Any = None) -> None:
    dropdown.options = options
    if value is not None:
        dropdown.value = value
    elif options:
        dropdown.index = 0


def row(*parts: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(parts, layout={"flex_flow": "row wrap", "grid_gap": "0 12px"})


def set_visible(widget: widgets.Widget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def _cell(entry: Any) -> str:
    return entry if isinstance(entry, str) else number(entry)
