"""The outcomes that the exact tests reject.

A two-sided p-value adds up the outcomes that are no more likely than the one observed, as R's
and scipy's binomial and Fisher tests do. A small study has every p-value listed, which then serves
any α. A large one has only its cut-offs found.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from .cells import Cells, largest, smallest
from .discrete import MOST_SUBJECTS, CountTable, as_whole, binomial_probability, log_choose

# Outcomes whose probabilities differ by less than this count as equally likely.
TIE = 1 + 1e-7
SAME_LEVEL = 1 + 1e-9  # a p-value equal to α rejects, whatever its last digit
BAND = 6  # counts about a cut-off
MOST_LISTED = 128  # subjects in a group, or pairs that differ


def binomial_rejects(
    k: Cells, trials: Cells, p0: float, effect: float, sides: float, alpha: float
) -> Cells:
    """Whether the exact binomial test of p0 rejects k successes in so many trials."""
    if (p_values := binomial_p_values(k, trials, p0, effect, sides)) is not None:
        return p_values <= alpha * SAME_LEVEL
    first, last = _binomial_kept(p0, _tail(effect, sides), alpha)(trials)
    return (k < first) | (k > last)


def fisher_rejects(
    x: Cells, y: Cells, n1: float, n2: float, effect: float, sides: float, alpha: float
) -> Cells:
    """Whether Fisher's test rejects x of n1 against y of n2; `effect` is p2 − p1."""
    if (p_values := fisher_p_values(x, y, n1, n2, effect, sides)) is not None:
        return p_values <= alpha * SAME_LEVEL
    return _outside(_fisher_kept(int(n1), int(n2), _tail(effect, sides), alpha), x, y)


def pearson_rejects(
    x: Cells, y: Cells, n1: float, n2: float, effect: float, sides: float, alpha: float
) -> Cells:
    """Whether Pearson's χ² test rejects x of n1 against y of n2; `effect` is p2 − p1."""
    if (p_values := pearson_p_values(x, y, n1, n2, effect, sides)) is not None:
        return p_values <= alpha * SAME_LEVEL
    critical, tail = -special.ndtri(alpha / sides), _tail(effect, sides)

    def kept(events: Cells) -> Cells:
        expected, spread = _null_count(n1, n2, events)
        # With no successes, or no failures, there is no statistic.
        reach = np.where(spread > 0, critical * spread, 0.5)
        first = np.floor(expected - reach) + 1 if tail <= 0 else 0 * events
        last = np.ceil(expected + reach) - 1 if tail >= 0 else 0 * events + MOST_SUBJECTS
        return np.array([first, last], dtype=np.int32)

    return _outside(kept, x, y)


def _outside(kept: Callable[[Cells], Cells], x: Cells, y: Cells) -> Cells:
    """Whether y is outside the counts that are kept when x + y have succeeded."""
    fewest = int(smallest(x) + smallest(y))
    ends = kept(np.arange(fewest, int(largest(x) + largest(y)) + 1))
    if not _is_grid(x, y):
        first, last = ends.take(as_whole(x + y) - fewest, axis=1)
        return (y < first) | (y > last)
    # Each row of a grid has the totals of the row before, moved along by one.
    ends, y = np.ascontiguousarray(ends, np.int16), y.astype(np.int16)
    shape, step = (2, len(x), len(y)), ends.itemsize
    first, last = np.ndarray(shape, ends.dtype, ends, strides=(ends.strides[0], step, step))
    return (y < first) | (y > last)


def _is_grid(x: Cells, y: Cells) -> bool:
    """Whether x is a column of consecutive counts, and y a row of them."""
    if np.shape(x)[1:] != (1,) or np.ndim(y) != 1:
        return False
    return all((v[1:] - v[:-1] == 1).all() for v in (x, y))


def _tail(effect: float, sides: float) -> int:
    """1 for the upper tail, −1 for the lower and 0 for both."""
    return 0 if sides == 2 else 1 if effect >= 0 else -1


def binomial_p_values(k: Cells, trials: Cells, p0: float, effect: float, sides: float) -> Cells:
    if largest(trials) > MOST_LISTED:
        return None
    if np.ndim(trials) == 0:
        null = binomial_probability(np.arange(int(trials) + 1), trials, p0)
        return _p_values(null[None], _tail(effect, sides))[0, as_whole(k)]
    return _binomial_table(p0, _tail(effect, sides))[as_whole(trials), as_whole(k)]


