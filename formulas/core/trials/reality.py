"""What a formula's real analysis achieves, and the cautions that follow when that falls short."""

from typing import NamedTuple

from ..numeric.cells import Values
from ..text.numbers import number

# No claim may be out by more than TOLERATED unannounced. Cautions start at ANNOUNCED, which
# leaves room for the error of a check by simulation.
TOLERATED, ANNOUNCED = 0.03, 0.02
# Too much power only wastes subjects, so it takes a wider gap to be worth a caution.
UNDERSTATED = 0.04


class Clustering(NamedTuple):
    size: float  # subjects in a cluster, on average
    icc: float


class Reality(NamedTuple):
    share: float  # the power, or an interval's coverage
    type_i_error: float | None
    exact: bool


def alpha_of(values: Values) -> float:
    """A formula with no alpha, such as a rule of thumb, stands for 95% confidence."""
    return float(values.get("alpha", 0.05))


def shortfall(found: Reality | None, measure: str, claimed: float, alpha: float) -> str:
    """Sentences on how the `claimed` power or coverage fails; empty if it holds.

    The figures come first, as a table's narrow column may show no more.
    """
    if found is None:
        return f"The formula may overstate {measure} here; this case was not checked."
    about, places = ("", 3) if found.exact else ("about ", 2)
    sentences = []
    if claimed - found.share > ANNOUNCED:
        sentences.append(
            f"The true {measure} is {about}{found.share:.{places}f}, not {number(claimed, places)}"
            ": the formula overstates it."
        )
    elif found.exact and measure == "power" and found.share - claimed > UNDERSTATED:
        sentences.append(
            f"The true power is {found.share:.3f}, not {number(claimed, 3)}: the formula "
            "understates it."
        )
    if found.type_i_error is not None and found.type_i_error - alpha > TOLERATED:
        sentences.append(
            f"The true type I error is {about}{found.type_i_error:.{places}f}, not "
            f"{number(alpha)}: the test gives too many false alarms."
        )
    return " ".join(sentences)
