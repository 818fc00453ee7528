"""Simulated studies of one correlation, or of the difference between two."""

import math
from functools import partial

import numpy as np
from scipy import special

from ..core.numeric import correlation as exact
from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import Draw, Seen
from ..core.simulator.study import Study
from .statistics import either_tail, p_value, z_power


def correlations(data: Array) -> Array:
    """The matrix, from data sets × measurements × subjects."""
    centred = data - data.mean(axis=2, keepdims=True)
    products = centred @ centred.swapaxes(1, 2)
    scale = np.sqrt(np.diagonal(products, axis1=1, axis2=2))
    return np.clip(products / scale[:, None] / scale[..., None], -1, 1)


def fisher_z(r: Cells, r0: Cells, *sizes: int) -> Array:
    return (np.arctanh(r) - np.arctanh(r0)) / math.sqrt(sum(1 / (n - 3) for n in sizes))


def dunn_clark_z(r: Cells, n: float, a: int, b: int, c: int, d: int) -> Cells:
    """For a's correlation with b against c's with d, from matrices on the last two axes."""
    ab, cd, ac, ad, bc, bd = (
        r[..., i, j] for i, j in ((a, b), (c, d), (a, c), (a, d), (b, c), (b, d))
    )
    # Pearson and Filon's covariance, in its product form.
    twice = (ac - ab * bc) * (bd - bc * cd) + (ad - ac * cd) * (bc - ab * ac)
    twice += (ac - ad * cd) * (bd - ab * ad) + (ad - ab * bd) * (bc - bd * cd)
    variance = (2 - twice / ((1 - ab**2) * (1 - cd**2))) / (n - 3)
    return (np.arctanh(ab) - np.arctanh(cd)) / np.sqrt(variance)


def tetrachoric_r(both: Cells, p1: Cells, p2: Cells) -> Array:
    """The maximum-likelihood estimate, which fits the share of subjects who are yes on both."""
    h = special.ndtri(p1)
    k = special.ndtri(p2)
    r = np.zeros_like(both)
    step = 0.5
    for _ in range(16):
        r, step = r + step * np.sign(both - exact.both_below(h, k, r)), step / 2
    return r


def tetrachoric_se(r: Cells, p1: Cells, p2: Cells, n: float) -> Array:
    """By the delta method, with the margins estimated too."""
    h = special.ndtri(p1)
    k = special.ndtri(p2)
    spread = np.sqrt(1 - r * r)
    a, b = special.ndtr((k - r * h) / spread), special.ndtr((h - r * k) / spread)
    cells, slopes = _cells(r, p1, p2), np.array([1 - a - b, -a, -b, 0 * a])
    variance = (cells * (slopes - (cells * slopes).sum(axis=0)) ** 2).sum(axis=0)
    density = np.exp((2 * r * h * k - h * h - k * k) / (2 * spread**2)) / (2 * np.pi * spread)
    return np.sqrt(variance / n) / density


def _cells(r: Cells, p1: Cells, p2: Cells) -> Array:
    both = exact.both_below(special.ndtri(p1), special.ndtri(p2), r)
    return np.maximum([both, p1 - both, p2 - both, 1 - p1 - p2 + both], 0)


def _drawn(draw: Draw, n: int, matrix: Cells) -> Array:
    sizes, directions = np.linalg.eigh(matrix)
    root = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    return correlations(root @ draw.sample(len(matrix), n))


def _pair(draw: Draw, n: int, r: float) -> Array:
    x = draw.sample(n)
    y = r * x + (1 - r**2) ** 0.5 * draw.sample(n)
    return correlations(np.stack([x, y], axis=1))[:, 0, 1]


def _one(draw: Draw, n: int, r: float) -> Array:
    found = _pair(draw, n, r)
    draw.note(lambda: Seen(np.arctanh(found), (n - 3) ** -0.5))
    return found


def _fisher(draw: Draw, n: int, r: float, sides: float, r0: float = 0) -> Array:
    return p_value(fisher_z(_one(draw, n, draw.truth(r, r0)), r0, n), r - r0, sides)


def _exact(draw: Draw, n: int, r: float, r0: float, alpha: float, sides: float) -> Array:
    found = _one(draw, n, draw.truth(r, r0))
    low, high = (
        side * exact.r_critical(*map(np.float64, (alpha / sides, n, side * r0))) for side in (-1, 1)
    )
    return either_tail(found < low, found > high, r - r0, sides)


def _point_biserial(draw: Draw, n: int, r: float, sides: float) -> Array:
    """The groups are as near to equal as n allows."""
    group, true = np.arange(n) % 2, draw.truth(r, 0)
    y = true * group / group.std() + (1 - true**2) ** 0.5 * draw.sample(n)
    found = correlations(np.stack([0 * y + group, y], axis=1))[:, 0, 1]
    return p_value(found * np.sqrt((n - 2) / (1 - found**2)), r, sides, n - 2)


def _two(draw: Draw, n: int, n2: int, r1: float, r2: float, sides: float) -> Array:
    first, second = _pair(draw, n, r1), _pair(draw, n2, draw.truth(r2, r1))
    return p_value(fisher_z(second, first, n, n2), r2 - r1, sides)


