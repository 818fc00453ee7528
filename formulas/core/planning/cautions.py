"""The cautions of an answer: those that a formula declares, and those that a check finds."""

from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..numeric.cells import Cells, Values, take
from ..solving.model import Model
from ..solving.single import Result
from ..trials.reality import Clustering, alpha_of, shortfall
from ..trials.study import Study
from .enrolment import ClusterTrial, Enrolment

MOST_CHECKED_ROWS = 1000


@np.errstate(all="ignore")
def cautions_of(plan: Enrolment) -> tuple[str, ...]:
    model, values = plan.result.model, plan.result.at_sizes
    found = [f"{condition.reason}." for condition in model.cautions if condition.holds(values)]
    if (trial := plan.cluster_trial) is not None:
        found += _of_clusters(trial)
    else:
        tail = "" if plan.is_independent else " (Checked before the design effect.)"
        found += [caution + tail for caution in checked(plan.result)]
    return tuple(dict.fromkeys(found))


def checked(result: Result) -> list[str]:
    study, values = result.formula.simulation, result.at_sizes
    advice = next((check.reason for check in result.model.checks if check.holds(values)), None)
    if study is None or advice is None:
        return []
    values = result.question.terms.mirrored(values)
    return _against(study, values, sum(result.sizes), result.achieved, advice)


def _of_clusters(trial: ClusterTrial) -> list[str]:
    """With many clusters their means are as good as normal, which takes longest for an interval
    about a rare proportion."""
    study, values, clusters, achieved, clustering = trial
    if min(clusters) > (50 if study.continuous else 1000 if study.precision else 200):
        return []
    advice = "Use more, smaller clusters, and choose their number by simulation"
    if study.precision:
        advice = "Use more, smaller clusters, or a t interval on the logit scale, which is wider"
    return _against(study, values, sum(clusters), achieved, advice, clustering)


def _against(
    study: Study,
    values: Values,
    total: int,
    achieved: float,
    advice: str,
    clustering: Clustering | None = None,
) -> list[str]:
    """A caution if the study's real analysis falls short of the claim."""
    measure, claimed = _claim(study, values, achieved)
    scenario = tuple((name, float(x)) for name, x in values.items() if not isinstance(x, tuple))
    found = _findings(study, scenario, total, measure, claimed, clustering)
    return [f"{found} {advice}."] if found else []


def cautions_by_row(model: Model, values: Values, totals: Cells, achieved: Cells) -> Cells:
    """The cautions of each row of a table, as one string."""
    said = np.full(len(totals), "", dtype=object)
    for condition in model.cautions:
        said[np.broadcast_to(condition.holds(values), said.shape)] += f" {condition.reason}."
    mirrored = model.terms.mirrored(values)
    waiting, budget = np.full(len(totals), True), MOST_CHECKED_ROWS
    for check in model.checks:
        study, rows = model.formula.simulation, np.flatnonzero(waiting & check.holds(values))
        assert study is not None
        for row in rows[:budget]:
            found = _against(
                study,
                take(mirrored, row),
                int(min(totals[row], 1e300)),
                achieved[row],
                check.reason,
            )
            said[row] += "".join(f" {caution}" for caution in found)
        said[rows[budget:]] += (
            f" Not checked: the formula may overstate here, and a table checks only "
            f"{MOST_CHECKED_ROWS:,} rows against the real analysis."
        )
        waiting[rows], budget = False, max(budget - len(rows), 0)
    noted = said != ""
    said[noted] = [text.lstrip() for text in said[noted]]
    return said


def _claim(study: Study, values: Values, achieved: float) -> tuple[str, float]:
    return ("coverage", 1 - alpha_of(values)) if study.precision else ("power", float(achieved))


@lru_cache(maxsize=4096)
def _findings(
    study: Study,
    scenario: tuple[tuple[str, float], ...],
    total: int,
    measure: str,
    claimed: float,
    clustering: Clustering | None,
) -> str:
    values = dict(scenario)
    try:
        found = study.reality(values, total, claimed, clustering)
    except InputError as error:
        return f"The formula's {measure} cannot be checked here. {error}"
    return shortfall(found, measure, claimed, alpha_of(values))
