"""The null distribution of Williams' statistic for equal groups, computed for any α, K and ν.

The top dose's isotonic estimate is the largest running mean M of K independent normals, whose
distribution function obeys Spitzer's recursion

    q_0 = 1,    q_k(x) = (1/k) · Σ_{j=1..k} Φ(x√j) · q_{k−j}(x).

The statistic is W/S, with W = (M − Z)/√2, Z standard normal and S² = χ²_ν/ν.
"""

import numpy as np
from scipy import special

from .cells import Cells
from .studentized import KNOTS, Studentized, cubics


def _excess_cubics(doses: int) -> Cells:
    """P(W > w) / P(Z > w) as cubic pieces in w, for every K up to `doses`."""
    x = np.arange(-21.0, 21.0, 0.04)
    root = np.sqrt(np.arange(1, doses + 1))[:, None]
    below, above = special.ndtr(x * root), special.ndtr(-x * root)
    # The recursion is run on 1 − q_k, which keeps its digits in the far tail.
    beyond = np.zeros((doses + 1, x.size))
    for k in range(1, doses + 1):
        beyond[k] = (above[:k] + below[:k] * beyond[k - 1 :: -1]).mean(axis=0)

    gap = x[:, None] - np.sqrt(2) * KNOTS
    kernel = np.exp(-np.minimum(gap * gap / 2, 300))
    tails, slopes = beyond[1:] @ kernel, beyond[1:] @ (kernel * gap * np.sqrt(2))
    ratio = tails / tails[0]
    return cubics(ratio, (slopes - ratio * slopes[0]) / tails[0])


_STATISTIC = Studentized(_excess_cubics)
tail, critical = _STATISTIC.tail, _STATISTIC.critical
