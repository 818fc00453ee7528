"""The clinical and survey designs' analyses against scipy's or statsmodels', and their draws."""

import numpy as np
import pytest
import statsmodels.api as sm
from samples import K1, K2, draw, same, with_constant
from scipy import optimize, stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.stats import contingency_tables, inter_rater, proportion

from formulas.core.simulator.draws import NOISES, GrowingDraw, varied_sizes, weighted
from formulas.simulation import (
    agreement,
    crossovers,
    hazards,
    intervals,
    matched,
    ordered,
    rates,
    roc,
    statistics,
    survival,
    wedges,
)

rng = np.random.default_rng(1)
X, Y = rng.normal(size=(2, 4, 2, 9))
SECOND = np.repeat([0.0, 1], 9)


def test_ancova():
    fits = (
        sm.OLS(y.ravel(), with_constant(SECOND, x.ravel())).fit() for x, y in zip(X, Y, strict=True)
    )
    assert np.divide(*statistics.adjusted_difference(X, Y)) == same(fit.tvalues[1] for fit in fits)


def test_dunnett():
    data = rng.normal(size=(3, 4, 6))
    theirs = (stats.dunnett(*groups[1:], control=groups[0]).statistic for groups in data)
    assert statistics.against_control_t(data) == same(theirs)


def test_crossover_is_the_model_with_subjects_periods_and_products():
    first, second = X[:, :, :5], Y
    period, in_first = np.repeat([0, 1], 14), np.tile(np.arange(14) < 5, 2)
    design = np.column_stack([period == in_first, period, np.tile(np.eye(14), (2, 1))])

    def theirs(one, other):
        fit = sm.OLS(np.hstack([one, other]).ravel(), design.astype(float)).fit()
        return stats.t.sf((0.9 - abs(fit.params[0])) / fit.bse[0], fit.df_resid)

    assert crossovers.crossover_p(first, second, 0.9) == same(map(theirs, first, second))


def test_farrington_manning():
    """statsmodels 0.15 has a count for a size in its cubic, so with a margin scipy is used."""

    def theirs(x, y):
        def score(p):
            return (x - 30 * p) / (p * (1 - p)) + (y - 45 * (p - 0.1)) / ((p - 0.1) * (1.1 - p))

        p = optimize.brentq(score, 0.1 + 1e-9, 1 - 1e-9, xtol=1e-14)
        variance = stats.bernoulli.var(p) / 30 + stats.bernoulli.var(p - 0.1) / 45
        return (y / 45 - x / 30 + 0.1) / variance**0.5

    assert statistics.farrington_manning_z(K1, 30, K2, 45, 0.1) == same(map(theirs, K1, K2))
    at_no_margin = (
        proportion.score_test_proportions_2indep(y, 45, x, 30, correction=False).statistic
        for x, y in zip(K1, K2, strict=True)
    )
    assert statistics.farrington_manning_z(K1, 30, K2, 45, 0.0) == same(at_no_margin)


def test_intervals_for_proportions():
    z = stats.norm.isf(0.025)
    for method, (centre, reach) in {
        "wilson": statistics.wilson_interval(K1, 30, z),
        "normal": intervals.wald(K1, 30, 0, 0.05),
    }.items():
        theirs = proportion.proportion_confint(K1, 30, method=method)
        assert np.array([centre - reach, centre + reach]) == same(theirs)
    tables = [
        contingency_tables.Table2x2([[y, 45 - y], [x, 30 - x]]) for x, y in zip(K1, K2, strict=True)
    ]
    estimate, error = statistics.log_risk_ratio(K1, 30, K2, 45)
    assert estimate == same(table.log_riskratio for table in tables)
    assert error == same(table.log_riskratio_se for table in tables)


def robust_t(means, sizes):
    first, second = weighted(means, sizes).swapaxes(0, 1)
    return statistics.welch_t(first, second)[0]


def test_equal_clusters_give_the_t_test_of_their_means():
    found = robust_t(X, np.full(X.shape, 7))
    assert found == same(stats.ttest_ind(X[:, 1], X[:, 0], axis=1).statistic)


def test_unequal_clusters():
    sizes = rng.integers(2, 30, X.shape)
    fits = (
        sm.WLS(y.ravel(), with_constant(SECOND), m.ravel()).fit(cov_type="HC2")
        for y, m in zip(X, sizes, strict=True)
    )
    assert robust_t(X, sizes) == same(fit.tvalues[1] for fit in fits)


