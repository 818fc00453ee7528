"""Rank tests: Mann and Whitney's for two groups, and Wilcoxon's for one sample or pairs."""

import math

from sympy import Interval, Min, Rational, log, loggamma, oo, sqrt

from ..simulation import ranks
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Variable,
    advice,
    alpha,
    between_groups,
    conventions,
    degrees_of_freedom,
    delta,
    difference_se,
    estimates,
    limitation,
    method,
    n,
    n_first_from_two,
    n_second,
    named,
    passage,
    places,
    power,
    proportion,
    ratio,
    restate,
    restatements,
    sd,
    sides,
    t_test_power,
    with_allowances,
    z_alpha,
)

# No distribution gives a rank test an efficiency below 108/125.
A = Variable(
    "efficiency",
    "A",
    "efficiency against the t test",
    domain=Interval(0.864, 5),
    default=3 / math.pi,
    slider=(0.87, 1.5),
    monotone=True,
    relative=True,
    phrase="an efficiency of {x} relative to the t test",
)
EFFICIENCY = passage(
    advice(
        "The efficiency is 3/π = 0.955 for normal data, π²/9 = 1.097 for logistic "
        "and 1.5 for Laplace, and never below 0.864."
    ),
    limitation("The efficiency holds for small shifts, so it is optimistic for a small study."),
)
P_VALUES = method(
    "The p-value is exact for under 50 a group, and otherwise has a continuity correction."
)
LEHMANN = "Lehmann EL. Nonparametrics: Statistical Methods Based on Ranks, 1975"
smaller = Min(n, n_second, evaluate=False)
# Heavy tails help a rank test less as the shift grows.
fading = (A - 0.9) * abs(delta) / sd > 0.04
NEVER = "No result can be significant with so few subjects, whatever the effect: raise n"
# The least p-value is that of one ordering of the groups, or of one set of signs.
few_orderings = loggamma(n + n_second + 1) - loggamma(n + 1) - loggamma(n_second + 1) < log(
    sides / alpha
) - Rational(1, 10**9)

mann_whitney = Formula(
    "mann_whitney",
    title="Mann-Whitney test (the t test's power, by efficiency)",
    test="a Mann-Whitney test",
    place=Place(
        places.MEASUREMENT,
        "Two groups by ranks: Mann-Whitney test, from a shift",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Length of stay, which is skewed, after two operations",
        signs=("two_groups ranks",),
    ),
    equation=Eq(
        power,
        t_test_power(
            degrees_of_freedom(A * (n + n_second) - 2), abs(delta) * sqrt(A) / difference_se
        ),
    ),
    variables=[
        n_first_from_two,
        power,
        delta.but(
            meaning="shift between the groups",
            same_as=delta,
            phrase="a shift in {outcome:the outcome} of {x:units}",
            conventions=conventions.D,
        ),
        sd,
        A,
        ratio,
        alpha,
        sides,
    ],
    no_effect=Eq(delta, 0),
    limits={ratio * n >= 2: "The second group needs at least 2 subjects"},
    checks={few_orderings: NEVER, smaller < 25: BY_SIMULATION, fading: BY_SIMULATION},
    restatements=[restatements.two_means],
    assumptions=[
        INDEPENDENT,
        "The groups differ only by a shift, with few ties.",
        EFFICIENCY,
        P_VALUES,
    ],
    source=LEHMANN,
    example={"delta": 0.5, "power": 0.8},
    simulation=ranks.mann_whitney,
    estimate=estimates.SHIFT,
    known_as=[
        "Means: Wilcoxon-Mann-Whitney test (two groups)",
        "Wilcoxon rank-sum",
        "U test",
        "Wilcoxon",
        "non-parametric t test",
        "WMW",
        "wilcox.test",
        "ranksum",
    ],
    in_clusters=with_allowances.OF_RANKS,
)

