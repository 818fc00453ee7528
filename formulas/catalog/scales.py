"""Scales and questionnaires, whose score adds up several items."""

from sympy import Interval, log, oo, sqrt

from ..simulation import agreement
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
    how_many,
    n,
    places,
    power,
    sides,
    with_allowances,
    z_alpha,
)

reliability = Variable(
    "reliability",
    r"\rho",
    "true Cronbach's alpha",
    domain=Interval.Ropen(0, 1),
    slider=(0.5, 0.95),
    monotone=True,
    phrase="a Cronbach's alpha of {x}",
)
least = reliability.but(
    name="reliability0",
    latex=r"\rho_0",
    meaning="Cronbach's alpha under the null hypothesis",
    slider=(0, 0.9),
    phrase="a null value of {x}",
)
K = how_many("items", "K", "items in the scale", least=2, phrase="{x:item(s)}").but(slider=(2, 40))
gap = abs(log((1 - least) / (1 - reliability)))

cronbach_alpha = Formula(
    "cronbach_alpha",
    title="Cronbach's alpha against a value (Bonett)",
    test="Feldt's F test of Cronbach's alpha",
    place=Place(
        places.MEASUREMENT,
        "A scale's internal consistency: Cronbach's alpha",
        places.JUDGE,
        kind=places.AGREEMENT,
        example="Do a questionnaire's ten items have an alpha above 0.7?",
        signs=("items",),
    ),
    equation=Eq(power, Phi(gap * sqrt((K - 1) * (n - 2) / (2 * K)) - z_alpha)),
    variables=[
        n.but(domain=Interval(3, oo), slider=(5, 400)),
        power,
        reliability,
        least,
        K,
        alpha,
        sides,
    ],
    no_effect=Eq(reliability, least),
    says=[
        Sentence(
            "Cronbach's alpha is below the null value, so this is the power to show that the scale "
            "is less consistent.",
            when=reliability < least,
        )
    ],
    checks={n < 500: BY_SIMULATION},
    assumptions=[
        INDEPENDENT,
        "The items are normal, with one variance and one correlation between any two.",
        NEAR_TAIL,
    ],
    source="Bonett DG. Journal of Educational and Behavioral Statistics 2002;27:335-40",
    example={"reliability": 0.8, "reliability0": 0.7, "items": 10, "power": 0.8},
    simulation=agreement.cronbach,
    known_as=["internal consistency", "coefficient alpha", "size.test.cronbach"],
    in_clusters=with_allowances.OF_EACH_VARIABLE,
)
