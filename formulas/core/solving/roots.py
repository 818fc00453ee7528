"""Find the unknown: by closed form where there is one, else by the root finder."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from ..numeric import rootfinder
from ..numeric.cells import NAN, Cells, Values, any_of, clip, count, smallest, take, where
from ..numeric.rootfinder import HIGH, LOW
from .levels import least_level
from .plan import Plan
from .whole import best_whole, first_on_sawtooth

SCAN_CELLS = 1024  # a scan holds cells × grid points in memory


def answer(plan: Plan, values: Values, direction: str | None) -> Cells:
    """The chosen root of every cell; NaN where there is none."""
    if not plan.two_directions or direction:
        return choose(plan, roots_toward(plan, values, direction), direction)
    higher = answer(plan, values, "higher")
    if not has_gaps(higher):
        return higher
    return _fill(higher, higher != higher, values, lambda rest: [answer(plan, rest, "lower")])[0]


def choose(plan: Plan, roots: list[Cells], direction: str | None) -> Cells:
    """Of several roots: the smallest size or effect, or else the one in the direction asked."""
    if plan.two_directions:
        lowest = direction == "higher"
    else:
        lowest = direction == "lower" or (plan.is_size and direction is None)
    return reduce(np.fmin if lowest else np.fmax, roots)


def has_gaps(x: Cells) -> bool:
    least = smallest(x)
    return bool(least != least)


def roots_toward(plan: Plan, values: Values, direction: str | None) -> list[Cells]:
    """Every root on one side of no effect, as rows that are NaN where a cell has fewer."""
    if plan.is_target:
        achieved = plan.model.achieved(values)
        if plan.unknown == "power":
            return [achieved]
        return [where(plan.variable.spans(achieved), achieved, NAN)]
    possible = np.True_
    for condition in plan.prerequisites:
        holds = condition.holds(values)
        if any_of(~holds):
            possible = possible & holds
    values = plan.bounded(values, direction)
    if any_of(empty := values[LOW] > values[HIGH]):
        possible = possible & ~empty
    if any_of(~possible):
        return _fill(NAN, possible, values, lambda rest: _roots(plan, rest))
    return _roots(plan, values)


def _roots(plan: Plan, values: Values) -> list[Cells]:
    if plan.model.formula.sawtooth and plan.is_size:
        return [_cell_by_cell(first_on_sawtooth, plan, values)]
    if plan.model.formula.sawtooth and plan.unknown == "alpha" and not plan.model.inlined:
        least = _cell_by_cell(least_level, plan, values)
        return _fill(least, least != least, values, lambda rest: _scan(plan, rest))
    if plan.variable.whole:
        return [_cell_by_cell(best_whole, plan, values)]
    monotone = plan.monotone
    rows, unsure = _quick_roots(plan, values)
    found = reduce(np.fmin, rows)
    open_cells = unsure | (found != found) if has_gaps(found) else unsure

    at_least = []
    if plan.counts_up and (not monotone or any_of(open_cells)):
        enough = plan.surplus(values[LOW], values) >= 0
        if any_of(enough):
            at_least = [where(enough, values[LOW], NAN)]
            open_cells = open_cells & ~enough if monotone else open_cells
    if any_of(open_cells):
        rows = [where(open_cells, NAN, row) for row in rows]
        rows += _fill(NAN, open_cells, values, lambda rest: _scan(plan, rest))
    rows += at_least
    for condition in plan.curved:
        rows = [where(condition.holds({**values, plan.unknown: row}), row, NAN) for row in rows]
    return rows


def _quick_roots(plan: Plan, values: Values) -> tuple[list[Cells], Cells]:
    """Roots by closed form or secant steps, and the cells where those cannot be trusted."""
    rows, unsure = [], np.False_
    for form in plan.closed_forms:
        root, doubtful = form.root(values)
        if plan.monotone and not has_gaps(root):
            return [root], doubtful
        rows.append(root)
        unsure = unsure | doubtful
    if rows:
        return rows, unsure
    # A sum over outcomes can move in steps, where only bracketing finds the step's edge.
    if plan.monotone and not plan.model.formula.sawtooth:
        return [rootfinder.secant(plan.surplus, values, plan.first_guess(values))], unsure
    return [NAN], unsure


def _scan(plan: Plan, values: Values) -> list[Cells]:
    if not plan.variable.allows(end := plan.variable.high) and 0 < end < np.inf:
        # Next to an excluded end such as p = 1, 1 − p is all rounding and shows false roots.
        values = {**values, HIGH: clip(np.float64(end - 1e-13 * end), values[LOW], values[HIGH])}
    size = count(values)
    blocks = [
        rootfinder.scan(
            plan.surplus,
            plan.narrowed(take(values, slice(start, start + SCAN_CELLS))),
            plan.monotone,
            # A step's edge takes a sum for each binary digit, and ties blur it from the ninth.
            1e-9 if plan.model.formula.sawtooth else 1e-13,
        )
        for start in range(0, size or 1, SCAN_CELLS)
    ]
    table = np.full((max(len(block) for block in blocks), size or 1), NAN)
    for index, block in enumerate(blocks):
        table[: len(block), index * SCAN_CELLS : (index + 1) * SCAN_CELLS] = block
    return list(table[:, 0] if size is None else table)


def _fill(
    base: Cells, cells: Cells, values: Values, compute: Callable[[Values], list[Cells]]
) -> list[Cells]:
    """Rows equal to `base`, except in the marked cells, where `compute` gives them."""
    if not any_of(cells):
        return [base]
    if not isinstance(cells, np.ndarray):
        return compute(values)
    rows = []
    for computed in compute(take(values, cells)):
        rows.append(base + np.zeros(len(cells)))
        rows[-1][cells] = computed
    return rows


def _cell_by_cell(search: Callable[[Plan, Values], float], plan: Plan, values: Values) -> Cells:
    size = count(values)
    if size is None:
        return np.float64(search(plan, values))
    return np.array([search(plan, take(values, cell)) for cell in range(size)])
