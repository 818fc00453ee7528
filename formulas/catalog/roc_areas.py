"""The area under the ROC curve of a marker or a score."""

from sympy import Eq, Min, sqrt

from ..simulation import roc
from ..symbols import (
    Estimate,
    Formula,
    Place,
    Variable,
    alpha_interval,
    half_width,
    limitation,
    part,
    places,
    restatements,
    with_allowances,
    z_interval,
)
from .diagnostic import (
    REFERENCE,
    UNSELECTED,
    diseased,
    everyone,
    healthy,
    p,
    sensitivity_precision,
    specificity_precision,
)

A = Variable(
    "auc",
    r"\theta",
    "area under the ROC curve",
    domain=(0.5, 1),
    slider=(0.55, 0.97),
    phrase="an area under the ROC curve of {x}",
)
# Hanley and McNeil's Q₁ − θ² and Q₂ − θ², factored so that they keep their digits next to θ = 1.
c1 = part("c_1", "c_1", A * (1 - A) ** 2 / (2 - A), "θ/(2 − θ) − θ²")
c2 = part("c_2", "c_2", A**2 * (1 - A) / (1 + A), "2θ²/(1 + θ) − θ²")
variance = (A * (1 - A) + (diseased - 1) * c1 + (healthy - 1) * c2) / (diseased * healthy)
MORE_OF_THE_RARER = "Enrol more of the smaller group, and choose their number by simulation"

auc_precision = Formula(
    "auc_precision",
    title="Area under the ROC curve to within a margin (Hanley and McNeil)",
    test="DeLong's interval for the area under the ROC curve",
    place=Place(
        places.MEASUREMENT,
        "A marker's accuracy: area under the ROC curve",
        places.JUDGE,
        kind=places.AGAINST_TRUTH,
        example="How well does a blood level tell sepsis from other fevers?",
        signs=("roc",),
    ),
    equation=Eq(half_width, z_interval * sqrt(variance)),
    variables=[
        everyone,
        half_width.but(slider=(0.02, 0.2), phrase="a margin of ±{x}"),
        A,
        p,
        alpha_interval,
    ],
    limits=sensitivity_precision.limits | specificity_precision.limits,
    counts={"diseased subjects": diseased},
    checks={
        Min(diseased, healthy, evaluate=False) * (1 - A) < 16: MORE_OF_THE_RARER,
        p > 0.5: MORE_OF_THE_RARER,
    },
    restatements=[restatements.confidence],
    assumptions=[
        UNSELECTED,
        REFERENCE,
        limitation(
            "The variance is exact for exponential scores; for normal scores it is too "
            "large when the disease is rare, and too small when it is common."
        ),
    ],
    source="Hanley JA, McNeil BJ. Radiology 1982;143:29-36",
    example={"auc": 0.75, "p": 0.3, "margin": 0.07},
    simulation=roc.area,
    estimate=Estimate("estimated area under the curve", A),
    in_clusters=with_allowances.OF_TEST_RESULTS,
    known_as=["ROC curve", "AUC", "AUROC", "c statistic"],
)
