"""The explorer's choices of terms: a variable as itself or restated, and which end is better."""

from collections.abc import Callable

import ipywidgets as widgets

from ..core.declaration.declaration import Declaration
from ..core.declaration.restatement import Restatement
from ..core.declaration.terms import BETTER, Terms
from ..core.variable import Variable
from .panels import chooser


class Switches(widgets.Box):
    """A menu for each set of restatements that replace the same variables.

    `menus` has each under the first such variable. Its value is the name of a restatement's last
    quantity, or that variable's own name.
    """

    def __init__(self, terms: Terms, changed: Callable[[], None]) -> None:
        formula, described = terms.formula, {**terms.formula.variables, **terms.everything}
        self.menus: dict[str, widgets.Dropdown] = {}
        for rivals in _rivals(formula):
            own = list(dict.fromkeys(name for way in rivals for name in way.replaces))
            options = [(_label([described[name] for name in own]), own[0])]
            options += [(_label([*way.quantities.values()]), key(way)) for way in rivals]
            chosen = next((key(way) for way in rivals if way in terms.restatements), own[0])
            self.menus[own[0]] = chooser("In terms of", options, chosen)
        self.better = chooser("Better is", BETTER, terms.better) if terms.better else None
        shown = [*self.menus.values(), *([] if self.better is None else [self.better])]
        for menu in shown:
            menu.observe(lambda _: changed(), "value")
        super().__init__(shown)
        self.add_class("ssf-switches")

    @property
    def names(self) -> list[str]:
        """Enough names to say which restatements are chosen."""
        return [menu.value for own, menu in self.menus.items() if menu.value != own]


def key(way: Restatement) -> str:
    return list(way.quantities)[-1]


def _rivals(formula: Declaration) -> list[list[Restatement]]:
    groups: list[list[Restatement]] = []
    for way in formula.ways:
        shared = (g for g in groups if any(set(way.replaces) & set(x.replaces) for x in g))
        if (group := next(shared, None)) is None:
            groups.append(group := [])
        group.append(way)
    return groups


def _label(variables: list[Variable]) -> str:
    symbols = ", ".join(variable.text for variable in variables)
    if len(variables) == 1:
        return f"{symbols}: {variables[0].meaning}"
    return f"{symbols}: {', '.join(variable.name.replace('_', ' ') for variable in variables)}"
