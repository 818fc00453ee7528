"""Several groups: Williams' test for a minimum effective dose, and one-way ANOVA."""

from sympy import Eq, Interval, sqrt

from ..core.declaration.place import Place
from ..core.formula import Formula
from ..core.glossary import alpha, delta, n, power, sd, sides
from ..core.numeric.williams import MOST_DOSES
from ..core.symbolic.functions import Phi, f_quantile, noncentral_f_cdf, williams_t
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import continuous
from . import places, restatements, sources
from .shared import (
    BY_SIMULATION,
    COMMON_SD,
    INDEPENDENT,
    NORMAL,
    degrees_of_freedom,
    n_from_two,
    noncentrality,
)

n_each = n_from_two.but(meaning="size of each group", slider=(2, 100))
groups = Variable(
    "groups", "G", "number of groups", domain=Interval(2, 10_000), slider=(2, 10), whole=True
)
nu = degrees_of_freedom(groups * (n - 1))
doses = part("doses", "K", groups - 1, "number of doses")

williams = Formula(
    "williams",
    title="Williams' test for the minimum effective dose (Chow's approximation)",
    test="Williams' test",
    place=Place(places.MEASUREMENT, "rising doses against a control", places.COMPARE),
    equation=Eq(
        power, Phi(abs(delta) / (sd * sqrt(2 / n)) - williams_t(1 - alpha / sides, doses, nu))
    ),
    variables=[
        n_each,
        power,
        groups.but(meaning="groups, with the control", domain=Interval(2, MOST_DOSES + 1)),
        delta.but(meaning="top dose's mean minus the control's"),
        sd,
        alpha,
        sides.but(default=1),
    ],
    no_effect=Eq(delta, 0),
    checks={nu < 30: BY_SIMULATION},
    assumptions=[
        INDEPENDENT,
        NORMAL,
        COMMON_SD,
        "The groups are equal in size, and the response never reverses as the dose rises.",
        "Power is that of declaring the top dose effective when it alone responds. "
        "It is higher when lower doses respond too.",
    ],
    source=f"Williams DA. Biometrics 1971;27:103-17; formula as printed in {sources.TEKINDAL}",
    example={"groups": 4, "delta": 1, "power": 0.8},
    simulation=continuous.williams,
)

f = Variable("f", "f", "Cohen's f: SD of the group means over σ", slider=(0.05, 1), monotone=True)

anova = Formula(
    "anova",
    title="One-way ANOVA (noncentral F)",
    test="the F test of a one-way analysis of variance",
    place=Place(places.MEASUREMENT, "three or more groups", places.COMPARE),
    equation=Eq(
        power,
        1
        - noncentral_f_cdf(
            f_quantile(1 - alpha, groups - 1, nu), groups - 1, nu, noncentrality(groups * n * f**2)
        ),
    ),
    variables=[n_each, power, groups, f, alpha],
    restatements=[restatements.group_means, restatements.eta_squared],
    assumptions=[INDEPENDENT, NORMAL, COMMON_SD, "The groups are equal in size."],
    source=f"{sources.COHEN}, chapter 8",
    example={"groups": 3, "f": 0.25, "power": 0.8},
    simulation=continuous.anova,
)
