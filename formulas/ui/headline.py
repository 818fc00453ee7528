"""The answer as it stands at the top of the explorer, with what someone would ask next."""

import contextlib
import math
from dataclasses import replace

from ..catalog import places
from ..core.declaration.allocation import TOTAL
from ..core.display import language, words
from ..core.errors import FormulaError
from ..core.solution import Solution
from ..core.text.document import Block, Text
from ..core.text.numbers import number, percent
from ..scenario import Scenario
from .questions import effect_of

USUAL_POWER = 0.8


def headline(scenario: Scenario, plan: Solution) -> list[Block]:
    """A caution qualifies the answer, so it stands beside it."""
    enrolment, said = plan.enrolment, words.answer(plan.enrolment)
    if plan.sizes != enrolment.result.sizes and enrolment.result.plan.is_size:
        # The sentences work towards the number to enrol, which must not be left for last.
        enrol = f"Enrol {'up to ' * bool(plan.interim)}{language.enrolled(enrolment)}."
        blocks: list[Block] = [Text(enrol, "answer"), Text(said)]
    else:
        blocks = [Text(" ".join([*_detectable(plan), said, *_in_points(plan)]), "answer")]
    return blocks + [Text(note, "note") for note in (*plan.cautions, *remarks(scenario, plan))]


def remarks(scenario: Scenario, plan: Solution) -> list[str]:
    return [*_low_target(scenario), *_verdict(scenario, plan), *_if_that_is_all(scenario, plan)]


def lesser_notes(plan: Solution) -> list[str]:
    result = plan.enrolment.result
    said = [note for note in plan.notes if note not in plan.cautions]
    others = [root for root in plan.roots if root != plan.value]
    if result.plan.two_directions and len(others) == 1:
        other = f"{plan.formula.quantities[plan.unknown].text} = {number(others[0])}"
        said = [f"In the other direction it is {other}." if "(direction=" in x else x for x in said]
    if plan.sizes != result.sizes:
        said.append("The plots and tables leave out dropout, clusters and interim looks.")
    return said


def _detectable(plan: Solution) -> list[str]:
    formula, terms = plan.formula, plan.enrolment.result.question.terms
    has_margins = formula.estimate and formula.estimate.margins
    if plan.unknown != effect_of(terms) or has_margins or not formula.goal.is_power:
        return []
    found = f"{terms.variables[plan.unknown].text} = {number(plan.value)}"
    return [f"The smallest effect that you can detect with that power is {found}."]


def _in_points(plan: Solution) -> list[str]:
    goal, place = plan.formula.goal, plan.formula.place
    if goal.is_margin and not goal.relative and place and place.outcome == places.YES_OR_NO:
        return [f"The margin is ±{100 * plan.enrolment.achieved:.3g} percentage points."]
    return []


def _low_target(scenario: Scenario) -> list[str]:
    power = scenario.inputs.get("power", 1)
    if not scenario.formula.goal.is_power or _is_usual(power):
        return []
    return [f"This aims at a power of {_per_cent(power)}, below the usual {USUAL_POWER:.0%}."]


def _is_usual(power: float) -> bool:
    return power >= USUAL_POWER * (1 - 1e-9)


def _verdict(scenario: Scenario, plan: Solution) -> list[str]:
    """On a power that was asked for. A caution, clusters or looks put a good one in doubt."""
    if plan.unknown != "power" or plan.power is None:
        return []
    power = plan.enrolment.result.achieved
    lead, usual = f"A power of {_per_cent(power)}", f"the usual {USUAL_POWER:.0%}"
    if _is_usual(power):
        sure = plan.enrolment.is_independent and not (plan.cautions or plan.interim)
        return [f"{lead} reaches {usual}."] * sure
    said = f"{lead} falls short of {usual}."
    result = plan.enrolment.result
    sized = result.question.terms.behind(["n"])
    size = next((name for name in sized if plan.formula.quantities[name].counted), "n")
    inputs = {name: x for name, x in scenario.inputs.items() if name != size}
    if (turned := result.question.terms.turned) is not None:
        # More subjects must bring more events, at the same rate.
        inputs = {name: x for name, x in inputs.items() if name not in turned.quantities}
        inputs |= {name: result.values[name] for name in turned.replaces}
    wanted = replace(scenario, unknown="n", inputs=inputs | {"power": USUAL_POWER})
    with contextlib.suppress(FormulaError):
        if not (enough := wanted.planned(wanted.solve())).cautions:
            most = "up to " * bool(enough.interim)
            said += f" For that, enrol {most}{language.enrolled(enough.enrolment)}."
            said = " ".join([said, *words.counted(enough.enrolment, "That is to see")])
    return [said]


def _per_cent(power: float) -> str:
    """0.7996 must not read as 80%."""
    return (
        number(power, apart_from=USUAL_POWER)
        if percent(power) == percent(USUAL_POWER)
        else percent(power)
    )


def _if_that_is_all(scenario: Scenario, plan: Solution) -> list[str]:
    """An allowance keeps the power of the size that was given, which may be all there is."""
    size = next((name for name in (TOTAL, "n") if name in scenario.inputs), None)
    if size is None or plan.enrolment.result.plan.is_size or not scenario.allowances:
        return []
    if "cluster_size" in scenario.allowances:
        return [
            "Your size is taken as that of independent subjects, and raised to make up for the "
            f"clusters. For a given number of clusters, choose the design “{places.CLUSTERS}”."
        ]
    if set(scenario.allowances) != {"dropout"}:
        return []
    given = scenario.inputs[size]
    left = math.floor(given * (1 - scenario.allowances["dropout"]) + 1e-9)
    said = (
        f"Your {number(given)} is taken as the number who finish. If it is all that you can enrol"
    )
    try:
        smaller = replace(scenario, inputs=scenario.inputs | {size: left}).solve()
    except FormulaError as error:
        return [f"{said}, {number(left)} are left. {error}"]
    found = " ".join([words.answer(smaller.enrolment), *smaller.cautions])
    return [f"{said}, {number(left)} are left. {found}"]
