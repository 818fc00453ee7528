"""Counts of events over a period, such as attacks a year or cases per cow-month."""

from sympy import Expr, Interval, Min, log, oo, sqrt

from ..simulation import rates
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    alpha,
    n,
    n_first,
    n_second,
    part,
    places,
    power,
    ratio,
    ratio_of,
    restate,
    sides,
    sources,
    z_alpha,
    z_power,
)

rate1 = Variable(
    "rate1",
    r"\lambda_1",
    "events per unit of time in group 1",
    slider=(0.1, 5),
    phrase="an event rate of {x} per unit of time for {group1}",
)
rate2 = rate1.but(
    name="rate2",
    latex=r"\lambda_2",
    meaning="events per unit of time in group 2",
    phrase="an event rate of {x} per unit of time for {group2}",
)
t = Variable(
    "exposure",
    "t",
    "time for which each subject is followed",
    slider=(0.25, 5),
    monotone=True,
    phrase="follow-up for {x:unit(s)} of time",
)
kappa = Variable(
    "dispersion",
    r"\kappa",
    "dispersion: a count's variance is μ + κμ²",
    domain=Interval(0, oo),
    default=0,
    slider=(0, 2),
    monotone=True,
    phrase="a dispersion of κ = {x} (so that a count with mean μ has variance μ + κμ²)",
)


def _variance(group: int, rate: Variable) -> Expr:
    meaning = f"variance of the log rate in group {group}, for one subject"
    return part(f"v_{group}", f"v_{group}", 1 / (rate * t) + kappa, meaning)


v1, v2 = _variance(1, rate1), _variance(2, rate2)
RR = ratio_of(
    "rate_ratio",
    r"\mathrm{RR}",
    "rate ratio, group 2 over group 1",
    phrase="a rate ratio of {x} ({group2} over {group1})",
)

incidence_rates = Formula(
    "incidence_rates",
    title="Two incidence rates (Poisson or negative binomial)",
    test="a Wald test of the rate ratio",
    place=Place(
        places.COUNT,
        "Two rates of events: Poisson or negative binomial",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Asthma attacks a year on two inhalers",
        signs=("two_groups",),
        common=True,
    ),
    equation=Eq(power, Phi(abs(log(rate2 / rate1)) / sqrt(v1 / n + v2 / n_second) - z_alpha)),
    variables=[n_first, power, rate1, rate2, t, kappa, ratio, alpha, sides],
    no_effect=Eq(rate2, rate1),
    checks={
        Min(n / v1, n_second / v2, evaluate=False) < 60: BY_SIMULATION,
        kappa * (30 - Min(n, n_second, evaluate=False)) > 0: BY_SIMULATION,
    },
    restatements=[
        Restatement(
            restate(rate2, RR * rate1),
            quantities=[RR],
            no_effect=restate(RR, 1),
            example={"rate_ratio": 0.75},
            label="rate ratio",
            instead_of="a rate",
        )
    ],
    says=[
        Sentence("That is by Poisson regression, which allows no dispersion.", when=kappa <= 0),
        Sentence("That is by negative binomial regression.", when=kappa > 0),
    ],
    assumptions=[
        INDEPENDENT,
        "Everyone is followed for the same time, and events come at a steady rate.",
        advice(
            "Dispersion 0 means that all subjects in a group have the same rate, which "
            "is rare. If some are prone to events, leaving it at 0 overstates the "
            "power."
        ),
        NEAR_TAIL,
    ],
    source="Zhu H, Lakkis H. Statistics in Medicine 2014;33:376-87",
    example={"rate1": 1.4, "rate2": 1.05, "exposure": 1, "dispersion": 0.5, "power": 0.8},
    simulation=rates.rates,
    estimate=Estimate("estimated rate ratio", rate2 / rate1, 1, scale="log"),
    known_as=[
        "power_negbin_ratio_2indep",
        "incidence rate ratio",
        "rate ratio",
        "IRR",
        "negative binomial regression",
        "person-years",
        "count data",
    ],
)

known_rate = rate1.but(
    name="rate0",
    latex=r"\lambda_0",
    meaning="reference rate: events per unit of time",
    phrase="a reference rate of {x} per unit of time",
)
true_rate = rate1.but(
    meaning="true rate: events per unit of time",
    phrase="an event rate of {x} per unit of time",
)

one_rate = Formula(
    "one_rate",
    title="One incidence rate against a value (score test)",
    test="a score test of one Poisson rate",
    place=Place(
        places.COUNT,
        "One rate of events against a value: Poisson test",
        places.COMPARE,
        kind=places.ONE_GROUP,
        example="Does our ward have fewer falls a month than the national rate?",
        signs=("against_value",),
    ),
    equation=Eq(
        power,
        z_power((true_rate - known_rate) * sqrt(n * t), sqrt(known_rate), sqrt(true_rate)),
    ),
    variables=[n, power, known_rate, true_rate, t, alpha, sides],
    no_effect=Eq(true_rate, known_rate),
    checks={n * t * Min(known_rate, true_rate, evaluate=False) < 250: BY_SIMULATION},
    assumptions=[
        INDEPENDENT,
        "Everyone has the same steady rate, so that the counts are Poisson.",
        "The reference rate is exact.",
        NEAR_TAIL,
    ],
    source=sources.MACHIN,
    example={"rate0": 0.42, "rate1": 0.29, "exposure": 1.5, "power": 0.8},
    simulation=rates.one_rate,
    estimate=Estimate("estimated rate", true_rate, known_rate),
    known_as=["one-sample Poisson rate", "poisson.test"],
)
