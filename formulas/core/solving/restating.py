"""The same study in other terms: values of a restatement's quantities that keep its variables."""

import math
from typing import Any

import numpy as np

from ..declaration.restatement import Restatement
from ..declaration.terms import Terms
from ..numeric.cells import Values
from ..symbolic.lists import LENGTH
from ..variable import Variable


@np.errstate(all="ignore")
def restated(terms: Terms, values: Values, earlier: Values | None = None) -> dict[str, Any]:
    """A value for each variable of these terms, from those of the formula's own.

    earlier: quantities that the user once had, which are kept as far as they still fit.
    """
    values = dict(values)
    # The size goes last, as it can depend on what the others give.
    for way in sorted(terms.restatements, key=lambda way: "n" in way.replaces):
        if not set(way.quantities) <= set(values):
            fitted = _fitted(terms, way, values, earlier or {})
            values = terms.derived(values | fitted) if way.lists else values | fitted
    return {name: values[name] for name in terms.variables}


def _fitted(terms: Terms, way: Restatement, values: Values, earlier: Values) -> Values:
    """The earlier quantities or the example, with as few of its numbers moved as will do."""
    from scipy.optimize import least_squares

    start = {k: earlier.get(k, _typical(way, variable)) for k, variable in way.quantities.items()}
    links = [link for link in terms.links if link.restatement is way]
    # A list fixes some variables, such as the number of groups, whatever else moves.
    for link in (x for x in links if x.expr == LENGTH):
        length = int(values[link.variable.name])
        start |= {
            k: tuple(np.arange(1.0, length + 1)) for k in way.lists if len(start[k]) != length
        }
    goals = [x.variable.name for x in links if not x.needs <= set(way.lists)]
    goals = [name for name in goals if name in way.replaces]
    numbers = [name for name in start if name not in way.lists]

    def reached(moved: Values) -> Values:
        found = values | start | moved
        for link in links:
            found[link.variable.name] = link(found)
        return found

    def misses(x: Any, names: list[str]) -> Any:
        found = reached(dict(zip(names, x, strict=True)))
        gaps = [(found[name] - values[name]) / (abs(values[name]) or 1) for name in goals]
        return np.nan_to_num(gaps, nan=1e3, posinf=1e3, neginf=-1e3)

    if np.abs(misses([], [])).sum() < 1e-9:
        return start
    for names in (numbers[-len(goals) :], numbers) if goals else ():
        ends = [[getattr(way.quantities[name], end) for name in names] for end in ("low", "high")]
        fit = least_squares(
            misses, [start[name] for name in names], bounds=ends, args=(names,), gtol=1e-14
        )
        moved = {k: _tidy(way.quantities[k], x) for k, x in zip(names, fit.x, strict=True)}
        legal = all(c.holds(reached(moved)) for link in links for c in link.domain)
        if legal and fit.cost < 1e-10:
            return start | moved
    return start


def _typical(way: Restatement, variable: Variable) -> Any:
    if variable.name in way.lists:
        return tuple(map(float, way.example.get(variable.name, (1, 2, 3))))
    low, high = variable.slider or (variable.low, variable.high)
    middle = (low + high) / 2 if math.isfinite(high - low) else min(max(2, low + 1), high - 1)
    return np.float64(way.example.get(variable.name, middle))


def _tidy(variable: Variable, x: float) -> np.float64:
    return np.float64(round(x) if variable.whole or variable.counted else f"{x:.8g}")
