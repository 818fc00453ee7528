"""Simulated studies with several factors, repeated measurements or several responses."""

from functools import lru_cache, partial

import numpy as np

from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import ClusterDraw, Draw
from ..core.simulator.study import Study
from . import linear
from .linear import cosines, grand_mean

STEEPEST = 40  # an exponent that leaves all the variance to one contrast, for the least epsilon


def _spread(count: int, length: int) -> Array:
    """Values with a mean square of 1, shared evenly among the first so many cosines."""
    return cosines(count, length).sum(axis=0) * (length / count) ** 0.5


def _factorial(draw: Draw, n: int, groups: int, df: int, f: float, covariates: int) -> Array:
    """The covariates are drawn too. Their slopes make no difference to the test."""
    data = draw.sample(groups, 1 + covariates, n)
    data[:, :, 0] += draw.truth(f, 0) * _spread(df, groups)[:, None]
    return linear.ancova_p(data, cosines(df, groups))


@lru_cache(maxsize=256)
def _variances(times: int, epsilon: float) -> Array:
    """Of the contrasts over time, from the slowest to the fastest, with an average of 1.

    The slow ones vary most, as they do when measurements are less alike the further apart they
    are. These are a random walk's, raised to the power that gives epsilon; a test's power is then
    within about 0.005 of that under AR(1) errors with the same epsilon.
    """
    roughness = 1 - np.cos(np.pi * np.arange(1, times) / times)

    def raised(exponent: float) -> Array:
        variances = (roughness[0] / roughness) ** exponent
        return variances / variances.mean()

    def excess(exponent: float) -> float:
        return 1 / np.mean(raised(exponent) ** 2) - epsilon

    if epsilon == 1 or excess(STEEPEST) >= 0:
        return raised(0 if epsilon == 1 else STEEPEST)
    from scipy.optimize import brentq

    return raised(brentq(excess, 0, STEEPEST))


def measured(draw: Draw, groups: int, times: int, n: int, r: float, epsilon: float = 1) -> Array:
    """Measurements of average variance 1 and average correlation r."""
    basis = np.vstack([grand_mean(times), cosines(times - 1, times)])
    scales = np.sqrt(np.r_[1 + (times - 1) * r, (1 - r) * _variances(times, epsilon)])
    return basis.T * scales @ basis @ draw.sample(groups, times, n)


def _course(times: int, means: tuple[float, ...]) -> Array:
    """The shape of these means, or else of a steady trend, with a mean of 0 and an SD of 1."""
    course = np.array(means or range(times), dtype=float)
    return (course - course.mean()) / course.std()


def _within_factorial(draw: Draw, n: int, conditions: int, df: int, f: float, r: float) -> Array:
    """With one correlation for all pairs, any df orthonormal contrasts do for the effect's."""
    data = measured(draw, 1, conditions, n, r)
    data += draw.truth(f, 0) * _spread(df, conditions)[:, None]
    return linear.within_p(data, cosines(df, conditions))


def _one_a_condition(values: Values, total: int) -> float:
    return total * values["conditions"]


def _between(draw: Draw, n: int, groups: int, measurements: int, f: float, r: float) -> Array:
    data = measured(draw, groups, measurements, n, r).mean(axis=2, keepdims=True)
    data += draw.truth(f, 0) * _spread(groups - 1, groups)[:, None, None]
    return linear.ancova_p(data, cosines(groups - 1, groups))


def _between_clusters(
    draw: ClusterDraw, n: int, groups: int, measurements: int, f: float, r: float
) -> Array:
    """Each measurement is its cluster's level, plus its subject's, plus an error of its own."""
    members, within = draw.members(groups, n), (r - draw.icc) / (1 - draw.icc)
    errors = draw.own(members * measurements)
    own = within**0.5 * draw.own(members) + (1 - within) ** 0.5 * errors
    data = draw.with_levels(own, members)[:, :, None]
    data += draw.truth(f, 0) * _spread(groups - 1, groups)[:, None, None]
    return linear.ancova_p(data, cosines(groups - 1, groups))


