"""Ordered groups and ordered outcomes."""

from sympy import Interval, log, sqrt

from ..simulation import ordered
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    LARGE_COUNTS,
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    alpha,
    estimates,
    few_counts,
    groups,
    method,
    n,
    n_first,
    n_second,
    over_items,
    p1,
    p2,
    part,
    places,
    power,
    ratio,
    ratio_of,
    restate,
    restatements,
    sides,
    with_allowances,
    z_alpha,
)

middle = part("p_bar", r"\bar{p}", (p1 + p2) / 2, "average proportion")
slope = part("b", "b", (p2 - p1) / (groups - 1), "rise from one group to the next")
squares = part("S", "S", groups * (groups**2 - 1) / 12, "sum of the squared scores, about 0")
null_variance = middle * (1 - middle)
# Σpᵢqᵢdᵢ² over Σdᵢ², worked out for even scores and a straight line.
variance = null_variance - slope**2 * (3 * groups**2 - 7) / 20

trend_proportions = Formula(
    "trend_proportions",
    title="Trend in proportions (Cochran and Armitage)",
    test="the Cochran-Armitage test for trend",
    place=Place(
        places.YES_OR_NO,
        "Proportions in ordered groups: test for trend",
        places.COMPARE,
        kind=places.SEVERAL_GROUPS,
        example="Does the share with tumours rise with the dose?",
        signs=("doses", "trend", "trend doses", "trend several_groups"),
    ),
    equation=Eq(
        power,
        Phi((abs(slope) * sqrt(n * squares) - z_alpha * sqrt(null_variance)) / sqrt(variance)),
    ),
    variables=[
        n.but(meaning="size of each group"),
        power,
        p1.but(
            meaning="proportion in the first group",
            phrase="a proportion of {x:%} in the first group",
        ),
        p2.but(
            meaning="proportion in the last group",
            phrase="a proportion of {x:%} in the last group",
        ),
        groups.but(domain=Interval(2, 100)),
        alpha,
        sides,
    ],
    no_effect=Eq(p2, p1),
    checks={few_counts((n * groups, middle), variance=150): BY_SIMULATION},
    restatements=restatements.two_proportions,
    says=[
        Sentence(
            "That is for evenly spaced groups whose proportions lie on a straight line.",
            role="advice",
        )
    ],
    assumptions=[
        INDEPENDENT,
        "The groups are equal in size and evenly spaced, and their proportions lie on a line.",
        method("The test has no continuity correction."),
        LARGE_COUNTS,
        NEAR_TAIL,
    ],
    source="Nam J. Biometrics 1987;43:701-5",
    example={"p1": 0.1, "p2": 0.3, "groups": 4, "power": 0.8},
    simulation=ordered.trend,
    estimate=Estimate(
        "fitted rise from the first group to the last",
        p2 - p1,
        aim="to detect a trend{outcome:| in *} from {p1:%} in the first group "
        "to {p2:%} in the last",
    ),
    known_as=["power trend", "chi-square for trend", "linear-by-linear association"],
)

OR = ratio_of(
    "odds_ratio",
    r"\mathrm{OR}",
    "odds of a higher category, group 2 over group 1",
    phrase="an odds ratio of {x} for a higher category ({group2} over {group1})",
)
ties = Variable(
    "ties",
    "T",
    "sum of the cubes of the categories' shares",
    domain=Interval.Ropen(0, 1),
    slider=(0.01, 0.6),
    monotone=True,
    phrase="a sum of {x} for the cubes of the categories' shares",
)
shares = Variable(
    "categories",
    r"\bar{p}_i",
    "each category's share of both groups together",
    domain=Interval.Ropen(0, 1),
    phrase="shares of {x:%} in the categories, over both groups",
)
# Shares that were rounded need not add up exactly, but one that was left out must be noticed.
added = Variable("sum", "A", "sum of the shares", domain=Interval(0.97, 1.03))
categories = Restatement(
    [
        restate(added, over_items(shares.symbol)),
        restate(ties, over_items(shares**3) / added**3),
    ],
    quantities=[shares],
    steps=[added],
    lists=[shares],
    example={"categories": [0.1, 0.2, 0.4, 0.3]},
    label="shares",
)

ordinal = Formula(
    "ordinal",
    title="Ordered categories in two groups (Whitehead)",
    test="a Mann-Whitney test, allowing for ties",
    place=Place(
        places.CATEGORIES,
        "An ordered scale in two groups: proportional odds",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Lameness, from none to severe, on two kinds of floor",
        signs=("ordered", "ordered two_groups"),
    ),
    equation=Eq(
        power, Phi(abs(log(OR)) * sqrt(n * ratio * (1 - ties) / (3 * (1 + ratio))) - z_alpha)
    ),
    variables=[n_first, power, OR, ties, ratio, alpha, sides],
    no_effect=Eq(OR, 1),
    checks={
        abs(log(OR)) * (abs(log(OR)) + 6 * ties * abs(1 - ratio) / (1 + ratio))
        > 0.5: BY_SIMULATION,
        n * n_second * (1 - ties) / (n + n_second) < 15: BY_SIMULATION,
    },
    restatements=[categories],
    assumptions=[
        INDEPENDENT,
        "The odds ratio is the same wherever the scale is cut in two (proportional odds).",
        advice("The shares are those of both groups together, not of the control group."),
        NEAR_TAIL,
    ],
    source="Whitehead J. Statistics in Medicine 1993;12:2257-71",
    example={"odds_ratio": 2, "ties": 0.1, "power": 0.8},
    simulation=ordered.ordinal,
    estimate=estimates.ratio_of("odds"),
    in_clusters=with_allowances.OF_RANKS,
    known_as=["proportional odds", "ordinal logistic regression", "shift analysis", "Likert item"],
)
