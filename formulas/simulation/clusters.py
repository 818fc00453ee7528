"""Simulated trials that randomise clusters to two parallel groups."""

from ..core.numeric.cells import Array, Values
from ..core.simulator.draws import ClusterDraw, Draw
from ..core.simulator.study import Study
from .continuous import adjusted_p, two_sample_t
from .counts import t_on_clusters


def _in_clusters(draw: Draw, size: float, icc: float, cv: float) -> ClusterDraw:
    usual = (draw.rng, draw.runs, draw.noise, draw.with_effect)
    return ClusterDraw(*usual, size, icc, cv, seen=draw.seen)


def _means(
    draw: Draw,
    n: int,
    n2: int,
    delta: float,
    sd: float,
    cluster_size: float,
    icc: float,
    cv: float,
    sides: float,
) -> Array:
    return two_sample_t.trial(_in_clusters(draw, cluster_size, icc, cv), n, delta, sd, sides, n2)


def _proportions(
    draw: Draw,
    n: int,
    n2: int,
    p1: float,
    p2: float,
    cluster_size: float,
    icc: float,
    cv: float,
    sides: float,
) -> Array:
    return t_on_clusters.trial(_in_clusters(draw, cluster_size, icc, cv), n, n2, p1, p2, sides)


def _from_baseline(
    draw: Draw,
    n: int,
    delta: float,
    sd: float,
    cluster_size: float,
    icc: float,
    cac: float,
    r: float,
    sides: float,
) -> Array:
    """A cluster's level, and its subjects' own values, each carry over in part."""
    clusters = _in_clusters(draw, cluster_size, icc, 0)
    members = clusters.members(2, n)
    level, own = draw.sample(2, n), clusters.own(members)
    later_level = cac * level + (1 - cac**2) ** 0.5 * draw.sample(2, n)
    later_own = r * own + (1 - r**2) ** 0.5 * clusters.own(members)
    baseline = icc**0.5 * level + (1 - icc) ** 0.5 * own
    outcome = icc**0.5 * later_level + (1 - icc) ** 0.5 * later_own
    return adjusted_p(draw, baseline, outcome, delta, sd, sides)


def _three_a_cluster(values: Values, total: int) -> float:
    return 3 * total


def _four_a_cluster(values: Values, total: int) -> float:
    return 4 * total


means = Study(_means, "the cluster-robust t test of means", draws=_three_a_cluster)
proportions = Study(
    _proportions,
    "the cluster-robust t test of proportions",
    continuous=False,
    draws=_three_a_cluster,
)
from_baseline = Study(
    _from_baseline, "the analysis of covariance of cluster means", draws=_four_a_cluster
)
