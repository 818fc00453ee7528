"""Simulated studies of the area under a ROC curve, with normal scores of one SD in both groups."""

import math

import numpy as np
from scipy import special

from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import Draw, Seen
from ..core.simulator.study import Study
from .statistics import p_value


def _placements(scores: Array, diseased: Cells) -> Array:
    """The share of the other group that each subject is rightly ordered against."""
    order = scores.argsort(axis=1)
    ill = np.take_along_axis(diseased, order, axis=1)
    cases, controls = (x.sum(axis=1, keepdims=True) for x in (ill, ~ill))
    in_order = np.where(ill, (~ill).cumsum(axis=1) / controls, 1 - ill.cumsum(axis=1) / cases)
    placed = np.empty(scores.shape)
    np.put_along_axis(placed, order, in_order, axis=1)
    return placed


def delong(scores: Array, diseased: Cells, rival: Array | None = None) -> tuple[Array, Array]:
    """The area, less any rival's, and its variance, from data sets × subjects with no ties."""
    placed = _placements(scores, diseased)
    if rival is not None:
        placed -= _placements(rival, diseased)
    cases, controls = (x.sum(axis=1, keepdims=True) for x in (diseased, ~diseased))
    area = (placed * diseased).sum(axis=1, keepdims=True) / cases
    size = np.where(diseased, cases, controls)
    return area[:, 0], ((placed - area) ** 2 / (size * (size - 1))).sum(axis=1)


def _two_areas(
    draw: Draw, n: int, auc1: float, auc2: float, r: float, p: float, sides: float
) -> Array:
    diseased = np.arange(n) < draw.successes(n, p)[:, None]
    first = draw.sample(n)
    second = r * first + (1 - r * r) ** 0.5 * draw.sample(n)
    shift1, shift2 = 2**0.5 * special.ndtri([auc1, draw.truth(auc2, auc1)])
    found, variance = delong(second + shift2 * diseased, diseased, first + shift1 * diseased)
    draw.note(lambda: Seen(found, np.sqrt(variance)))
    return p_value(found / np.sqrt(variance), auc2 - auc1, sides)


def _area(draw: Draw, n: int, auc: float, p: float, alpha: float) -> tuple[Array, Array]:
    diseased = np.arange(n) < draw.successes(n, p)[:, None]
    area, variance = delong(draw.sample(n) + 2**0.5 * special.ndtri(auc) * diseased, diseased)
    # Under two subjects in a group give no interval, and so one that misses.
    found = np.isfinite(variance)
    half_width = -special.ndtri(alpha / 2) * np.sqrt(np.where(found, variance, 0))
    return np.where(found, area - auc, np.inf), half_width


def _half_width(n: float, auc: float, p: float, alpha: float) -> float | None:
    """Once enough pairs are wrongly ordered for the interval to cover as it should."""
    if n * min(p, 1 - p) * (1 - auc) < 16:
        return None
    spread = auc * (1 - auc) - 2 * special.owens_t(special.ndtri(auc), 3**-0.5)
    return -special.ndtri(alpha / 2) * math.sqrt(spread / (n * p * (1 - p)))


def _one_a_subject(values: Values, total: int) -> float:
    return total


def _two_a_subject(values: Values, total: int) -> float:
    return 2 * total


two_areas = Study(
    _two_areas, "DeLong's test, on normal scores", continuous=False, draws=_two_a_subject
)
area = Study(
    _area,
    "DeLong's interval, on normal scores",
    continuous=False,
    precision=True,
    draws=_one_a_subject,
    large_sample=_half_width,
)
