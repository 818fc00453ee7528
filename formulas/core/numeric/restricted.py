"""The likeliest proportions that differ by a given margin."""

import numpy as np
from scipy import special

from .cells import Cells, clip, patched


def likeliest_rate(p1: Cells, p2: Cells, ratio: Cells, margin: Cells) -> Cells:
    """The first group's rate that best fits p1 and p2, if the second's is lower by the margin.

    The score equation is a cubic, with its middle root between the margin and 1.
    """
    share = 1 / (1 + ratio)
    pooled = share * p1 + (1 - share) * p2
    b = -(1 + pooled + margin * (1 + share))
    c = pooled + margin * (1 + share * (margin + 2 * p1))
    d = -share * p1 * margin * (1 + margin)
    u = np.sqrt(b * b / 9 - c / 3)
    angle = np.arccos(clip((b**3 / 27 - b * c / 6 + d / 2) / u**3, -1.0, 1.0))
    rate = 2 * u * np.cos((np.pi + angle) / 3) - b / 3
    # Next to an end two roots meet, and the closed form loses its digits.
    clear = (rate - margin > 1e-3) & (rate < 1 - 1e-3)
    return patched(rate, ~clear, _bisected, p1, p2, ratio, margin)


def _bisected(p1: Cells, p2: Cells, ratio: Cells, margin: Cells) -> Cells:
    """On the logit of the rate's place between its ends."""
    place, step = np.zeros_like(p1), 32.0
    for _ in range(52):
        second, first_fails = ((1 - margin) * special.expit(x) for x in (place, -place))
        score = p1 / (margin + second) - (1 - p1) / first_fails
        score += ratio * (p2 / second - (1 - p2) / (margin + first_fails))
        place, step = place + step * np.sign(score), step / 2
    return np.minimum(margin + (1 - margin) * special.expit(place), 1)
