"""Every likely outcome of a study of counts, with its probability, in the place of random draws."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from ..numeric.cells import Cells
from ..numeric.discrete import log_ways
from .draws import Draw

REACH = 4.5  # standard deviations
MOST_COUNTS = 200  # of one kind; a wider spread is taken in even strides


@dataclass(frozen=True)
class EveryOutcome(Draw):
    """Each count that a trial asks for gets an axis, so the trial's result is a grid."""

    weights: list[Cells] = field(default_factory=list)

    def successes(self, trials: Cells, p: float) -> Cells:
        trials = np.asarray(trials, dtype=float)
        k = self._around(trials * p, trials.max() * p * (1 - p), 0, trials)
        rest = np.maximum(trials - k, 0)
        return self._weighted(
            k, log_ways(trials, k) + special.xlogy(k, p) + special.xlog1py(rest, -p), trials
        )

    def positives(self, tested: int, p: float, sensitivity: float, specificity: float) -> Cells:
        """Their sum is itself binomial, which saves two axes."""
        return self.successes(tested, p * sensitivity + (1 - p) * (1 - specificity))

    def found(self, tested: int, affected: int, population: int) -> Cells:
        p, most = affected / population, float(min(tested, affected))
        variance = tested * p * (1 - p) * (1 - tested / population)
        k = self._around(tested * p, variance, max(tested + affected - population, 0), most)
        ways = log_ways(affected, k) + log_ways(population - affected, tested - k)
        return self._weighted(k, ways, most)

    def share(self, happens: Cells) -> float:
        """The probability of the outcomes marked in a grid that the trial gave, or its mean."""
        return float((math.prod(self.weights) * happens).sum())

    def _around(self, mean: Cells, variance: float, least: float, most: Cells) -> Cells:
        reach = REACH * math.sqrt(variance) + 3
        span = min(2 * reach + 1, np.max(most) - least)
        steps = np.arange(0, span + 1, math.ceil((span + 1) / MOST_COUNTS))
        first = np.maximum(np.floor(mean - reach), least)
        return first + steps.reshape(-1, *[1] * len(self.weights))

    def _weighted(self, k: Cells, log_weight: Cells, most: Cells) -> Cells:
        self.weights.append(special.softmax(np.where(k <= most, log_weight, -np.inf), axis=0))
        return np.minimum(k, most)
