"""Simulated crossover trials, and bioequivalence studies, whose values are on the log scale."""

import numpy as np

from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import Draw, Seen
from ..core.simulator.study import Study
from . import continuous, estimates
from .continuous import both_margins
from .statistics import p_value, pooled_t


def crossover_p(first: Array, second: Array, margin: float) -> Array:
    """Two one-sided tests, from each sequence's data sets × two periods × subjects.

    The first sequence has the test product in period 2, and the second in period 1.
    """
    return both_margins(_half_change(second), _half_change(first), margin)


def _half_change(sequence: Cells) -> Array:
    return (sequence[:, 1] - sequence[:, 0]) / 2


def _alternating(periods: int) -> Array:
    """Which periods of the first sequence have the test product. The second has the others."""
    return np.arange(periods)[:, None] % 2.0


def _sequences(
    draw: Draw, n: int, n2: int, periods: int, effect: float, sd: float
) -> tuple[Array, Array]:
    """With a level of each subject's own, and a shift from each period to the next."""
    shifts, tested = 0.1 * np.arange(periods)[:, None], _alternating(periods)
    first, second = (
        shifts + effect * given + draw.sample(1, size) + sd * draw.sample(periods, size)
        for size, given in ((n, tested), (n2, 1 - tested))
    )
    return first, second


def _two_by_two(draw: Draw, n: int, n2: int, effect: float, sd: float) -> tuple[Array, Array]:
    first, second = _sequences(draw, n, n2, 2, effect, sd)
    draw.note(lambda: estimates.two_means(_half_change(second), _half_change(first)))
    return first, second


def _means(draw: Draw, n: int, n2: int, delta: float, sd: float, sides: float) -> Array:
    first, second = _two_by_two(draw, n, n2, draw.truth(delta, 0), sd)
    return p_value(pooled_t(_half_change(second), _half_change(first)), delta, sides, n + n2 - 2)


def _sd_of_logs(cv: float) -> float:
    return np.log1p(cv**2) ** 0.5


def _bioequivalence(
    draw: Draw, n: int, n2: int, cv: float, true_ratio: float, limit: float
) -> Array:
    effect = np.log(draw.truth(true_ratio, limit))
    return crossover_p(*_two_by_two(draw, n, n2, effect, _sd_of_logs(cv)), np.log(limit))


def _parallel(draw: Draw, n: int, n2: int, cv: float, true_ratio: float, limit: float) -> Array:
    trial = continuous.equivalence.trial
    return trial(draw, n, n2, np.log(true_ratio), np.log(limit), _sd_of_logs(cv))


def replicate_effect(first: Array, second: Array) -> Seen:
    """By least squares with subject, period and product, from data sets × periods × subjects."""
    periods, sizes = first.shape[1], (first.shape[2], second.shape[2])
    tested = _alternating(periods)
    y = np.concatenate([first, second], axis=2)
    x = np.hstack([tested, 1 - tested]).repeat(sizes, axis=1)
    for axis in (-1, -2):
        x, y = (v - v.mean(axis=axis, keepdims=True) for v in (x, y))
    xx, xy, yy = ((a * b).sum(axis=(-2, -1)) for a, b in ((x, x), (x, y), (y, y)))
    df = (periods - 1) * (sum(sizes) - 1) - 1
    return Seen(xy / xx, np.sqrt((yy - xy**2 / xx) / df / xx), df)


def _replicate(
    draw: Draw, n: int, n2: int, periods: int, cv: float, true_ratio: float, limit: float
) -> Array:
    effect = np.log(draw.truth(true_ratio, limit))
    seen = replicate_effect(*_sequences(draw, n, n2, periods, effect, _sd_of_logs(cv)))
    draw.note(lambda: seen)
    return p_value((np.log(limit) - abs(seen.estimate)) / seen.error, 1, 1, seen.df)


def _one_a_period(values: Values, total: int) -> float:
    return total * (values.get("periods", 2) + 1)


means = Study(_means, "the t test of a 2 × 2 crossover", draws=_one_a_period).growing()
bioequivalence = Study(
    _bioequivalence, "two one-sided t tests in a 2 × 2 crossover", draws=_one_a_period
)
parallel = Study(_parallel, "two one-sided t tests of the logs in parallel groups")
replicate = Study(_replicate, "two one-sided t tests in a replicate crossover", draws=_one_a_period)
