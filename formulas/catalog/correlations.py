"""The difference between two correlations."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, Interval, atanh, oo, sqrt

from ..simulation import correlations
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    Eq,
    Formula,
    Phi,
    Place,
    Sentence,
    Variable,
    alpha,
    correlation_of,
    n,
    n_first,
    n_second,
    part,
    places,
    power,
    ratio,
    sides,
    sources,
    with_allowances,
    z_alpha,
    z_power,
)

ASSUMED = (INDEPENDENT, "The measurements are jointly normal.", NEAR_TAIL)
from_four = {"domain": Interval(4, oo), "slider": (10, 500)}
r1, r2 = (
    correlation_of(
        f"r{g}",
        f"r_{g}",
        f"correlation in group {g}",
        monotone=True,
        phrase=f"a correlation of {{x}} for {{group{g}}}",
    )
    for g in (1, 2)
)


def _gap(first: Variable, second: Variable) -> Expr:
    return part("gap", r"\zeta", atanh(first) - atanh(second), "the effect on Fisher's scale")


two_correlations = Formula(
    "two_correlations",
    title="Two independent correlations (Fisher's z)",
    test="Fisher's z test of two correlations",
    place=Place(
        places.MEASUREMENTS,
        "A correlation in two groups: Fisher's z test",
        places.COMPARE,
        kind=places.LINES,
        example="Do stress and sleep go together more closely in women than in men?",
        signs=(
            "link measurement rival_correlations two_groups",
            "link measurement rival_correlations",
        ),
    ),
    equation=Eq(power, Phi(abs(_gap(r1, r2)) / sqrt(1 / (n - 3) + 1 / (n_second - 3)) - z_alpha)),
    variables=[n_first.but(**from_four), power, r1, r2, ratio, alpha, sides],
    no_effect=Eq(r2, r1),
    limits={ratio * n >= 4: "The second group needs at least 4 subjects"},
    checks={
        n < 15: BY_SIMULATION,
        n_second < 15: BY_SIMULATION,
        abs(r1 / n - r2 / n_second) ** 2 > (1 / n + 1 / n_second) / 150: BY_SIMULATION,
    },
    assumptions=ASSUMED,
    source=f"{sources.COHEN}, chapter 4",
    example={"r1": 0.3, "r2": 0.55, "power": 0.8},
    simulation=correlations.two,
    known_as=[
        "Correlations: Two independent Pearson r's",
        "power twocorrelations",
        "compare two correlations",
        "Cohen's q",
    ],
    in_clusters=with_allowances.OF_EACH_VARIABLE,
)

ab, ac, ad, bc, bd, cd = (
    correlation_of(
        f"r_{x}{y}",
        f"r_{{{x}{y}}}",
        f"correlation of {x} and {y}",
        phrase=f"a correlation of {{x}} between variables {x.upper()} and {y.upper()}",
    )
    for x, y in ("ab", "ac", "ad", "bc", "bd", "cd")
)
IMPOSSIBLE = "No measurements can have all these correlations at once"


def _determinant(x: Expr, y: Expr, between: Expr) -> Expr:
    return 1 + 2 * x * y * between - x**2 - y**2 - between**2


def _dependent(
    name: str,
    other: Variable,
    covariance: Callable[[Expr], Expr],
    determinants: Callable[[Expr], list[Expr]],
    **described: Any,
) -> Formula:
    """r_ab against the `other`, on which the covariance and the matrix's minors depend."""

    def se(y: Expr, mark: str, when: str) -> Expr:
        psi = part(f"psi_{mark}", rf"\psi_{mark}", covariance(y), f"n times their covariance{when}")
        spread = sqrt(2 - 2 * psi / ((1 - ab**2) * (1 - y**2)))
        return part(f"s_{mark}", f"s_{mark}", spread, f"√(n − 3) standard errors of ζ{when}")

    null_se, true_se = se(ab.symbol, "0", " under the null"), se(other.symbol, "1", "")
    under_the_null = (
        f"{IMPOSSIBLE} under the null hypothesis, in which {other.name} equals r_ab. Try naming "
        "the measurements so that r_ab is the weaker of the two"
    )
    return Formula(
        name,
        test="Dunn and Clark's z test",
        equation=Eq(power, z_power(_gap(ab, other) * sqrt(n - 3), null_se, true_se)),
        no_effect=Eq(other, ab),
        limits={minor > 1e-6: under_the_null for minor in determinants(ab.symbol)}
        | {minor > 1e-6: IMPOSSIBLE for minor in determinants(other.symbol)},
        checks={n < 80: BY_SIMULATION, abs(null_se / true_se - 1) > 0.02: BY_SIMULATION},
        says=[Sentence("The null hypothesis takes both correlations to be {r_ab}.")],
        assumptions=[*ASSUMED, "Under the null hypothesis the other correlations stay as given."],
        source=sources.FAUL_2009,
        **described,
    )


