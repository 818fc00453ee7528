"""What an answer means, in its design's own words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy


@dataclass(frozen=True)
class Sentence:
    """text: with `{name}` for a number, or `{name:%}` for it in per cent.

    figures: {name: expression}, for numbers other than the formula's variables.
    when: a relation, if it is to be said only where that holds.
    """

    text: str
    figures: Mapping[str, sympy.Expr] = field(default_factory=dict)
    when: sympy.Rel | None = None
