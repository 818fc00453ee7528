"""Run the simulation that stands nearest to a plan, and say what of the plan it leaves out."""

from typing import Any

from ..errors import FormulaError
from ..text.numbers import number
from ..trials.result import Simulation
from .enrolment import Enrolment


def simulate(plan: Enrolment, **options: Any) -> Simulation:
    result = plan.result
    study, allocation = result.formula.simulation, result.formula.allocation
    if study is None:
        raise FormulaError(
            f"{result.formula.name} has no simulation. If it describes the same test as a "
            "catalogue formula, define it with simulation=that_formula.simulation."
        )
    if (in_looks := plan.looks_trial) is not None:
        study, values, interim = in_looks
        note = f"Each study had {len(interim.sizes)} looks, and stopped at the first to reject."
        if interim.futility_boundaries:
            note += " Futile ones stopped too, which keeps the type I error below α."
        return study.simulate(
            values, plan.stages[0], interim.power, looks=interim.looks, note=note, **options
        )
    no_looks = " This does not simulate the interim looks." if plan.looks else ""
    if (trial := plan.cluster_trial) is not None:
        study, values, clusters, claimed, clustering = trial
        note = (
            f"Each study had {allocation.phrase(clusters, 'clusters')}, of "
            f"{number(clustering.size)} on average, with an ICC of {number(clustering.icc)}."
            f"{no_looks}"
        )
        return study.simulate(
            values, clusters, claimed, clustering=clustering, note=note, **options
        )
    note = ""
    if not plan.is_independent:
        note = (
            f"This does not simulate the {'clusters' if plan.is_clustered else 'design effect'}. "
            f"It checks the study of independent {allocation.unit} that the allowance starts "
            f"from: {allocation.phrase(result.sizes)}."
        )
    elif result.whole.spare:
        note = f"Each simulated group had {number(result.whole.n)}, as the smallest of yours does."
    note = (note + no_looks).strip()
    claimed, values = float(result.achieved), result.question.terms.mirrored(result.at_sizes)
    return study.simulate(values, result.sizes, claimed, note=note, **options)
