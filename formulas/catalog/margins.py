"""Non-inferiority and equivalence. Group 1 has the standard treatment and group 2 the new one."""

from sympy import Eq

from ..core import glossary
from ..core.declaration.place import Place
from ..core.formula import Formula
from ..core.glossary import n, power, ratio, sd
from ..core.symbolic.functions import Phi, both_t_exceed, noncentral_t_cdf, t, z
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import continuous, counts
from . import places, restatements, sources
from .proportions import LARGE_COUNTS, few_counts, p1, p2, unpooled_se
from .shared import (
    COMMON_SD,
    INDEPENDENT,
    NORMAL,
    difference_se,
    n_from_two,
    n_second,
    noncentrality,
    pooled_df,
)

alpha = glossary.alpha.but(meaning="one-sided significance level")
delta = glossary.delta.but(meaning="true difference, new minus standard", slider=(-1, 1))
margin = Variable("margin", "M", "largest acceptable loss", slider=(0.05, 2), monotone=True)
n_standard = n_from_two.but(meaning="size of the standard group", slider=(2, 400))
critical = t(1 - alpha, pooled_df)

GROUPS = ("the standard group", "the new-treatment group")
WHICH_GROUP = "Group 1 (size n) has the standard treatment and group 2 the new one."
HIGHER_IS_BETTER = (
    'Higher is better, unless you say that lower is (better="lower"), as with deaths.'
)
ONE_SIDED = "The test is one-sided at alpha; regulators usually ask for alpha = 0.025."
PAST_MARGIN = (
    "The true difference is at or past the margin, so the new treatment is inferior and no "
    "sample size can show otherwise"
)

noninferiority_means = Formula(
    "noninferiority_means",
    title="Non-inferiority of means (one-sided t test)",
    test="a one-sided t test of non-inferiority",
    place=Place(places.MEASUREMENT, places.TWO_GROUPS, places.NO_WORSE),
    equation=Eq(
        power,
        1 - noncentral_t_cdf(critical, pooled_df, noncentrality((delta + margin) / difference_se)),
    ),
    variables=[n_standard, power, delta, margin, sd, ratio, alpha],
    groups=GROUPS,
    solvable_if={delta > -margin: PAST_MARGIN},
    restatements=[restatements.two_means],
    lower_is_better={delta: -delta},
    assumptions=[INDEPENDENT, NORMAL, COMMON_SD, WHICH_GROUP, HIGHER_IS_BETTER, ONE_SIDED],
    source=sources.JULIOUS,
    example={"delta": -0.1, "margin": 0.5, "power": 0.8, "alpha": 0.025},
    simulation=continuous.noninferiority,
)

noninferiority_proportions = Formula(
    "noninferiority_proportions",
    title="Non-inferiority of proportions (one-sided Wald test)",
    test="a one-sided Wald test of non-inferiority",
    place=Place(places.YES_OR_NO, places.TWO_GROUPS, places.NO_WORSE),
    equation=Eq(power, Phi((p2 - p1 + margin) / unpooled_se(p1, p2) - z(1 - alpha))),
    variables=[
        n.but(meaning=n_standard.meaning, slider=(5, 1000)),
        power,
        p1.but(meaning="success rate of the standard treatment"),
        p2.but(meaning="success rate of the new treatment"),
        margin.but(domain=(0, 1), slider=(0.01, 0.3)),
        ratio,
        alpha,
    ],
    groups=GROUPS,
    solvable_if={p2 + margin > p1: PAST_MARGIN},
    checks={
        few_counts((n, p1), (n_second, p2)): "Farrington and Manning's score test is safer than "
        "Wald's here; choose the size by simulation"
    },
    restatements=restatements.two_proportions,
    lower_is_better={
        p1.but(meaning="rate of the bad outcome with the standard treatment"): 1 - p1,
        p2.but(meaning="rate of the bad outcome with the new treatment"): 1 - p2,
    },
    assumptions=[INDEPENDENT, LARGE_COUNTS, WHICH_GROUP, HIGHER_IS_BETTER, ONE_SIDED],
    source=sources.CHOW,
    example={"p1": 0.8, "p2": 0.8, "margin": 0.1, "power": 0.8, "alpha": 0.025},
    simulation=counts.noninferiority,
)

lower = part(
    "lower", r"\lambda_1", (margin + delta) / difference_se, "distance to the lower margin"
)
upper = part(
    "upper", r"\lambda_2", (margin - delta) / difference_se, "distance to the upper margin"
)
NOT_EQUIVALENT = (
    "The true difference is at or past the margin, so the treatments are not equivalent and no "
    "sample size can show that they are"
)

equivalence_means = Formula(
    "equivalence_means",
    title="Equivalence of means (two one-sided t tests, exact joint power)",
    test="two one-sided t tests of equivalence, each",
    place=Place(places.MEASUREMENT, places.TWO_GROUPS, places.ALIKE),
    equation=Eq(power, both_t_exceed(critical, pooled_df, lower, upper)),
    variables=[
        n_standard,
        power,
        delta.but(monotone=False),
        margin.but(meaning="largest acceptable difference"),
        sd,
        ratio,
        alpha,
    ],
    groups=GROUPS,
    solvable_if={delta > -margin: NOT_EQUIVALENT, delta < margin: NOT_EQUIVALENT},
    restatements=[restatements.two_means],
    assumptions=[
        INDEPENDENT,
        NORMAL,
        COMMON_SD,
        WHICH_GROUP,
        "Both tests must reject, each at alpha: the 1 − 2α interval must lie within ± the margin.",
    ],
    source="Phillips KF. J Pharmacokinet Biopharm 1990;18(2):137-44",
    example={"delta": 0.1, "margin": 0.5, "power": 0.8},
    simulation=continuous.equivalence,
)
