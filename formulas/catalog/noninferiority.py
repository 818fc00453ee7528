"""Non-inferiority, and superiority by a margin.

Group 1 has the standard treatment and group 2 the new one.
"""

from dataclasses import replace
from typing import Any

from sympy import Expr, sqrt

from ..core import glossary
from ..simulation import continuous, counts
from ..symbols import (
    BY_SIMULATION,
    COMMON_SD,
    INDEPENDENT,
    LARGE_COUNTS,
    NORMAL,
    Eq,
    Estimate,
    Formula,
    InClusters,
    Phi,
    Place,
    Reference,
    Sentence,
    Variable,
    advice,
    difference_se,
    estimates,
    few_counts,
    likeliest_rate,
    n,
    n_from_two,
    n_second,
    named,
    noncentral_t_cdf,
    noncentrality,
    p1,
    p2,
    part,
    places,
    pooled_df,
    power,
    ratio,
    restatements,
    sd,
    sources,
    t,
    unpooled_se,
    z,
)
from ..symbols import alpha_of_margin as alpha
from . import means

delta = glossary.delta.but(
    meaning="true difference, new minus standard",
    slider=(-1, 1),
    phrase="a true difference of {x:units} ({group2} minus {group1})",
)
margin = Variable(
    "margin",
    "M",
    "largest acceptable loss",
    slider=(0.05, 2),
    monotone=True,
    phrase="a margin of {x:units}",
    hint="an absolute difference, in the same units as the standard deviation",
)
n_standard = n_from_two.but(meaning="size of the standard group", slider=(2, 400))
critical = t(1 - alpha, pooled_df)

GROUPS = ("the standard group", "the new-treatment group")
WHICH_GROUP = advice("Group 1 (size n) has the standard treatment and group 2 the new one.")
HIGHER_IS_BETTER = advice(
    "Higher is better, unless you say that lower is{how}, as with deaths.",
    how=Reference(' (better="lower")'),
)
ONE_SIDED = advice("The test is one-sided at α; regulators usually ask for 0.025.")
PAST_MARGIN = (
    "The true difference is at or past the margin, so the new treatment is inferior and no "
    "sample size can show otherwise"
)
ABSOLUTE = Sentence(
    "The margin is absolute: a difference of {margin:units} on the outcome's scale, "
    "not a share of a mean."
)
IN_POINTS = Sentence(
    "The margin is absolute: {margin:points} from {p1:%}, and not {margin:%} of it.",
)
IF_RELATIVE = "If you mean a share of that rate, give the share times the rate"
OFF_THE_SCALE = (
    "The margin is an absolute difference, and from the standard treatment's rate it reaches or "
    "passes 0% or 100%, which leaves nothing to rule out. Check whether a higher or a lower rate "
    f"is better: for deaths it is lower. {IF_RELATIVE}"
)


def _one_t_test(distance: Expr) -> Eq:
    """distance: of the true difference from the one that must be ruled out."""
    shift = noncentrality(distance / difference_se)
    return Eq(power, 1 - noncentral_t_cdf(critical, pooled_df, shift))


noninferiority_means = Formula(
    "noninferiority_means",
    title="Non-inferiority of means (one-sided t test)",
    test="a one-sided t test of non-inferiority",
    place=Place(
        places.MEASUREMENT,
        "Two means: non-inferiority trial",
        places.NO_WORSE,
        kind=places.TWO_GROUPS,
        example="A shorter course of physiotherapy loses at most 3 points of function",
        signs=("two_groups",),
        common=True,
    ),
    equation=_one_t_test(delta + margin),
    variables=[n_standard, power, delta, margin, sd, ratio, alpha],
    groups=GROUPS,
    solvable_if={delta > -margin: PAST_MARGIN},
    restatements=[restatements.two_means],
    says=[ABSOLUTE],
    lower_is_better={delta: -delta},
    assumptions=[INDEPENDENT, NORMAL, COMMON_SD, WHICH_GROUP, HIGHER_IS_BETTER, ONE_SIDED],
    source=sources.JULIOUS,
    example={"delta": -0.1, "margin": 0.5, "power": 0.8, "alpha": 0.025},
    simulation=continuous.noninferiority,
    estimate=estimates.no_worse(estimates.TWO_MEANS),
    known_as=["non-inferiority trial", "non-inferiority margin"],
)

least_gain = margin.but(
    meaning="gain that must be exceeded", phrase="a superiority margin of {x:units}"
)

