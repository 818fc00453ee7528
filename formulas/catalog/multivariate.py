"""Several responses at once: Hotelling's T² and MANOVA."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, Interval, Min, oo, sqrt

from ..simulation import multivariate
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    LENGTH,
    Eq,
    Formula,
    Place,
    Restatement,
    Variable,
    advice,
    alpha,
    correlation_of,
    effect_df,
    error_df,
    f_test_power,
    groups,
    how_many,
    limitation,
    n,
    n_each,
    n_first_from_two,
    n_from_two,
    n_second,
    over_items,
    part,
    passage,
    places,
    power,
    ratio,
    restate,
    restatements,
    sources,
    with_allowances,
)
from .several_groups import TOO_MANY_DF, cells, df, n_a_cell

p = how_many("responses", "p", "number of responses", phrase="{x:response variable(s)}")
distance = Variable(
    "distance",
    r"\Delta",
    "Mahalanobis distance between the means",
    slider=(0.1, 3),
    monotone=True,
    phrase="a Mahalanobis distance of {x} between the means",
)
JOINTLY_NORMAL = "The responses are jointly normal, with one covariance matrix."
TOO_FEW = "The subjects must outnumber the groups by at least the number of responses"

_each = Variable(
    "differences",
    "d_i",
    "the difference in each of K responses",
    domain=(-oo, oo),
    phrase="differences in the responses of {x:units}",
)
_sd = Variable(
    "sd",
    r"\sigma",
    "standard deviation of each response",
    monotone=True,
    phrase="a standard deviation of {x:units} for each response",
)
_r = correlation_of(
    "r",
    "r",
    "correlation between any two responses",
    phrase="a correlation of {x} between any two responses",
).but(domain=Interval.Ropen(0, 1), slider=(0, 0.9))
_average = Variable("average", r"\bar{d}", "mean of the differences", domain=(-oo, oo))
_spread = Variable("spread", "v", "their variance", domain=Interval(0, oo))
_squared = _spread / (1 - _r) + _average**2 / (1 + (p - 1) * _r)
differences = Restatement(
    [
        restate(p, LENGTH),
        restate(_average, over_items(_each.symbol) / LENGTH),
        restate(_spread, over_items((_each - _average) ** 2) / LENGTH),
        restate(distance, sqrt(p * _squared) / _sd),
    ],
    quantities=[_each, _sd, _r],
    steps=[_average, _spread],
    lists=[_each],
    example={"differences": [2, 1, 0], "sd": 4, "r": 0.3},
    assumption="The responses share one standard deviation and one correlation.",
)

hotelling_one_sample = Formula(
    "hotelling_one_sample",
    title="Hotelling's T² for one sample or pairs",
    test="Hotelling's one-sample T² test",
    place=Place(
        places.MEASUREMENTS,
        "Several means against values, or in pairs: Hotelling's T²",
        places.COMPARE,
        kind=places.ONE_GROUP,
        example="Three blood lipids, together, before and after a diet",
        signs=("against_value", "pairs"),
    ),
    equation=Eq(power, f_test_power(p.symbol, error_df(n - p), n * distance**2)),
    variables=[n_from_two, power, distance, p, alpha],
    limits={n >= p + 1: TOO_FEW},
    restatements=[differences],
    assumptions=[INDEPENDENT, JOINTLY_NORMAL],
    source=sources.FAUL_2007,
    example={"distance": 0.5, "responses": 3, "power": 0.8},
    simulation=multivariate.hotelling,
    known_as=["Hotelling's T²: One group mean vector", "paired Hotelling"],
    in_clusters=with_allowances.OF_EVERY_RESPONSE,
)

everyone = part("everyone", "N", n + n_second, "subjects in both groups")

hotelling_two_sample = Formula(
    "hotelling_two_sample",
    title="Hotelling's T² for two groups",
    test="Hotelling's two-sample T² test",
    place=Place(
        places.MEASUREMENTS,
        "Several means in two groups: Hotelling's T²",
        places.COMPARE,
        kind=places.TWO_GROUPS,
        example="Four gait measures, together, in patients and controls",
        signs=("two_groups",),
        common=True,
    ),
    equation=Eq(
        power,
        f_test_power(p.symbol, error_df(everyone - p - 1), distance**2 / (1 / n + 1 / n_second)),
    ),
    variables=[n_first_from_two, power, distance, p, ratio, alpha],
    limits={n * (1 + ratio) >= p + 2: TOO_FEW},
    restatements=[differences],
    assumptions=[INDEPENDENT, JOINTLY_NORMAL],
    source=sources.FAUL_2007,
    example=hotelling_one_sample.example,
    simulation=multivariate.hotelling,
    known_as=[
        "Hotelling's T²: Two group mean vectors",
        "Hotelling's T²",
        "Mahalanobis distance",
        "multivariate t test",
    ],
    in_clusters=with_allowances.OF_EVERY_RESPONSE,
)

f2 = Variable(
    "f2",
    "f^2",
    "Pillai's effect size f²(V)",
    slider=(0.01, 0.5),
    monotone=True,
    phrase="an effect size (Pillai's f²(V)) of {x}",
)
eta2 = restatements.share_explained(
    "eta2", r"\eta^2", "multivariate partial η², V/g", phrase="a multivariate partial η² of {x}"
)
_trace = Variable(
    "pillai",
    "V",
    "Pillai's trace",
    slider=(0.01, 0.9),
    monotone=True,
    phrase="a Pillai's trace of {x}",
)
PILLAI = passage(
    limitation("Pillai's F is approximate unless the effect or the responses have one dimension."),
    "The effect is spread evenly over its dimensions.",
)
SOURCE = f"O'Brien and Shieh's method, as in {sources.FAUL_2007}"


def rank(responses: Expr, effect: Expr) -> Expr:
    return part("rank", "g", Min(responses, effect, evaluate=False), "dimensions of the effect")


def pillai_power(responses: Expr, effect: Expr, size: Expr) -> Expr:
    g = rank(responses, effect)
    bottom = error_df(g * (groups * (n - 1) - responses + g))
    return f_test_power(effect_df(responses * effect), bottom, groups * n * g * size)


def pillai_checks(responses: Expr, effect: Expr, size: Expr) -> dict[Expr, str]:
    approximate = Min(responses, effect, evaluate=False) - 1
    return {
        approximate * (size - 0.1) > 0: BY_SIMULATION,
        approximate * (30 + 3 * responses * effect - groups * (n - 1)) > 0: BY_SIMULATION,
    }


def pillai_terms(variable: Variable, of_f2: Callable[[Expr], Expr], g: Expr) -> list[Restatement]:
    return [
        Restatement(
            restate(variable, of_f2(_trace / (g - _trace))),
            quantities=[_trace],
            example={"pillai": 0.1},
            assumption=advice(
                "Here g is the lesser of the effect's df and the number of responses."
            ),
        ),
        Restatement(
            restate(variable, of_f2(eta2 / (1 - eta2))), quantities=[eta2], example={"eta2": 0.06}
        ),
    ]


def _manova(name: str, effect: Expr, **described: Any) -> Formula:
    return Formula(
        name,
        equation=Eq(power, pillai_power(p.symbol, effect, f2.symbol)),
        limits={groups * (n - 1) >= p: TOO_FEW, **described.pop("limits", {})},
        checks=pillai_checks(p.symbol, effect, f2.symbol),
        restatements=pillai_terms(f2, lambda size: size, rank(p.symbol, effect)),
        assumptions=[INDEPENDENT, JOINTLY_NORMAL, advice("The groups are equal in size."), PILLAI],
        source=SOURCE,
        simulation=multivariate.manova,
        in_clusters=with_allowances.OF_EVERY_RESPONSE,
        **described,
    )


manova = _manova(
    "manova",
    groups - 1,
    title="One-way MANOVA (Pillai's trace)",
    test="Pillai's test in a one-way MANOVA",
    place=Place(
        places.MEASUREMENTS,
        "Several means in three or more groups: one-way MANOVA",
        places.COMPARE,
        kind=places.SEVERAL_GROUPS,
        example="Three test scores, together, under four teaching methods",
        signs=("several_groups",),
        common=True,
    ),
    variables=[n_each, power, f2, groups, p, alpha],
    example={"f2": 0.0625, "groups": 3, "responses": 3, "power": 0.8},
    known_as=[
        "MANOVA: Global effects",
        "MANOVA",
        "multivariate analysis of variance",
        "Wilks' lambda",
    ],
)

manova_effect = _manova(
    "manova_effect",
    df.symbol,
    title="One effect in a factorial MANOVA (Pillai's trace)",
    test="Pillai's test of one effect in a factorial MANOVA",
    place=Place(
        places.MEASUREMENTS,
        "Several means with crossed factors: factorial MANOVA",
        places.COMPARE,
        kind=places.SEVERAL_GROUPS,
        example="Breed by diet, on three measures of meat quality",
        signs=("factors", "several_groups factors"),
    ),
    variables=[n_a_cell, power, f2, df, cells, p, alpha],
    per="cell",
    limits={df <= groups - 1: TOO_MANY_DF},
    example={"f2": 0.05, "df": 3, "groups": 8, "responses": 4, "power": 0.8},
    known_as=["MANOVA: Special effects and interactions", "two-way MANOVA"],
)
