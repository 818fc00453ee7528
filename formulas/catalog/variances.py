"""Variances: one against a value, and two against each other."""

from ..simulation import continuous
from ..symbols import (
    EQUAL_TAILS,
    INDEPENDENT,
    Eq,
    Estimate,
    Formula,
    Place,
    Restatement,
    Variable,
    advice,
    alpha,
    chi2_cdf,
    chi2_quantile,
    degrees_of_freedom,
    f_cdf,
    f_quantile,
    limitation,
    n,
    n_first_from_two,
    n_from_two,
    n_second,
    part,
    passage,
    places,
    power,
    ratio,
    ratio_of,
    restate,
    sides,
    skewed_power,
    sources,
    with_allowances,
)

R = ratio_of(
    "variance_ratio",
    "R",
    "true variance over the reference variance",
    phrase="a variance of {x} times the reference value",
)
ASSUMED = (
    INDEPENDENT,
    passage(
        "The data are normal.",
        limitation(
            "This test needs normal data at any size: with heavy tails it gives far too "
            "many false positives."
        ),
    ),
    advice("A two-sided test puts half of the significance level in each tail."),
)


def _sds(top: tuple[int, str, str], bottom: tuple[int, str, str]) -> Restatement:
    over, under = (
        Variable(f"sd{g}", rf"\sigma_{g}", meaning, monotone=True, phrase=phrase)
        for g, meaning, phrase in (top, bottom)
    )
    return Restatement(
        restate(R, (over / under) ** 2),
        quantities=sorted([over, under], key=lambda variable: variable.name),
        no_effect=restate(over, under),
        example={over.name: 12, under.name: 10},
        label="two SDs",
        instead_of="a ratio",
    )


nu = degrees_of_freedom(n - 1)

one_variance = Formula(
    "one_variance",
    title="One variance against a value (χ²)",
    test="a χ² test of a variance",
    place=Place(
        places.MEASUREMENT,
        "One variance against a value: χ² test",
        places.COMPARE,
        kind=places.ONE_GROUP,
        example="Do tablets vary in weight more than the specification allows?",
        signs=("spread against_value",),
    ),
    equation=Eq(
        power, skewed_power(R, 1, lambda x: chi2_cdf(x / R, nu), lambda p: chi2_quantile(p, nu))
    ),
    variables=[n_from_two, power, R, alpha, sides],
    no_effect=Eq(R, 1),
    restatements=[
        _sds(
            (1, "true standard deviation", "a true standard deviation of {x:units}"),
            (0, "reference standard deviation", "a reference standard deviation of {x:units}"),
        )
    ],
    assumptions=ASSUMED,
    says=[EQUAL_TAILS],
    source=sources.FAUL_2007,
    example={"variance_ratio": 1.5, "power": 0.8},
    simulation=continuous.one_variance,
    estimate=Estimate("sample variance over the reference", R, 1, scale="log", unit=1 / nu),
    known_as=[
        "Variance: Difference from constant (one sample case)",
        "power onevariance",
        "chi-square test for variance",
    ],
    in_clusters=with_allowances.OF_SQUARES,
)

dfs = [
    part(f"nu_{g}", rf"\nu_{g}", size - 1, f"degrees of freedom in group {g}")
    for g, size in ((1, n), (2, n_second))
]

two_variances = Formula(
    "two_variances",
    title="Two variances (F)",
    test="an F test of two variances",
    place=Place(
        places.MEASUREMENT,
        "Two variances: F test",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Is one pipette more consistent than another?",
        signs=("spread two_groups",),
    ),
    equation=Eq(
        power, skewed_power(R, 1, lambda x: f_cdf(x / R, *dfs), lambda p: f_quantile(p, *dfs))
    ),
    variables=[
        n_first_from_two,
        power,
        R.but(
            meaning="variance in group 1 over that in group 2",
            phrase="a variance for {group1} of {x} times that for {group2}",
        ),
        ratio,
        alpha,
        sides,
    ],
    no_effect=Eq(R, 1),
    limits={ratio * n >= 2: "A variance needs at least 2 subjects in the second group"},
    restatements=[
        _sds(
            *(
                (
                    g,
                    f"standard deviation in group {g}",
                    f"a standard deviation of {{x:units}} for {{group{g}}}",
                )
                for g in (1, 2)
            )
        )
    ],
    assumptions=ASSUMED,
    says=[EQUAL_TAILS],
    source=sources.FAUL_2007,
    example={"variance_ratio": 2, "power": 0.8},
    simulation=continuous.two_variances,
    estimate=Estimate("ratio of the sample variances", R, 1, scale="log", unit=1),
    known_as=[
        "Variance: Test of equality (two sample case)",
        "power twovariances",
        "variance ratio test",
        "F test for equal variances",
        "var.test",
    ],
    in_clusters=with_allowances.OF_SQUARES,
)
