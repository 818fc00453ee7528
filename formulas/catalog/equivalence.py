"""Equivalence: two one-sided tests, which must both reject."""

from sympy import Expr, Max, oo, sqrt

from ..simulation import continuous, counts
from ..symbols import (
    BY_SIMULATION,
    COMMON_SD,
    INDEPENDENT,
    INDEPENDENT_PAIRS,
    LARGE_COUNTS,
    NORMAL,
    Eq,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    alpha_one_sided,
    both_t_exceed,
    degrees_of_freedom,
    difference_se,
    estimates,
    few_counts,
    n,
    n_from_two,
    n_second,
    p1,
    p2,
    part,
    places,
    pooled_df,
    power,
    ratio,
    restate,
    restatements,
    sd,
    sd_of_differences,
    t,
    unpooled_se,
    with_allowances,
    z,
)
from ..symbols import alpha_of_margin as alpha
from .noninferiority import (
    GROUPS,
    IF_RELATIVE,
    IN_POINTS,
    WHICH_GROUP,
    delta,
    n_standard,
    rates_margin,
)
from .noninferiority import margin as loss

margin = loss.but(meaning="largest acceptable difference", phrase="a margin of ±{x:units}")
BOTH = advice("Both tests must reject, each at α: the 1 − 2α interval must lie within the bounds.")
WITHIN = Sentence(
    "Equivalence is shown if the {level:%} confidence interval lies within those bounds.",
    {"level": 1 - 2 * alpha_one_sided},
)
ABSOLUTE = Sentence(
    "The margin is absolute: a difference on the outcome's scale, not a share of a mean."
)
NOT_EQUIVALENT = (
    "The true difference is at or past the margin, so the treatments are not equivalent and no "
    "sample size can show that they are"
)


_lower = Variable(
    "lower",
    "M_L",
    "lower bound for the difference",
    domain=(-oo, oo),
    monotone=True,
    phrase="a lower bound of {x:units}",
)
_upper = _lower.but(
    name="upper",
    latex="M_U",
    meaning="upper bound for the difference",
    phrase="an upper bound of {x:units}",
)
two_bounds = Restatement(
    restate(margin, (_upper - _lower) / 2),
    quantities=[_lower, _upper],
    origins={"delta": part("midpoint", "c", (_lower + _upper) / 2, "midpoint of the bounds")},
    defaults=[margin.but(phrase="a margin of ±{x:units} around the midpoint of the bounds")],
    example={"lower": -0.4, "upper": 0.6},
    aim="to show equivalence, between bounds of {lower:units} and {upper:units}",
    label="two bounds",
    instead_of="± a margin",
)


def _distances(difference: Expr, reach: Expr, se: Expr) -> tuple[Expr, Expr]:
    return (
        part("lower", r"\lambda_1", (reach + difference) / se, "distance to the lower margin"),
        part("upper", r"\lambda_2", (reach - difference) / se, "distance to the upper margin"),
    )


def two_t_tests(nu: Expr, difference: Expr, reach: Expr, se: Expr) -> Eq:
    return Eq(power, both_t_exceed(t(1 - alpha, nu), nu, *_distances(difference, reach, se)))


equivalence_means = Formula(
    "equivalence_means",
    title="Equivalence of means (two one-sided t tests, exact joint power)",
    test="two one-sided t tests of equivalence, each",
    place=Place(
        places.MEASUREMENT,
        "Two means: equivalence trial (TOST)",
        places.ALIKE,
        kind=places.TWO_GROUPS,
        example="Two feeds give the same daily gain, to within 20 g",
        signs=("two_groups",),
        common=True,
    ),
    equation=two_t_tests(pooled_df, delta, margin, difference_se),
    variables=[
        n_standard,
        power,
        delta.but(monotone=False),
        margin,
        sd,
        ratio,
        alpha,
    ],
    groups=GROUPS,
    solvable_if={delta > -margin: NOT_EQUIVALENT, delta < margin: NOT_EQUIVALENT},
    says=[ABSOLUTE, WITHIN],
    restatements=[restatements.two_means, two_bounds],
    assumptions=[INDEPENDENT, NORMAL, COMMON_SD, WHICH_GROUP, BOTH],
    source="Phillips KF. J Pharmacokinet Biopharm 1990;18(2):137-44",
    example={"delta": 0.1, "margin": 0.5, "power": 0.8},
    simulation=continuous.equivalence,
    estimate=estimates.alike(estimates.TWO_MEANS, difference_se),
    known_as=["TOST", "equivalence test"],
)

