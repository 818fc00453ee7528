"""Bioequivalence: whether two products give the same drug levels."""

from sympy import Interval, exp, log, sqrt

from ..simulation import continuous
from ..symbols import (
    Estimate,
    Formula,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    alpha_one_sided,
    n,
    n_from_two,
    n_second,
    part,
    places,
    pooled_df,
    power,
    ratio,
    restate,
    with_allowances,
)
from .equivalence import NOT_EQUIVALENT, two_t_tests

# The upper ends catch a percentage that was typed without its sign.
cv = Variable(
    "cv",
    r"\mathrm{CV}",
    "coefficient of variation within subjects",
    domain=Interval.Lopen(0, 3),
    slider=(0.05, 0.8),
    monotone=True,
    relative=True,
    phrase="a within-subject coefficient of variation of {x:%}",
)
theta = Variable(
    "true_ratio",
    r"\theta",
    "true ratio of geometric means, test over reference",
    domain=(0.1, 10),
    slider=(0.82, 1.22),
    relative=True,
    phrase="a true ratio of geometric means of {x} (test over reference)",
)
limit = Variable(
    "limit",
    r"\theta_U",
    "upper limit for that ratio; the lower is its reciprocal",
    domain=(1, 10),
    default=1.25,
    slider=(1.1, 1.5),
    monotone=True,
    relative=True,
    phrase="an upper limit of {x:%} for the ratio",
)
log_variance = part("log_variance", "s^2", log(1 + cv**2), "variance of the logs within subjects")
log_se = sqrt(log_variance * (1 / n + 1 / n_second) / 2)
log_sd = Variable(
    "sd",
    "s",
    "SD of the logs within subjects",
    slider=(0.05, 0.7),
    monotone=True,
    phrase="a within-subject standard deviation of {x} on the log scale",
)

bioequivalence = Formula(
    "bioequivalence",
    title="Bioequivalence in a 2 × 2 crossover (exact joint power)",
    test="two one-sided t tests of the logs in a 2 × 2 crossover, each",
    place=Place(
        places.MEASUREMENT,
        "A generic against its original: bioequivalence crossover",
        places.ALIKE,
        kind=places.PAIRS,
        example="A generic's AUC lies within 80% to 125% of the original's",
        signs=("drug_levels", "drug_levels pairs"),
    ),
    equation=two_t_tests(pooled_df, log(theta), log(limit), log_se),
    variables=[
        n_from_two.but(meaning="subjects in the first sequence", slider=(2, 100)),
        power,
        cv,
        theta,
        limit,
        ratio,
        alpha_one_sided,  # whose default is the regulators' own for this design
    ],
    groups=("sequence RT", "sequence TR"),
    per="sequence",
    solvable_if={theta * limit > 1: NOT_EQUIVALENT, theta < limit: NOT_EQUIVALENT},
    restatements=[
        Restatement(
            restate(cv, sqrt(exp(log_sd**2) - 1)),
            quantities=[log_sd],
            example={"sd": 0.3},
            label="SD of the logs",
        )
    ],
    assumptions=[
        "Each subject takes both products, reference then test (RT) or the reverse (TR), with a "
        "washout that leaves no carry-over.",
        "The outcome, such as AUC or Cmax, is lognormal, with one CV for both products.",
        advice(
            "Both tests must reject: at α = 0.05 the 90% interval must lie within the "
            "limits, which by default are 80% to 125%."
        ),
    ],
    says=[
        Sentence(
            "The products are equivalent if the {level:%} confidence interval for their ratio lies "
            "within {lowest:%} to {limit:%}.",
            {"level": 1 - 2 * alpha_one_sided, "lowest": 1 / limit},
        ),
        Sentence(
            "That is fewer than the 12 subjects that regulators usually require.",
            when=n + ratio * n < 12,
            role="limitation",
        ),
        Sentence(
            "The study meets the usual regulatory minimum of 12 subjects.", when=n + ratio * n >= 12
        ),
    ],
    source="Diletti E, Hauschke D, Steinijans VW. Int J Clin Pharmacol Ther Toxicol 1991;29:1-8",
    example={"cv": 0.3, "true_ratio": 0.95, "power": 0.8},
    simulation=continuous.crossover,
    estimate=Estimate(
        "ratio of geometric means",
        theta,
        1,
        (1 / limit, limit),
        "log",
        log_se,
        aim="to show bioequivalence, with {limit:phrase}",
    ),
    known_as=["sampleN.TOST", "PowerTOST", "average bioequivalence", "BE study"],
    in_clusters=with_allowances.OF_DIFFERENCES,
)
