"""Trials that randomise clusters. Here n counts clusters, such as pens, herds or clinics."""

from sympy import Eq, Expr, Interval, Min, oo, sqrt

from ..core.declaration.estimate import Estimate
from ..core.declaration.place import Place
from ..core.declaration.restatement import Restatement
from ..core.declaration.sentence import Sentence
from ..core.formula import Formula
from ..core.glossary import alpha, delta, n, power, sd, sides
from ..core.planning.enrolment import ICC
from ..core.symbolic.functions import Phi
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import clusters
from . import estimates, places, restatements
from .restatements import restate
from .shared import NEAR_TAIL, degrees_of_freedom, n_from_two, p1, p2, t_test_power, z_alpha

clusters_each = n_from_two.but(meaning="clusters in each group", slider=(2, 60))
m = Variable(
    "cluster_size",
    "m",
    "average subjects per cluster",
    domain=Interval(1, oo),
    slider=(2, 100),
    monotone=True,
    hint="those who are measured, after any losses",
    counted=True,
)
icc = Variable(
    "icc",
    r"\rho",
    "intracluster correlation",
    domain=Interval.Ropen(0, 1),
    slider=(0, 0.3),
    hint=ICC.hint,
    monotone=True,
)
cv = Variable(
    "cv",
    r"\mathrm{CV}",
    "SD of the cluster sizes over their mean",
    domain=Interval(0, 3),
    default=0,
    slider=(0, 1),
    monotone=True,
    relative=True,
)
design_effect = part(
    "design_effect", r"\mathrm{DE}", 1 + ((1 + cv**2) * m - 1) * icc, "design effect"
)
nu = degrees_of_freedom(2 * (n - 1))

MORE_CLUSTERS = "Use more clusters, and choose their number by simulation"
_COUNTED = "Its n already counts clusters; give it cluster_size and icc"
WHOLE_CLUSTERS = "Whole clusters are randomised, and are independent of each other."
UNEQUAL = (
    "With cv above 0, every subject still counts alike, as in the analysis named here. A mixed "
    "model weights unequal clusters better, and has more power than this when they are large."
)
ROBUST = "a t test with cluster-robust standard errors (for equal clusters, that of their {})"
unevenness = design_effect / (1 + (m - 1) * icc) - 1
MIXED_MODEL = Sentence(
    "Unequal clusters raise the design effect by {unevenness:%} for this analysis. A mixed model "
    "wins back much of that when the clusters are large, and so needs a smaller study.",
    {"unevenness": unevenness},
    when=unevenness > 0.1,
)


def _parallel(difference: Expr, variances: Expr) -> Eq:
    return Eq(power, t_test_power(nu, abs(difference) / sqrt(variances * design_effect / (m * n))))


cluster_means = Formula(
    "cluster_means",
    title="Cluster trial of two means",
    test=ROBUST.format("means"),
    place=Place(places.MEASUREMENT, places.CLUSTERS, places.COMPARE),
    equation=_parallel(delta, 2 * sd**2),
    variables=[
        clusters_each,
        power,
        delta.but(meaning="difference between the group means"),
        sd.but(meaning="total standard deviation, within and between clusters"),
        m,
        icc,
        cv,
        alpha,
        sides,
    ],
    unit="clusters",
    groups=("group 1", "group 2"),
    members={"subjects": m},
    no_effect=Eq(delta, 0),
    checks={n < 50 * cv**2: MORE_CLUSTERS},
    restatements=[restatements.two_means],
    says=[MIXED_MODEL],
    refuses={"clusters": _COUNTED},
    assumptions=[WHOLE_CLUSTERS, "Cluster means are roughly normal, with one SD.", UNEQUAL],
    source="Eldridge SM, Ashby D, Kerry S. Int J Epidemiol 2006;35:1292-300",
    example={"delta": 0.1, "sd": 0.2, "cluster_size": 12, "icc": 0.1, "power": 0.8},
    simulation=clusters.means,
    estimate=estimates.TWO_MEANS,
    known_as=["power twomeans, cluster", "cluster randomised", "design effect"],
)

# What a group is worth in independent subjects with the rarer outcome.
rarer = n * m / design_effect * Min(p1 * (1 - p1), p2 * (1 - p2), evaluate=False)

