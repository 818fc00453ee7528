"""Precision: the size that estimates a quantity to within a margin."""

from dataclasses import replace

from sympy import exp, oo, sqrt

from ..simulation import continuous, intervals
from ..symbols import (
    INDEPENDENT,
    NORMAL,
    RANDOM_SAMPLE,
    WILSON_CENTRE,
    Eq,
    Estimate,
    Formula,
    Place,
    Sentence,
    advice,
    degrees_of_freedom,
    estimates,
    few_counts,
    limitation,
    method,
    n,
    n_first,
    n_from_two,
    n_second,
    nameable,
    named,
    p,
    p1,
    p2,
    part,
    passage,
    places,
    population,
    ratio,
    restatements,
    sd,
    sensitivity,
    sources,
    specificity,
    t,
    unpooled_se,
    wilson_half_width,
    z_interval,
)
from ..symbols import alpha_interval as alpha
from ..symbols import half_width as margin

surveyed = n.but(slider=(10, 10_000))
NO_COMPARISON = limitation("The size is for one estimate, and not for comparing groups.")
USE_WILSON = advice(
    "Plan for {other}, which covers better, or choose a smaller margin, so that "
    "more of the rarer outcome are seen.",
    other=named("Wilson's interval", "prevalence_wilson"),
)
SEE_MORE = "Choose a smaller margin, so that more of the rarer outcome are seen"
finite_correction = part(
    "finite_correction", "f", 1 - (n - 1) / (population - 1), "finite-population correction"
)
survey = Place(
    places.YES_OR_NO,
    "A prevalence or share, with a margin of error: survey",
    places.ESTIMATE,
    kind=places.ONE_GROUP,
    example="The share of adults with diabetes, to within 3 points",
    common=True,
)

prevalence = Formula(
    "prevalence",
    title=nameable("{outcome:Prevalence|Proportion} to within a margin (Wald interval)"),
    test=nameable("a Wald interval for the {outcome:prevalence|proportion}"),
    place=survey,
    equation=Eq(margin, z_interval * sqrt(p * (1 - p) / n) * sqrt(finite_correction)),
    variables=[surveyed, margin, p, population, alpha],
    limits={n <= population: "The sample cannot be larger than the population"},
    says=[Sentence("The population is large.", when=population > 1e12, role="assumption")],
    checks={few_counts((n * finite_correction, p)): USE_WILSON},
    restatements=[restatements.relative_margin, restatements.confidence],
    assumptions=[
        RANDOM_SAMPLE,
        advice("With no idea of p, 0.5 gives the largest n."),
        NO_COMPARISON,
    ],
    source=f"{sources.COCHRAN}; {sources.LWANGA}; worked in {sources.GRJIBOVSKI}",
    example={"p": 0.1, "margin": 0.01, "population": 100_000},
    simulation=intervals.prevalence,
    estimate=estimates.PREVALENCE,
    known_as=[
        "survey",
        "cross-sectional",
        "herd prevalence",
        "Cochran's formula",
        "epi.sssimpleestb",
        "margin of error",
        "confidence interval for a proportion",
        "single population proportion",
        "Slovin",
        "Yamane",
        "Krejcie and Morgan",
        "Raosoft",
        "Thrusfield",
        "Kish Leslie",
        "Daniel's formula",
        "finite population correction",
        "descriptive study",
    ],
)

prevalence_rule_of_thumb = Formula(
    "prevalence_rule_of_thumb",
    title=nameable("{outcome:Prevalence|Proportion} to within a margin (rule of thumb)"),
    test=nameable("a 95% Wald interval for the {outcome:prevalence|proportion}"),
    place=survey.alternative(-1),
    equation=Eq(margin, 2 * sqrt(p * (1 - p) / n)),
    variables=[surveyed, margin, p],
    checks={few_counts((n, p)): USE_WILSON},
    restatements=[restatements.relative_margin],
    assumptions=[
        RANDOM_SAMPLE,
        passage(method("The normal quantile, 1.96, is rounded to 2."), "The population is large."),
        NO_COMPARISON,
    ],
    source=sources.GRJIBOVSKI,
    example={"p": 0.5, "margin": 0.05},
    simulation=intervals.prevalence,
    estimate=estimates.PREVALENCE,
)

