"""Means over a standard normal x, of the risk π = expit(a + bx) and of what follows from it."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from .cells import Cells

_TERMS_AT_ONCE = 200_000


def mean_risk(a: Cells, b: Cells) -> Cells:
    return _mean(lambda x, logit: special.expit(logit), a, b)


def mean_log_risk(a: Cells, b: Cells) -> Cells:
    return _mean(lambda x, logit: special.log_expit(logit), a, b)


def mean_weight(a: Cells, b: Cells, power: Cells) -> Cells:
    """Of π(1 − π)·x to this power."""
    return _mean(lambda x, logit: x**power / (2 + 2 * np.cosh(logit)), a, b)


def _mean(term: Callable[[Cells, Cells], Cells], a: Cells, b: Cells) -> Cells:
    """By the trapezoid rule, whose error here is about exp(−2π²/(b × step))."""
    a, b = np.broadcast_arrays(a, b)
    steepest = float(np.max(abs(b), where=np.isfinite(b), initial=1))
    step = 0.6 / steepest
    # A rare outcome is seen mostly in a tail, up to b from the middle.
    count = math.ceil((8.5 + steepest) / step)
    x = step * np.arange(-count, count + 1)
    weights, means = special.softmax(-x * x / 2), np.empty(a.size)
    flat_a, flat_b, rows = a.reshape(-1, 1), b.reshape(-1, 1), _TERMS_AT_ONCE // len(x) + 1
    for start in range(0, a.size, rows):
        these = slice(start, start + rows)
        means[these] = term(x, flat_a[these] + flat_b[these] * x) @ weights
    return means.reshape(a.shape)[()]
