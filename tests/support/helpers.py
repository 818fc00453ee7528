"""What several test modules share."""

import functools
import html
import os
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from sympy import Eq, sqrt

from formulas import CATALOG, Formula, Variable
from formulas.symbols import Phi, alpha, n, power, sides, z

ROOT = Path(__file__).parents[2]
EVERY_UNKNOWN = [(name, unknown) for name, f in CATALOG.items() for unknown in f.unknowns]


def is_wide():
    return bool(os.environ.get("WIDE_SWEEPS"))


def sweep_size(wide):
    """How many seeded cases to draw: a fifth unless pytest has --wide. SWEEP_CASES overrules."""
    return int(os.environ.get("SWEEP_CASES", wide if is_wide() else wide // 5))


def wide(*values):
    """Parameters that run only with --wide."""
    return [
        pytest.param(*(x if isinstance(x, tuple) else [x]), marks=pytest.mark.wide) for x in values
    ]


def example_of(formula, unknown="n"):
    return formula.solve("n", **formula.example, **finite(formula, unknown))


def finite(formula, unknown):
    """A value for an unknown that is endless in the example, where no solve could find it."""
    variable = formula.unknowns[unknown]
    is_endless = variable.default == float("inf") and unknown not in formula.example
    return {unknown: 50_000} if is_endless else {}


def without(values, *names):
    return {name: x for name, x in values.items() if name not in names}


def inputs_for(unknown, scenario):
    return without(scenario, unknown, "ratio" if unknown == "n2" else "")


def scenario(formula, **changes):
    """A value for every variable that satisfies the equation exactly."""
    worked = formula.solve("n", **{**formula.example, **changes})
    values = without({**worked.inputs, "n": worked.n}, formula.target)
    return {**values, formula.target: formula.solve(formula.target, **values).value}


@functools.cache
def assert_latex_parses(latex):
    """matplotlib's TeX parser is strict about commands, braces and \\left with \\right."""
    from matplotlib.mathtext import MathTextParser

    for line in re.sub(r"\\(begin|end)\{aligned\}|&", "", latex).split(r"\\"):
        MathTextParser("path").parse("$" + line.replace(r"\le ", r"\leq ") + "$")


def assert_mathematics_parses(shown):
    """Parsing is slow, so without --wide only the last piece is tried, as it holds the most."""
    pieces = shown._repr_html_().split(r"$\displaystyle ")[1:]
    for piece in pieces if is_wide() else pieces[-1:]:
        assert_latex_parses(html.unescape(piece.partition("$")[0]))


def two_rates(**description):
    """A teacher's own formula, written with the public names only."""
    rate1 = Variable("rate1", r"\lambda_1", "events per subject in group 1")
    rate2 = Variable("rate2", r"\lambda_2", description.pop("meaning", "and in group 2"))
    return Formula(
        "two_rates",
        equation=Eq(
            power, Phi(abs(rate1 - rate2) * sqrt(n / (rate1 + rate2)) - z(1 - alpha / sides))
        ),
        variables=[n, power, rate1, rate2, alpha, sides],
        groups=["group 1", "group 2"],
        no_effect=Eq(rate2, rate1),
        example={"rate1": 2, "rate2": 3, "power": 0.8},
        **description,
    )


def clustered(solution):
    """With an allowance for clusters, if its formula takes one."""
    return solution if "clusters" in solution.formula.refuses else solution.with_clusters(5, 0.1)


HARMLESS = "html|head|meta|title|style|body|main|h1|h2|p|br|div|span|table|tr|th|td|fig.*"


def assert_is_inert(page):
    """It runs nothing, and fetches nothing."""

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert re.fullmatch(f"{HARMLESS}|img|footer|svg|path|rect|code", tag)
            for name, value in attributes:
                assert not name.startswith("on")
                assert name not in ("src", "href") or value.startswith("data:image/")

    Reader().feed(page)
    assert not re.search(r"url\(|@import", page)
