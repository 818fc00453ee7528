"""Score each formula against a query's cues and names."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ...core.declaration.place import Place
from .. import Method
from .cues import TOPICS
from .words import language

# A cue that a design needs earns up to _MET, and costs _MISSING if nothing speaks for it.
_MET, _MISSING = 2.5, 1.2
_AIM, _OUTCOME, _NAME = 1.3, 1.1, 14
_COMMON, _RECOMMENDED = 0.5, 0.6
# What most studies are, where the words do not say.
_USUAL = {"compare": 0.35, "measurement": 0.25, "yes_or_no": 0.2, "two_groups": 0.15}


class Fit(NamedTuple):
    """needs: the aim, the outcome and the features of the sign that fitted best."""

    score: float
    needs: tuple[str, ...]


@cache
def cue_for(topic: str) -> dict[str, str]:
    """The name of the cue for each of a menu's choices."""
    return {listed["choice"]: name for name, listed in language(topic).items()}


@cache
def _weights() -> dict[str, float]:
    return {name: x.get("weight", 1) for topic in TOPICS for name, x in language(topic).items()}


@cache
def _needs(place: Place) -> list[tuple[str, ...]]:
    found = []
    for sign in place.signs or ("",):
        aims = language("aims")
        outcomes = language("outcomes")
        cues = sign.split()
        aim = next((x for x in cues if x in aims), cue_for("aims")[place.aim])
        outcome = next((x for x in cues if x in outcomes), cue_for("outcomes")[place.outcome])
        found.append((aim, outcome, *(x for x in cues if x not in (aim, outcome))))
    return found


def fit(formula: Method, evidence: Mapping[str, float], named: float) -> Fit:
    """named: how well the query matches one of its names."""
    place = formula.place
    assert place is not None

    def worth(cue: str) -> float:
        firmness = 1 - (1 - evidence.get(cue, 0)) * (1 - _USUAL.get(cue, 0))
        return _MET * _weights().get(cue, 1) * firmness - _MISSING * (1 - firmness)

    def score(needs: tuple[str, ...]) -> float:
        aim, outcome, *features = needs
        return _AIM * worth(aim) + _OUTCOME * worth(outcome) + sum(map(worth, features))

    best = max(_needs(place), key=score)
    standing = _COMMON * place.common + _RECOMMENDED * place.recommended
    return Fit(score(best) + _NAME * named + standing, best)
