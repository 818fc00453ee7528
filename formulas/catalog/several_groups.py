"""Several groups: doses or treatments against a control, and one-way ANOVA."""

from sympy import Eq, Interval, sqrt

from ..core.declaration.place import Place
from ..core.declaration.sentence import Sentence
from ..core.formula import Formula
from ..core.glossary import alpha, delta, n, power, sd, sides
from ..core.numeric.studentized import MOST_COMPARISONS
from ..core.symbolic.functions import Phi, dunnett_t, f_quantile, noncentral_f_cdf, williams_t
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
    groups,
    n_from_two,
    noncentrality,
    t_test_power,
)

n_each = n_from_two.but(meaning="size of each group", slider=(2, 100))
nu = degrees_of_freedom(groups * (n - 1))
doses = part("doses", "K", groups - 1, "number of doses")
with_control = groups.but(
    meaning="groups, with the control", domain=Interval(2, MOST_COMPARISONS + 1)
)
DOSES, TREATMENTS = "rising doses against a control", "several treatments against a control"

williams = Formula(
    "williams",
    title="Williams' test for the minimum effective dose (Chow's approximation)",
    test="Williams' test",
    place=Place(places.MEASUREMENT, DOSES, places.COMPARE, also_for=(TREATMENTS,)),
    equation=Eq(
        power, Phi(abs(delta) / (sd * sqrt(2 / n)) - williams_t(1 - alpha / sides, doses, nu))
    ),
    variables=[
        n_each,
        power,
        with_control,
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

treatments = part("treatments", "K", groups - 1, "number of treatments")

dunnett = Formula(
    "dunnett",
    title="Dunnett's test of treatments against a control",
    test="Dunnett's test",
    place=Place(places.MEASUREMENT, TREATMENTS, places.COMPARE, exactness=1, also_for=(DOSES,)),
    equation=Eq(
        power,
        t_test_power(
            nu, abs(delta) / sd * sqrt(n / 2), dunnett_t(1 - alpha / sides, treatments, nu, sides)
        ),
    ),
    variables=[
        n_each,
        power,
        with_control,
        delta.but(meaning="one treatment's mean minus the control's"),
        sd,
        alpha.but(meaning="chance of a false alarm in any comparison"),
        sides,
    ],
    no_effect=Eq(delta, 0),
    restatements=[restatements.two_means],
    says=[
        Sentence(
            "The significance level covers all {count} comparisons with the control together, and "
            "the power is for one of them.",
            {"count": treatments},
            when=groups > 2,
        )
    ],
    assumptions=[
        INDEPENDENT,
        NORMAL,
        COMMON_SD,
        "The groups are equal in size. Unlike Williams' test, this needs no order among them.",
        "Power is that of finding one named treatment to differ from the control, whatever the "
        "others do. The chance of finding them all is lower.",
    ],
    source="Dunnett CW. J Am Stat Assoc 1955;50:1096-121",
    example={"groups": 4, "delta": 1, "power": 0.8},
    simulation=continuous.dunnett,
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
