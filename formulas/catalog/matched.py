"""Case-control studies in which each case has its own controls."""

from sympy import Expr, Interval, Sum, sqrt

from ..simulation import matched
from ..symbols import (
    BY_SIMULATION,
    NEAR_TAIL,
    Eq,
    Formula,
    InClusters,
    Independence,
    Phi,
    Place,
    Quantity,
    Variable,
    advice,
    alpha,
    binomial_pmf,
    limitation,
    n,
    part,
    places,
    power,
    proportion,
    sides,
    z_alpha,
)

OR = Variable(
    "odds_ratio",
    r"\mathrm{OR}",
    "odds ratio",
    domain=(1e-6, 1e6),
    slider=(0.1, 10),
    phrase="an odds ratio of {x}",
)
p0 = proportion("p0", "p_0", "share of controls exposed", phrase="exposure in {x:%} of controls")
M = Variable(
    "controls",
    "M",
    "controls per case",
    domain=Interval(1, 50),
    slider=(1, 10),
    whole=True,
    phrase="{x:control(s)} per case",
)
r = Variable(
    "r",
    "r",
    "correlation of exposure between a case and its control",
    domain=Interval(0, 0.9),
    default=0,
    slider=(0, 0.6),
    phrase="a correlation of {x} between the exposures of a case and its control",
)

# The root of (p₁q₀ − C)/(q₁p₀ − C) = OR, with C = r√(p₁q₁p₀q₀), is a quadratic's in u.
u = part(
    "u",
    "u",
    2 * OR / (r * (OR - 1) + sqrt(r**2 * (OR - 1) ** 2 + 4 * OR)),
    "square root of the odds ratio that ignores the matching",
)
p1 = part("p_1", "p_1", u**2 * p0 / (1 - p0 + u**2 * p0), "share of cases exposed")
if_exposed = part(
    "p_plus", "p_E", p0 + r * (1 - p0) / u, "share of an exposed case's controls that are exposed"
)
if_not = part("p_minus", "p_U", p0 * (1 - r * u), "the same for an unexposed case")

j = Quantity("j", integer=True)
t = part(
    "t_j",
    "t_j",
    p1 * binomial_pmf(j - 1, M, if_exposed) + (1 - p1) * binomial_pmf(j, M, if_not),
    "share of sets with j members exposed",
)
unexposed = part("k_j", "k_j", M + 1 - j, "their unexposed members")
c = part("c_j", "c_j", j * OR / (j * OR + unexposed), "chance that the case is one of those j")
c0 = part("c_0j", "c_{0j}", j / (M + 1), "the same if exposure has no effect")


def _over_sets(name: str, term: Expr, meaning: str) -> Expr:
    return part(f"sum_{name}", name, Sum(t * term, (j, 1, M)), meaning)


E = _over_sets("E", c - c0, "excess of exposed cases, per set")
V0 = _over_sets("V_0", c0 * (1 - c0), "its variance if exposure has no effect")
V1 = _over_sets("V_1", c * (1 - c), "its variance at this odds ratio")

matched_case_control = Formula(
    "matched_case_control",
    title="Matched case-control study (Dupont)",
    test="a Mantel-Haenszel test of the matched sets",
    place=Place(
        places.YES_OR_NO,
        "Cases, each with matched controls: matched case-control study",
        places.COMPARE,
        kind=places.CASES,
        example="Each case has two controls of the same age and sex",
        signs=("cases matched", "link cases matched"),
    ),
    equation=Eq(power, Phi((abs(E) * sqrt(n) - z_alpha * sqrt(V0)) / sqrt(V1))),
    variables=[n.but(meaning="number of cases"), power, OR, p0, M, r, alpha, sides],
    unit="cases",
    members={"controls": M},
    no_effect=Eq(OR, 1),
    checks={n * V1 < 100: BY_SIMULATION, r * (M - 1) > 0: BY_SIMULATION},
    assumptions=[
        Independence("The matched sets are independent."),
        "Each case has the same number of controls.",
        advice(
            "r is how alike the matching makes their exposure. 0 is the best case; with "
            "no data, Dupont suggests 0.2."
        ),
        limitation(
            "The formula lets a set's controls be alike only through their case, so "
            "with correlated exposures and several controls it overstates the power."
        ),
        NEAR_TAIL,
    ],
    source="Dupont WD. Biometrics 1988;44:1157-68",
    example={"odds_ratio": 2, "p0": 0.3, "controls": 2, "r": 0.1, "power": 0.8},
    simulation=matched.matched,
    known_as=[
        "power mcc",
        "conditional logistic regression",
        "nested case-control",
        "matched odds ratio",
    ],
    in_clusters=InClusters(
        "Whole matched sets come in clusters. The ICC is that of how far a case's exposure "
        "differs from that of its controls."
    ),
)