def _over_time(
    differing: bool,
    draw: Draw,
    n: int,
    groups: int,
    measurements: int,
    f: float,
    r: float,
    epsilon: float = 1,
    means: tuple[float, ...] = (),
) -> tuple[Array, Array]:
    """The data and the contrasts, for a course over time that the groups share, or differ in."""
    by_group = _spread(groups - 1, groups) if differing else np.ones(groups)
    effects = draw.truth(f, 0) * np.outer(by_group, _course(measurements, means))
    data = measured(draw, groups, measurements, n, r, epsilon) + effects[..., None]
    return data, cosines(groups - 1, groups) if differing else grand_mean(groups)


def _univariate(
    differing: bool,
    draw: Draw,
    n: int,
    groups: int,
    measurements: int,
    f: float,
    r: float,
    epsilon: float,
    means: tuple[float, ...] = (),
    differences: tuple[float, ...] = (),
) -> Array:
    course = means or differences
    study = _over_time(differing, draw, n, groups, measurements, f, r, epsilon, course)
    return linear.repeated_p(*study, corrected=epsilon < 1)


def _within_manova(draw: Draw, n: int, groups: int, measurements: int, f: float, r: float) -> Array:
    data, contrasts = _over_time(False, draw, n, groups, measurements, f, r)
    return linear.manova_p(linear.changes(data), contrasts)


def _effects(groups: int, df: int, responses: int, f2: float) -> Array:
    """Groups × responses, with the effect shared evenly among its dimensions."""
    rank = min(df, responses)
    return (groups * f2) ** 0.5 * cosines(rank, groups).T @ np.eye(rank, responses)


def _manova(draw: Draw, n: int, groups: int, responses: int, f2: float, df: int = 0) -> Array:
    """The responses are uncorrelated, as the test is the same for any mixture of them."""
    df = df or groups - 1
    effects = _effects(groups, df, responses, draw.truth(f2, 0))
    data = draw.sample(groups, responses, n) + effects[..., None]
    return linear.manova_p(data, cosines(df, groups))


def _interaction_manova(draw: Draw, n: int, groups: int, measurements: int, f: float) -> Array:
    count = measurements - 1
    effects = _effects(groups, groups - 1, count, draw.truth(f, 0) ** 2) @ cosines(
        count, measurements
    )
    data = measured(draw, groups, measurements, n, 0.5) + 0.5**0.5 * effects[..., None]
    return linear.manova_p(linear.changes(data), cosines(groups - 1, groups))


def hotelling_p(samples: list[Cells]) -> Array:
    """One sample against 0, or two against each other; each is data sets × responses × subjects."""
    means, sizes = [x.mean(axis=2, keepdims=True) for x in samples], [x.shape[2] for x in samples]
    apart = means[0] if len(samples) == 1 else means[1] - means[0]
    residuals = np.concatenate([x - mean for x, mean in zip(samples, means, strict=True)], axis=2)
    hypothesis = apart @ apart.swapaxes(1, 2) / sum(1 / size for size in sizes)
    return linear.pillai_p(
        hypothesis, residuals @ residuals.swapaxes(1, 2), 1, sum(sizes) - len(sizes)
    )


def _hotelling(draw: Draw, n: int, responses: int, distance: float, n2: int = 0) -> Array:
    shifted = draw.sample(responses, n2 or n) + draw.truth(distance, 0) / responses**0.5
    return hotelling_p([draw.sample(responses, n), shifted] if n2 else [shifted])


def _draws(values: Values, total: int) -> float:
    """One for each measurement, and the work of their sums of products."""
    each = values.get("responses", values.get("measurements", 1 + values.get("covariates", 0)))
    return total * each * (1 + each / 50) + values.get("groups", 1) ** 2 / 50


_several = partial(Study, draws=_draws)
_CORRECTED = ", with Greenhouse and Geisser's correction if ε is below 1"
factorial = _several(_factorial, "the F test of one effect")
between = _several(
    _between,
    "the F test of the subjects' means",
    by_cluster=Study(_between_clusters, "the F test between groups, applied to cluster means"),
)
within = _several(partial(_univariate, False), f"the F test of time{_CORRECTED}")
interaction = _several(partial(_univariate, True), f"the F test of group by time{_CORRECTED}")
within_manova = _several(_within_manova, "the multivariate test of time")
interaction_manova = _several(_interaction_manova, "Pillai's test of group by time")
manova = _several(_manova, "Pillai's test")
hotelling = _several(_hotelling, "Hotelling's T² test")
within_factorial = Study(
    _within_factorial, "the F test of the effect within subjects", draws=_one_a_condition
)