def _matrix(*above: float) -> Array:
    """From the entries above the diagonal, row by row."""
    matrix = np.zeros((3, 3) if len(above) == 3 else (4, 4))
    matrix[np.triu_indices_from(matrix, 1)] = above
    return matrix + matrix.T + np.eye(len(matrix))


def _overlapping(draw: Draw, n: int, r_ab: float, r_ac: float, r_bc: float, sides: float) -> Array:
    found = _drawn(draw, n, _matrix(r_ab, draw.truth(r_ac, r_ab), r_bc))
    return p_value(dunn_clark_z(found, n, 0, 1, 0, 2), r_ab - r_ac, sides)


def _distinct(
    draw: Draw,
    n: int,
    r_ab: float,
    r_cd: float,
    r_ac: float,
    r_ad: float,
    r_bc: float,
    r_bd: float,
    sides: float,
) -> Array:
    found = _drawn(draw, n, _matrix(r_ab, r_ac, r_ad, r_bc, r_bd, draw.truth(r_cd, r_ab)))
    return p_value(dunn_clark_z(found, n, 0, 1, 2, 3), r_ab - r_cd, sides)


def _with_many_subjects(
    n: float,
    r_ab: float,
    r_ac: float,
    r_bc: float,
    alpha: float,
    sides: float,
    r_cd: float | None = None,
    r_ad: float = 0,
    r_bd: float = 0,
) -> float | None:
    """The test's variance is estimated, and by then is as good as the true one."""
    if n < 100:
        return None
    if r_cd is None:
        shift = dunn_clark_z(_matrix(r_ab, r_ac, r_bc), n, 0, 1, 0, 2)
    else:
        shift = dunn_clark_z(_matrix(r_ab, r_ac, r_ad, r_bc, r_bd, r_cd), n, 0, 1, 2, 3)
    return z_power(shift, alpha, sides)


def _tetrachoric(
    draw: Draw, n: int, r: float, r0: float, p1: float, p2: float, sides: float
) -> Array:
    """The standard error is the one under the null hypothesis, at the sample's margins."""
    shares = draw.counts(n, _cells(draw.truth(r, r0), p1, p2)).T / n
    first, second = shares[0] + shares[1], shares[0] + shares[2]
    gap = tetrachoric_r(shares[0], first, second) - r0
    return p_value(gap / tetrachoric_se(r0, first, second, n), r - r0, sides)


def _each(count: int, values: Values, total: int) -> float:
    return count * total


_paired = partial(Study, draws=partial(_each, 2))
_dependent = partial(Study, analysis="Dunn and Clark's z test", large_sample=_with_many_subjects)


def _interval(draw: Draw, n: int, r: float, alpha: float) -> tuple[Array, Array]:
    """The limits are also noted on Fisher's scale, where they are even."""
    found = np.arctanh(_pair(draw, n, r))
    error = (n - 3) ** -0.5
    draw.note(lambda: Seen(found, error))
    low, high = (np.tanh(found + side * special.ndtri(alpha / 2) * error) for side in (1, -1))
    return (low + high) / 2 - r, (high - low) / 2


def path_t(data: Array) -> tuple[Array, Array]:
    """For X in the model of M, and M in that of Y, from data sets × (X, M, Y) × subjects."""
    r, n = correlations(data), data.shape[2]
    xm, xy, my = r[:, 0, 1], r[:, 0, 2], r[:, 1, 2]
    given_x = (my - xm * xy) / np.sqrt((1 - xm**2) * (1 - xy**2))
    return xm * np.sqrt((n - 2) / (1 - xm**2)), given_x * np.sqrt((n - 3) / (1 - given_x**2))


def _mediation(draw: Draw, n: int, a: float, b: float, direct: float, sides: float) -> Array:
    """Under the null the first path stays, and the second is 0."""
    slope, data = draw.truth(b, 0), draw.sample(3, n)
    data[:, 1] = a * data[:, 0] + (1 - a * a) ** 0.5 * data[:, 1]
    left = 1 - direct**2 - slope**2 - 2 * a * slope * direct
    data[:, 2] = direct * data[:, 0] + slope * data[:, 1] + left**0.5 * data[:, 2]
    first, second = path_t(data)
    return np.maximum(p_value(first, a, sides, n - 2), p_value(second, b, sides, n - 3))


fisher = _paired(_fisher, "Fisher's z test").growing()
exact_test = _paired(_exact, "the exact test of a correlation")
point_biserial = _paired(_point_biserial, "the t test of the correlation")
two = _paired(_two, "Fisher's z test of two correlations").growing()
overlapping = _dependent(_overlapping, draws=partial(_each, 3)).growing()
distinct = _dependent(_distinct, draws=partial(_each, 4)).growing()
tetrachoric = Study(_tetrachoric, "the z test of the tetrachoric r", continuous=False).growing()
interval = Study(_interval, "Fisher's z interval", precision=True, draws=partial(_each, 2))
mediation = Study(_mediation, "the t tests of both paths", draws=partial(_each, 3))
