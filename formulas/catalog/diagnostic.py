"""The accuracy of a diagnostic test, in subjects who are enrolled before their state is known."""

from typing import Any

from sympy import Eq, Expr, sqrt

from ..simulation import intervals
from ..symbols import (
    Estimate,
    Formula,
    Place,
    Study,
    Variable,
    advice,
    alpha_interval,
    few_counts,
    half_width,
    n,
    part,
    places,
    restatements,
    shared,
    with_allowances,
    z_interval,
)

p = shared.p.but(meaning="expected prevalence", phrase="a disease prevalence of {x:%}")
everyone = n.but(meaning="subjects, with the disease or without", slider=(20, 5000))
diseased = part("diseased", "n_D", n * p, "subjects with the disease")
healthy = part("healthy", "n_H", n * (1 - p), "subjects without it")
UNSELECTED = "The sample is a random or consecutive series, so the number with the disease varies."
REFERENCE = "The reference standard makes no mistakes."
BUDERER = "Buderer NM. Academic Emergency Medicine 1996;3:895-900"


def _among(
    accuracy: Variable, who: str, size: Expr, simulation: Study, **described: Any
) -> Formula:
    name = accuracy.name
    return Formula(
        f"{name}_precision",
        title=f"{name.capitalize()} to within a margin (Buderer)",
        test=f"a Wald interval for the {name}",
        equation=Eq(half_width, z_interval * sqrt(accuracy * (1 - accuracy) / size)),
        variables=[
            everyone,
            half_width,
            accuracy.but(
                domain=(0, 1), slider=(0.5, 0.99), phrase=f"an expected {name} of {{x:%}}"
            ),
            p,
            alpha_interval,
        ],
        limits={size >= 1: f"The study must expect at least one {who} subject"},
        counts={f"{who} subjects": size},
        checks={
            few_counts((size, accuracy)): f"Enrol more {who} subjects, and report Wilson's "
            "interval, which covers better but can be wider than this margin"
        },
        restatements=[restatements.confidence],
        assumptions=[
            UNSELECTED,
            REFERENCE,
            advice(
                "To report both sensitivity and specificity, size for each and take the larger."
            ),
        ],
        source=BUDERER,
        **described,
        estimate=Estimate(f"estimated {name}", accuracy),
        example={name: 0.85, "p": 0.2, "margin": 0.05},
        simulation=simulation,
        in_clusters=with_allowances.OF_TEST_RESULTS,
    )


sensitivity_precision = _among(
    shared.sensitivity,
    "diseased",
    diseased,
    intervals.sensitivity,
    place=Place(
        places.YES_OR_NO,
        "How many of the ill a test finds: sensitivity",
        places.JUDGE,
        kind=places.AGAINST_TRUTH,
        example="A rapid test against PCR, among those who have the infection",
        signs=("accuracy", "accuracy finds_ill"),
        common=True,
    ),
    known_as=["diagnostic accuracy", "sensitivity and specificity"],
)
specificity_precision = _among(
    shared.specificity,
    "healthy",
    healthy,
    intervals.specificity,
    place=Place(
        places.YES_OR_NO,
        "How many of the healthy a test clears: specificity",
        places.JUDGE,
        kind=places.AGAINST_TRUTH,
        example="How often a screening test is negative in healthy people",
        signs=("accuracy clears_healthy",),
    ),
)
