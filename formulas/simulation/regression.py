"""Simulated linear regressions, on predictors that are fixed by design or drawn."""

from functools import partial

import numpy as np
from scipy import special

from ..core.numeric import correlation
from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import Draw, Seen
from ..core.simulator.study import Study
from . import estimates
from .linear import cosines
from .statistics import either_tail, p_value, pooled_t


def coefficients_t(basis: Cells, y: Array) -> Array:
    """Each predictor's t, given orthonormal rows of centred predictors."""
    centred = y - y.mean(axis=1, keepdims=True)
    fitted = centred @ basis.T
    residual = ((centred - fitted @ basis) ** 2).sum(axis=1, keepdims=True)
    return fitted / np.sqrt(residual / (basis.shape[1] - len(basis) - 1))


def increase_p(basis: Cells, y: Array, tested: int) -> Array:
    """The F test of the first so many of those predictors."""
    f = (coefficients_t(basis, y)[:, :tested] ** 2).mean(axis=1)
    return special.fdtrc(tested, basis.shape[1] - len(basis) - 1, f)


def r_squared(x: Array, y: Array) -> Array:
    """From data sets × predictors × subjects."""
    x, y = (v - v.mean(axis=-1, keepdims=True) for v in (x, y))
    products = x @ y[..., None]
    slopes = np.linalg.solve(x @ x.swapaxes(1, 2) + 1e-12 * np.eye(x.shape[1]), products)
    return (slopes * products).sum(axis=(1, 2)) / (y * y).sum(axis=1)


def lines_apart(xs: list[Cells], ys: list[Cells], at: float | None) -> tuple[Cells, Cells]:
    """The second fitted line minus the first, in height `at` an x or else in slope, and its
    standard error."""
    difference = 0.0
    variance = 0.0
    residual = 0.0
    for sign, x, y in zip((-1, 1), xs, ys, strict=True):
        centred = x - x.mean()
        weights = centred / (centred @ centred)
        fitted = y.mean(axis=1, keepdims=True) + (y @ weights)[:, None] * centred
        if at is not None:
            weights = 1 / len(x) + (at - x.mean()) * weights
        difference, variance = difference + sign * y @ weights, variance + weights @ weights
        residual += ((y - fitted) ** 2).sum(axis=1)
    return difference, np.sqrt(variance * residual / (len(xs[0]) + len(xs[1]) - 4))


def _outcome(draw: Draw, basis: Cells, tested: int, f2: float) -> Array:
    n = basis.shape[1]
    return basis[:tested].sum(axis=0) * (draw.truth(f2, 0) * n / tested) ** 0.5 + draw.sample(n)


def _increase(draw: Draw, n: int, predictors: int, f2: float, tested: int = 0) -> Array:
    """Orthogonal predictors will do: the test sees only what the others leave of each."""
    basis, tested = cosines(predictors, n), tested or predictors
    return increase_p(basis, _outcome(draw, basis, tested, f2), tested)


def _coefficient(draw: Draw, n: int, predictors: int, f2: float, sides: float) -> Array:
    basis = cosines(predictors, n)
    t = coefficients_t(basis, _outcome(draw, basis, 1, f2))[:, 0]
    return p_value(t, 1, sides, n - predictors - 1)


def _random(
    draw: Draw, n: int, predictors: int, r2: float, r2_null: float, alpha: float, sides: float
) -> Array:
    x, true = draw.sample(predictors, n), draw.truth(r2, r2_null)
    y = x.sum(axis=1) * (true / predictors) ** 0.5 + (1 - true) ** 0.5 * draw.sample(n)
    null = tuple(map(np.float64, (alpha / sides, n, predictors, r2_null)))
    low, high = (correlation.r2_quantile(upper, *null) for upper in (False, True))
    found = r_squared(x, y)
    return either_tail(found < low, found > high, r2 - r2_null, sides)


def _slope(
    draw: Draw, n: int, slope: float, slope0: float, sd_x: float, sd_y: float, sides: float
) -> Array:
    basis, sd = cosines(1, n), (sd_y**2 - (slope * sd_x) ** 2) ** 0.5
    x = sd_x * n**0.5 * basis[0]
    y = draw.truth(slope, slope0) * x + sd * draw.sample(n)
    t, found = coefficients_t(basis, y - slope0 * x)[:, 0], y @ x / (x @ x)
    draw.note(lambda: Seen(found, (found - slope0) / t, n - 2))
    return p_value(t, slope - slope0, sides, n - 2)


def _lines(
    at: float | None,
    draw: Draw,
    n: int,
    n2: int,
    delta: float,
    sd: float,
    sd_x1: float,
    sd_x2: float,
    sides: float,
    mean_x1: float = 0,
    mean_x2: float = 0,
) -> Array:
    groups = ((n, mean_x1, sd_x1), (n2, mean_x2, sd_x2))
    xs = [mean + spread * size**0.5 * cosines(1, size)[0] for size, mean, spread in groups]
    ys = [sd * draw.sample(len(x)) for x in xs]
    ys[1] += draw.truth(delta, 0) * (xs[1] if at is None else 1)
    found, error = lines_apart(xs, ys, at)
    draw.note(lambda: Seen(found, error, n + n2 - 4))
    return p_value(found / error, delta, sides, n + n2 - 4)


def _projecting(values: Values, total: int) -> float:
    return total * (1 + values["predictors"] / 10)


def _fitting(values: Values, total: int) -> float:
    return total * (1 + values["predictors"]) * (1 + values["predictors"] / 50)


def _over_time(
    draw: Draw,
    n: int,
    n2: int,
    delta: float,
    sd_slope: float,
    sd: float,
    measurements: int,
    duration: float,
    sides: float,
) -> Array:
    """With no measurement missing, the mixed model's test is the t test of the fitted slopes."""
    times = np.linspace(0, duration, measurements)
    weights = (times - times.mean()) / (measurements * times.var())

    def fitted(size: int, mean_slope: float) -> Array:
        slopes = mean_slope + sd_slope * draw.sample(1, size)
        lines = sd * draw.sample(1, size) + slopes * times[:, None]
        return weights @ (lines + sd * draw.sample(measurements, size))

    first, second = fitted(n, 0), fitted(n2, draw.truth(delta, 0))
    draw.note(lambda: estimates.two_means(first, second))
    return p_value(pooled_t(first, second), delta, sides, n + n2 - 2)


def _one_a_visit(values: Values, total: int) -> float:
    return total * (values["measurements"] + 2)


overall = Study(_increase, "the overall F test", draws=_projecting)
increase = Study(_increase, "the F test of the added predictors", draws=_projecting)
coefficient = Study(_coefficient, "the t test of one coefficient", draws=_projecting)
random = Study(_random, "the exact test of R², with the predictors drawn too", draws=_fitting)
slope = Study(_slope, "the t test of the slope")
slopes = Study(partial(_lines, None), "the t test of two slopes")
intercepts = Study(partial(_lines, 0), "the t test of two intercepts")
over_time = Study(_over_time, "the t test of the subjects' slopes", draws=_one_a_visit).growing()
