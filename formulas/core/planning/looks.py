"""Interim looks: the boundaries, the largest size, and the size to expect."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri
from sympy import Interval

from ..declaration.allocation import Sizes
from ..errors import InputError
from ..numeric import sequential
from ..numeric.cells import round_up
from ..reading import read_number
from ..solving.model import Model
from ..solving.single import Result
from ..symbolic.compiled import Compiled
from ..symbolic.functions import Phi, near_tail, noncentral_t_cdf, t, t_cdf, z
from ..symbolic.special import Cdf
from ..text.numbers import number
from ..trials.reality import Look, alpha_of
from ..variable import Variable

LOOKS = Variable(
    "looks", "K", "analyses, with the final one", domain=Interval(1, 20), slider=(1, 10), whole=True
)
# Each boundary's name, and the power of the share of information that it follows.
BOUNDARIES = {"obrien_fleming": ("O'Brien and Fleming", -0.5), "pocock": ("Pocock", 0.0)}
MOST_POWER = 0.999999  # beyond it the quadrature cannot tell one power from another


class Looks(NamedTuple):
    analyses: int
    boundary: str


@dataclass(frozen=True)
class Interim:
    """A study with interim looks. Each tuple has an entry a look.

    factor: the largest size over that of a study with one analysis.
    boundaries, levels: the z, or the p-value, at which the study stops.
    sizes: the groups to be analysed by then.
    power: the chance of stopping at any look, in the direction of the effect.
    expected, expected_under_null: the share of the largest size that is used, on average.
    """

    boundary: str
    factor: float
    boundaries: tuple[float, ...]
    levels: tuple[float, ...]
    sizes: tuple[Sizes, ...]
    power: float
    expected: float
    expected_under_null: float

    @property
    def looks(self) -> tuple[Look, ...]:
        rows = enumerate(zip(self.sizes, self.levels, strict=True), 1)
        return tuple(Look(place / len(self.sizes), *row) for place, row in rows)


def read_looks(count: Any, boundary: Any) -> Looks:
    if not (isinstance(boundary, str) and boundary in BOUNDARIES):
        raise InputError(
            f"boundary must be {' or '.join(map(repr, BOUNDARIES))}, but is {boundary!r:.40}."
        )
    return Looks(int(read_number(LOOKS, count)), boundary)


@lru_cache(maxsize=256)
def why_no_looks(model: Model) -> str:
    """Empty if the formula is the power of one z or t test."""
    if not model.goal.is_power:
        return "They stop a test early, and this formula describes no test"
    if model.formula.sawtooth:
        return "The boundaries are for a z or t test; use this design's approximate formula"
    tails = {f for f in near_tail(model.target_expr).atoms(Cdf) if f.has(*model.cutoffs)}
    single = len(tails) == 1 and isinstance(tails.pop(), Phi | t_cdf | noncentral_t_cdf)
    if single and isinstance(model.critical, z | t):
        return ""
    return "The boundaries are for a single z or t test, and this analysis is not one"


def interim(result: Result, looks: Looks, fixed: Sizes, achieved: float) -> Interim:
    """`fixed` are the sizes for one analysis, and `achieved` is their power."""
    values, alpha = result.at_sizes, alpha_of(result.values)
    tail = float(_tail(result.model)(values)[0])
    wanted, sides = min(float(values["power"]), MOST_POWER), round(alpha / tail)
    if not 1e-12 <= alpha <= 0.25:
        raise InputError(f"Interim looks need an alpha from 1e-12 to 0.25, not {number(alpha)}.")
    if wanted < 1.001 * alpha:
        raise InputError(
            f"This study's power, {number(wanted)}, is no more than alpha, so it has no power for "
            "interim looks to keep."
        )
    boundaries, factor = _design(looks, tail, sides, wanted)
    # The whole sizes already have some power in hand, which need not be multiplied.
    in_hand = ((ndtri(achieved) - ndtri(tail)) / (ndtri(wanted) - ndtri(tail))) ** 2
    largest = round_up(np.array(fixed, float) * max(factor / max(in_hand, 1), 1))
    shares = np.arange(1, looks.analyses + 1) / looks.analyses
    sizes = tuple(tuple(map(int, round_up(share * largest))) for share in shares)
    # Where a count such as the events was given, it sets the power, and spare subjects add none.
    growth = factor if result.plan.model.terms.slack else min(largest / np.array(fixed, float))
    drift = (ndtri(achieved) - ndtri(tail)) * math.sqrt(growth)
    stated, null = (sequential.stopping(np.array(boundaries), x, sides) for x in (drift, 0))
    used = (1 - (above + below) @ (1 - shares) for above, below in (stated, null))
    levels = tuple((sides * ndtr(-np.array(boundaries))).tolist())
    power = float(result.formula.goal.held(stated[0].sum()))
    return Interim(looks.boundary, factor, boundaries, levels, sizes, power, *map(float, used))


@lru_cache(maxsize=256)
def _design(looks: Looks, tail: float, sides: int, power: float) -> tuple[tuple[float, ...], float]:
    shares = np.arange(1, looks.analyses + 1) / looks.analyses
    boundaries = sequential.boundaries_for(shares ** BOUNDARIES[looks.boundary][1], tail, sides)
    factor = (sequential.drift_for(boundaries, power, sides) / (ndtri(power) - ndtri(tail))) ** 2
    return tuple(boundaries.tolist()), max(float(factor), 1.0)


@lru_cache(maxsize=256)
def _tail(model: Model) -> Compiled:
    assert model.critical is not None
    return Compiled(1 - model.critical.args[0])
