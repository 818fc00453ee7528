"""Simulated studies of how well raters, or two methods of measuring, agree."""

import numpy as np
from scipy import special

from ..core.numeric.cells import Array, Cells, Values
from ..core.numeric.noncentral import f_critical
from ..core.simulator.draws import Draw
from ..core.simulator.study import Study
from .statistics import either_tail

LIMIT = 1.959963984540054  # standard deviations, for limits that hold 95% of differences


def kappa_cells(p: Cells, kappa: float) -> tuple[Cells, Cells, Cells]:
    """The shares of subjects on whom both raters say yes, they differ, and both say no."""
    differ = 2 * (1 - kappa) * p * (1 - p)
    return p - differ / 2, differ, 1 - p - differ / 2


def kappa_p(both: Cells, differ: Cells, n: int, kappa0: float) -> Array:
    """Donner and Eliasziw's goodness-of-fit test, with the prevalence estimated."""
    cells = zip(
        (both, differ, n - both - differ),
        kappa_cells((both + differ / 2) / n, kappa0),
        strict=True,
    )
    return special.chdtrc(1, sum((seen - n * share) ** 2 / (n * share) for seen, share in cells))


def subjects_f(ratings: Array) -> Array:
    """The one-way F between subjects, from data sets × raters × subjects."""
    between = ratings.shape[1] * ratings.mean(axis=1).var(axis=1, ddof=1)
    return between / ratings.var(axis=1, ddof=1).mean(axis=1)


def icc_interval(f: Cells, n: float, raters: float, alpha: float) -> tuple[Array, Array]:
    """The exact limits."""
    df = (n - 1, n * (raters - 1))
    ends = f / f_critical(alpha / 2, *df), f * f_critical(alpha / 2, *df[::-1])
    return 1 - raters / (ends[0] + raters - 1), 1 - raters / (ends[1] + raters - 1)


def _expected_f(icc: float, raters: float) -> float:
    return 1 + raters * icc / (1 - icc)


def kappa_and_error(both: Cells, differ: Cells, n: int) -> tuple[Array, Array]:
    """The intraclass kappa, with its standard error by the delta method on the table's shares."""
    p = (both + differ / 2) / n
    pq, unlike = p * (1 - p), differ / n
    with_p = unlike * (1 - 2 * p) / (2 * pq**2)
    slopes = with_p, with_p / 2 - 1 / (2 * pq)
    mean, square = (both / n * slopes[0] ** k + unlike * slopes[1] ** k for k in (1, 2))
    return 1 - unlike / (2 * pq), np.sqrt(np.maximum(square - mean**2, 0) / n)


def _agreeing(draw: Draw, n: int, p: float, kappa: float) -> tuple[Array, Array]:
    """On how many both raters say yes, and on how many they differ."""
    both, differ, neither = kappa_cells(p, kappa)
    differing = draw.successes(n, differ)
    return draw.successes(n - differing, both / (both + neither)), differing


def _kappa(draw: Draw, n: int, p: float, kappa: float, kappa0: float) -> Cells:
    return kappa_p(*_agreeing(draw, n, p, draw.truth(kappa, kappa0)), n, kappa0)


def _kappa_interval(
    draw: Draw, n: int, p: float, kappa: float, alpha: float
) -> tuple[Array, Array]:
    """Ratings that are all alike give no interval, and so one that misses."""
    found, error = kappa_and_error(*_agreeing(draw, n, p, kappa), n)
    return np.nan_to_num(found - kappa, nan=np.inf), -special.ndtri(alpha / 2) * np.nan_to_num(
        error
    )


def _ratings(draw: Draw, n: int, raters: int, icc: float) -> Array:
    return icc**0.5 * draw.sample(1, n) + (1 - icc) ** 0.5 * draw.sample(raters, n)


def _icc_test(draw: Draw, n: int, icc: float, icc0: float, raters: int, sides: float) -> Array:
    f = subjects_f(_ratings(draw, n, raters, draw.truth(icc, icc0))) / _expected_f(icc0, raters)
    above, below = (tail(n - 1, n * (raters - 1), f) for tail in (special.fdtrc, special.fdtr))
    return either_tail(below, above, icc - icc0, sides)


