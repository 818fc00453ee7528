"""The answer as it stands at the top of the explorer."""

from ..core.display import language, words
from ..core.solution import Solution
from ..core.text.document import Block, Text

USUAL_POWER = 0.8


def headline(plan: Solution) -> list[Block]:
    """A caution qualifies the answer, so it stands beside it."""
    enrolment, said = plan.enrolment, words.answer(plan.enrolment)
    blocks: list[Block] = [Text(f"{said}{_verdict(plan)}", "answer")]
    if plan.sizes != enrolment.result.sizes and enrolment.result.plan.is_size:
        # The sentences work towards the number to enrol, which must not be left for last.
        enrol = f"Enrol {'up to ' * bool(plan.interim)}{language.enrolled(enrolment)}."
        blocks = [Text(enrol, "answer"), Text(said)]
    return blocks + [Text(caution, "note") for caution in plan.cautions]


def _verdict(plan: Solution) -> str:
    """On a power that was asked for. A caution puts a favourable one in doubt."""
    if plan.unknown != "power" or plan.power is None:
        return ""
    if plan.power < USUAL_POWER:
        return f" That falls short of the usual {USUAL_POWER:.0%}."
    plain = plan.sizes == plan.enrolment.result.sizes and not plan.cautions
    return f" That reaches the usual {USUAL_POWER:.0%}." if plain else ""