def test_the_wedge_is_generalised_least_squares_and_near_to_a_mixed_model():
    treated = (np.arange(4) > np.arange(3).repeat(4)[:, None]).astype(float)
    y = 0.5 * treated[..., None] + rng.normal(size=(12, 1, 1)) + rng.normal(size=(12, 4, 5))
    means, within = y.mean(axis=2)[None], np.array([5 * y.var(axis=2).sum()])
    design = np.column_stack([treated.ravel(), np.tile(np.eye(4), (12, 1))])
    (noise,), (shared,) = wedges.wedge_variances(means, treated, within, 5)
    covariance = np.kron(np.eye(12), noise * np.eye(4) + shared)
    fit = sm.GLS(means.ravel(), design, covariance).fit()
    found = np.divide(*wedges.wedge_effect(means, treated, within, 5))
    assert found == same([fit.params[0] / fit.normalized_cov_params[0, 0] ** 0.5])
    mixed = sm.MixedLM(y.ravel(), design.repeat(5, axis=0), np.arange(12).repeat(20)).fit()
    assert found[0] == pytest.approx(mixed.tvalues[0], rel=0.02)


@pytest.mark.parametrize(("average", "cv"), [(12, 0), (12.5, 0), (20, 0.6)])
def test_clusters_have_the_stated_sizes(average, cv):
    sizes = varied_sizes(np.random.default_rng(0), (20_000, 2, 5), average, cv)
    assert sizes.mean() == pytest.approx(average, rel=0.005)
    assert sizes.std() / average == pytest.approx(cv, abs=0.05 if average % 1 else 0.005)


@pytest.mark.parametrize("noise", ["normal", "exponential"])
def test_a_clusters_subjects_have_unit_variance(noise):
    means, within = wedges._subjects(draw(20_000, noise), np.full((20_000, 2, 3), 4))
    assert (4 * means.var(), within.mean() / 18) == pytest.approx((1, 1), abs=0.02)


def test_mantel_haenszel():
    sets = rng.integers(0, 6, (2, 4))
    tables = [
        [[case, 1 - case], [j, 3 - j]] for (case, j), k in np.ndenumerate(sets) for _ in range(k)
    ]
    theirs = contingency_tables.StratifiedTable(tables).test_null_odds().statistic
    assert matched.mantel_haenszel_z(sets[None]) ** 2 == same([theirs])


def test_matched_sets_have_the_stated_exposure_odds_ratio_and_correlation():
    shares, control, case = matched.kinds_of_set(3, 0.6, 0.2)
    p1, both = shares @ case, shares @ (case * control)
    assert (shares @ control, (p1 - both) / (0.6 - both)) == pytest.approx((0.6, 3))
    assert (both - 0.6 * p1) / (0.24 * p1 * (1 - p1)) ** 0.5 == pytest.approx(0.2, abs=1e-5)


def test_trend():
    def theirs(successes):
        table = contingency_tables.Table(np.c_[20 - successes, successes], shift_zeros=False)
        return table.test_ordinal_association().zscore * (80 / 79) ** 0.5  # it divides by N − 1

    successes = rng.binomial(20, [0.2, 0.3, 0.4, 0.5], (5, 4))
    assert ordered.trend_z(successes, 20) == same(map(theirs, successes))


def test_mann_whitney():
    x, y = rng.integers(0, 9, (2, 5, 4))

    def theirs(*counts):
        second, first = (np.arange(4).repeat(k) for k in counts)
        return stats.mannwhitneyu(second, first, False, "greater", method="asymptotic").pvalue

    assert stats.norm.sf(ordered.mann_whitney_z(x, y)) == same(map(theirs, y, x))


@pytest.mark.parametrize("ties", [0.01, 0.1, 0.25, 0.7])
def test_ordered_categories_have_the_stated_ties_average_and_odds_ratio(ties):
    average = ordered.with_ties(ties)
    first, second = ordered.two_groups(average, 0.3, 0.75)
    assert (average**3).sum() == pytest.approx(ties, abs=1e-6)
    assert (first + 3 * second) / 4 == pytest.approx(average, abs=1e-6)
    below = np.array([first, second]).cumsum(axis=1)[:, :-1]
    odds = (1 - below) / below
    assert odds[1] / odds[0] == pytest.approx(0.3)


