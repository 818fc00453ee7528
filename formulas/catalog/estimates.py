"""What several formulas estimate. Variables are matched to a formula's by name."""

from dataclasses import replace

from sympy import Expr

from ..core.declaration.estimate import Estimate
from ..core.glossary import delta
from ..core.symbolic.notation import Quantity
from .shared import p, p1, p2

_margin = Quantity("margin")


def ratio_of(what: str) -> Estimate:
    return Estimate(f"estimated {what} ratio", Quantity(f"{what}_ratio"), 1, scale="log")


def no_worse(estimate: Estimate) -> Estimate:
    return replace(estimate, margins=(-_margin,))


def alike(estimate: Estimate, error: Expr) -> Estimate:
    return replace(estimate, margins=(-_margin, _margin), unit=error)


FROM_REFERENCE = Estimate("sample mean minus the reference value", delta)
WITHIN_PAIRS = Estimate("mean difference within pairs", delta)
TWO_MEANS = Estimate("difference between the sample means", delta)
SHIFT = Estimate("estimated shift", delta)
TWO_PROPORTIONS = Estimate("difference between the sample proportions", p2 - p1)
PREVALENCE = Estimate("estimated prevalence", p)
HAZARD_RATIO = ratio_of("hazard")
