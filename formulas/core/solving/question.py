"""Read a call: check its names and values, and fill in the defaults."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..declaration.declaration import Declaration
from ..declaration.link import Link
from ..declaration.terms import Terms, split_better, terms_for
from ..errors import InputError
from ..numeric.cells import Cells, Values
from ..reading import read_list
from ..symbolic.isolate import isolate
from ..text.numbers import listed
from ..variable import Variable
from .plan import Plan, plan_for

DIRECTIONS = ("higher", "lower")


class Question(NamedTuple):
    terms: Terms
    unknown: str
    inputs: Values  # a legal value for each of the other variables, in order
    direction: str | None
    left_out: tuple[str, ...] = ()  # the inputs that took their defaults

    def posed(self, inputs: Values) -> tuple[Plan, Values]:
        """The plan that answers it for these inputs, and all that follows from them."""
        terms, unknown = self.terms, self.unknown
        if terms.restatements:
            if (back := way_back(terms, unknown)) is not None:
                terms, unknown = terms.without(back.restatement), back.restatement.replaces[0]
            inputs = terms.derived(inputs)
        return plan_for(terms, unknown, inputs), inputs

    def answered(self, solved: Cells, values: Values) -> Cells:
        """The unknown that was asked for, from the one that the plan solves for."""
        back = way_back(self.terms, self.unknown) if self.terms.restatements else None
        if back is None:
            return solved
        terms = self.terms.without(back.restatement)
        return back(terms.derived({**values, back.restatement.replaces[0]: solved}))


@lru_cache(maxsize=1024)
def way_back(terms: Terms, unknown: str) -> Link | None:
    """If the unknown restates the size or the target: its equation the other way round.

    Rounding to whole groups needs those two as themselves, so they are found first.
    """
    for link in terms.links:
        way, name = link.restatement, link.variable.name
        if unknown in way.quantities and name in ("n", terms.formula.target):
            variable = terms.everything[unknown]
            branches = isolate(link.variable.symbol, link.expr, variable.symbol)
            if len(branches) == len(way.equations) == 1:
                return Link(variable, branches[0].value, way)
    return None


def read_question(
    formula: Declaration,
    unknown: str,
    given: Mapping[str, Any],
    direction: str | None,
    read: Callable[[Variable, Any], Cells],
) -> Question:
    given, better = split_better(formula, given)
    terms = terms_for(formula, (unknown, *given), better)
    if unknown in given:
        raise InputError(f"{unknown} is the unknown, so leave it out of the inputs.")
    check_solvable(terms, unknown)
    inputs: Values = {}
    missing, left_out = [], []
    for name, variable in terms.variables.items():
        if name in given:
            inputs[name] = (_flat_list if name in terms.lists else read)(variable, given[name])
        elif name == unknown:
            continue
        elif variable.default is None:
            missing.append(variable)
        else:
            inputs[name] = np.float64(variable.default)
            left_out.append(name)
    if missing:
        needed = " and ".join(variable.described for variable in missing)
        names = {variable.name for variable in missing}
        ways = [listed(list(way.quantities)) for way in formula.ways if names & set(way.replaces)]
        others = f" Or give {'; or '.join(ways)}." if ways else ""
        raise InputError(f"To find {unknown}, {formula.name} also needs {needed}.{others}")
    check_direction(direction)
    return Question(terms, unknown, inputs, direction, tuple(left_out))


def check_solvable(terms: Terms, unknown: str) -> None:
    if unknown in terms.lists:
        replaced = next(way for way in terms.restatements if unknown in way.lists).replaces
        raise InputError(
            f"{unknown} is a list, which one equation cannot decide. Solve for {replaced[-1]}."
        )
    sized = terms.replaced.get("n")
    shared_out = sized and unknown not in sized.quantities and unknown in terms.behind(["n"])
    if shared_out and terms.formula.allocation.first.whole:
        raise InputError(f"An exact test needs whole groups, so to find {unknown} give n itself.")


def _flat_list(variable: Variable, given: Any) -> tuple[float, ...]:
    items = read_list(variable, given)
    if len(items) != len(given):
        raise InputError(f"{variable.name} must be one flat list, with a number for each group.")
    return items


def check_direction(direction: Any) -> None:
    if direction is not None and not (isinstance(direction, str) and direction in DIRECTIONS):
        raise InputError(f"direction must be 'higher' or 'lower', but is {direction!r}.")
