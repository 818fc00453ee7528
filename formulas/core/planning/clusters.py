"""What a study in clusters achieves once its degrees of freedom are counted in clusters."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from scipy.special import ndtri

from ..declaration.allocation import COUNTS, Sizes
from ..errors import NoSolutionError
from ..numeric import noncentral
from ..numeric.cells import Values, round_up
from ..solving.model import Model, model_for
from ..solving.single import Result
from ..symbolic.compiled import Compiled
from ..symbolic.functions import with_degrees, z
from ..trials.reality import alpha_of

MOST_ADDED = 20_000
_CLUSTERS = {name: f"_clusters_{name}" for name in COUNTS}


class Analysed(NamedTuple):
    sizes: Sizes
    clusters: Sizes | None
    achieved: float  # NaN if there are too few clusters for any analysis


def holding(sizes: Sizes, cluster_size: float) -> Sizes:
    """The whole clusters that each group needs."""
    return tuple(int(k) for k in round_up(np.array(sizes, float) / cluster_size))


@dataclass(frozen=True)
class ClusterStudy:
    result: Result
    cluster_size: float
    design_effect: Callable[[float], float]  # of an average cluster size

    def spread(self, sizes: Sizes) -> Analysed:
        """These subjects, shared evenly among the clusters that they need."""
        clusters = holding(sizes, self.cluster_size)
        return Analysed(sizes, clusters, self._achieved(sizes, clusters))

    def filled(self, clusters: Sizes) -> Analysed:
        """These clusters, each of its full size."""
        full = np.floor(np.array(clusters, float) * self.cluster_size * (1 + 1e-12))
        population = self.result.values.get("population", math.inf)
        return self.spread(tuple(int(min(size, population)) for size in full))

    def sufficient(self, textbook: Analysed) -> Analysed:
        """The textbook's study if it will do; else its clusters filled, and then more of them."""
        assert textbook.clusters is not None
        if self._will_do(textbook):
            return textbook
        clusters, shares = np.array(textbook.clusters, float), np.array(textbook.sizes, float)
        for _ in range(MOST_ADDED):
            study = self.filled(tuple(int(k) for k in clusters))
            if self._will_do(study):
                return study
            # The groups that are furthest behind their share grow first.
            clusters += clusters / shares <= (clusters / shares).min() * (1 + 1e-12)
        raise NoSolutionError(
            f"Even {MOST_ADDED:,} more clusters than the design effect asks for do not reach the "
            "target. Use smaller clusters, or groups that are nearer in size."
        )

    def _will_do(self, study: Analysed) -> bool:
        goal, values = self.result.formula.goal, self.result.values
        if math.isnan(study.achieved):
            return False
        # No size can raise a power that has no effect behind it.
        hopeless = goal.is_power and values[goal.name] <= alpha_of(values)
        return hopeless or bool(goal.meets(study.achieved, values[goal.name], 1e-9))

    @np.errstate(all="ignore")
    def _achieved(self, sizes: Sizes, clusters: Sizes) -> float:
        result = self.result
        allocation, goal = result.formula.allocation, result.formula.goal
        in_clusters = allocation.whole(clusters).into(result.values)
        sized = model_for(result.model.terms.by_n2(), result.values)
        legal = clusters[0] >= allocation.first.low and min(clusters) >= 2
        if not (legal and all(limit.holds(in_clusters) for limit in sized.limits)):
            return math.nan
        effect = self.design_effect(sum(sizes) / sum(clusters))
        effective = allocation.whole(sizes).into(result.values)
        if (recounted := _recounted(sized)) is not None:
            for name, key in _CLUSTERS.items():
                if name in effective:
                    effective |= {name: effective[name] / effect, key: in_clusters[name]}
            return float(goal.held(recounted(effective)[0]))
        if goal.is_power:
            return self._as_t_test(sizes, effect, sum(clusters) - len(clusters))
        if goal.is_margin:
            # A survey's interval keeps its z, as in the textbooks; its coverage is checked instead.
            if effective.get("population", math.inf) < math.inf:
                return float(sized.achieved(effective)) * math.sqrt(effect)
            shrunk = {name: effective[name] / effect for name in COUNTS if name in effective}
            return float(sized.achieved(effective | shrunk))
        return float(result.achieved)

    def _as_t_test(self, sizes: Sizes, effect: float, df: int) -> float:
        """For a test with no degrees of freedom: a t test of the same signal for each subject."""
        result = self.result
        tail = _tail(result.model, result.values)
        before = result.whole.named().values()
        growth = sum(1 / n for n in before) / sum(effect / n for n in sizes[: len(before)])
        shift = (ndtri(result.achieved) - ndtri(tail)) * math.sqrt(growth)
        power = noncentral.t_tail(noncentral.t_critical(tail, np.float64(df)), float(df), shift)
        return float(result.formula.goal.held(power))


def _tail(model: Model, values: Values) -> np.float64:
    """The share of α that lies in the direction of the effect."""
    alpha = model.variables.get("alpha")
    one_sided = alpha is not None and model.target_expr.has(z(1 - alpha))
    return np.float64(alpha_of(values) / values.get("sides", 1 if one_sided else 2))


@lru_cache(maxsize=64)
def _recounted(model: Model) -> Compiled | None:
    """The formula with clusters for subjects in its degrees of freedom; None if it has none."""
    changes = {
        model.variables[name].symbol: sympy.Symbol(key, positive=True)
        for name, key in _CLUSTERS.items()
        if name in model.variables
    }
    recounted = with_degrees(model.target_expr, changes)
    return Compiled(recounted) if recounted.has(*changes.values()) else None
