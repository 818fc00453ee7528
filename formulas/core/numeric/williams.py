"""The null distribution of Williams' statistic for equal groups, computed for any α, K and ν.

The top dose's isotonic estimate is the largest running mean M of K independent normals, whose
distribution function obeys Spitzer's recursion

    q_0 = 1,    q_k(x) = (1/k) · Σ_{j=1..k} Φ(x√j) · q_{k−j}(x).

The statistic is W/S, with W = (M − Z)/√2, Z standard normal and S² = χ²_ν/ν.
"""

from functools import cache, lru_cache

import numpy as np
from scipy import special

from .cells import Cells, clip, in_blocks, is_array
from .noncentral import t_critical

MOST_DOSES = 99
# Outside this range of w, P(W > w) equals the normal tail to 14 digits.
FIRST, LAST, STEP = -8.0, 14.0, 0.025
NODES = np.arange(-9.0, 8.1, 0.4)


def tail(t: Cells, doses: Cells, df: Cells) -> Cells:
    """P(T > t) under the null hypothesis."""
    return in_blocks(lambda t, doses, df: np.exp(_LogTail(doses, df)(t)), t, doses, df)


def critical(alpha: Cells, doses: Cells, df: Cells) -> Cells:
    """The t with P(T > t) = alpha."""
    if is_array(alpha) or is_array(doses) or is_array(df):
        return in_blocks(_critical, alpha, doses, df)
    return _one_critical(float(alpha), float(doses), float(df))


@lru_cache(maxsize=4096)
def _one_critical(alpha: float, doses: float, df: float) -> Cells:
    return in_blocks(_critical, alpha, doses, df)


def _critical(alpha: Cells, doses: Cells, df: Cells) -> Cells:
    """Secant steps from Student's t, on scales that make the tail nearly a straight line."""
    log_tail, goal = _LogTail(doses, df), special.ndtri(alpha)

    def miss(u: Cells) -> Cells:
        return special.ndtri_exp(log_tail(np.sinh(u))) - goal

    before = np.arcsinh(t_critical(alpha, df))
    now = before + 0.04
    missed_before = miss(before)
    for _ in range(30):
        missed = miss(now)
        moving = (abs(missed) > 1e-14) & (missed != missed_before)
        step = np.where(moving, missed * (before - now) / (missed - missed_before), 0)
        converged = not (abs(step * (now - before)) > 1e-13).any()
        before, missed_before, now = now, missed, now + clip(step, -1.0, 1.0)
        if converged:
            break
    return np.sinh(now)


class _LogTail:
    """log P(T > t) as a function of t, by the trapezoid rule in log S."""

    def __init__(self, doses: Cells, df: Cells) -> None:
        self.df = np.minimum(df, 1e14)[:, None]
        self.row = doses.astype(int)[:, None] - 1
        self.cubics = _excess_cubics(11 if doses.max() <= 11 else MOST_DOSES)
        # With few degrees of freedom log S has a long left tail, so the nodes stretch that way.
        scale, stretch = 1 / np.sqrt(2 * self.df), np.expm1(-NODES / 2)
        log_s = scale * (NODES - scale * (stretch + NODES / 2) / 2)
        weight = (1 + scale * stretch / 4) * np.exp(self.df * (log_s - np.expm1(2 * log_s) / 2))
        self.s, self.weight = np.exp(log_s), weight / weight.sum(axis=1, keepdims=True)

    def __call__(self, t: Cells) -> Cells:
        # A far tail comes from unusually small S. Shrinking the nodes by this factor follows it
        # there, and leaves a smooth integrand once exp(−w²/2) is taken out.
        t = t[:, None]
        log_shrink = np.log1p(np.maximum(t, 0) ** 2 / self.df) / 2
        w = t * np.exp(-log_shrink) * self.s
        normal = np.where(t > 0, special.erfcx(abs(w) / np.sqrt(2)) / 2, special.ndtr(-w))
        # fmax also turns NaN into a usable index; the NaN itself carries on through `normal`.
        position = (np.fmin(np.fmax(w, FIRST), LAST - 1e-9) - FIRST) / STEP
        piece = position.astype(int)
        f = position - piece
        a, b, c, d = self.cubics[:, self.row, piece]
        mean = (self.weight * normal * (a + f * (b + f * (c + f * d)))).sum(axis=1)
        return np.minimum(np.log(mean) - (self.df * log_shrink)[:, 0], 0)


@cache
def _excess_cubics(doses: int) -> Cells:
    """P(W > w) / P(Z > w) as cubic pieces in w, for every K up to `doses`."""
    x = np.arange(-21.0, 21.0, 0.04)
    root = np.sqrt(np.arange(1, doses + 1))[:, None]
    below, above = special.ndtr(x * root), special.ndtr(-x * root)
    # The recursion is run on 1 − q_k, which keeps its digits in the far tail.
    beyond = np.zeros((doses + 1, x.size))
    for k in range(1, doses + 1):
        beyond[k] = (above[:k] + below[:k] * beyond[k - 1 :: -1]).mean(axis=0)

    w = np.linspace(FIRST, LAST, round((LAST - FIRST) / STEP) + 1)
    gap = x[:, None] - np.sqrt(2) * w
    kernel = np.exp(-np.minimum(gap * gap / 2, 300))
    tails, slopes = beyond[1:] @ kernel, beyond[1:] @ (kernel * gap * np.sqrt(2))
    ratio = tails / tails[0]
    slope = STEP * (slopes - ratio * slopes[0]) / tails[0]
    rise, left, right = np.diff(ratio), slope[:, :-1], slope[:, 1:]
    return np.stack([ratio[:, :-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])
