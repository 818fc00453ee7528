"""The log-rank test on exponential survival times, with one end of follow-up for everyone."""

import numpy as np
from scipy import special

from ..core.numeric.cells import Cells
from ..core.trials.draws import Draw
from ..core.trials.study import Study
from . import statistics as tests
from .statistics import p_value


def _follow_up(sizes: Cells, hazards: Cells, p_event: float) -> float:
    """The time by which `p_event` of all subjects are due an event."""
    if p_event == 1:
        return np.inf
    low, high = -750.0, 709.0  # its logarithm, narrowed 32-fold at a time
    for _ in range(10):
        tried = np.linspace(low, high, 33)
        due = -(sizes * np.expm1(-hazards * np.exp(tried))).sum(axis=0) / sizes.sum()
        place = min(max(due.searchsorted(p_event), 1), 32)
        low, high = tried[place - 1], tried[place]
    return float(np.exp(high))


def _logrank(
    draw: Draw, n: int, n2: int, hazard_ratio: float, p_event: float, sides: float
) -> Cells:
    """Those with no event are at risk to the end, so only the events need times."""
    sizes, hazards = np.array([[n], [n2]]), np.array([[1], [draw.truth(hazard_ratio, 1)]])
    risks = -np.expm1(-hazards * _follow_up(sizes, hazards, p_event))
    times = []
    for size, hazard, risk in zip(sizes.flat, hazards.flat, risks.flat, strict=True):
        events = draw.successes(size, risk)
        drawn = -np.log1p(-risk * draw.rng.random((draw.runs, events.max()))) / hazard
        times.append(np.where(np.arange(events.max()) < events[:, None], drawn, np.inf))
    listed, listed2 = (group.shape[1] for group in times)
    both, in_second = np.hstack(times), np.arange(listed + listed2) >= listed
    statistic = tests.logrank_z(both, both < np.inf, in_second, (n - listed, n2 - listed2))
    return p_value(statistic, hazard_ratio - 1, sides)


def _with_many_events(
    n: int, n2: int, hazard_ratio: float, p_event: float, alpha: float, sides: float
) -> float | None:
    """The test's power by the delta method, which is within about 0.01 from these many events.

    The test rejects when ±U − z√V > 0, with U the second group's excess of events and V its null
    variance. Each subject's influence on that depends on their group and on when they leave.
    """
    if p_event * (n + n2) < 60 or p_event * min(n, n2) < 20:
        return None
    sizes, hazards = np.array([[n], [n2]]), np.array([[1], [hazard_ratio]])
    end = _follow_up(sizes, hazards, min(p_event, 1 - 1e-6))
    edges = end * np.linspace(0, 1, 201) ** 2
    at_risk = np.log(sizes) - hazards * (edges[1:] + edges[:-1]) / 2
    second = special.expit(at_risk[1] - at_risk[0])
    pooled_hazard = (1 + second * (hazard_ratio - 1)) * np.diff(edges)
    excess, spread = np.array([-second, 1 - second]), second * (1 - second)
    leaving = -np.diff(np.exp(-hazards * edges), append=0)  # the last column is the censored
    u, v = ((sizes * leaving[:, :-1] * term).sum() for term in (excess, spread))
    critical = -special.ndtri(alpha / sides)
    slope, power = critical / (2 * np.sqrt(v)), 0.0
    for sign in (1, -1) if sides == 2 else (1 if hazard_ratio >= 1 else -1,):
        waiting = -pooled_hazard * excess * (sign + slope * (1 - 2 * second))
        waited = waiting.cumsum(axis=1)
        influence = np.c_[sign * excess - slope * spread + waited - waiting / 2, waited[:, -1]]
        influence -= (influence * leaving).sum(axis=1, keepdims=True)
        sd = np.sqrt((sizes * leaving * influence**2).sum())
        power += special.ndtr((sign * u - critical * np.sqrt(v)) / sd)
    return float(power)


def _draws(values: dict[str, Cells], total: int) -> float:
    """A time for each event of the run that has most, and the work of sorting them."""
    return 4 * min(total, 2 * values["p_event"] * total + 10)


logrank = Study(
    _logrank,
    "the log-rank test on exponential survival times",
    continuous=False,
    draws=_draws,
    large_sample=_with_many_events,
)
