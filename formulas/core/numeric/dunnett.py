"""The null distribution of Dunnett's statistic for equal groups, for any α, K and ν.

Each of K treatments is compared with one control by (Z_i − Z)/(S√2). One-sided, the statistic is
the largest of these. Two-sided, it is the one furthest from 0, with its sign, so each tail holds
α/2. Given the control's Z the comparisons are independent, which leaves one integral.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from .cells import Cells, any_of, patched, where
from .noncentral import t_critical
from .studentized import KNOTS, Studentized, cubics


def tail(t: Cells, treatments: Cells, df: Cells, sides: Cells) -> Cells:
    """P(T > t) under the null hypothesis."""

    def two_sided(t: Cells, *rest: Cells) -> Cells:
        beyond = _TWO_SIDED.tail(abs(t), *rest)
        return where(t < 0, 1 - beyond, beyond)

    return _by_sides(_ONE_SIDED.tail, two_sided, sides, t, treatments, df)


def critical(share: Cells, treatments: Cells, df: Cells, sides: Cells) -> Cells:
    """The t with P(T > t) = share."""

    def two_sided(share: Cells, *rest: Cells) -> Cells:
        return np.sign(0.5 - share) * abs(_TWO_SIDED.critical(np.minimum(share, 1 - share), *rest))

    return _by_sides(_ONE_SIDED.critical, two_sided, sides, share, treatments, df)


def _by_sides(
    one: Callable[..., Cells], two: Callable[..., Cells], sides: Cells, *args: Cells
) -> Cells:
    if not any_of(sides != 2):
        return two(*args) + 0 * sides
    return patched(one(*args) + 0 * sides, np.equal(sides, 2), two, *args)


@np.errstate(all="ignore")
def _excess_cubics(sides: int, most: int) -> Cells:
    """Z is measured from −w/√2, around which a far tail's integrand lies."""
    w = KNOTS if sides == 1 else np.maximum(KNOTS, 0)
    control = np.arange(-8.0, 8.01, 0.125)[:, None] - np.maximum(w, 0) / np.sqrt(2)
    ends = [control + np.sqrt(2) * w, np.sqrt(2) * w - control][:sides]
    outside = np.minimum(sum(special.ndtr(-end) for end in ends), 1)
    density = np.exp(-control * control / 2)
    # Two-sided, the integrand has a mirror-image peak, which the upper side's share leaves out.
    weight = density * special.ndtr(-ends[0]) / outside
    falling = density * np.exp(-(ends[0] ** 2) / 2) / np.sqrt(np.pi)
    tails, slopes = np.empty((2, most, len(w)))
    none_yet, some = np.ones_like(outside), np.zeros_like(outside)
    for k in range(most):
        slopes[k] = -(k + 1) * (none_yet * falling).sum(axis=0)
        some += none_yet * outside
        none_yet *= 1 - outside
        tails[k] = (weight * some).sum(axis=0)
    ratio = tails / tails[0]
    return cubics(ratio, (slopes - ratio * slopes[0]) / tails[0])


class _Dunnett(Studentized):
    def _start(self, alpha: Cells, count: Cells, df: Cells) -> Cells:
        """Between one comparison and Bonferroni's bound."""
        return t_critical(alpha / count**0.7, df)


_ONE_SIDED, _TWO_SIDED = (_Dunnett(partial(_excess_cubics, sides)) for sides in (1, 2))