superiority_means = Formula(
    "superiority_means",
    title="Superiority of means by a margin (one-sided t test)",
    test="a one-sided t test of superiority by a margin",
    place=means.two_means.variation(
        "Two means: superiority by a margin",
        "A new drug lowers blood pressure by at least 2 mmHg more than the old one",
        "two_groups by_a_margin",
        "by_a_margin",
    ),
    equation=_one_t_test(delta - least_gain),
    variables=[n_standard, power, delta, least_gain, sd, ratio, alpha],
    groups=GROUPS,
    solvable_if={
        delta > least_gain: "The true gain must be larger than the margin, or no sample size can "
        "show that it is. Check whether a higher or a lower value is better"
    },
    restatements=[restatements.two_means],
    says=[ABSOLUTE],
    lower_is_better={delta: -delta},
    assumptions=noninferiority_means.assumptions,
    source=f"{sources.CHOW}, chapter 3",
    example={"delta": 0.6, "margin": 0.2, "power": 0.8, "alpha": 0.025},
    simulation=continuous.superiority,
    estimate=replace(
        estimates.TWO_MEANS,
        margins=(least_gain,),
        aim="to show that {group2} does better than {group1} by more than {margin:units}",
    ),
    known_as=["superiority margin", "super-superiority", "minimum effect test"],
)

rates_margin = margin.but(
    domain=(0, 1),
    slider=(0.01, 0.3),
    hint="an absolute difference: 0.1 is 10 percentage points",
    phrase="a margin of {x:points}",
)
two_rates = Place(
    places.YES_OR_NO,
    "Two proportions, non-inferiority: margin as a difference",
    places.NO_WORSE,
    kind=places.TWO_GROUPS,
    example="Tablets cure at most 10 points fewer than injections",
    signs=("two_groups",),
    common=True,
)


n_of_rates = n.but(meaning=n_standard.meaning, slider=(5, 1000))
successes = [
    p1.but(
        meaning="success rate of the standard treatment",
        same_as=p1,
        phrase="{outcome:a success rate|a proportion} of {x:%} for {group1}",
    ),
    p2.but(
        meaning="success rate of the new treatment",
        same_as=p2,
        phrase="{outcome:a success rate|a proportion} of {x:%} for {group2}",
    ),
]
failures1 = p1.but(
    meaning="rate of the bad outcome with the standard treatment",
    phrase="{outcome:a failure rate|a proportion} of {x:%} for {group1}",
)
failures2 = p2.but(
    meaning="rate of the bad outcome with the new treatment",
    phrase="{outcome:a failure rate|a proportion} of {x:%} for {group2}",
)


def _of_proportions(name: str, z_power: Expr, advice: str, **described: Any) -> Formula:
    return Formula(
        name,
        equation=Eq(power, Phi(z_power)),
        variables=[n_of_rates, power, *successes, rates_margin, ratio, alpha],
        groups=GROUPS,
        # Written about 1, so that a rate and its mirror image round alike.
        limits={1 - p1 + margin < 1: OFF_THE_SCALE},
        solvable_if={p2 + margin > p1: PAST_MARGIN},
        says=[IN_POINTS],
        checks={few_counts((n, p1), (n_second, p2)): advice},
        restatements=restatements.two_proportions,
        estimate=estimates.no_worse(estimates.TWO_PROPORTIONS),
        lower_is_better={failures1: 1 - p1, failures2: 1 - p2},
        assumptions=[INDEPENDENT, LARGE_COUNTS, WHICH_GROUP, HIGHER_IS_BETTER, ONE_SIDED],
        example={"p1": 0.8, "p2": 0.8, "margin": 0.1, "power": 0.8, "alpha": 0.025},
        **described,
    )


noninferiority_proportions = _of_proportions(
    "noninferiority_proportions",
    (p2 - p1 + margin) / unpooled_se(p1, p2) - z(1 - alpha),
    advice(
        "Plan for {test}, which is safer than Wald's here.",
        test=named("the score test", "noninferiority_proportions_score"),
    ),
    title="Non-inferiority of proportions (one-sided Wald test)",
    test="a one-sided Wald test of non-inferiority",
    place=two_rates.alternative(-1),
    source=sources.CHOW,
    simulation=counts.noninferiority,
    known_as=["Blackwelder"],
)

null1 = part(
    "null_1",
    r"\tilde{p}_1",
    likeliest_rate(p1, p2, ratio, margin),
    "likeliest standard rate if the new treatment is worse by the margin",
)
clearance = part("clearance", "d", p2 - p1 + margin, "distance from the margin")
null2 = part("null_2", r"\tilde{p}_2", null1 - margin, "the new treatment's rate then")

