"""Stepped wedges, whose clusters take up the treatment in turn. Here n counts clusters."""

from dataclasses import replace
from typing import Any

from sympy import Expr, Interval, Min, oo, sqrt

from ..simulation import wedges
from ..symbols import (
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    alpha,
    delta,
    estimates,
    limitation,
    method,
    n,
    nameable,
    p1,
    p2,
    part,
    places,
    power,
    restate,
    restatements,
    sd,
    sides,
    z_alpha,
)
from . import clusters as parallel
from .clusters import COUNTED, MORE_CLUSTERS, icc, m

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
cac = parallel.cac.but(
    default=1,
    slider=(0.5, 1),
    monotone=False,
    left_out=limitation(
        "A cluster's own level is taken never to change (an autocorrelation of 1), which "
        "flatters most trials."
    ),
)
per_step = n.but(meaning="clusters that switch at each step", slider=(1, 20))


def _power(effect: Expr | Variable, within: Expr, between: Expr) -> Eq:
    """From the variances within and between clusters in one period."""
    v = part(
        "v",
        "v",
        within / each_period + (1 - cac) * between,
        "variance of a cluster's mean that is new in each period",
    )
    u = part("u", "u", cac * between, "variance of a cluster's lasting level")
    # Hussey and Hughes' variance, with their sums over the treatment matrix worked out.
    variance = part(
        "variance",
        "V",
        6 * v * (v + (steps + 1) * u) / (n * (steps**2 - 1) * (v + (1 + steps / 2) * u)),
        "variance of the estimated effect",
    )
    return Eq(power, Phi(abs(effect) / sqrt(variance) - z_alpha))


def _place(outcome: str, compared: str, example: str) -> Place:
    return Place(
        outcome,
        f"{compared}, in clusters that switch in turn: stepped wedge",
        places.COMPARE,
        kind=places.CLUSTERS,
        example=example,
        signs=("in_turn", "in_turn clusters"),
    )


def _wedge(name: str, *assumptions: str, **described: Any) -> Formula:
    return Formula(
        name,
        unit="clusters",
        per="step",
        members={"subjects": each_period * (steps + 1)},
        says=[
            Sentence(
                "Each cluster has {cluster_size} new {subjects} in each of {periods} periods.",
                {"periods": steps + 1},
            ),
            Sentence(
                "The model also has a random effect for each cluster in each period.", when=cac < 1
            ),
        ],
        refuses={
            "clusters": COUNTED,
            "interim looks": "Its clusters all run at once, so no look can see a share of them",
        },
        assumptions=[
            method(
                "Every cluster starts untreated, and the same number switch to the "
                "treatment at each step."
            ),
            "The treatment's effect stays the same throughout, and a cluster's levels are as alike "
            "in distant periods as in near ones.",
            *assumptions,
            limitation(
                "The variances are taken as known, which is optimistic for under about 10 clusters."
            ),
            NEAR_TAIL,
        ],
        source="Hussey MA, Hughes JP. Contemp Clin Trials 2007;28:182-91; Hooper R, Teerenstra S, "
        "de Hoop E, Eldridge S. Statistics in Medicine 2016;35:4718-28",
        **described,
    )


FEW = {n * steps < 12: MORE_CLUSTERS, n * steps**2 * each_period < 100: MORE_CLUSTERS}
by_icc = Restatement(
    restate(tau, sd * sqrt(icc / (1 - icc))), quantities=[icc], example={"icc": 0.05}, label="ICC"
)

stepped_wedge = _wedge(
    "stepped_wedge",
    title="Stepped-wedge trial (Hussey and Hughes)",
    test="a Wald test in a mixed model with fixed periods and random clusters",
    place=_place(places.MEASUREMENT, "Means", "Wards take up a new routine one after another"),
    equation=_power(delta, sd**2, tau**2),
    variables=[
        per_step,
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
        cac.but(extra=True),
    ],
    no_effect=Eq(delta, 0),
    checks=FEW,
    restatements=[restatements.two_means, by_icc],
    example={"delta": 0.25, "sd_between": 0.3, "steps": 5, "cluster_size": 20, "power": 0.8},
    simulation=wedges.means,
    estimate=Estimate("estimated effect of the treatment", delta),
    known_as=["stepped wedge", "SW-CRT"],
)

before = p1.but(
    meaning=nameable("{outcome:proportion} without the treatment"),
    same_as=p1,
    phrase="a proportion of {x:%} without the treatment",
)
after = p2.but(
    meaning=nameable("{outcome:proportion} with the treatment"),
    same_as=p2,
    phrase="a proportion of {x:%} with the treatment",
)
spread = part(
    "total_variance",
    r"\sigma^2",
    (p1 * (1 - p1) + p2 * (1 - p2)) / 2,
    "total variance of one subject's outcome",
)
rarer = Min(p1 * (1 - p1), p2 * (1 - p2), evaluate=False)

stepped_wedge_proportions = _wedge(
    "stepped_wedge_proportions",
    "The proportions are compared as a difference, and have no trend in time.",
    title="Stepped-wedge trial of proportions (Hussey and Hughes)",
    test="a Wald test in a linear mixed model with fixed periods and random clusters",
    place=_place(
        places.YES_OR_NO,
        "Proportions",
        "Hospitals adopt a checklist in turn, and infections are counted",
    ),
    equation=_power(p2 - p1, (1 - icc) * spread, icc * spread),
    variables=[
        per_step,
        power,
        before,
        after,
        icc.but(monotone=False),
        cac,
        steps,
        each_period,
        alpha,
        sides,
    ],
    no_effect=Eq(p2, p1),
    checks=FEW | {n * steps * each_period * rarer < 40: MORE_CLUSTERS},
    restatements=restatements.two_proportions,
    example={
        "p1": 0.3,
        "p2": 0.22,
        "icc": 0.03,
        "cac": 0.8,
        "steps": 5,
        "cluster_size": 20,
        "power": 0.8,
    },
    simulation=wedges.proportions,
    estimate=replace(
        estimates.TWO_PROPORTIONS,
        aim="to detect a change in {outcome:the proportion} from {p1:%} to {p2:%}",
    ),
    known_as=["binary stepped wedge", "swPwr"],
)
