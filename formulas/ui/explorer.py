"""The explorer: a live view of any formula, built from the formula's own description."""

import html
from importlib.resources import files
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..catalog import CATALOG, find
from ..core.declaration.allocation import SIZES, TOTAL, scale
from ..core.declaration.terms import Terms, split_better, terms_for
from ..core.display import words
from ..core.errors import FormulaError
from ..core.formula import Formula
from ..core.numeric.cells import Values, round_up
from ..core.signatures import formula_by_keyword_too
from ..core.solution import Solution
from ..core.solving.question import Question, check_direction, check_solvable
from ..core.text.document import Block, Text, as_html, escape
from . import grids, panels, protocol
from .controls import Control, ListControl, close_all
from .panels import set_visible
from .starting import carried_over, on_opening
from .switches import Switches, key

_TABS = (
    panels.Overview,
    grids.Curves,
    grids.Tabulate,
    panels.Steps,
    panels.Sensitivity,
    panels.Simulate,
    panels.Compare,
    protocol.Protocol,
    panels.About,
    panels.Python,
)


@formula_by_keyword_too
def explore(
    formula: Formula | str | None = None,
    /,
    unknown: str = "n",
    *,
    direction: str | None = None,
    **inputs: Any,
) -> "Explorer":
    """A widget with sliders, the working and plots. With no formula it offers the catalogue.

    It starts from the formula's worked example, changed by any `inputs`.
    """
    formula = inputs.pop("formula", None) if formula is None else formula
    chosen = CATALOG["two_sample_t"] if formula is None else find(formula)
    return Explorer(chosen, unknown, direction, inputs, with_chooser=formula is None)