signed_rank = Formula(
    "signed_rank",
    title="Wilcoxon's signed-rank test (the t test's power, by efficiency)",
    test="Wilcoxon's signed-rank test",
    place=Place(
        places.MEASUREMENT,
        "Pairs or one group by ranks: Wilcoxon's signed-rank test",
        places.COMPARE,
        kind=places.PAIRS,
        example="Skewed symptom scores before and after treatment",
        signs=("pairs ranks", "against_value ranks"),
    ),
    equation=Eq(power, t_test_power(degrees_of_freedom(A * n - 1), abs(delta) * sqrt(A * n) / sd)),
    variables=[
        n.but(meaning="number of subjects or pairs", domain=Interval(3, oo), slider=(3, 200)),
        power,
        delta.but(
            meaning="shift from the reference value, or within pairs",
            same_as=delta,
            phrase="a shift in {outcome:the outcome} of {x:units}",
            conventions=conventions.D,
        ),
        sd.but(
            meaning="standard deviation of the values, or of the differences",
            within_pairs=True,
            phrase="a standard deviation of {x:units} for the values that are ranked",
        ),
        A,
        alpha,
        sides,
    ],
    no_effect=Eq(delta, 0),
    checks={n < log(sides / alpha) / log(2): NEVER, n < 25: BY_SIMULATION, fading: BY_SIMULATION},
    restatements=[restatements.one_mean, restatements.paired_sds],
    assumptions=[
        INDEPENDENT,
        "The values, or differences, are symmetric, with few ties.",
        EFFICIENCY,
        P_VALUES,
    ],
    source=LEHMANN,
    example={"delta": 0.5, "power": 0.8},
    simulation=ranks.signed_rank,
    estimate=estimates.SHIFT,
    known_as=[
        "Means: Wilcoxon signed-rank test (matched pairs)",
        "Means: Wilcoxon signed-rank test (one sample case)",
        "paired Wilcoxon",
    ],
    in_clusters=with_allowances.OF_RANKS,
)

P = proportion(
    "p_superiority",
    "P",
    "chance that one of group 2 outranks one of group 1",
    monotone=True,
    phrase="a chance of {x:%} that a value for {group2} exceeds one for {group1}",
)
_sd = sd.but(default=None, left_out="")
effect = abs(P - Rational(1, 2))

mann_whitney_noether = Formula(
    "mann_whitney_noether",
    title="Mann-Whitney test (Noether's formula)",
    test="a Mann-Whitney test",
    place=Place(
        places.MEASUREMENT,
        "Two groups by ranks: Mann-Whitney test, from who does better",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="A treated patient outscores a control 65% of the time",
        signs=("two_groups outranking",),
    ),
    equation=Eq(power, Phi(effect * sqrt(12 * n * ratio / (1 + ratio)) - z_alpha)),
    variables=[n_first_from_two, power, P.but(slider=(0.15, 0.85)), ratio, alpha, sides],
    no_effect=Eq(P, Rational(1, 2)),
    checks={few_orderings: NEVER, smaller < 25: BY_SIMULATION, effect > 0.16: BY_SIMULATION},
    restatements=[
        Restatement(
            restate(P, Phi(between_groups / (_sd * sqrt(2)))),
            quantities=[_sd, between_groups],
            no_effect=restate(between_groups, 0),
            example={"delta": 0.5, "sd": 1},
            assumption="The data are normal, with one standard deviation.",
            label="a shift and SD",
            instead_of="a chance",
        )
    ],
    assumptions=[
        INDEPENDENT,
        passage(
            "There are few ties.",
            advice(
                "For an ordered scale, use {other}.",
                other=named("Whitehead's formula", "ordinal"),
            ),
        ),
        P_VALUES,
        NEAR_TAIL,
    ],
    source="Noether GE. J Am Stat Assoc 1987;82:645-7",
    example={"p_superiority": 0.65, "power": 0.8},
    simulation=ranks.noether,
    estimate=Estimate("share of pairs in which group 2 is higher", P, 0.5),
    in_clusters=with_allowances.OF_RANKS,
    known_as=["probabilistic index", "probability of superiority", "common language effect size"],
)
