"""Stepped wedges, whose clusters take up the treatment in turn. Here n counts clusters."""

from sympy import Eq, Interval, oo, sqrt

from ..simulation import clusters
from ..symbols import (
    NEAR_TAIL,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    alpha,
    delta,
    limitation,
    method,
    n,
    part,
    places,
    power,
    restate,
    restatements,
    sd,
    sides,
    z_alpha,
)
from .clusters import MORE_CLUSTERS, icc, m

steps = Variable(
    "steps",
    "S",
    "number of steps",
    domain=Interval(2, 100),
    slider=(2, 10),
    whole=True,
    phrase="{x:step(s)}",
)
tau = Variable(
    "sd_between",
    r"\tau",
    "standard deviation between clusters",
    domain=Interval(0, oo),
    slider=(0, 1),
    monotone=True,
    phrase="a standard deviation of {x:units} between {clusters}",
)
each_period = m.but(
    meaning="subjects per cluster in each period",
    whole=True,
    counted=False,
    phrase="{x} {subjects} per cluster in each period",
)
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
    place=Place(
        places.MEASUREMENT,
        "Clusters that switch in turn: stepped wedge",
        places.COMPARE,
        kind=places.CLUSTERS,
        example="Wards take up a new routine one after another",
        signs=("in_turn", "in_turn clusters"),
    ),
    equation=Eq(power, Phi(abs(delta) / sqrt(variance) - z_alpha)),
    variables=[
        n.but(meaning="clusters that switch at each step", slider=(1, 20)),
        power,
        delta.but(
            meaning="effect of the treatment",
            same_as=delta,
            phrase="a treatment effect on {outcome:the mean} of {x:units}",
        ),
        sd.but(
            meaning="standard deviation within clusters",
            phrase="a standard deviation of {x:units} within {clusters}",
        ),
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
            "Each cluster has {cluster_size} new {subjects} in each of {periods} periods.",
            {"periods": steps + 1},
        ),
    ],
    refuses={
        "clusters": "Its n already counts clusters, and it has its own cluster size and ICC",
        "interim looks": "Its clusters all run at once, so no look can see a share of them",
    },
    assumptions=[
        method(
            "Every cluster starts untreated, and the same number switch to the "
            "treatment at each step."
        ),
        (
            "A cluster's own level and the treatment's "
            "effect stay the same throughout; if either drifts, the power is lower."
        ),
        limitation(
            "The variances are taken as known, which is optimistic for under about 10 clusters."
        ),
        NEAR_TAIL,
    ],
    source="Hussey MA, Hughes JP. Contemp Clin Trials 2007;28:182-91",
    example={"delta": 0.25, "sd_between": 0.3, "steps": 5, "cluster_size": 20, "power": 0.8},
    simulation=clusters.wedge,
    estimate=Estimate("estimated effect of the treatment", delta),
    known_as=["stepped wedge", "SW-CRT"],
)
