"""Trials that randomise clusters. Here n counts clusters, such as pens, herds or clinics."""

from sympy import Eq, Interval, Min, log

from ..core.allowances import clusters as transform
from ..simulation import clusters
from ..symbols import (
    Formula,
    LateRatio,
    Place,
    Sentence,
    advice,
    allowances,
    alpha,
    between_groups,
    delta,
    estimates,
    n,
    n_from_two,
    p1,
    p2,
    places,
    power,
    restatements,
    sd,
    sides,
)
from . import means, proportions

clusters_each = n_from_two.but(meaning="clusters in the first group", slider=(2, 60))
m = allowances.cluster_size.but(slider=(2, 100), counted=True)
icc, cv = allowances.icc.but(domain=Interval.Ropen(0, 1)), allowances.cv
ratio = LateRatio("ratio", "k", "allocation ratio, n₂/n", default=1, slider=(0.2, 5))
design_effect = transform.design_effect(m.symbol, icc.symbol)
worth = transform.effective(n * m / design_effect)

MORE_CLUSTERS = "Use more clusters, and choose their number by simulation"
_COUNTED = "Its n already counts clusters, and it has its own cluster size and ICC"
WHOLE_CLUSTERS = "Whole clusters are randomised, and are independent of each other."
UNEQUAL = advice(
    "With unequal clusters, every subject still counts alike, as in the "
    "analysis named here. A mixed model weights them better, and has more power "
    "than this when they are large."
)
ROBUST = "a t test with cluster-robust standard errors (for equal clusters, that of their {})"
unevenness = design_effect / (1 + (m - 1) * icc) - 1
MIXED_MODEL = Sentence(
    "Unequal clusters raise the design effect by {unevenness:%} for this analysis. A mixed model "
    "wins back much of that when the clusters are large, and so needs a smaller study.",
    {"unevenness": unevenness},
    when=unevenness > 0.1,
    role="advice",
)
ITS_EFFECT = Sentence("The design effect is {effect}.", {"effect": design_effect})


def _parallel(independent: Formula) -> Eq:
    """Its equation, as the allowance for clusters changes it, but with n counting the clusters."""
    x = n.symbol
    return transform.in_clusters(independent.equation, x, x, worth, n + ratio * n - 2)


TWO_OR_MORE = {ratio * n >= 2: "The second group needs at least 2 clusters"}
fewest = Min(n, ratio * n, evaluate=False)

cluster_means = Formula(
    "cluster_means",
    title="Cluster trial of two means",
    test=ROBUST.format("means"),
    place=Place(
        places.MEASUREMENT,
        "Two means, by pens, schools or clinics: cluster trial",
        places.COMPARE,
        kind=places.CLUSTERS,
        example="Pens of piglets get one of two diets, and each piglet is weighed",
        signs=("clusters", "clusters two_groups"),
    ),
    equation=_parallel(means.two_sample_t),
    variables=[
        clusters_each,
        power,
        between_groups,
        sd.but(
            meaning="total standard deviation, within and between clusters",
            same_as=sd,
            phrase="a total standard deviation of {x:units}",
        ),
        m,
        icc,
        cv,
        alpha,
        sides,
        ratio,
    ],
    unit="clusters",
    groups=("group 1", "group 2"),
    members={"subjects": m},
    no_effect=Eq(delta, 0),
    limits=TWO_OR_MORE,
    checks={fewest < 50 * cv**2: MORE_CLUSTERS},
    restatements=[restatements.two_means],
    says=[ITS_EFFECT, MIXED_MODEL],
    refuses={"clusters": _COUNTED},
    assumptions=[WHOLE_CLUSTERS, "Cluster means are roughly normal, with one SD.", UNEQUAL],
    source="Eldridge SM, Ashby D, Kerry S. Int J Epidemiol 2006;35:1292-300",
    example={"delta": 0.1, "sd": 0.2, "cluster_size": 12, "icc": 0.1, "power": 0.8},
    simulation=clusters.means,
    estimate=estimates.TWO_MEANS,
    known_as=[
        "power twomeans, cluster",
        "cluster randomised",
        "design effect",
        "cluster RCT",
        "cRCT",
        "group-randomised trial",
        "intracluster correlation",
        "multilevel trial",
    ],
)

# What a group is worth in independent subjects with the rarer outcome.
rarer = fewest * m / design_effect * Min(p1 * (1 - p1), p2 * (1 - p2), evaluate=False)

cluster_proportions = Formula(
    "cluster_proportions",
    title="Cluster trial of two proportions",
    test=ROBUST.format("proportions"),
    place=Place(
        places.YES_OR_NO,
        "Two proportions, by pens, schools or clinics: cluster trial",
        places.COMPARE,
        kind=places.CLUSTERS,
        example="Villages get bed nets or none, and each child is tested for malaria",
        signs=("clusters", "clusters two_groups"),
    ),
    equation=_parallel(proportions.two_proportions_unpooled),
    variables=[clusters_each, power, p1, p2, m, icc, cv, alpha, sides, ratio],
    unit="clusters",
    groups=("group 1", "group 2"),
    members={"subjects": m},
    no_effect=Eq(p2, p1),
    limits=TWO_OR_MORE,
    checks={
        rarer < 30: MORE_CLUSTERS,
        fewest < 6 + 50 * cv**2 + 10 * abs(log(ratio)): MORE_CLUSTERS,
    },
    restatements=restatements.two_proportions,
    says=[ITS_EFFECT, MIXED_MODEL],
    refuses={"clusters": _COUNTED},
    assumptions=[
        WHOLE_CLUSTERS,
        "Both groups have the same ICC, and cluster proportions are roughly normal.",
        UNEQUAL,
        advice(
            "Programs that use z in the place of t ask for about one cluster fewer in each group."
        ),
    ],
    source="Donner A, Klar N. Design and Analysis of Cluster Randomization Trials, 2000",
    example={"p1": 0.3, "p2": 0.2, "cluster_size": 30, "icc": 0.02, "power": 0.8},
    simulation=clusters.proportions,
    estimate=estimates.TWO_PROPORTIONS,
    known_as=["power twoproportions, cluster", "cluster randomised"],
)
