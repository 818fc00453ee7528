"""The working of the allowances for a design effect, interim looks and dropout."""

import numpy as np

from ..declaration.allocation import Sizes
from ..planning import enrolment
from ..planning.enrolment import DESIGN_EFFECT, Enrolment
from ..symbolic.compiled import Compiled
from ..symbolic.notation import Quantity
from ..text.document import Block, Math, Text
from ..text.numbers import number
from . import looks
from .steps import statement, substituted, working

_DESIGNED = Quantity("designed", r"n_{\mathrm{design}}")
_ENROLLED = Quantity("enrolled", r"n_{\mathrm{enrol}}")


def allowance_working(plan: Enrolment, latex: bool) -> list[Block]:
    blocks = [] if plan.is_independent else _design(plan, latex)
    blocks += looks.table(plan)
    for rate, sizes, counted in zip(plan.dropouts, plan.stages, plan.counted, strict=False):
        blocks.append(Text("Allowance for dropout", "heading"))
        blocks += [Text(f"Here n stands for {plan.result.plan.variable.text}.")] * bool(counted)
        before = tuple(counted.values()) or sizes
        blocks += _inflation(_ENROLLED, enrolment.FOR_DROPOUT, before, latex, rate=rate)
    return blocks


def _design(plan: Enrolment, latex: bool) -> list[Block]:
    blocks: list[Block] = [
        Text(f"Allowance for {'clusters' if plan.is_clustered else 'the design'}", "heading")
    ]
    if plan.clustering and plan.is_clustered:
        definition, values = enrolment.OF_CLUSTERS.args[0], enrolment.as_values(plan.clustering)
        blocks += statement(DESIGN_EFFECT.symbol, definition, latex)
        blocks.append(Math(substituted(DESIGN_EFFECT.symbol, definition, values, latex)))
    if len(plan.other_effects) + plan.is_clustered > 1:
        blocks.append(Text(f"The design effects multiply to {number(plan.design_effect)}."))
    if plan.resolved is None:
        effect = plan.design_effect
        inflate = enrolment.FOR_DESIGN
        return blocks + _inflation(
            _DESIGNED, inflate, plan.independent, latex, design_effect=effect
        )
    target = plan.result.formula.target
    margin = plan.result.formula.variables[target].text
    reason = (
        "The design effect multiplies the variance, before the finite-population correction. "
        f"That is the same as asking for a margin of {margin}/√DE = "
        f"{number(plan.resolved.values[target])}."
    )
    return [*blocks, Text(reason), working(plan.resolved, latex)[-1]]


def _inflation(
    result: Quantity, inflate: Compiled, before: Sizes, latex: bool, **inputs: float
) -> list[Block]:
    (expr,) = inflate.exprs
    return statement(result, expr, latex) + [
        Math(substituted(result, expr, {**inputs, "n": np.float64(size)}, latex))
        for size in dict.fromkeys(before)
    ]
