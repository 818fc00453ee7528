"""Association: correlation, regression and χ² tables."""

from sympy import Eq, Interval, atanh, oo, sqrt

from ..core.declaration.place import Place
from ..core.formula import Formula
from ..core.glossary import alpha, n, power, sides
from ..core.symbolic.functions import (
    Phi,
    chi2_quantile,
    f_quantile,
    noncentral_chi2_cdf,
    noncentral_f_cdf,
)
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import continuous, counts
from . import places, restatements, sources
from .shared import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    degrees_of_freedom,
    noncentrality,
    z_alpha,
)

r = Variable("r", "r", "true correlation", domain=(-1, 1), slider=(-0.95, 0.95), monotone=True)
r0 = r.but(name="r0", latex="r_0", meaning="correlation under the null hypothesis", default=0)
gap = part("gap", r"\zeta", atanh(r) - atanh(r0), "the effect on Fisher's scale")

correlation = Formula(
    "correlation",
    title="Correlation (Fisher's z)",
    test="Fisher's z test of a correlation",
    place=Place(places.MEASUREMENT, "with another measurement", places.LINK),
    equation=Eq(power, Phi(abs(gap) * sqrt(n - 3) - z_alpha)),
    variables=[n.but(domain=Interval(4, oo), slider=(4, 400)), power, r, r0, alpha, sides],
    no_effect=Eq(r, r0),
    # The sample's z leans away from 0 by r/2n, which costs power when that is toward r0.
    checks={n < 10: BY_SIMULATION, r * (r0 - r) / abs(r0 - r) > sqrt(n) / 14: BY_SIMULATION},
    assumptions=[INDEPENDENT, "The two measurements are jointly normal.", NEAR_TAIL],
    source=sources.MACHIN,
    example={"r": 0.3, "power": 0.8},
    simulation=continuous.correlation,
)

predictors = Variable(
    "predictors",
    "u",
    "number of predictors",
    domain=Interval(1, 10_000),
    slider=(1, 20),
    whole=True,
)
f2 = Variable("f2", "f^2", "Cohen's f², R²/(1 − R²)", slider=(0.01, 1), monotone=True)
nu = degrees_of_freedom(n - predictors - 1)

regression = Formula(
    "regression",
    title="Multiple regression (overall F test)",
    test="the overall F test of a linear regression",
    place=Place(places.MEASUREMENT, "with several predictors", places.LINK),
    equation=Eq(
        power,
        1
        - noncentral_f_cdf(
            f_quantile(1 - alpha, predictors, nu), predictors, nu, noncentrality(f2 * n)
        ),
    ),
    variables=[n.but(domain=Interval(3, oo), slider=(3, 400)), power, predictors, f2, alpha],
    limits={n >= predictors + 2: "n must exceed the number of predictors by at least 2"},
    restatements=[restatements.r_squared],
    assumptions=[
        INDEPENDENT,
        "The errors are normal, with one standard deviation.",
        "The predictors are fixed by design. Sampled predictors give slightly less power.",
    ],
    source=f"{sources.COHEN}, chapter 9",
    example={"predictors": 5, "f2": 0.15, "power": 0.8},
    simulation=continuous.regression,
)

df = Variable(
    "df", r"\nu", "degrees of freedom", domain=Interval(1, 10_000), slider=(1, 20), whole=True
)
w = Variable("w", "w", "Cohen's w", slider=(0.05, 1), monotone=True)

chi_square = Formula(
    "chi_square",
    title="χ² test of fit or independence (noncentral χ²)",
    test="Pearson's χ² test",
    place=Place(places.CATEGORIES, "goodness of fit or independence", places.COMPARE),
    equation=Eq(
        power, 1 - noncentral_chi2_cdf(chi2_quantile(1 - alpha, df), df, noncentrality(n * w**2))
    ),
    variables=[n, power, df, w, alpha],
    checks={
        n < 300 + 10 * df: "That is for cells that are equally likely under the null hypothesis; "
        "choose the size by a simulation of your own table instead"
    },
    assumptions=[
        INDEPENDENT,
        "df is cells − 1 for goodness of fit, and (rows − 1)(columns − 1) for independence.",
        "The approximation needs about 5 expected subjects in every cell.",
    ],
    source=f"{sources.COHEN}, chapter 7",
    example={"df": 3, "w": 0.3, "power": 0.8},
    simulation=counts.goodness_of_fit,
)