equivalence_paired = Formula(
    "equivalence_paired",
    title="Equivalence of paired means (two one-sided t tests, exact joint power)",
    test="two one-sided paired t tests of equivalence, each",
    place=Place(
        places.MEASUREMENT,
        "Paired means: equivalence trial (TOST)",
        places.ALIKE,
        kind=places.PAIRS,
        example="Two cuffs on the same patients read alike, to within 3 mmHg",
        signs=("pairs",),
    ),
    equation=two_t_tests(degrees_of_freedom(n - 1), delta, margin, sd / sqrt(n)),
    variables=[
        n_from_two.but(meaning="number of pairs"),
        power,
        delta.but(
            meaning="true mean difference within pairs",
            same_as=delta,
            monotone=False,
            phrase="a true mean difference of {x:units} within pairs",
        ),
        margin,
        sd_of_differences,
        alpha,
    ],
    unit="pairs",
    solvable_if=equivalence_means.solvable_if,
    says=[ABSOLUTE, WITHIN],
    restatements=[restatements.paired_means, restatements.paired_sds, two_bounds],
    assumptions=[INDEPENDENT_PAIRS, "The differences within pairs are roughly normal.", BOTH],
    source=equivalence_means.source,
    example={"delta": 0.5, "margin": 2, "sd": 3, "power": 0.8},
    simulation=continuous.equivalent_pairs,
    estimate=estimates.alike(estimates.WITHIN_PAIRS, sd / sqrt(n)),
    in_clusters=with_allowances.OF_DIFFERENCES,
    known_as=["paired TOST"],
)

lower, upper = _distances(p2 - p1, margin, unpooled_se(p1, p2))

equivalence_proportions = Formula(
    "equivalence_proportions",
    title="Equivalence of proportions (two one-sided Wald tests)",
    test="two one-sided Wald tests of equivalence, each",
    place=Place(
        places.YES_OR_NO,
        "Two proportions: equivalence trial (TOST)",
        places.ALIKE,
        kind=places.TWO_GROUPS,
        example="Two vaccines protect the same share, to within 10 points",
        signs=("two_groups",),
        common=True,
    ),
    # In a study so small that no interval fits between the margins, the sum falls below 0.
    equation=Eq(
        power, Max(0, Phi(lower - z(1 - alpha)) + Phi(upper - z(1 - alpha)) - 1, evaluate=False)
    ),
    variables=[
        n.but(meaning=n_standard.meaning, slider=(5, 1000)),
        power,
        p1.but(
            meaning="proportion with the standard treatment",
            same_as=p1,
            phrase="a proportion of {x:%} for {group1}",
        ),
        p2.but(
            meaning="proportion with the new treatment",
            same_as=p2,
            phrase="a proportion of {x:%} for {group2}",
        ),
        rates_margin.but(
            meaning=margin.meaning, slider=(0.02, 0.3), phrase="a margin of ±{x:points}"
        ),
        ratio,
        alpha,
    ],
    groups=GROUPS,
    limits={
        margin < p1: "The margin is an absolute difference, and below the standard treatment's "
        "rate it reaches or passes 0%. If only a rise matters, plan for non-inferiority where "
        f"lower is better. {IF_RELATIVE}"
    },
    solvable_if={p2 + margin > p1: NOT_EQUIVALENT, p2 < p1 + margin: NOT_EQUIVALENT},
    says=[
        IN_POINTS,
        # Trials of cures do use such margins, and the power is right, so this end is not refused.
        Sentence(
            "The upper margin reaches 100%, which no rate can pass, so this study can show only "
            "non-inferiority.",
            when=p1 + margin >= 1,
        ),
    ],
    checks={few_counts((n, p1), (n_second, p2)): BY_SIMULATION},
    restatements=restatements.two_proportions,
    assumptions=[INDEPENDENT, LARGE_COUNTS, WHICH_GROUP, BOTH],
    source="Julious SA. Sample Sizes for Clinical Trials, 2010",
    example={"p1": 0.75, "p2": 0.8, "margin": 0.2, "power": 0.8},
    simulation=counts.equivalence,
    estimate=estimates.alike(estimates.TWO_PROPORTIONS, unpooled_se(p1, p2)),
)