noninferiority_proportions_score = _of_proportions(
    "noninferiority_proportions_score",
    (clearance - z(1 - alpha) * unpooled_se(null1, null2)) / unpooled_se(p1, p2),
    BY_SIMULATION,
    title="Non-inferiority of proportions (Farrington and Manning's score test)",
    test="Farrington and Manning's one-sided score test of non-inferiority",
    place=two_rates,
    source="Farrington CP, Manning G. Statistics in Medicine 1990;9:1447-54",
    simulation=counts.farrington_manning,
    known_as=[
        "Proportions: Inequality (offset), two independent groups (unconditional)",
        "Miettinen-Nurminen",
    ],
    in_clusters=InClusters(like=noninferiority_proportions),
)

R = Variable(
    "margin",
    "R",
    "worst acceptable risk ratio, new over standard",
    slider=(0.6, 0.98),
    monotone=True,
    relative=True,
    hint="below 1 if higher is better, as 0.9; above 1 if lower is, as 1.25",
    phrase="a margin of {x} for the risk ratio",
)
room = part("room", "w", 1 - R)
beyond = part("clearance", "d", p2 - R * p1, "distance from the margin")
b = part("b", "b", 1 + R * p1 + ratio * (R + p2))
pooled = p1 + ratio * p2
# The smaller root of Farrington and Manning's quadratic, in the form that keeps its digits.
at_margin = part(
    "null_1",
    r"\tilde{p}_1",
    2 * pooled / (b + sqrt(b**2 - 4 * R * (1 + ratio) * pooled)),
    "likeliest standard rate if the risk ratio is at the margin",
)


def _se_of_clearance(first: Expr | Variable, second: Expr | Variable) -> Expr:
    return sqrt(R**2 * first * (1 - first) / n + second * (1 - second) / n_second)


null_se = part("null_se", "s_0", _se_of_clearance(at_margin, R * at_margin), "error of d then")
true_se = part("true_se", "s_1", _se_of_clearance(p1, p2), "error of d at the true rates")

noninferiority_risk_ratio = Formula(
    "noninferiority_risk_ratio",
    title="Non-inferiority of a risk ratio (Farrington and Manning's score test)",
    test="Farrington and Manning's one-sided score test of non-inferiority for a risk ratio",
    place=two_rates.variation(
        "Two proportions, non-inferiority: margin as a risk ratio",
        "A cheaper anticoagulant has at most 1.25 times the risk of a clot",
        "two_groups risk_ratio",
        "risk_ratio",
    ),
    equation=Eq(power, Phi((beyond - z(1 - alpha) * null_se) / true_se)),
    variables=[n_of_rates, power, *successes, R, ratio, alpha],
    groups=GROUPS,
    limits={
        room > 0: "The margin is a ratio. It must be below 1 if higher is better, as with cures, "
        "and above 1 if lower is better, as with deaths; check which you have chosen",
        R * p1 < 1: "That margin allows a rate of 100% or more, which leaves nothing to rule out",
    },
    solvable_if={
        beyond > 0: "The true risk ratio is at or past the margin, so the new treatment is "
        "inferior and no sample size can show otherwise"
    },
    # A ratio of failures is not a ratio of successes, so the rates stay as they are.
    lower_is_better={
        failures1: p1,
        failures2: p2,
        R.but(slider=(1.05, 2)): R,
        room: part("room", "w", R - 1),
        beyond: part("clearance", "d", R * p1 - p2, "distance from the margin"),
    },
    says=[
        Sentence(
            "The margin is relative: from {p1:%}, it is reached at a rate of {edge:%}.",
            {"edge": R * p1},
        )
    ],
    checks={few_counts((n, p1), (n_second, p2)): BY_SIMULATION},
    restatements=restatements.two_proportions,
    assumptions=noninferiority_proportions.assumptions,
    source=noninferiority_proportions_score.source,
    example={"p1": 0.8, "p2": 0.8, "margin": 0.9, "power": 0.8, "alpha": 0.025},
    simulation=counts.noninferior_ratio,
    estimate=Estimate(
        "estimated risk ratio",
        p2 / p1,
        1,
        (R,),
        "log",
        is_statistic=False,
        aim=estimates.NO_WORSE,
    ),
    known_as=["relative risk margin", "non-inferiority relative risk"],
)