cluster_proportions = Formula(
    "cluster_proportions",
    title="Cluster trial of two proportions",
    test=ROBUST.format("proportions"),
    place=Place(places.YES_OR_NO, places.CLUSTERS, places.COMPARE),
    equation=_parallel(p1 - p2, p1 * (1 - p1) + p2 * (1 - p2)),
    variables=[clusters_each, power, p1, p2, m, icc, cv, alpha, sides],
    unit="clusters",
    groups=("group 1", "group 2"),
    members={"subjects": m},
    no_effect=Eq(p2, p1),
    checks={rarer < 30: MORE_CLUSTERS, n < 6 + 50 * cv**2: MORE_CLUSTERS},
    restatements=restatements.two_proportions,
    says=[MIXED_MODEL],
    refuses={"clusters": _COUNTED},
    assumptions=[
        WHOLE_CLUSTERS,
        "Both groups have the same ICC, and cluster proportions are roughly normal.",
        UNEQUAL,
        "Programs that use z in the place of t ask for about one cluster fewer in each group.",
    ],
    source="Donner A, Klar N. Design and Analysis of Cluster Randomization Trials, 2000",
    example={"p1": 0.3, "p2": 0.2, "cluster_size": 30, "icc": 0.02, "power": 0.8},
    simulation=clusters.proportions,
    estimate=estimates.TWO_PROPORTIONS,
    known_as=["power twoproportions, cluster", "cluster randomised"],
)

steps = Variable(
    "steps", "S", "number of steps", domain=Interval(2, 100), slider=(2, 10), whole=True
)
tau = Variable(
    "sd_between",
    r"\tau",
    "standard deviation between clusters",
    domain=Interval(0, oo),
    slider=(0, 1),
    monotone=True,
)
each_period = m.but(meaning="subjects per cluster in each period", whole=True, counted=False)
s = part("v", "v", sd**2 / each_period, "variance of one cluster's mean in one period")
# Hussey and Hughes' variance, with their sums over the treatment matrix worked out.
variance = part(
    "variance",
    "V",
    6 * s * (s + (steps + 1) * tau**2) / (n * (steps**2 - 1) * (s + (1 + steps / 2) * tau**2)),
    "variance of the estimated effect",
)
by_icc = Restatement(
    restate(tau, sd * sqrt(icc / (1 - icc))), quantities=[icc], example={"icc": 0.05}, label="ICC"
)

stepped_wedge = Formula(
    "stepped_wedge",
    title="Stepped-wedge trial (Hussey and Hughes)",
    test="a Wald test in a mixed model with fixed periods and random clusters",
    place=Place(places.MEASUREMENT, "clusters that switch in turn (stepped wedge)", places.COMPARE),
    equation=Eq(power, Phi(abs(delta) / sqrt(variance) - z_alpha)),
    variables=[
        n.but(meaning="clusters that switch at each step", slider=(1, 20)),
        power,
        delta.but(meaning="effect of the treatment"),
        sd.but(meaning="standard deviation within clusters"),
        tau,
        steps,
        each_period,
        alpha,
        sides,
    ],
    unit="clusters",
    per="step",
    members={"subjects": each_period * (steps + 1)},
    no_effect=Eq(delta, 0),
    checks={n * steps < 12: MORE_CLUSTERS, n * steps**2 * each_period < 100: MORE_CLUSTERS},
    restatements=[restatements.two_means, by_icc],
    says=[
        Sentence(
            "Each cluster has {cluster_size} new subjects in each of {periods} periods.",
            {"periods": steps + 1},
        ),
        Sentence(
            "A cluster's own level is taken not to drift from one period to the next; if it does, "
            "the power is lower."
        ),
    ],
    refuses={
        "clusters": "Its n already counts clusters; give it cluster_size and sd_between or icc",
        "interim looks": "Its clusters all run at once, so no look can see a share of them",
    },
    assumptions=[
        "Every cluster starts untreated, and n of them switch at each step: steps + 1 periods.",
        "Each period has new subjects. A cluster's own level and the treatment's effect stay the "
        "same throughout; if either drifts, this overstates the power.",
        "The variances are taken as known, which flatters a trial of under about 10 clusters.",
        NEAR_TAIL,
    ],
    source="Hussey MA, Hughes JP. Contemp Clin Trials 2007;28:182-91",
    example={"delta": 0.25, "sd_between": 0.3, "steps": 5, "cluster_size": 20, "power": 0.8},
    simulation=clusters.wedge,
    estimate=Estimate("estimated effect of the treatment", delta),
)
