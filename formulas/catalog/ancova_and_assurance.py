"""Two means, with what is known beforehand: each subject's baseline, or a prior for the effect."""

from dataclasses import replace

from sympy import Interval, oo, sqrt

from ..simulation import continuous
from ..symbols import (
    BY_SIMULATION,
    COMMON_SD,
    INDEPENDENT,
    NORMAL,
    Eq,
    Estimate,
    Formula,
    InClusters,
    Phi,
    Place,
    Sentence,
    Variable,
    advice,
    allowances,
    alpha,
    between_groups,
    degrees_of_freedom,
    delta,
    difference_se,
    estimates,
    limitation,
    method,
    n,
    n_first,
    n_from_two,
    part,
    passage,
    places,
    power,
    ratio,
    restatements,
    sd,
    sides,
    t_test_power,
    z_alpha,
)

r = Variable(
    "r",
    "r",
    "correlation of baseline and outcome",
    domain=(-1, 1),
    slider=(0, 0.95),
    phrase="a correlation of {x} between baseline and outcome",
)
nu = degrees_of_freedom(2 * n - 3)

baseline_ancova = Formula(
    "baseline_ancova",
    title="Two means adjusted for baseline (ANCOVA)",
    test="an analysis of covariance with the baseline value as covariate",
    place=Place(
        places.MEASUREMENT,
        "Two means adjusted for baseline: ANCOVA",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Pain after a drug or a placebo, allowing for pain at the start",
        signs=("two_groups baseline", "pairs controls", "adjusted baseline"),
    ),
    equation=Eq(power, t_test_power(nu, abs(delta) / sd * sqrt(n / (2 * (1 - r**2))))),
    variables=[
        n_from_two.but(meaning="size of each group"),
        power,
        between_groups,
        sd.but(
            meaning="standard deviation of the outcome, unadjusted",
            same_as=sd,
            phrase="a standard deviation of {x:units} before adjustment",
        ),
        r,
        alpha,
        sides,
    ],
    groups=("group 1", "group 2"),
    no_effect=Eq(delta, 0),
    checks={
        nu < 50: f"Chance imbalance at baseline costs a small trial some power. {BY_SIMULATION}"
    },
    restatements=[restatements.two_means],
    assumptions=[
        INDEPENDENT,
        NORMAL,
        COMMON_SD,
        "The groups are randomised, and the outcome rises with baseline alike in both.",
        passage(
            limitation(
                "The baselines are taken to balance exactly, and chance imbalance costs a "
                "little power."
            ),
            advice("With 40 a group it is 0.783 in place of 0.788."),
        ),
    ],
    source="Borm GF, Fransen J, Lemmens WAJG. J Clin Epidemiol 2007;60:1234-8",
    example={"delta": 5, "sd": 10, "r": 0.6, "power": 0.8},
    simulation=continuous.ancova,
    estimate=Estimate("difference between the adjusted means", delta),
    in_clusters=InClusters(
        (
            "Baseline is taken to predict nothing of the differences between clusters, "
            "so that all of its correlation comes from within them. If it does predict "
            "them, the power is higher."
        ),
        changes={r: part("r_of_means", r"\bar{r}", r / allowances.effect)},
        limits={abs(r) <= 1 - allowances.icc: "Within clusters, r can be at most 1 − ICC"},
    ),
    known_as=[
        "ANCOVA",
        "analysis of covariance",
        "change from baseline",
        "pretest posttest control group design",
    ],
)

prior_sd = Variable(
    "prior_sd",
    r"\tau",
    "standard deviation of the prior",
    domain=Interval(0, oo),
    slider=(0, 1),
    phrase="a prior standard deviation of {x:units} for the difference",
)
se = part("se", r"\mathrm{SE}", difference_se, "standard error of the difference")

two_sample_assurance = Formula(
    "two_sample_assurance",
    title="Assurance for two means (power averaged over a prior)",
    test="a two-sample z test",
    place=Place(
        places.MEASUREMENT,
        "Two means with an uncertain effect: assurance",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="The chance that a trial succeeds, given a small pilot's estimate",
        signs=("two_groups uncertain_effect",),
    ),
    equation=Eq(power, Phi((abs(delta) - z_alpha * se) / sqrt(se**2 + prior_sd**2))),
    variables=[
        n_first,
        power.but(meaning="assurance", phrase="{x:%} assurance"),
        delta.but(
            meaning="mean of the prior for the difference",
            same_as=delta,
            phrase="a difference in {outcome:means} whose prior mean is {x:units}",
        ),
        prior_sd,
        sd.but(monotone=False),
        ratio,
        alpha,
        sides,
    ],
    restatements=[restatements.two_means],
    says=[
        Sentence(
            "No size takes the assurance past {ceiling:%}, the prior chance that the effect lies "
            "in the direction hoped for.",
            {"ceiling": Phi(abs(delta) / prior_sd)},
            when=prior_sd > 0,
            role="limitation",
        )
    ],
    refuses={"interim looks": "The factor for them keeps a power, not an average of powers"},
    assumptions=[
        INDEPENDENT,
        NORMAL,
        COMMON_SD,
        "The prior for the true difference is normal.",
        method(
            "Assurance is the chance of a significant result in the direction hoped "
            "for, averaged over the prior."
        ),
        limitation(
            "The standard deviation is taken as known, which is optimistic for under "
            "about 30 subjects."
        ),
    ],
    source="O'Hagan A, Stevens JW, Campbell MJ. Pharmaceutical Statistics 2005;4:187-201",
    example={"delta": 0.5, "prior_sd": 0.25, "power": 0.8},
    simulation=continuous.assurance,
    estimate=replace(estimates.TWO_MEANS, aim="of detecting {delta:phrase}"),
    known_as=["Bayesian power", "expected power", "probability of success"],
)
