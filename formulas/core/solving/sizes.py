"""From an unrounded answer to whole group sizes, and what those sizes achieve."""

from ..declaration.allocation import Whole, counted, scale
from ..declaration.terms import Terms
from ..numeric.cells import NAN, Cells, Values, any_of, round_up, where
from ..numeric.rootfinder import LOW
from .model import Model, model_for
from .plan import Plan


def whole_sizes(plan: Plan, values: Values) -> tuple[Whole, Cells]:
    """Each group rounded up, and the power or margin there. NaN where no whole size will do.

    `values` holds the unknown too.
    """
    model, unknown, goal = plan.model, plan.unknown, plan.model.goal

    def design(**fixed: Cells) -> tuple[Whole, Cells]:
        whole = model.formula.allocation.rounded(values, **fixed)
        if plan.counts_up and not plan.is_size:
            # The slack drops what is only the root finder's error.
            whole = whole._replace(others={unknown: round_up(values[unknown] * (1 - 1e-9))})
        at = at_sizes(model.terms, values, whole)
        return whole, model_at_sizes(plan, at).achieved(at)

    if not plan.is_size:
        return design()
    wanted, unit = values[model.target], scale(unknown, values)
    exact = values[unknown] * unit
    size = round_up(exact)
    # A root a hair above a whole number may be only the root finder's error.
    if any_of(close := exact - (size - 1) < 1e-6 * exact):
        close = close & (size - 1 >= plan.bounded(values)[LOW] * unit)
        fewer = where(close, size - 1, size)
        enough = goal.meets(model.achieved({**values, unknown: fewer / unit}), wanted, 4e-16)
        size = where(enough, fewer, size)

    # Power can fall as one group grows, so rounding up is checked rather than trusted.
    for _ in range(200):
        whole, achieved = design(**{counted(unknown): size})
        short = (size == size) & ~goal.meets(achieved, wanted, 1e-9)
        if not any_of(short):
            return whole, achieved
        size = size + short
    return design(**{counted(unknown): where(short, NAN, size)})


def at_sizes(terms: Terms, values: Values, whole: Whole) -> Values:
    return terms.unsized.derived(whole.into(values))


def model_at_sizes(plan: Plan, values: Values) -> Model:
    """The formula in its own variables, all of which are known by now."""
    terms = plan.model.terms
    return model_for(terms.unsized, values) if terms.restatements else plan.model


def members(model: Model, at_sizes: Values, units: Cells) -> Values:
    """What comes with so many units in all, such as their subjects, by name."""
    each = model.members(at_sizes) if model.formula.members else ()
    return {k: round_up(units * x) for k, x in zip(model.formula.members, each, strict=True)}