prevalence_wilson = Formula(
    "prevalence_wilson",
    title=nameable("{outcome:Prevalence|Proportion} to within a margin (Wilson's interval)"),
    test=nameable("Wilson's interval for the {outcome:prevalence|proportion}"),
    place=survey.alternative(1),
    equation=Eq(margin, wilson_half_width(p, n)),
    variables=[surveyed, margin, p, alpha],
    checks={
        few_counts((n, p), variance=50): f"{SEE_MORE}, or report Clopper and Pearson's interval, "
        "which always covers but is wider"
    },
    restatements=[restatements.relative_margin, restatements.confidence],
    assumptions=[
        RANDOM_SAMPLE,
        passage("The population is large.", advice("Near 0 or 1, prefer this interval to Wald's.")),
        WILSON_CENTRE,
        NO_COMPARISON,
    ],
    source=sources.WILSON,
    example={"p": 0.05, "margin": 0.02},
    simulation=intervals.wilson,
    estimate=estimates.PREVALENCE,
    known_as=["Wilson score interval"],
)

apparent = part(
    "apparent", "p_A", p * sensitivity + (1 - p) * (1 - specificity), "share that test positive"
)

test_error = part(
    "test_error",
    "E",
    (p * sensitivity * (1 - sensitivity) + (1 - p) * specificity * (1 - specificity))
    / (sensitivity + specificity - 1) ** 2,
    "variance that the test's errors add for each subject, which no census removes",
)

prevalence_imperfect = Formula(
    "prevalence_imperfect",
    title=nameable(
        "True {outcome:prevalence|proportion} with an imperfect test (Rogan and Gladen)"
    ),
    test=nameable("Rogan and Gladen's interval for the true {outcome:prevalence|proportion}"),
    place=Place(
        places.YES_OR_NO,
        "A true prevalence, by an imperfect test",
        places.ESTIMATE,
        kind=places.ONE_GROUP,
        example="Brucellosis in goats, by an ELISA that misses one case in ten",
        signs=("imperfect_test",),
    ),
    equation=Eq(margin, z_interval * sqrt((p * (1 - p) * finite_correction + test_error) / n)),
    variables=[
        surveyed,
        margin,
        p.but(
            meaning=nameable("true {outcome:prevalence|proportion}"),
            same_as=p,
            phrase="a true {outcome:prevalence|proportion} of {x:%}{outcome:| for *}",
        ),
        sensitivity,
        specificity,
        alpha,
        population.but(extra=True),
    ],
    limits={
        sensitivity + specificity > 1: "Sensitivity and specificity must add up to more than 1, "
        "or the test is no better than a coin",
        n <= population: "The sample cannot be larger than the population, and even testing them "
        "all leaves the test's own errors",
    },
    says=[
        *prevalence.says,
        Sentence(
            "The margin is for the share of these {population} {subjects} who are affected.",
            when=population <= 1e12,
        ),
    ],
    checks={few_counts((n, apparent), (n * finite_correction + n * test_error, p)): SEE_MORE},
    restatements=[restatements.relative_margin, restatements.confidence],
    assumptions=[
        RANDOM_SAMPLE,
        limitation(
            "The test's sensitivity and specificity are taken as exact; doubt about "
            "them would widen the interval."
        ),
    ],
    source="Humphry RW, Cameron A, Gunn GJ. Preventive Veterinary Medicine 2004;65:173-88",
    example={"p": 0.15, "sensitivity": 0.94, "specificity": 0.88, "margin": 0.03},
    simulation=intervals.imperfect,
    estimate=estimates.PREVALENCE,
    known_as=["apparent prevalence"],
)

shortfall = margin.but(
    latex=r"\epsilon",
    meaning="share of the ratio by which its lower limit may fall below it",
    slider=(0.05, 0.5),
    relative=True,
    phrase="a lower confidence limit {x:%} below the estimate",
)
log_se = sqrt((1 - p1) / (n * p1) + (1 - p2) / (n_second * p2))

two_risks = Place(
    places.YES_OR_NO,
    "Two proportions, with a margin of error: their ratio",
    places.ESTIMATE,
    kind=places.TWO_GROUPS,
    example="The relative risk for smokers, to within 20% of itself",
    signs=("risk_ratio",),
)