class Explorer(widgets.VBox):
    """Drive it through `unknown.value` and `controls[name].value`; read `solution` and `message`.

    `switches.menus[name].value` restates a variable, and `switches.better.value` turns the outcome.
    `solution` is None, and `message` says why, while the setting has no answer.
    """

    def __init__(
        self,
        formula: Formula,
        unknown: str,
        direction: str | None,
        inputs: dict[str, Any],
        with_chooser: bool,
    ) -> None:
        inputs, better = split_better(formula, inputs)
        terms = terms_for(formula, (unknown, *inputs), better)
        check_solvable(terms, unknown)
        check_direction(direction)
        start = on_opening(terms, unknown, inputs)
        self.solution: Solution | None = None
        self.message = ""
        self.controls: dict[str, Any] = {}  # each a Control, or a ListControl for a list
        self._arranging = True
        self.chooser = widgets.Dropdown(
            options=[(f.title, f.name) for f in CATALOG.values()],
            value=formula.name if with_chooser else None,
            description="Formula",
            layout={"width": "min(100%, 46em)"},
            style={"description_width": "initial"},
        )
        self.unknown = panels.chooser("Solve for", [])
        self.direction = panels.chooser("Root", ["higher", "lower"])
        self._name, self._banner, self._notes = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._banner.add_class("ssf-banner")
        self._control_box, self._switch_box = widgets.VBox(), widgets.VBox()
        self.panels: dict[str, Any] = {tab.title: tab(self) for tab in _TABS}
        self.tabs = widgets.Tab(list(self.panels.values()), titles=list(self.panels))
        super().__init__(self._layout(with_chooser))
        self.add_class("ssf-explorer")

        self.formula = formula
        self._earlier: Values = {}  # what each control last held, for when its terms come back
        self._load(terms, unknown, start, direction)
        self.chooser.observe(self._formula_chosen, "value")
        self.unknown.observe(self._unknown_chosen, "value")
        self.direction.observe(lambda _: self.update(), "value")
        self.tabs.observe(lambda _: self._refresh_tab(), "selected_index")

    def _layout(self, with_chooser: bool) -> list[widgets.Widget]:
        css, script = (
            files(__package__).joinpath(name).read_text(encoding="utf-8")
            for name in ("explorer.css", "boxes.js")
        )
        # A <script> in a widget is never run, but a handler is.
        tag = f'<style onload="{html.escape(script)}">{css}</style>'
        style = widgets.HTML(tag, layout={"display": "none"})
        left = [self.unknown, self.direction, self._control_box, self._notes]
        columns = [
            widgets.VBox(
                left, layout={"flex": "1 1 250px", "max_width": "320px", "min_width": "0"}
            ),
            widgets.VBox([self._banner, self.tabs], layout={"flex": "9 1 540px", "min_width": "0"}),
        ]
        heading = self.chooser if with_chooser else self._name
        return [style, heading, self._switch_box, panels.row(*columns)]

    @property
    def inputs(self) -> dict[str, Control | ListControl]:
        """The controls in use: all but the unknown's."""
        hidden = self.formula.allocation.stands_for(self.unknown.value)
        return {name: control for name, control in self.controls.items() if name != hidden}

    @property
    def side(self) -> str | None:
        """The direction to solve in; None where the unknown has only one."""
        return self.direction.value if self._directed else None

    @property
    def code(self) -> str:
        """Python that reproduces the view."""
        name = self.formula.name
        arguments = [f'"{self.unknown.value}"']
        for given, control in self.inputs.items():
            if control.value != control.variable.default:
                arguments.append(f"{given}={_literal(control.value)}")
        arguments += [f'better="{self._terms.better}"'] if self._terms.mirror else []
        arguments += [f'direction="{self.side}"'] if self.side else []
        imported = f"explore, {name}" if CATALOG.get(name) is self.formula else "explore"
        call = ", ".join(arguments)
        return f"from formulas import {imported}\n\n{name}.solve({call})\nexplore({name}, {call})"

    def __repr__(self) -> str:
        return f"Explorer for {self.formula.name}: run this cell to get the sliders."

    def _load(
        self, terms: Terms, unknown: str, start: dict[str, Any], direction: str | None
    ) -> None:
        self._arranging = True
        self._terms, self.solution = terms.by_n2(False), None
        self._name.value = f'<span class="ssf-name">{escape(self.formula.title)}</span>'
        old = [*self._control_box.children, *self._switch_box.children]
        self.controls = {
            name: (ListControl if name in terms.lists else Control)(
                variable, start[name], lambda _: self.update()
            )
            for name, variable in self._terms.variables.items()
        }
        self.switches = Switches(terms, self._switched)
        self._control_box.children = list(self.controls.values())
        self._switch_box.children = [self.switches]
        for widget in old:
            close_all(widget)
        described = {**self.formula.quantities, **self._terms.variables}
        options = [
            (f"{v.text}: {v.meaning}", k)
            for k, v in described.items()
            if k not in self.formula.lists
        ]
        panels.set_options(self.unknown, options, unknown)
        self._pose(direction)

    def _formula_chosen(self, change: Any) -> None:
        self.formula, self._earlier = CATALOG[change["new"]], {}
        terms = terms_for(self.formula, [])
        self._load(terms, "n", on_opening(terms, "n", {}), None)

    def _unknown_chosen(self, change: Any) -> None:
        if self._arranging:
            return
        self._keep_the_answer()
        unknown = change["new"]
        if self.formula.allocation.stands_for(unknown) in self.controls:
            self._pose(None)
            return
        # The new unknown belongs to other terms, which push out those that they overlap.
        wanted = terms_for(self.formula, [unknown])
        taken = {self.formula.allocation.stands_for(unknown), *wanted.replaced}
        kept = [key(way) for way in self._terms.restatements if not taken & set(way.replaces)]
        self._restate(terms_for(self.formula, [unknown, *kept], self._terms.better), unknown)

    def _switched(self) -> None:
        self._keep_the_answer()
        better = self.switches.better and self.switches.better.value
        terms = terms_for(self.formula, self.switches.names, better)
        unknown = self.unknown.value
        if self.formula.allocation.stands_for(unknown) not in terms.variables:
            old = next((w for w in self._terms.restatements if unknown in w.quantities), None)
            own = old.replaces if old else (unknown,)
            way = next((terms.replaced[name] for name in own if name in terms.replaced), None)
            unknown = key(way) if way else own[0]
        self._restate(terms, unknown)

    @np.errstate(all="ignore")
    def _restate(self, terms: Terms, unknown: str) -> None:
        """Carry the study over into other terms."""
        held = {name: _cell(control.value) for name, control in self.controls.items()}
        for name, x in held.items():
            if np.size(x) and np.all(self.controls[name].variable.allows(np.array(x))):
                self._earlier[name] = x
        self._load(terms, unknown, carried_over(self._terms, held, terms, self._earlier), None)

    def _keep_the_answer(self) -> None:
        """It becomes the value of its control, so that the study stays the same."""
        self._arranging = True
        if self.solution is None:
            return
        own = self.formula.allocation.stands_for(self.solution.unknown)
        result, answer = self.solution.enrolment.result, self.solution.value
        if own in SIZES:
            first = result.values if result.plan.is_size else result.at_sizes
            answer = result.whole.set_by(own) / scale(own, first)
        elif self.controls[own].variable.counted:
            answer = self.solution.total if own == TOTAL else round_up(self.solution.value)
        elif not result.plan.is_target:
            answer = float(f"{answer:.13g}")  # without the root finder's noise
        self.controls[own].set_quietly(answer)

    def _solve(self, direction: str | None) -> Solution:
        values: dict[str, Any] = {name: control.read() for name, control in self.inputs.items()}
        # A default is left out, as in the Python tab, so that the answer says what that means.
        values = {k: x for k, x in values.items() if x != self.controls[k].variable.default}
        values |= {"better": self._terms.better} if self._terms.better else {}
        return self.formula.solve(self.unknown.value, direction=direction, **values)

    @np.errstate(all="ignore")
    def _pose(self, direction: str | None) -> None:
        """Set the view up for the chosen unknown, looking for the root on the side it was on."""
        unknown, self.solution = self.unknown.value, None
        for name, control in self.controls.items():
            set_visible(control, name in self.inputs)
        try:
            self._directed, lower = self._sides(unknown)
        except FormulaError:  # which `update` will report
            self._directed, lower = False, False
        direction = direction or ("lower" if lower else None)
        self.direction.value = direction or "higher"
        for panel in self.panels.values():
            panel.new_problem()
        self._arranging = False
        self.update()

    def _sides(self, unknown: str) -> tuple[bool, bool]:
        """Whether the unknown has a higher and a lower root, and whether it was at the lower."""
        if unknown not in self.controls:
            return False, False
        inputs = {name: _cell(control.read()) for name, control in self.inputs.items()}
        plan, values = Question(self._terms, unknown, inputs, None).posed(inputs)
        held = self.controls[unknown].value
        if plan.two_directions:
            return True, bool(held < plan.no_effect(values))
        roots = () if plan.is_size else self._solve(None).roots
        return len(roots) > 1, len(roots) > 1 and held < (roots[0] + roots[-1]) / 2

    def update(self) -> None:
        if self._arranging:
            return
        # Cleared first, so that no failure can leave an old answer standing.
        self.solution, self.message = None, "This setting could not be computed."
        verdict: list[Block] = []
        notes: list[Block] = []
        try:
            solution = self._solve(self.side)
            # A caution qualifies the answer, so it stands beside it.
            verdict = [Text(words.answer(solution.enrolment), "answer")]
            for note in solution.notes:
                (verdict if note in solution.cautions else notes).append(Text(note, "note"))
            verdict += self.panels["Protocol"].reminder(solution)
            self.solution, self.message = solution, ""
            self._directed |= len(solution.roots) > 1 and not solution.enrolment.result.plan.is_size
        except FormulaError as error:
            self.message = str(error)
        finally:
            banner = as_html(verdict) if verdict else panels.problem_html(self.message)
            self._banner.value, self._notes.value = banner, as_html(notes)
            set_visible(self.direction, self._directed)
            self._refresh_tab()

    def _refresh_tab(self) -> None:
        """Only the tab on show is drawn, which keeps a slider move cheap."""
        self.tabs.children[self.tabs.selected_index or 0].refresh()


def _cell(x: Any) -> Any:
    return x if isinstance(x, tuple) else np.float64(x)


def _literal(x: float | tuple[float, ...]) -> str:
    if isinstance(x, tuple):
        return f"[{', '.join(map(_literal, x))}]"
    return repr(float(x)).removesuffix(".0") if np.isfinite(x) else f'float("{x}")'
