"""How well a query matches what a formula is called, here and in other tools."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache

from .. import Method, designs, methods, methods_for
from .words import Word, entries, language, split, stem

_BEGUN = 0.8  # the worth of a last word that is still being typed
_AS_IN_CODE = 0.03  # enough to break a tie, but not to pass the recommended method
_SAME_THING = {"2": "two", "1": "one", "3": "three"}


def names_of(formula: Method) -> list[str]:
    title = formula.title
    return [formula.name, title, title.partition(" (")[0], *formula.known_as]


@cache
def _fillers() -> frozenset[str]:
    return frozenset(map(stem, entries(language("words")["fillers"])))


def _telling(stems: Sequence[str]) -> list[str]:
    return [_SAME_THING.get(x, x) for x in stems if x not in _fillers()]


@cache
def _names() -> dict[Method, list[frozenset[str]]]:
    names = {
        formula: [frozenset(_telling([*map(stem, split(name))])) for name in names_of(formula)]
        for formula in methods()
    }
    # A name with no word to set a method apart, such as "McNemar", leads to the recommended one.
    for leader in designs():
        own = frozenset().union(*names[leader])
        others = [f for f in methods_for(leader) if f.place and not f.place.recommended]
        names[leader] += [name for other in others for name in names[other] if name <= own]
    return names


@cache
def _rarity() -> dict[str, float]:
    """A word counts for more the fewer formulas have it: "Dunnett" for more than "test"."""
    counts = Counter(word for names in _names().values() for word in frozenset().union(*names))
    return {word: math.log(1 + len(_names()) / count) for word, count in counts.items()}


def name_matches(words: Sequence[Word], ordinary: set[str]) -> dict[Method, float]:
    """From 0 to a little over 1, which is for all of one name and nothing else.

    ordinary: the stems that a description could use with no formula in mind.
    """
    rarity, wanted = _rarity(), set(_telling([word.stem for word in words]))
    worth = dict.fromkeys(wanted, 1.0)
    unknown = wanted - rarity.keys()
    asked = sum(rarity.get(word, math.log(len(_names()))) for word in wanted)
    if words and (last := words[-1]).stem in unknown - ordinary and len(last.typed) > 2:
        begun = [word for word in rarity if word.startswith(last.typed)]
        worth |= dict.fromkeys(set(begun) - wanted, _BEGUN)
        if begun:
            asked += max(rarity[word] for word in begun) - math.log(len(_names()))
    typed = "_".join(word.typed for word in words)

    def match(name: frozenset[str], others: frozenset[str]) -> float:
        shared = sum(rarity[word] * worth[word] for word in name & worth.keys())
        # "reaction time" has a word of "Repeated measures: time", and is no try at that name.
        if not shared or (
            name & worth.keys() <= ordinary and not (name <= wanted or wanted <= others)
        ):
            return 0
        # Words from the formula's other names help too, as in "Freedman survival".
        elsewhere = sum(rarity[word] for word in (others - name) & wanted)
        of_the_query = min(1, (shared + elsewhere / 2) / asked)
        of_the_name = shared / sum(rarity[word] for word in name)
        if name <= wanted and not name <= ordinary:  # a technical name, wherever it stands
            of_the_query = max(of_the_query, 0.6)
        return of_the_query**2 * (0.4 + 0.6 * of_the_name**2)

    matches = {}
    for formula, names in _names().items():
        others = frozenset().union(*names)
        best = max(match(name, others) for name in names)
        matches[formula] = best + (_AS_IN_CODE if typed == formula.name else 0)
    return matches
