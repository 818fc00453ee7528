"""Mediation: an effect of X on Y that runs through a third variable, M."""

from sympy import Expr, Interval, Ne, atanh, oo, sqrt

from ..simulation import correlations
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Sentence,
    Variable,
    advice,
    alpha,
    correlation_of,
    n,
    part,
    places,
    power,
    sides,
    with_allowances,
    z_alpha,
)

a = correlation_of(
    "a",
    "a",
    "path from X to the mediator: their correlation",
    phrase="a standardised path of {x} from the predictor to the mediator",
).but(slider=(0.05, 0.8))
b = correlation_of(
    "b",
    "b",
    "path from the mediator to Y: its standardised coefficient, given X",
    monotone=True,
    phrase="a standardised path of {x} from the mediator to {outcome:the outcome}",
).but(slider=(0.05, 0.7))
direct = correlation_of(
    "direct",
    "c'",
    "direct path from X to Y: its standardised coefficient, given the mediator",
    default=0,
    phrase="a direct path of {x}",
).but(slider=(-0.5, 0.5))
total = part("total", "c", direct + a * b, "total effect: the correlation of X and Y")
rho = part(
    "partial",
    r"\rho",
    b * sqrt((1 - a**2) / (1 - total**2)),
    "partial correlation of the mediator and Y, given X",
)


def _path_power(path: str, r: Expr | Variable, df: Expr) -> Expr:
    shown = Phi(abs(atanh(r)) * sqrt(df) - z_alpha)
    return part(f"power_{path}", f"P_{path}", shown, f"power of the test of path {path}")


first, second = _path_power("a", a, n - 3), _path_power("b", rho, n - 4)

mediation = Formula(
    "mediation",
    title="Mediation through one variable (joint significance)",
    test="a t test of each path (both must be significant)",
    place=Place(
        places.MEASUREMENT,
        "An effect through a third variable: mediation",
        places.LINK,
        kind=places.SEVERAL_PREDICTORS,
        example="Does stress lower marks by way of lost sleep?",
        signs=("mediated",),
    ),
    equation=Eq(power, first * second),
    variables=[n.but(domain=Interval(5, oo), slider=(10, 600)), power, a, b, direct, alpha, sides],
    no_effect=Eq(b, 0),
    limits={
        direct**2 + b**2 + 2 * a * b * direct < 1: "Together these paths would explain all of the "
        "outcome's variance, or more"
    },
    solvable_if={Ne(a, 0): "With no path to the mediator, there is no mediation to detect"},
    says=[
        Sentence(
            "The indirect effect is {indirect}. Alone, the first path has {first:%} power and the "
            "second {second:%}.",
            {"indirect": a * b, "first": first, "second": second},
        )
    ],
    checks={n < 30: BY_SIMULATION},
    refuses={"interim looks": "Two tests must both reject, and the boundaries are for one"},
    assumptions=[
        INDEPENDENT,
        "The three variables are jointly normal, and nothing else confounds either path.",
        advice(
            "A stronger first path lowers the power for the second, so it does not always help."
        ),
        advice(
            "Fritz and MacKinnon's paths are not standardised: their 0.14, 0.26, 0.39 and 0.59 are "
            "x/√(1 + x²) as a or ρ here."
        ),
        NEAR_TAIL,
    ],
    source="Fritz MS, MacKinnon DP. Psychological Science 2007;18:233-9",
    example={"a": 0.3, "b": 0.3, "direct": 0.2, "power": 0.8},
    simulation=correlations.mediation,
    estimate=Estimate(
        "indirect effect",
        a * b,
        is_statistic=False,
        aim="to detect mediation, with standardised paths of {a} to the mediator and {b} from it",
    ),
    known_as=["indirect effect", "mediator", "PROCESS model 4"],
    in_clusters=with_allowances.OF_EACH_VARIABLE,
)
