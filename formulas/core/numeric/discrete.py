"""Binomial probabilities, and the counts that are likely enough to matter."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from .cells import Cells, largest, smallest

MOST_SUBJECTS = 10_000  # per group


class CountTable:
    """A function of a count, remembered over a run of counts that grows as it is asked."""

    def __init__(self, compute: Callable[[Cells], Cells]) -> None:
        self._compute = compute
        # What is known and its first count, as one value, since two threads may share this.
        self._run: tuple[Cells, int] = None, 0

    def __call__(self, counts: Cells) -> Cells:
        first, stop = int(smallest(counts)), int(largest(counts)) + 1
        known, start = self._run
        if known is None or stop < start or first > start + known.shape[-1]:
            known, start = self._compute(np.arange(first, stop)), first
        end = start + known.shape[-1]
        if first < start:
            known = np.concatenate([self._compute(np.arange(first, start)), known], axis=-1)
            start = first
        if stop > end:
            known = np.concatenate([known, self._compute(np.arange(end, stop))], axis=-1)
        self._run = known, start
        return known.take(as_whole(counts) - start, axis=-1)


def likely_counts(trials: Cells, p: float) -> Cells:
    """The counts that hold all but about 1e-13 of the probability, for any of these trials."""
    fewest, most = int(smallest(trials)), int(largest(trials))
    reach = 7.5 * math.sqrt(most * p * (1 - p)) + 10
    return np.arange(max(int(fewest * p - reach), 0), min(int(most * p + reach), most) + 1)


def binomial_probability(k: Cells, trials: Cells, p: Cells) -> Cells:
    k, trials = as_whole(k), as_whole(trials)
    rest = np.maximum(trials - k, 0)
    if np.ndim(p) == 0 and 0 < p < 1:
        return np.exp(log_choose(trials, k) + k * math.log(p) + rest * math.log1p(-p))
    return np.exp(log_choose(trials, k) + special.xlogy(k, p) + special.xlog1py(rest, -p))


def as_whole(x: Cells) -> Cells:
    return x.astype(int, copy=False) if isinstance(x, np.ndarray) else int(x)


@cache
def _log_factorials() -> Cells:
    """log k!, followed by infinity so that any count outside the table gets probability 0."""
    return np.append(special.gammaln(np.arange(1, 2 * MOST_SUBJECTS + 2)), [np.inf] * 30_000)


def log_choose(n: Cells, k: Cells) -> Cells:
    # A negative index reads from the table's infinite end.
    table = _log_factorials()
    return table[n] - table[k] - table[n - k]
