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


def binomial_above(k: Cells, trials: Cells, p: Cells) -> Cells:
    inside = special.betainc(np.maximum(k + 1, 1), np.maximum(trials - k, 1), p)
    return np.where(k < 0, 1.0, np.where(k < trials, inside, 0.0))[()]


def likely_drawn(drawn: float, marked: float, population: float) -> Cells:
    """The likely counts of those who are marked, in a sample drawn without replacement.

    Where there can be no such sample, it is one NaN.
    """
    if not max(drawn, marked) <= population < math.inf:
        return np.array([math.nan])
    share = marked / population
    reach = 7.5 * math.sqrt(drawn * share * (1 - share) * (1 - drawn / population)) + 10
    fewest = max(int(drawn * share - reach), drawn + marked - population, 0)
    return np.arange(fewest, min(int(drawn * share + reach), drawn, marked) + 1.0)


@np.errstate(invalid="ignore")
def hypergeometric_probability(k: Cells, drawn: Cells, marked: Cells, population: Cells) -> Cells:
    ways = log_ways(marked, k) + log_ways(population - marked, drawn - k)
    return np.exp(ways - log_ways(population, drawn))


def log_ways(n: Cells, k: Cells) -> Cells:
    """Of choosing k from any n. A difference of log factorials would lose its digits."""
    n = n + 0.0  # numpy has no functions of Python's larger integers
    is_possible = (k >= 0) & (k <= n)
    found = -np.log1p(n) - special.betaln(np.maximum(n - k, 0) + 1, np.maximum(k, 0) + 1)
    return np.where(is_possible, found, -np.inf)[()]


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
