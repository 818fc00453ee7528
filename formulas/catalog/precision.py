"""Precision: the size that estimates a quantity to within a margin."""

from sympy import Eq, Interval, oo, sqrt

from ..core import glossary
from ..core.declaration.place import Place
from ..core.formula import Formula
from ..core.glossary import n, sd
from ..core.symbolic.functions import t, z
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import continuous, counts
from . import places, restatements, sources
from .proportions import few_counts
from .shared import INDEPENDENT, NORMAL, degrees_of_freedom, n_from_two, proportion

alpha = glossary.alpha.but(meaning="1 minus the confidence level")
p = proportion("p", "p", "expected prevalence")
margin = Variable(
    "margin", r"\Delta", "half-width of the interval", domain=(0, 1), slider=(0.005, 0.2)
)
population = Variable(
    "population",
    "N",
    "size of the population",
    domain=Interval(2, oo),
    default=float("inf"),
    slider=(100, 1_000_000),
    whole=True,
)
surveyed = n.but(slider=(10, 10_000))
RANDOM_SAMPLE = "The sample is a simple random sample."
NO_COMPARISON = "This sizes one estimate. It says nothing of the power to compare groups."
USE_WILSON = (
    "Choose a smaller margin, so that more of the rarer outcome are seen. Wilson's interval also "
    "covers better, and Clopper and Pearson's always does, but they can be far wider than this "
    "margin"
)
finite_correction = part(
    "finite_correction", "f", 1 - (n - 1) / (population - 1), "finite-population correction"
)
survey = Place(places.YES_OR_NO, places.ONE_GROUP, places.ESTIMATE)

prevalence = Formula(
    "prevalence",
    title="Prevalence to within a margin (Wald interval)",
    test="a Wald interval for the prevalence",
    place=survey,
    equation=Eq(margin, z(1 - alpha / 2) * sqrt(p * (1 - p) / n) * sqrt(finite_correction)),
    variables=[surveyed, margin, p, population, alpha],
    limits={n <= population: "The sample cannot be larger than the population"},
    checks={few_counts((n * finite_correction, p)): USE_WILSON},
    restatements=[restatements.relative_margin, restatements.confidence],
    assumptions=[RANDOM_SAMPLE, "With no idea of p, 0.5 gives the largest n.", NO_COMPARISON],
    source=sources.GRJIBOVSKI,
    example={"p": 0.1, "margin": 0.01, "population": 100_000},
    simulation=counts.prevalence,
)

prevalence_rule_of_thumb = Formula(
    "prevalence_rule_of_thumb",
    title="Prevalence to within a margin (rule of thumb)",
    test="a 95% Wald interval for the prevalence",
    place=survey.alternative(-1),
    equation=Eq(margin, 2 * sqrt(p * (1 - p) / n)),
    variables=[surveyed, margin, p],
    checks={few_counts((n, p)): USE_WILSON},
    restatements=[restatements.relative_margin],
    assumptions=[
        RANDOM_SAMPLE,
        "Confidence is 95%, with 1.96 rounded to 2, and the population is large.",
        NO_COMPARISON,
    ],
    source=sources.GRJIBOVSKI,
    example={"p": 0.5, "margin": 0.05},
    simulation=counts.prevalence,
)

mean_precision = Formula(
    "mean_precision",
    title="Mean to within a margin (t interval)",
    test="a t interval for the mean",
    place=Place(places.MEASUREMENT, places.ONE_GROUP, places.ESTIMATE),
    equation=Eq(margin, t(1 - alpha / 2, degrees_of_freedom(n - 1)) * sd / sqrt(n)),
    variables=[n_from_two, margin.but(domain=(0, oo), slider=(0.05, 5)), sd, alpha],
    restatements=[restatements.confidence],
    assumptions=[
        INDEPENDENT,
        NORMAL,
        "The margin holds if the sample's standard deviation equals sd; "
        "nearly half of studies will get a wider interval.",
    ],
    source=sources.MACHIN,
    example={"margin": 0.5, "sd": 2},
    simulation=continuous.mean_interval,
)