dependent_correlations = _dependent(
    "dependent_correlations",
    ac,
    lambda y: (bc - ab * y / 2) * (1 - ab**2 - y**2) + ab * y * bc**2 / 2,
    lambda y: [_determinant(ab, y, bc)],
    title="Two correlations that share a measurement",
    place=Place(
        places.MEASUREMENTS,
        "Two correlations that share a measurement",
        places.COMPARE,
        kind=places.LINES,
        example="Does waist or BMI go more closely with blood pressure?",
        signs=(
            "link measurement rival_correlations shared_measure",
            "link measurement rival_correlations pairs",
        ),
    ),
    variables=[n.but(**from_four), power, ab, ac, bc, alpha, sides],
    example={"r_ab": 0.4, "r_ac": 0.2, "r_bc": 0.5, "power": 0.8},
    simulation=correlations.overlapping,
    known_as=[
        "Correlations: Two dependent Pearson r's (common index)",
        "Steiger's test",
        "overlapping correlations",
        "Meng Rosenthal Rubin",
        "dependent correlations",
    ],
    in_clusters=with_allowances.OF_EACH_VARIABLE,
)


def _across(y: Expr) -> Expr:
    squares = [
        part(
            f"squares_{x}",
            f"S_{x}",
            first**2 + second**2,
            f"{x}'s squared correlations with c and d",
        )
        for x, first, second in (("a", ac, ad), ("b", bc, bd))
    ]
    crossed = part("crossed", "X", ac * bd + ad * bc, "the crossed products")
    along = part("along", "Y", ac * bc + ad * bd, "the products through c and through d")
    return crossed - ab * (ac * ad + bc * bd) + y * (ab * sum(squares) / 2 - along)


def _of_four(y: Expr) -> list[Expr]:
    """Of a, b and c, and then of all four by way of c's and d's covariance given a and b."""
    with_c, with_d = _determinant(ab, ac, bc), _determinant(ab, ad, bd)
    shared = y * (1 - ab**2) - ac * ad - bc * bd + ab * (ac * bd + ad * bc)
    return [with_c, (with_c * with_d - shared**2) / (1 - ab**2)]


dependent_correlations_distinct = _dependent(
    "dependent_correlations_distinct",
    cd,
    _across,
    _of_four,
    title="Two correlations in the same subjects, with no shared measurement",
    place=Place(
        places.MEASUREMENTS,
        "Two correlations in the same subjects, sharing none",
        places.COMPARE,
        kind=places.LINES,
        example="Do mood and sleep go together more closely in winter than in summer?",
        signs=("link measurement rival_correlations distinct_measures",),
    ),
    variables=[n.but(**from_four), power, ab, cd, ac, ad, bc, bd, alpha, sides],
    example={
        "r_ab": 0.3,
        "r_cd": 0.5,
        "r_ac": 0.5,
        "r_ad": 0.25,
        "r_bc": 0.1,
        "r_bd": 0.45,
        "power": 0.8,
    },
    simulation=correlations.distinct,
    known_as=[
        "Correlations: Two dependent Pearson r's (no common index)",
        "non-overlapping correlations",
        "Pearson-Filon",
    ],
    in_clusters=with_allowances.OF_EACH_VARIABLE,
)
