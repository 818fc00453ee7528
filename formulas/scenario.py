"""A question with all its numbers, and the address that restores it.

People keep addresses, so whatever a release writes must open in every later one.
"""

import math
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

from .arguments import ALLOWANCES, allowed_for, read_pairs
from .catalog import CATALOG
from .core.declaration.terms import check_name, terms_for
from .core.errors import InputError
from .core.formula import Formula
from .core.solution import Solution
from .core.typed import is_count, read_typed, write_typed

LONGEST_ADDRESS = 8000
# What servers, mail programs and social sites add to a link.
_NOT_OURS = re.compile(r"token|theme|template|voila-.*|utm_.*|fbclid|gclid")


@dataclass(frozen=True)
class Scenario:
    """inputs: as `solve` takes them, with `better` and `direction`. allowances: by their names."""

    formula: Formula
    unknown: str = "n"
    inputs: dict[str, Any] = field(default_factory=dict)
    allowances: dict[str, Any] = field(default_factory=dict)

    @property
    def is_catalogued(self) -> bool:
        return CATALOG.get(self.formula.name) is self.formula

    def solve(self) -> Solution:
        """Before the allowances. A default is left out, so that the answer says what it means."""
        return self.formula.solve(self.unknown, **self._stated)

    def planned(self, solution: Solution) -> Solution:
        return allowed_for(solution, self.allowances)

    @property
    def _stated(self) -> dict[str, Any]:
        numbers = [name for name in self.inputs if name in self.formula.quantities]
        variables = terms_for(self.formula, [self.unknown, *numbers]).variables
        return {
            name: x
            for name, x in self.inputs.items()
            if name not in numbers or x != variables[name].default
        }

    @property
    def address(self) -> str:
        """With the defaults spelt out, so that it does not depend on them."""
        pairs = {"formula": self.formula.name, "unknown": self.unknown}
        variables = ALLOWANCES | self.formula.quantities
        for name, x in (self.inputs | self.allowances).items():
            if isinstance(x, str):
                pairs[name] = x
            elif isinstance(x, bool):
                pairs[name] = "yes" if x else "no"
            elif x != math.inf:
                items = x if isinstance(x, tuple | list) else [x]
                pairs[name] = ";".join(write_typed(i, is_count(variables[name])) for i in items)
        return f"?{urlencode(pairs)}"

    @property
    def code(self) -> str:
        """Python that gives the same answer, and then the same view."""
        name, given = self.formula.name, self.allowances
        call = ", ".join([f'"{self.unknown}"', *_keywords(self._stated)])
        steps = {
            "with_clusters": ("cluster_size", "icc"),
            "with_design_effect": ("design_effect",),
            "with_interim_looks": ("looks", "boundary", "futility"),
            "with_dropout": ("dropout",),
        }
        allowed = "".join(
            f".{method}({', '.join(_literal(given[key]) for key in keys if key in given)})"
            for method, keys in steps.items()
            if keys[0] in given
        )
        imported = f"explore, {name}" if self.is_catalogued else "explore"
        again = ", ".join([name, call, *_keywords(given)])
        return f"from formulas import {imported}\n\n{name}.solve({call}){allowed}\nexplore({again})"


def _keywords(given: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(x)}" for name, x in given.items()]


def _literal(x: Any) -> str:
    if isinstance(x, str):
        return f'"{x}"'
    if isinstance(x, bool):
        return repr(x)
    if isinstance(x, tuple | list):
        return f"[{', '.join(map(_literal, x))}]"
    return repr(float(x)).removesuffix(".0") if math.isfinite(x) else f'float("{x}")'


def is_address(text: str) -> bool:
    return bool(re.search(r"formula(=|%3D)", text, re.IGNORECASE))


def read_address(address: str) -> Scenario | None:
    """From a query, or a whole link, Binder's included. None if it holds no scenario.

    Names are looked up and numbers are read as if typed, so nothing in it is ever run.
    """
    if len(address) > LONGEST_ADDRESS:
        raise InputError(f"It is longer than {LONGEST_ADDRESS:,} characters.")
    pairs = _pairs(address)
    pairs = _pairs(dict(pairs)["urlpath"]) if "urlpath" in dict(pairs) else pairs
    pairs = [(key, text) for key, text in pairs if not _NOT_OURS.fullmatch(key)]
    if not pairs:
        return None
    given = dict(pairs)
    for key, _ in pairs:
        if not re.fullmatch(r"\w{1,40}", key, re.ASCII):
            raise InputError(f"{key!r:.40} is not the name of anything that it can set.")
        if sum(key == other for other, _ in pairs) > 1:
            raise InputError(f"It gives {key} twice.")
    if (name := given.pop("formula", None)) is None:
        raise InputError("It names no formula. Was it cut short?")
    if name not in CATALOG:
        raise InputError(f"There is no formula named {name!r:.40}.")
    formula, unknown = CATALOG[name], given.pop("unknown", "n")
    check_name(formula, unknown[:40])
    if unknown in given:
        raise InputError(f"It asks for {unknown}, and also gives it.")
    texts = [f"{key}={text}" for key, text in given.items()]
    return Scenario(formula, unknown, *read_pairs(formula, texts, read_typed))


def _pairs(address: str) -> list[tuple[str, str]]:
    before, mark, after = address.strip().rstrip(".,)>").partition("#")[0].partition("?")
    return parse_qsl(after if mark or "=" not in before else before, keep_blank_values=True)