def fisher_p_values(x: Cells, y: Cells, n1: float, n2: float, effect: float, sides: float) -> Cells:
    if max(n1, n2) > MOST_LISTED:
        return None
    return _fisher_table(int(n1), int(n2), _tail(effect, sides))[as_whole(x), as_whole(y)]


def pearson_p_values(
    x: Cells, y: Cells, n1: float, n2: float, effect: float, sides: float
) -> Cells:
    if max(n1, n2) > MOST_LISTED:
        return None
    return _pearson_table(int(n1), int(n2), _tail(effect, sides))[as_whole(x), as_whole(y)]


@lru_cache(maxsize=16)
def _binomial_table(p0: float, tail: int) -> Cells:
    counts = np.arange(MOST_LISTED + 1)
    return _p_values(binomial_probability(counts, counts[:, None], p0), tail)


@lru_cache(maxsize=256)
def _fisher_table(n1: int, n2: int, tail: int) -> Cells:
    events, y = np.arange(n1 + n2 + 1)[:, None], np.arange(n2 + 1)
    null = np.exp(log_choose(n1, events - y) + log_choose(n2, y) - log_choose(n1 + n2, events))
    return _p_values(null, tail)[np.arange(n1 + 1)[:, None] + y, y]


@lru_cache(maxsize=256)
def _pearson_table(n1: int, n2: int, tail: int) -> Cells:
    y = np.arange(n2 + 1)
    expected, spread = _null_count(n1, n2, np.arange(n1 + 1)[:, None] + y)
    beyond = (tail * (y - expected) if tail else abs(y - expected)) / spread
    return np.where(spread > 0, (1 if tail else 2) * special.ndtr(-beyond), 1)


def _null_count(n1: float, n2: float, events: Cells) -> tuple[Cells, Cells]:
    """The second group's expected successes, given the total, and about their SD."""
    total = n1 + n2
    variance = events * (total - events) * (n1 / total) * (n2 / total) / total
    return events * (n2 / total), np.sqrt(variance)


def _p_values(null: Cells, tail: int) -> Cells:
    """Of each outcome, from a row of probabilities for each null distribution."""
    if tail:
        return null[:, ::-tail].cumsum(axis=1)[:, ::-tail]
    rows, order = np.arange(len(null))[:, None], null.argsort(axis=1)
    ordered = null[rows, order]
    added, p_values = ordered.cumsum(axis=1), np.empty_like(null)
    # With one peak, an outcome can tie only with one other.
    added[:, :-1] = np.where(ordered[:, 1:] <= ordered[:, :-1] * TIE, added[:, 1:], added[:, :-1])
    p_values[rows, order] = added
    return p_values


@lru_cache(maxsize=64)
def _binomial_kept(p0: float, tail: int, alpha: float) -> CountTable:
    def kept(trials: Cells) -> Cells:
        most = trials[-1]
        counts = _around(trials * p0, most * p0 * (1 - p0), most, alpha)
        return _kept(counts, binomial_probability(counts, trials[:, None], p0), tail, alpha)

    return CountTable(kept)


@lru_cache(maxsize=1024)
def _fisher_kept(n1: int, n2: int, tail: int, alpha: float) -> CountTable:
    def kept(events: Cells) -> Cells:
        if min(n1, n2, events[0], n1 + n2 - events[-1]) < 100 or alpha > 0.3:
            return row_by_row(events)
        ends, sure = _fisher_by_walking(n1, n2, tail, alpha, events)
        if not sure.all():
            ends[:, ~sure] = row_by_row(events[~sure])
        return ends

    def row_by_row(events: Cells) -> Cells:
        total = n1 + n2
        variance = (events * (total - events)).max() * (n1 / total) * (n2 / total) / total
        y = _around(events * (n2 / total), variance, n2, alpha)
        x = events[:, None] - y
        ways1 = log_choose(n1, np.arange(x[:, -1].min(), x[:, 0].max() + 1))
        ways2 = log_choose(n2, np.arange(y[-1, -1] + 1))
        log_null = ways1.take(x - x[:, -1].min()) + ways2.take(y)
        return _kept(y, np.exp(log_null - log_choose(total, events)[:, None]), tail, alpha)

    return CountTable(kept)


