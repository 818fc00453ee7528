"""The chance of stopping at each of several evenly spaced looks at a normal statistic.

The density of the running sum among the studies that go on is carried from look to look by
Gauss-Legendre quadrature (Armitage, McPherson and Rowe, JRSS A 1969;132:235-44).
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from .cells import Cells

REACH = 8.0  # standard deviations


@cache
def _legendre() -> tuple[Cells, Cells]:
    return np.polynomial.legendre.leggauss(160)


def stopping(boundaries: Cells, drift: float, sides: int) -> tuple[Cells, Cells]:
    """The chances of first crossing above, and below, at each look.

    drift: the mean of the last look's z statistic.
    """
    step, (nodes, weights) = drift / len(boundaries) ** 0.5, _legendre()
    total, mass = np.zeros(1), np.ones(1)
    above, below = np.zeros((2, len(boundaries)))
    for look, z in enumerate(boundaries):
        spread = (look + 1) ** 0.5
        high, low = z * spread, -z * spread if sides == 2 else -np.inf
        above[look] = mass @ special.ndtr(total + step - high)
        below[look] = mass @ special.ndtr(low - total - step)
        low = min(max(low, (look + 1) * step - REACH * spread), high)
        ahead = low + (high - low) * (nodes + 1) / 2
        density = np.exp(-((ahead[:, None] - total - step) ** 2) / 2) @ mass / (2 * np.pi) ** 0.5
        total, mass = ahead, density * weights * (high - low) / 2
    return above, below


def boundaries_for(shape: Cells, tail: float, sides: int) -> Cells:
    """The multiple of `shape`, whose least entry is 1, that the null crosses above with this
    chance."""
    single, bonferroni = -special.ndtri([tail, tail / len(shape)])
    return shape * _root(
        lambda c: np.log(tail / stopping(c * shape, 0, sides)[0].sum()), single, bonferroni
    )


def drift_for(boundaries: Cells, power: float, sides: int) -> float:
    """The drift at which the study crosses above with this chance."""
    enough = boundaries[-1] + special.ndtri(power) + 1
    return _root(lambda drift: stopping(boundaries, drift, sides)[0].sum() - power, 0, enough)


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    # An end can be the root to within rounding, as when the early looks spend next to nothing.
    if rising(low) >= 0:
        return float(low)
    return float(high) if rising(high) <= 0 else brentq(rising, low, high, xtol=1e-11)