risk_ratio_precision = Formula(
    "risk_ratio_precision",
    title="Risk ratio to within a share of itself",
    test="a Wald interval for the log of the risk ratio",
    place=two_risks,
    equation=Eq(shortfall, 1 - exp(-z_interval * log_se)),
    variables=[n_first.but(slider=(10, 10_000)), shortfall, p1, p2, ratio, alpha],
    checks={few_counts((n, p1), (n_second, p2), variance=30): SEE_MORE},
    restatements=[*restatements.two_proportions, restatements.confidence],
    says=[
        Sentence(
            "Around a risk ratio of {ratio_of_risks}, the interval will run from about {lower} to "
            "{upper}.",
            {
                "ratio_of_risks": p2 / p1,
                "lower": p2 / p1 * (1 - shortfall),
                "upper": p2 / p1 / (1 - shortfall),
            },
        )
    ],
    assumptions=[
        INDEPENDENT,
        advice(
            "The ratio is group 2 over group 1. The interval is even on the log scale, "
            "so its upper limit is further off than its lower."
        ),
    ],
    source="Lwanga SK, Lemeshow S. Sample Size Determination in Health Studies, 1991",
    example={"p1": 0.2, "p2": 0.35, "margin": 0.25},
    simulation=intervals.risk_ratio,
    estimate=Estimate(
        "estimated risk ratio", p2 / p1, scale="log", unit=log_se, aim="of the risk ratio"
    ),
    known_as=["confidence interval for a relative risk"],
)

difference_precision = Formula(
    "difference_precision",
    title="Difference of two proportions to within a margin (Wald interval)",
    test="a Wald interval for the difference between the proportions",
    place=two_risks.variation(
        "Two proportions, with a margin of error: their difference",
        "How many more the new drug cures, to within 5 points",
        "risk_difference",
    ),
    equation=Eq(margin, z_interval * unpooled_se(p1, p2)),
    variables=[n_first.but(slider=(10, 10_000)), margin, p1, p2, ratio, alpha],
    checks={few_counts((n, p1), (n_second, p2), variance=30): SEE_MORE},
    restatements=risk_ratio_precision.restatements,
    assumptions=[INDEPENDENT, limitation("Wald's interval covers poorly when events are few.")],
    source=sources.LWANGA,
    example={"p1": 0.3, "p2": 0.2, "margin": 0.05},
    simulation=intervals.difference,
    estimate=replace(
        estimates.TWO_PROPORTIONS,
        aim="for the difference between {p1:%} for {group1} and {p2:%} for {group2}",
    ),
    known_as=[
        "confidence interval for a difference of proportions",
        "risk difference",
        "prec_riskdiff",
    ],
)

mean_precision = Formula(
    "mean_precision",
    title="Mean to within a margin (t interval)",
    test="a t interval for the mean",
    place=Place(
        places.MEASUREMENT,
        "A mean, with a margin of error",
        places.ESTIMATE,
        kind=places.ONE_GROUP,
        example="The mean daily salt intake, to within half a gram",
        common=True,
    ),
    equation=Eq(margin, t(1 - alpha / 2, degrees_of_freedom(n - 1)) * sd / sqrt(n)),
    variables=[
        n_from_two,
        margin.but(
            domain=(0, oo),
            slider=(0.05, 5),
            phrase="a margin of about ±{x:units} for {outcome:the mean}",
        ),
        sd,
        alpha,
    ],
    restatements=[restatements.confidence],
    assumptions=[
        INDEPENDENT,
        NORMAL,
        advice(
            "The margin holds if the sample's standard deviation equals σ; nearly half "
            "of studies will get a wider interval."
        ),
    ],
    says=[
        Sentence(
            (
                "The margin is not guaranteed: in nearly half of such studies the sample's "
                "standard deviation will be larger than assumed, and the interval wider."
            ),
            role="limitation",
        )
    ],
    source=sources.MACHIN,
    example={"margin": 0.5, "sd": 2},
    simulation=continuous.mean_interval,
    known_as=["confidence interval for a mean", "estimate a mean"],
)