def _fisher_by_walking(
    n1: int, n2: int, tail: int, alpha: float, events: Cells
) -> tuple[Cells, Cells]:
    """`_kept` for consecutive totals, from a band about each cut-off; and where that was enough."""
    total, limit = n1 + n2, alpha * SAME_LEVEL
    reach = -special.ndtri(alpha / (1 if tail else 2)) * _null_count(n1, n2, events)[1]
    # The lower tail of y is the upper tail of x.
    (y, above, beyond), (x, below, before) = (
        _upper_band(own, total - own, events, reach) for own in (n2, n1)
    )
    if tail == 0:
        least = _least_kept(np.hstack([above, below]), (limit - beyond - before)[:, None])
        high, low = ((band >= least).sum(axis=1) for band in (above, below))
    else:
        high, low = (
            (band[:, ::-1].cumsum(axis=1) > (limit - rest)[:, None]).sum(axis=1)
            for band, rest in ((above, beyond), (below, before))
        )
    first = events - (x + low - 1) if tail <= 0 else 0 * x
    last = y + high - 1 if tail >= 0 else 0 * y + MOST_SUBJECTS
    inside = (np.minimum(high, low) > 0) & (np.maximum(high, low) < BAND)
    return np.array([first, last], dtype=np.int32), inside & (reach > BAND / 2 + 2)


def _upper_band(own: int, other: int, events: Cells, reach: Cells) -> tuple[Cells, Cells, Cells]:
    """For one group's count, given each total: where a band starts, its chances, and all beyond.

    One more success in all raises the count from k with chance (own − k)/(failures so far), so each
    total's tail follows from the one before.
    """
    total = own + other

    def chance(t: Cells, k: Cells) -> Cells:
        return np.exp(log_choose(own, k) + log_choose(other, t - k) - log_choose(total, t))

    start = np.rint(events * (own / total) + reach).astype(int) - BAND // 2
    # The walk can follow a band that moves up by 0 or 1 at a time.
    start = start[0] + np.r_[0, np.clip(np.diff(start), 0, 1).cumsum()]
    band, top = chance(events[:, None], start[:, None] + np.arange(BAND)), start + BAND - 1
    gained = (band[:, -1] * (own - top) / (total - events))[:-1]
    passed = np.diff(start) * band[1:, -1]
    first = chance(events[0], np.arange(top[0] + 1, min(own, events[0]) + 1)).sum()
    return start, band, first + np.r_[0, (gained - passed).cumsum()]


def _around(means: Cells, variance: float, most: int, alpha: float) -> Cells:
    """A row of counts about each mean, wide enough that what lies outside is nothing beside α."""
    depth = -math.log(alpha)
    reach = int(math.sqrt((2 * depth + 50) * variance) + 10 + 0.6 * depth)
    width = min(2 * reach, most) + 1
    first = np.minimum(np.maximum(means.astype(int) - reach, 0), most + 1 - width)
    return first[:, None] + np.arange(width)


def _least_kept(null: Cells, limit: Cells) -> Cells:
    """For each row, the least chance that a two-sided test keeps, with `limit` to spend."""
    ordered = np.sort(null, axis=1)
    rejected = (ordered.cumsum(axis=1)[:, :-1] <= limit).sum(axis=1)
    return (ordered[np.arange(len(null)), rejected] / TIE)[:, None]


def _kept(counts: Cells, null: Cells, tail: int, alpha: float) -> Cells:
    """For each row, the first and the last count whose p-value is above α."""
    limit = alpha * SAME_LEVEL
    if tail == 0:
        kept = null >= _least_kept(null, limit)
    else:
        kept = null[:, ::-tail].cumsum(axis=1)[:, ::-tail] > limit
    first = counts[:, 0] + kept.argmax(axis=1)
    last = counts[:, -1] - kept[:, ::-1].argmax(axis=1)
    if tail > 0:
        first[:] = 0
    if tail < 0:
        last[:] = MOST_SUBJECTS
    return np.array([first, last], dtype=np.int32)
