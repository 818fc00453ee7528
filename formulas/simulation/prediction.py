"""Simulated studies that fit a logistic prediction model, and see how it does in new subjects.

The predictors are independent and normal, with one SD in those with and without the outcome. They
can then be turned so that only the first differs, which changes no prediction.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from ..core.errors import InputError
from ..core.numeric.cells import Array
from ..core.simulator.study import MOST_PER_RUN, chunks
from .glm import LOGISTIC, fitted

MOST_WORK = 20_000_000_000  # runs × subjects × parameters²: about a minute
MOST_CHECKED = 10_000  # subjects: about two seconds


def calibration_slope(coefficients: Array, apart: float) -> Array:
    """In endless new subjects, where the fitted score is normal with one SD in both groups."""
    return apart * coefficients[:, 0] / (coefficients**2).sum(axis=1)


def simulate(
    n: int,
    parameters: int,
    p: float,
    auc: float,
    runs: int,
    seed: int,
    progress: Callable[[float], None] | None,
) -> tuple[Array, Array]:
    """Each study's calibration slope, and its share with the outcome."""
    per_run = n * (parameters + 1)
    most = MOST_WORK // (per_run * (parameters + 1))
    if per_run > MOST_PER_RUN or runs > most:
        fewer = f" Use at most runs={most}." if most and per_run <= MOST_PER_RUN else ""
        raise InputError(f"So many models of this size would take too long to fit.{fewer}")
    rng, apart = np.random.default_rng(seed), 2**0.5 * special.ndtri(auc)
    slopes, shares = [], []
    for size in chunks(runs, per_run, progress):
        outcome = (rng.random((size, n)) < p).astype(float)
        x = rng.standard_normal((size, parameters + 1, n))
        x[:, 0] = 1
        x[:, 1] += apart * outcome
        slopes.append(calibration_slope(fitted(LOGISTIC, x, outcome, 1)[0][:, 1:], apart))
        shares.append(outcome.mean(axis=1))
    return np.concatenate(slopes), np.concatenate(shares)


@lru_cache(maxsize=256)
def typical_slope(n: int, parameters: int, p: float, auc: float) -> float | None:
    """The median, to about 0.01, and always the same. None if it would take too long.

    The slope depends on the subjects for each parameter, so a large model is scaled down.
    """
    kept = min(parameters, 20)
    n, runs = round(n * kept / parameters), 3000 // (kept + 1)
    if n > MOST_CHECKED:
        return None
    return float(np.nanmedian(simulate(n, kept, p, auc, runs, 0, lambda _: None)[0]))