def _icc_power(
    n: float, icc: float, icc0: float, raters: float, alpha: float, sides: float
) -> float:
    """For normal ratings the statistic is a multiple of F, whatever the size."""
    df, times = (n - 1, n * (raters - 1)), _expected_f(icc, raters) / _expected_f(icc0, raters)
    return _multiple_of_f(df, times, alpha, sides)


def _multiple_of_f(df: tuple[float, float], times: float, alpha: float, sides: float) -> float:
    above = special.fdtrc(*df, f_critical(alpha / sides, *df) / times)
    below = special.fdtrc(*df[::-1], f_critical(alpha / sides, *df[::-1]) * times)
    return float(above + below if sides == 2 else above if times >= 1 else below)


def cronbach_of(scores: Array) -> Array:
    """From data sets × items × subjects."""
    items = scores.shape[1]
    apart, together = scores.var(axis=2).sum(axis=1), scores.sum(axis=1).var(axis=1)
    return items / (items - 1) * (1 - apart / together)


def _cronbach(
    draw: Draw, n: int, reliability: float, reliability0: float, items: int, sides: float
) -> Array:
    true = draw.truth(reliability, reliability0)
    found = cronbach_of(_ratings(draw, n, items, true / (items - (items - 1) * true)))
    df, f = (n - 1, (n - 1) * (items - 1)), (1 - reliability0) / (1 - found)
    return either_tail(
        special.fdtr(*df, f), special.fdtrc(*df, f), reliability - reliability0, sides
    )


def _cronbach_power(
    n: float, reliability: float, reliability0: float, items: float, alpha: float, sides: float
) -> float:
    df = n - 1, (n - 1) * (items - 1)
    return _multiple_of_f(df, (1 - reliability0) / (1 - reliability), alpha, sides)


def _icc_interval(draw: Draw, n: int, icc: float, raters: int, alpha: float) -> tuple[Array, Array]:
    low, high = icc_interval(subjects_f(_ratings(draw, n, raters, icc)), n, raters, alpha)
    return (low + high) / 2 - icc, (high - low) / 2


def _icc_half_width(n: float, icc: float, raters: float, alpha: float) -> float:
    """The average over evenly spaced quantiles of F."""
    f = _expected_f(icc, raters) * f_critical(np.arange(0.01, 1, 0.02), n - 1, n * (raters - 1))
    low, high = icc_interval(f, n, raters, alpha)
    return float((high - low).mean() / 2)


def _limit_of_agreement(draw: Draw, n: int, sd: float, alpha: float) -> tuple[Array, Array]:
    differences = sd * draw.sample(n)
    spread = differences.std(axis=1, ddof=1)
    error = differences.mean(axis=1) + LIMIT * (spread - sd)
    return error, -special.ndtri(alpha / 2) * spread * (3 / n) ** 0.5


def _one_a_rating(values: Values, total: int) -> float:
    return total * (values["raters"] + 1)


def _one_an_item(values: Values, total: int) -> float:
    return total * (values["items"] + 1)


cronbach = Study(
    _cronbach, "Feldt's F test", draws=_one_an_item, large_sample=_cronbach_power
).growing()
kappa_interval = Study(
    _kappa_interval,
    "the Wald interval for kappa",
    continuous=False,
    precision=True,
    enumerable=True,
)
kappa = Study(_kappa, "the goodness-of-fit test of kappa", continuous=False, enumerable=True)
icc_test = Study(
    _icc_test, "the one-way F test of the ICC", draws=_one_a_rating, large_sample=_icc_power
).growing()
icc_precision = Study(
    _icc_interval,
    "the exact interval for the ICC",
    precision=True,
    draws=_one_a_rating,
    large_sample=_icc_half_width,
)
limit_of_agreement = Study(
    _limit_of_agreement, "Bland and Altman's interval for the upper limit", precision=True
)
