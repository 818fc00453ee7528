"""Multiple linear regression."""

from sympy import Expr, Interval, oo, sqrt

from ..simulation import regression as simulated
from ..symbols import (
    INDEPENDENT,
    Eq,
    Estimate,
    Formula,
    InClusters,
    Place,
    Restatement,
    Variable,
    advice,
    allowances,
    alpha,
    conventions,
    degrees_of_freedom,
    f_test_power,
    limitation,
    n,
    named,
    part,
    passage,
    places,
    power,
    r2_cdf,
    r2_quantile,
    restate,
    restatements,
    sides,
    skewed_power,
    sources,
    t_test_power,
    with_allowances,
)
from ..symbols.restatements import share_explained

predictors = Variable(
    "predictors",
    "u",
    "number of predictors",
    domain=Interval(1, 10_000),
    slider=(1, 20),
    whole=True,
    phrase="{x:predictor(s)}",
)
f2 = Variable(
    "f2",
    "f^2",
    "Cohen's f², R²/(1 − R²)",
    slider=(0.01, 1),
    monotone=True,
    phrase="an effect size (Cohen's f²) of {x}",
    conventions=conventions.F2,
)
nu = degrees_of_freedom(n - predictors - 1)
everyone = n.but(domain=Interval(3, oo), slider=(3, 400))

regression = Formula(
    "regression",
    title="Multiple regression (overall F test)",
    test="the overall F test of a linear regression",
    place=Place(
        places.MEASUREMENT,
        "All the predictors together: multiple regression",
        places.LINK,
        kind=places.SEVERAL_PREDICTORS,
        example="How much of blood pressure do age, weight and salt explain?",
        signs=("predictors",),
        common=True,
    ),
    equation=Eq(power, f_test_power(predictors.symbol, nu, f2 * n)),
    variables=[everyone, power, predictors, f2, alpha],
    limits={n >= predictors + 2: "n must exceed the number of predictors by at least 2"},
    restatements=[restatements.r_squared],
    assumptions=[
        INDEPENDENT,
        "The errors are normal, with one standard deviation.",
        passage(
            "The predictors are fixed by design.",
            advice(
                "For sampled ones use {other}.",
                other=named("the exact distribution of R²", "regression_random"),
            ),
        ),
    ],
    source=f"{sources.COHEN}, chapter 9",
    example={"predictors": 5, "f2": 0.15, "power": 0.8},
    simulation=simulated.overall,
    known_as=[
        "Linear multiple regression: Fixed model, R² deviation from zero",
        "pwr.f2.test",
        "FTestPowerF2",
        "power rsquared",
        "multiple regression",
        "linear regression",
        "Cohen's f²",
        "R squared",
        "OLS",
        "multivariable regression",
    ],
    in_clusters=with_allowances.OF_RESIDUALS,
)

tested = predictors.but(
    name="tested",
    latex="q",
    meaning="number of them that are tested",
    phrase="{x:predictor(s)} under test",
)
all_predictors = predictors.but(
    meaning="number of predictors in the full model", phrase="{x:predictor(s)} in the full model"
)
added = f2.but(
    meaning="Cohen's f², the rise in R² over the full model's 1 − R²",
    phrase="an effect size (Cohen's f²) of {x}",
    conventions=conventions.F2,
)
_full = share_explained(
    "r2_full", "R_F^2", "R² of the full model", phrase="an R² of {x} for the full model"
).but(slider=(0.01, 0.9))
_reduced = _full.but(
    name="r2_reduced",
    latex="R_R^2",
    meaning="R² without what is tested",
    phrase="an R² of {x} without what is tested",
)
_partial = share_explained(
    "partial_r2", "R_p^2", "partial R² of what is tested", phrase="a partial R² of {x}"
)
two_models = [
    Restatement(
        restate(f2, (_full - _reduced) / (1 - _full)),
        quantities=[_reduced, _full],
        example={"r2_full": 0.3, "r2_reduced": 0.25},
    ),
    Restatement(
        restate(f2, _partial / (1 - _partial)), quantities=[_partial], example={"partial_r2": 0.07}
    ),
]
FIXED = (
    *regression.assumptions[:2],
    limitation(
        "The predictors are taken as fixed by design; sampled ones give a little less power."
    ),
)

