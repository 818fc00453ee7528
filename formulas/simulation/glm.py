"""Simulated logistic and Poisson regressions, tested by Wald's z.

Another covariate, with no effect of its own, explains r2 of the tested one's variance.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from ..core.errors import InputError
from ..core.numeric.cells import Array, Cells, Values
from ..core.simulator.draws import Draw, Seen
from ..core.simulator.study import Study
from .statistics import p_value


class Family(NamedTuple):
    link: Callable[[Cells], Cells]
    mean: Callable[[Cells], Cells]
    variance: Callable[[Cells], Cells]
    totals: Callable[[np.random.Generator, Cells, Cells], Cells]  # of so many, with this mean


def _events(rng: np.random.Generator, subjects: Cells, mean: Cells) -> Array:
    if not np.max(subjects * mean) < 1e15:
        raise InputError("Up to 1e15 events can be simulated.")
    return rng.poisson(subjects * mean)


LOGISTIC = Family(special.logit, special.expit, lambda p: p * (1 - p), np.random.Generator.binomial)
POISSON = Family(np.log, np.exp, lambda mean: mean, _events)


def fitted_slope(family: Family, x: Array, totals: Cells, subjects: Cells) -> tuple[Array, Array]:
    """That of the covariate after the constant, and its standard error."""
    slopes, variance = fitted(family, x, totals, subjects)
    return slopes[:, 1], np.sqrt(variance[:, 1, 1])


def fitted(family: Family, x: Array, totals: Cells, subjects: Cells) -> tuple[Array, Array]:
    """The coefficients, with the constant's first, and their covariances, by Newton's method.

    x: (data sets ×) covariates × rows. Each row has so many subjects, with a total outcome.
    """
    slopes, ridge = np.zeros((len(totals), 1, x.shape[-2])), 1e-10 * np.eye(x.shape[-2])
    overall = totals.sum(axis=1) / (subjects + 0 * totals).sum(axis=1)
    slopes[:, 0, 0] = np.clip(family.link(overall), -30, 30)
    for _ in range(15):
        mean = family.mean(np.minimum(slopes @ x, 60))
        information = (subjects * family.variance(mean[:, 0]))[:, None] * x @ x.swapaxes(-1, -2)
        variance = np.linalg.inv(information * (1 + ridge) + ridge)
        step = (totals - subjects * mean[:, 0])[:, None] @ x.swapaxes(-1, -2) @ variance
        slopes += step / np.maximum(abs(step).max(axis=2, keepdims=True) / 2, 1)
        if not (abs(step) > 1e-3).any():
            break
    return slopes[:, 0], variance


def _exposure(p: float, r2: float) -> tuple[Array, Array]:
    """The covariates of each kind of subject, and its share. The other is yes or no too."""
    x, other = np.array([[0, 0, 1, 1], [0, 1, 0, 1.0]])
    alike = r2**0.5 * (x == other) + (1 - r2**0.5) * np.where(other, p, 1 - p)
    return np.array([x**0, x, other][: 3 if r2 else 2]), np.where(x, p, 1 - p) * alike


def _tested(
    family: Family, draw: Draw, x: Array, subjects: Cells, base: float, ratio: float
) -> Array:
    mean = family.mean(family.link(base) + math.log(draw.truth(ratio, 1)) * x[..., 1, :])
    slope, error = fitted_slope(family, x, family.totals(draw.rng, subjects, mean), subjects)
    draw.note(lambda: Seen(slope, error))
    return slope / error


def _binary(
    family: Family, draw: Draw, n: int, base: float, ratio: float, p: float, r2: float
) -> Array:
    x, shares = _exposure(p, r2)
    return _tested(family, draw, x, draw.counts(n, shares), base, ratio)


def _normal(family: Family, draw: Draw, n: int, base: float, ratio: float, r2: float) -> Array:
    x = np.ones((draw.runs, 3 if r2 else 2, n))
    x[:, 1:] = draw.sample(x.shape[1] - 1, n)
    x[:, 2:] = r2**0.5 * x[:, 1:2] + (1 - r2) ** 0.5 * x[:, 2:]
    return _tested(family, draw, x, 1, base, ratio)


def _logistic_binary(
    draw: Draw, n: int, p0: float, odds_ratio: float, p_exposed: float, r2: float, sides: float
) -> Array:
    return p_value(_binary(LOGISTIC, draw, n, p0, odds_ratio, p_exposed, r2), odds_ratio - 1, sides)


def _poisson_binary(
    draw: Draw, n: int, rate: float, rate_ratio: float, p_exposed: float, r2: float, sides: float
) -> Array:
    return p_value(
        _binary(POISSON, draw, n, rate, rate_ratio, p_exposed, r2), rate_ratio - 1, sides
    )


def _logistic_normal(
    draw: Draw, n: int, p: float, odds_ratio: float, r2: float, sides: float
) -> Array:
    return p_value(_normal(LOGISTIC, draw, n, p, odds_ratio, r2), odds_ratio - 1, sides)


def _poisson_normal(
    draw: Draw, n: int, rate: float, rate_ratio: float, r2: float, sides: float
) -> Array:
    return p_value(_normal(POISSON, draw, n, rate, rate_ratio, r2), rate_ratio - 1, sides)


def _logistic_with_many(
    n: float, p: float, odds_ratio: float, r2: float, alpha: float, sides: float
) -> float | None:
    """By the delta method on Wald's z, whose standard error moves with the estimate."""
    if n * p * (1 - p) < 25 or n < 150:
        return None
    x = np.linspace(-6, 6, 49)
    design, shares = np.array([x**0, x]), n * special.softmax(-x * x / 2)

    def wald(slopes: Cells) -> tuple[float, Array]:
        weights = shares * LOGISTIC.variance(special.expit(slopes @ design))
        variance = np.linalg.inv(weights * design @ design.T)
        return slopes[1] / (variance[1, 1] + r2 / (1 - r2) / weights.sum()) ** 0.5, variance

    true = np.array([special.logit(p), math.log(odds_ratio)])
    shift, variance = wald(true)
    rise = np.array([wald(true + step)[0] - shift for step in 1e-6 * np.eye(2)]) / 1e-6
    variance[1, 1] = (true[1] / shift) ** 2 if shift else variance[1, 1] / (1 - r2)
    spread, critical = math.sqrt(rise @ variance @ rise), -special.ndtri(alpha / sides)
    return float(special.ndtr((abs(shift) - critical) / spread))


def _fitting(values: Values, total: int) -> float:
    return 3 * total


def _by_kind(values: Values, total: int) -> float:
    return 40


_grouped = partial(Study, continuous=False, draws=_by_kind)
_one_by_one = partial(Study, continuous=False, draws=_fitting)
logistic_binary = _grouped(_logistic_binary, "the Wald test in a logistic regression")
poisson_binary = _grouped(_poisson_binary, "the Wald test in a Poisson regression")
logistic_normal = _one_by_one(
    _logistic_normal, logistic_binary.analysis, large_sample=_logistic_with_many
)
poisson_normal = _one_by_one(_poisson_normal, poisson_binary.analysis)
