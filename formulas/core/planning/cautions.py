"""The cautions of an answer: those that a formula declares, and those that a check finds."""

from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import InputError
from ..numeric.cells import Cells, Values, take
from ..solving.model import Model
from ..solving.single import Result
from ..text.numbers import listed
from ..trials.reality import Clustering, Look, Reality, alpha_of, shortfall
from ..trials.study import Study
from .enrolment import ClusterTrial, Enrolment

MOST_CHECKED_ROWS = 1000


@np.errstate(all="ignore")
def cautions_of(plan: Enrolment) -> tuple[str, ...]:
    model, values = plan.result.model, plan.result.at_sizes
    found = [f"{condition.reason}." for condition in model.cautions if condition.holds(values)]
    trial, before = plan.cluster_trial, ["the interim looks"] * bool(plan.looks)
    if (of_looks := _of_looks(plan)) is not None:
        return tuple(dict.fromkeys(found + of_looks))
    if trial is None and not plan.is_independent:
        before.insert(0, "the design effect")
    tail = f" (Checked before {listed(before)}.)" if before else ""
    found += [said + tail for said in (_of_clusters(trial) if trial else checked(plan.result))]
    return tuple(dict.fromkeys(found))


def _of_looks(plan: Enrolment) -> list[str] | None:
    """The boundaries are for normal statistics, which the first look is least likely to have.

    None if the looks cannot be simulated, or not quickly.
    """
    if (trial := plan.looks_trial) is None:
        return None
    (study, values, interim), result = trial, plan.result
    first = result.formula.allocation.whole(interim.sizes[0]).into(result.at_sizes)
    if min(interim.sizes[0]) >= 30 and not any(c.holds(first) for c in result.model.checks):
        return []
    total, advice = sum(interim.sizes[-1]), "Use fewer looks, or choose the size by simulation"
    if not study.is_quick(values, total, interim.looks):
        return None
    return _against(study, values, total, interim.power, advice, looks=interim.looks)


def checked(result: Result) -> list[str]:
    study, values = result.formula.simulation, result.at_sizes
    advice = next((check.reason for check in result.model.checks if check.holds(values)), None)
    if study is None or advice is None:
        return []
    values = result.question.terms.mirrored(values)
    return _against(study, values, sum(result.sizes), result.achieved, advice)


def reality_of(result: Result) -> Reality | None:
    """What the real analysis achieves at the whole sizes, as closely as a check can tell."""
    study, values = result.formula.simulation, result.question.terms.mirrored(result.at_sizes)
    # No simulation stops early while the claim is certainty.
    return study.reality(values, sum(result.sizes), claimed=1) if study else None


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
    looks: tuple[Look, ...] = (),
) -> list[str]:
    """A caution if the study's real analysis falls short of the claim."""
    scenario = tuple((k, x if isinstance(x, tuple) else float(x)) for k, x in values.items())
    found = _findings(study, scenario, total, float(achieved), clustering, looks)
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


@lru_cache(maxsize=4096)
def _findings(
    study: Study,
    scenario: tuple[tuple[str, Any], ...],
    total: int,
    achieved: float,
    clustering: Clustering | None,
    looks: tuple[Look, ...],
) -> str:
    values = dict(scenario)
    claimed = 1 - alpha_of(values) if study.precision else achieved
    try:
        found = study.reality(values, total, claimed, clustering, looks)
    except InputError as error:
        return f"The formula's {study.measure} cannot be checked here. {error}"
    return shortfall(found, study.measure, claimed, alpha_of(values), achieved)
