"""Simulated case-control studies in which each case has its own controls."""

import numpy as np
from scipy import special

from ..core.numeric.cells import Cells, Values
from ..core.trials.draws import Draw
from ..core.trials.study import Study
from .statistics import p_value


def mantel_haenszel_z(sets: Cells) -> Cells:
    """From counts of sets: data sets × (case unexposed, exposed) × number of controls exposed."""
    size = sets.shape[2]
    case = np.array([[0], [1]])
    share = (case + np.arange(size)) / size
    excess, spread = ((sets * x).sum(axis=(1, 2)) for x in (case - share, share * (1 - share)))
    return excess / np.sqrt(spread)


def kinds_of_set(odds_ratio: float, p0: float, r: float) -> tuple[Cells, Cells, Cells]:
    """Two kinds, far enough apart to correlate a case's exposure with a control's by r.

    For each: its share of the sets, and the chance that a control, and the case, is exposed.
    """
    apart = np.linspace(0, 1, 401)[:, None]
    shares = np.array([p0, 1 - p0])

    def exposed(apart: Cells) -> tuple[Cells, Cells]:
        control = p0 + apart * np.array([1 - p0, -p0])
        return control, odds_ratio * control / (1 + (odds_ratio - 1) * control)

    control, case = exposed(apart)
    p1 = case @ shares
    correlation = (case * (control - p0)) @ shares / np.sqrt(p0 * (1 - p0) * p1 * (1 - p1))
    return shares, *exposed(np.interp(r, correlation, apart[:, 0]))


def _matched(
    draw: Draw, n: int, odds_ratio: float, p0: float, controls: int, r: float, sides: float
) -> Cells:
    shares, control, case = kinds_of_set(draw.truth(odds_ratio, 1), p0, r)
    j, control = np.arange(controls + 1), control[:, None]
    with_j = special.comb(controls, j) * control**j * (1 - control) ** (controls - j)
    cells = np.maximum((shares * np.array([1 - case, case])) @ with_j, 0)
    sets = draw.counts(n, cells.ravel()).reshape(-1, *cells.shape)
    return p_value(mantel_haenszel_z(sets), odds_ratio - 1, sides)


def _one_a_cell(values: Values, total: int) -> float:
    return 2 * (values["controls"] + 1)


matched = Study(
    _matched, "the Mantel-Haenszel test of the matched sets", continuous=False, draws=_one_a_cell
).growing()
