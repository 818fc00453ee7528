"""Simulated stepped-wedge trials."""

from functools import lru_cache

import numpy as np
from scipy import special

from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import NOISES, Draw, Seen
from ..core.simulator.study import Study
from .statistics import p_value


def wedge_effect(
    means: Array, treated: Cells, within: Cells, size: int, levels_vary: bool = False
) -> tuple[Array, Array]:
    """Generalised least squares on data sets × clusters × periods, with a fixed effect for each
    period and a random one for each cluster. It gives the effect and its standard error.

    levels_vary: there is also a random effect for each cluster in each period.
    """
    noise, shared = wedge_variances(means, treated, within, size, levels_vary)
    (xx, xy, _), (bxx, bxy, _) = _strata(means, treated)
    weight = noise / (noise + treated.shape[1] * shared)
    information = xx + weight * bxx
    return (xy + weight * bxy) / information, np.sqrt(noise / information)


def wedge_variances(
    means: Array, treated: Cells, within: Cells, size: int, levels_vary: bool = False
) -> tuple[Array, Array]:
    """Of a mean of `size` subjects, and between clusters, by analysis of variance."""
    clusters, periods = treated.shape
    inside, between = (yy - xy**2 / xx for xx, xy, yy in _strata(means, treated))
    of_means = (clusters - 1) * (periods - 1) - 1
    noise = (inside + within / size) / (of_means + treated.size * (size - 1))
    if levels_vary:  # their variance cannot be below 0
        noise = np.maximum(noise, inside / of_means)
    # Two clusters leave nothing to estimate their variance from, so each is its own control.
    shared = (between / (clusters - 2) - noise) / periods if clusters > 2 else noise * np.inf
    return noise, np.maximum(shared, 0)


def _strata(means: Array, treated: Cells) -> list[list[Array]]:
    """Sums of squares and products, within and between clusters, about each period's mean."""
    x, y = (v - v.mean(axis=-2, keepdims=True) for v in (treated, means))
    bx, by = (v.mean(axis=-1, keepdims=True) for v in (x, y))
    return [
        [times * (a * b).sum(axis=(-2, -1)) for a, b in ((u, u), (u, v), (v, v))]
        for u, v, times in ((x - bx, y - by, 1), (bx, by, treated.shape[1]))
    ]


def _subjects(draw: Draw, sizes: Cells) -> tuple[Array, Array]:
    """The mean of each cell's standardised measurements, and each run's sum of squares within."""
    if draw.noise is NOISES["normal"]:
        # For normal values these two are all that matter, and have known distributions.
        df = (sizes - 1).sum(axis=(1, 2))
        return draw.sample(*sizes.shape[1:]) / np.sqrt(sizes), 2 * draw.rng.standard_gamma(df / 2)
    each, starts = draw.noise(draw.rng, (int(sizes.sum()),)), sizes.cumsum() - sizes.ravel()
    sums, squares = (np.add.reduceat(x, starts).reshape(sizes.shape) for x in (each, each**2))
    return sums / sizes, (squares - sums**2 / sizes).sum(axis=(1, 2))


def _treated(n: int, steps: int) -> Array:
    """Clusters × periods."""
    return (np.arange(steps + 1) > np.arange(steps).repeat(n)[:, None]).astype(float)


def _means(
    draw: Draw,
    n: int,
    steps: int,
    delta: float,
    sd: float,
    sd_between: float,
    cluster_size: int,
    sides: float,
    cac: float = 1,
) -> Array:
    """The outcome also drifts from period to period, as the analysis must allow for."""
    treated = _treated(n, steps)
    own, within = _subjects(draw, np.full((draw.runs, *treated.shape), cluster_size))
    levels = cac**0.5 * draw.sample(n * steps, 1)
    if cac < 1:
        levels = levels + (1 - cac) ** 0.5 * draw.sample(*treated.shape)
    means = draw.truth(delta, 0) / sd * treated + np.linspace(0, 1, steps + 1) + own
    means += sd_between / sd * levels
    found, error = wedge_effect(means, treated, within, cluster_size, levels_vary=cac < 1)
    draw.note(lambda: Seen(sd * found, sd * error))
    return p_value(found / error, delta, sides)


def _proportions(
    draw: Draw,
    n: int,
    steps: int,
    p1: float,
    p2: float,
    icc: float,
    cac: float,
    cluster_size: int,
    sides: float,
) -> Array:
    """A cluster's lasting risk is beta, at the same quantile with the treatment as without.

    Its risk in each period is beta again, around that.
    """
    treated, lasting = _treated(n, steps), icc * cac
    rank = draw.rng.integers(len(_QUANTILES), size=(draw.runs, n * steps, 1))
    before, after = (_risks(p, lasting)[rank] for p in (p1, draw.truth(p2, p1)))
    risks = np.where(treated, after, before)
    members = np.broadcast_to(cluster_size, risks.shape)
    shares = draw.clustered(members, risks, (icc - lasting) / (1 - lasting)) / cluster_size
    within = (cluster_size * shares * (1 - shares)).sum(axis=(1, 2))
    found, error = wedge_effect(shares, treated, within, cluster_size, levels_vary=cac < 1)
    draw.note(lambda: Seen(found, error))
    return p_value(found / error, p2 - p1, sides)


_QUANTILES = (np.arange(4000) + 0.5) / 4000


@lru_cache(maxsize=16)
def _risks(p: float, icc: float) -> Array:
    """At evenly spaced quantiles, as inverting the beta for each cluster would be slow."""
    if icc < 1e-9:
        return np.full(len(_QUANTILES), p)
    risks = special.betaincinv(p * (1 / icc - 1), (1 - p) * (1 / icc - 1), _QUANTILES)
    return np.clip(risks, 1e-12, 1 - 1e-12)


def _one_a_period(values: Values, total: int) -> float:
    return total * (values["steps"] + 2)


means = Study(
    _means, "the Wald test of a mixed model with periods and clusters", draws=_one_a_period
)
proportions = Study(_proportions, means.analysis, continuous=False, draws=_one_a_period)
