"""Interim looks in sentences, and as a table of when to stop."""

from ..numeric.cells import round_up
from ..planning.enrolment import Enrolment
from ..planning.looks import BOUNDARIES
from ..text.document import Block, Math, Table, Text
from ..text.numbers import listed, number
from .language import counts, study


def _information(plan: Enrolment) -> tuple[str, list[int]]:
    """What the looks are evenly spaced in, and how much of it each has."""
    assert plan.interim is not None
    if found := counts(plan):
        name, last = next(iter(found.items()))
        return name, [int(round_up(look.share * last)) for look in plan.interim.looks]
    return f"{plan.result.formula.unit} in all", [*map(sum, plan.interim.sizes)]


def sentences(plan: Enrolment, in_full: bool) -> list[str]:
    """in_full: with each look's size and level, for a text that has no table."""
    if (interim := plan.interim) is None:
        return []
    name, amounts = _information(plan)
    said = [
        f"With {len(amounts)} evenly spaced looks and {BOUNDARIES[interim.boundary][0]}'s "
        f"boundary, the unrounded size is multiplied by {number(interim.factor, 5)}, to at most "
        f"{study(plan, plan.stages[0])}.",
        f"That gives {plan.result.formula.goal.phrase(interim.power)}.",
    ]
    if in_full:
        levels = listed([number(level, 3) for level in interim.levels])
        said.append(
            f"The looks come after {listed([*map(number, amounts)])} {name}, and the study stops "
            f"at the first whose p-value is at most, in turn, {levels}."
        )
    stated, null = (round(x * amounts[-1]) for x in (interim.expected, interim.expected_under_null))
    return [
        *said,
        f"On average it stops after {number(stated)} {name} if the assumptions hold, and after "
        f"{number(null)} under the null hypothesis.",
    ]


def table(plan: Enrolment) -> list[Block]:
    if (interim := plan.interim) is None:
        return []
    name, amounts = _information(plan)
    rows: list[list[str | Math]] = [
        [str(place), number(amount), number(z, 5), number(level, 3)]
        for place, (amount, z, level) in enumerate(
            zip(amounts, interim.boundaries, interim.levels, strict=True), 1
        )
    ]
    return [
        Text("Allowance for interim looks", "heading"),
        Text(
            "The boundary is raised until the chance of a false alarm at any look is α, and then "
            "the size until the power is kept. For a t test, go by the p-value."
        ),
        Table(["Look", name.capitalize(), "Stop if z is past", "That is, p at most"], rows),
    ]