regression_increase = Formula(
    "regression_increase",
    title="Multiple regression (rise in R² from added predictors)",
    test="the F test of the added predictors in a linear regression",
    place=Place(
        places.MEASUREMENT,
        "Added predictors: hierarchical regression",
        places.LINK,
        kind=places.SEVERAL_PREDICTORS,
        example="Do three personality scores add to what age and sex explain?",
        signs=("added", "predictors added", "adjusted added"),
    ),
    equation=Eq(power, f_test_power(tested.symbol, nu, f2 * n)),
    variables=[everyone, power, added, all_predictors, tested, alpha],
    limits=regression.limits | {tested <= predictors: "predictors must include the tested ones"},
    restatements=two_models,
    assumptions=FIXED,
    source=sources.FAUL_2009,
    example={"f2": 0.07, "predictors": 6, "tested": 2, "power": 0.8},
    simulation=simulated.increase,
    known_as=[
        "Linear multiple regression: Fixed model, R² increase",
        "pwr.f2.test",
        "FTestPowerF2",
        "power rsquared",
        "hierarchical regression",
        "R² change",
        "incremental validity",
        "partial F test",
        "moderation",
    ],
    in_clusters=with_allowances.OF_RESIDUALS,
)

regression_coefficient = Formula(
    "regression_coefficient",
    title="Multiple regression (one coefficient)",
    test="the t test of one coefficient in a linear regression",
    place=Place(
        places.MEASUREMENT,
        "One predictor, adjusted for others: a regression coefficient",
        places.LINK,
        kind=places.SEVERAL_PREDICTORS,
        example="The effect of income on wellbeing, allowing for age and education",
        signs=("adjusted", "adjusted measured_exposure", "adjusted predictors"),
    ),
    equation=Eq(power, t_test_power(nu, sqrt(f2 * n))),
    variables=[everyone, power, added, all_predictors, alpha, sides],
    limits=regression.limits,
    restatements=two_models,
    assumptions=FIXED,
    source=sources.FAUL_2009,
    example={"f2": 0.07, "predictors": 5, "power": 0.8},
    simulation=simulated.coefficient,
    known_as=[
        "Linear multiple regression: Fixed model, single regression coefficient",
        "partial correlation",
        "beta coefficient",
    ],
    in_clusters=with_allowances.OF_RESIDUALS,
)

# Past 0.99 the series for R² grows too long for a small sample.
rho2 = Variable(
    "r2",
    r"\rho^2",
    "true R²",
    domain=Interval(0, 0.99),
    slider=(0.01, 0.6),
    monotone=True,
    phrase="an R² of {x}",
    conventions=conventions.R2,
)
null = rho2.but(
    name="r2_null",
    latex=r"\rho_0^2",
    meaning="R² under the null hypothesis",
    default=0,
    slider=(0, 0.5),
    phrase="a null value of {x}",
)


def _of_cluster_means(share: Variable, latex: str) -> Expr:
    """Averaging a cluster keeps what the predictors explain, and shrinks the rest."""
    left = (1 - share) * allowances.effect / allowances.cluster_size
    return part(f"{share.name}_of_means", latex, share / (share + left))


of_means = _of_cluster_means(rho2, r"\rho_c^2"), _of_cluster_means(null, r"\rho_{0c}^2")

regression_random = Formula(
    "regression_random",
    title="Multiple regression with sampled predictors (exact R²)",
    test="the exact test of R²",
    place=Place(
        places.MEASUREMENT,
        "Predictors that are sampled: multiple correlation",
        places.LINK,
        kind=places.SEVERAL_PREDICTORS,
        example="The R² of four traits measured in a random sample",
        signs=("predictors sampled",),
    ),
    equation=Eq(
        power,
        skewed_power(
            rho2,
            null,
            lambda x: r2_cdf(x, n, predictors, rho2),
            lambda p: r2_quantile(p, n, predictors, null),
        ),
    ),
    variables=[everyone, power, rho2, null, predictors, alpha, sides.but(default=1)],
    no_effect=Eq(rho2, null),
    limits=regression.limits,
    assumptions=[
        INDEPENDENT,
        "The outcome and the predictors are jointly normal.",
        advice(
            "One-sided with a null value of 0, this is the overall F test. Two-sided, "
            "each tail has α/2."
        ),
    ],
    source=sources.FAUL_2009,
    example={"r2": 0.13, "predictors": 5, "power": 0.8},
    simulation=simulated.random,
    estimate=Estimate("sample R²", rho2, null, unit=1),
    known_as=["Linear multiple regression: Random model", "multiple correlation coefficient"],
    in_clusters=InClusters(
        with_allowances.OF_RESIDUALS.assumption,
        changes=dict(zip((rho2, null), of_means, strict=True)),
        limits={x <= 0.99: "The R² of the clusters' means must be at most 0.99" for x in of_means},
        of_means=True,
    ),
)
