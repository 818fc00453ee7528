"""The form and the answer for a procedure, which take the place of a formula's on the page."""

from collections.abc import Callable
from functools import cache, partial

import ipywidgets as widgets

from ..core.description import capitalised
from ..core.errors import FormulaError
from ..core.finding import Finding
from ..core.text.document import Block, Text, escape
from ..core.text.message import said_by
from ..core.working.card import background
from .answer.card import AnswerCard
from .answer.headline import Remark, example_flags, laid_out
from .form.controls import Control, Label
from .markup import markup_for
from .parts import Switch, button, heading, row, set_visible
from .runtime.jobs import LatestTaskRunner, Work
from .state.entries import loose_entry
from .state.sheets import Sheet
from .state.state import State
from .state.transitions import Change, ask_on_the_sheet, restate_on_the_sheet, type_on_the_sheet
from .tabs.sharing import Copyable, not_entered


class ProcedureView:
    """`columns` are its widgets. `finding` is None, and `message` says why, while there is none."""

    def __init__(
        self, page: widgets.Widget, change: Change, link: Callable[[], tuple[str, str]]
    ) -> None:
        self._change, self._link, self._seed = change, link, 0
        self.finding: Finding | None = None
        self.message = ""
        self.controls: dict[str, Control] = {}
        self._control, self.choice = cache(self._new_control), cache(self._new_choice)
        self.question = Switch("My question", self._asked, "ssf-questions")
        self.given = Switch("Give", lambda name: change(restate_on_the_sheet, name, self.finding))
        self._fields = widgets.VBox()
        self.card = AnswerCard(search=lambda: None, forget=lambda: None)
        self.card.show_what_waits("")
        self.paragraph = Copyable("A paragraph for your protocol", "Copy paragraph")
        self.link = Copyable("A link to this exact scenario", "Copy link").add_class("ssf-scenario")
        self.simulated, self.working, self.code = widgets.HTML(), widgets.HTMLMath(), widgets.HTML()
        simulate = button("Simulate", self._simulate, "ssf-action")
        self._more = widgets.VBox(
            [
                self.paragraph,
                self.link,
                row(heading("A check by simulation"), simulate),
                self.simulated,
                heading("The working"),
                self.working,
                heading("The same in Python"),
                self.code,
            ],
            _dom_classes=["ssf-output", "ssf-procedure"],
        )
        form = widgets.VBox([self.question, self._fields], _dom_classes=["ssf-form"])
        results = widgets.VBox([*self.card.parts, self._more], _dom_classes=["ssf-results"])
        self.columns = [form, results]
        failed = partial(self._refuse, "This setting could not be computed.")
        self.runner = LatestTaskRunner(page, self._show_waiting, lambda: None, failed)

    def _asked(self, unknown: str) -> None:
        self._change(ask_on_the_sheet, unknown, self.finding)

    def _new_control(self, name: str) -> Control:
        variable = self._sheet.procedure.variables[name]
        return Control(variable, partial(self._change, type_on_the_sheet, name))

    def _new_choice(self, name: str) -> Switch:
        return Switch(capitalised(name), partial(self._change, type_on_the_sheet, name))

    def show(self, state: State) -> None:
        assert state.sheet is not None
        self._sheet = sheet = state.sheet
        procedure, parts = sheet.procedure, list[widgets.Widget]()
        self.question.show(sheet.unknown, {k: x.label for k, x in procedure.questions.items()})
        self.controls = {k: self._control(k) for k in sheet.inputs if k in procedure.variables}
        for name, control in self.controls.items():
            variable = procedure.variables[name]
            entry = loose_entry(state.adjusted, variable, sheet.text(name), sheet.origin(name))
            control.show(entry, variable, Label(capitalised(variable.meaning), variable.hint))
            if name == sheet.chosen:
                self.given.show(name, procedure.either)
                parts.append(self.given)
            parts.append(control)
        for name in filter(procedure.choices.__contains__, sheet.inputs):
            words, chosen = procedure.choices[name], sheet.text(name)
            self.choice(name).show(chosen if chosen in words else None, {x: x for x in words})
            parts.append(self.choice(name))
        self._fields.children = parts
        self.finding = None
        self.runner.run(self._solve(sheet))

    def _solve(self, sheet: Sheet) -> Work:
        procedure, scenario, say = sheet.procedure, sheet.scenario, markup_for(sheet.procedure)
        try:
            found = scenario.solve()
        except FormulaError as error:
            yield partial(self._refuse, said_by(error))
            return
        flags, cautions = example_flags(len(scenario.examples)), [*map(Remark, found.cautions)]
        said = laid_out(say, found.lead, found.answer, flags, bool(cautions), cautions)
        untouched = [procedure.variables[name].label for name in scenario.examples]
        working = [
            *found.working(latex=True),
            procedure.symbols(latex=True),
            *background(procedure),
        ]

        def show() -> None:
            self.finding, self.message = found, ""
            self.card.show(said, can_search=False)
            self.paragraph.fill(found.paragraph(), *not_entered(untouched))
            self.link.fill(*self._link())
            self.simulated.value, self.working.value = "", say.html(working)
            self.code.value = f"<pre>{escape(scenario.code)}</pre>"
            set_visible(self._more, True)

        yield show

    def _simulate(self) -> None:
        if (found := self.finding) is None:
            return
        self._seed += 1
        self.simulated.value, say = "Simulating…", markup_for(self._sheet.procedure)

        def work() -> Work:
            try:
                blocks: list[Block] = found.simulate(
                    seed=self._seed, progress=lambda _: None
                ).blocks(True)
            except FormulaError as error:
                blocks = [Text(said_by(error), "note")]
            yield partial(setattr, self.simulated, "value", say.html(blocks))

        self.runner.run(work())

    def _show_waiting(self) -> None:
        if self.finding is None:
            self.card.show_working()
            set_visible(self._more, False)

    def give_up(self, message: str) -> None:
        self.runner.stop()
        self._refuse(message)

    def _refuse(self, message: str) -> None:
        self.finding, self.message = None, message
        self.card.show_problem(markup_for(self._sheet.procedure).problem(message))
        set_visible(self._more, False)