@pytest.mark.parametrize("dispersion", [0, 0.7])
def test_rate_ratio(dispersion):
    counts = rng.poisson(3, (2, 9))
    family = sm.families.NegativeBinomial(alpha=0.7) if dispersion else sm.families.Poisson()
    theirs = sm.GLM(counts.ravel(), with_constant(SECOND), family).fit(tol=1e-13).tvalues[1]
    found = np.divide(*rates.log_rate_ratio(np.array([9, 9]), counts.mean(axis=1), dispersion))
    assert found == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("mean", [0.4, 60])
def test_counts_have_the_stated_mean_and_dispersion(mean):
    means, squares = rates._group(draw(3000), 500, mean, 0.8)
    estimate = rates.dispersion_of(np.array([[500]]), means[None], squares[None])
    assert (means.mean(), estimate.mean()) == pytest.approx((mean, 0.8), rel=0.03)


def test_cox_and_the_log_rank_test_against_a_margin():
    x, times = rng.normal(size=(3, 2, 40)), rng.exponential(size=(3, 40))
    times, second = times * np.exp(-0.5 * x[:, 0]), np.arange(40) >= 15
    seen = times < 1.5
    fits = (PHReg(t, v.T, s).fit() for t, v, s in zip(times, x, seen, strict=True))
    assert np.divide(*hazards.cox_slope(times, seen, x)) == pytest.approx(
        [f.tvalues[0] for f in fits], rel=1e-3
    )
    models = [PHReg(t, second[:, None] * 1.0, s) for t, s in zip(times, seen, strict=True)]
    null = np.log([1.3])
    scores = (m.score(null)[0] / (-m.hessian(null)[0, 0]) ** 0.5 for m in models)
    assert np.divide(*hazards.logrank(times, seen, second, null_ratio=1.3)) == same(scores)


def test_a_look_sees_only_what_has_happened_by_its_day():
    entry, event = np.array([[0, 1, 2, 3, 9.0]]), np.array([[1, 3, 8, 4, 2.0]])
    times, seen = survival._seen_by(0.5, entry, event, np.array([[9, 9, 1.5, 9, 9]]))
    assert (times.tolist(), seen.tolist()) == ([[1, 3, 1.5, 1, -5]], [[1, 1, 0, 0, 0]])


def test_kappa():
    both, differ, n = 14, 9, 60
    cells = n * np.array(agreement.kappa_cells((both + differ / 2) / n, 0.4))
    theirs = stats.chisquare([both, differ, n - both - differ], cells, ddof=1).pvalue
    assert agreement.kappa_p(both, differ, n, 0.4) == pytest.approx(theirs)
    table = [[cells[0], cells[1] / 2], [cells[1] / 2, cells[2]]]
    assert inter_rater.cohens_kappa(table).kappa == pytest.approx(0.4)


def test_icc():
    f = agreement.subjects_f(X)
    assert f == same(stats.f_oneway(*ratings.T).statistic for ratings in X)
    low, high = agreement.icc_interval(f, 9, 2, 0.05)
    assert stats.f.sf(f * (1 - low) / (1 + low), 8, 9) == pytest.approx(0.025)
    assert stats.f.cdf(f * (1 - high) / (1 + high), 8, 9) == pytest.approx(0.025)


def test_delong():
    """The variance is the jackknife's, taken within each group."""
    cases, controls = X[0, 0, :7] + 1, Y[0, 0]

    def area(x, y):
        return stats.mannwhitneyu(x, y).statistic / len(x) / len(y)

    variance = 6 * np.var([area(np.delete(cases, i), controls) for i in range(7)])
    variance += 8 * np.var([area(cases, np.delete(controls, i)) for i in range(9)])
    found = roc.delong(np.r_[cases, controls][None], np.arange(16)[None] < 7)
    assert np.ravel(found) == same([area(cases, controls), variance])


def test_a_later_look_keeps_the_earlier_looks_subjects():
    first = GrowingDraw(np.random.default_rng(0), 2000, NOISES["normal"], True)
    x, k = first.sample(2, 3), first.successes(10, 0.5)
    second = first.next_look()
    more_x, more_k = second.sample(2, 5), second.successes(40, 0.5)
    assert (more_x[..., :3] == x).all()
    assert np.corrcoef(k, more_k)[0, 1] == pytest.approx(0.5, abs=0.05)
