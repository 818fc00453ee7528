"""The curves and colours that the live explorer and the still figures share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..declaration.allocation import TOTAL
from ..declaration.declaration import Declaration
from ..errors import InputError
from ..numeric.cells import Cells, round_up
from ..numeric.rootfinder import HIGH, LOW
from ..planning import tables
from ..reading import is_collection
from ..solving.plan import plan_for_count
from ..solving.single import Result
from ..text.numbers import number
from ..variable import Variable

# Okabe and Ito's palette, which stays distinct with any kind of colour blindness.
BLUE, SKY, ORANGE, VERMILLION = "#0072b2", "#56b4e9", "#e69f00", "#d55e00"
GREY = "#888888"
LINE_COLOURS = (SKY, VERMILLION, "#009e73", "#cc79a7", ORANGE, BLUE)
AREA_COLOURS = {"power": SKY, "beta": ORANGE, "alpha": VERMILLION}


@dataclass(frozen=True)
class SizeCurve:
    """Power or margin against the size of the study."""

    x: Cells
    y: Cells
    point: tuple[float, float]
    target: float | None
    x_label: str
    y_label: str
    y_max: float


@dataclass(frozen=True)
class Family:
    """The unknown against one input, with a line for each level of another."""

    x: Cells
    lines: Cells
    labels: list[str]
    x_label: str
    y_label: str
    notes: Callable[[], Cells]  # each point's cautions, which take a while to find


def axis_label(variable: Variable) -> str:
    return f"{variable.meaning} ({variable.text})"


@np.errstate(all="ignore")
def size_curve(result: Result) -> SizeCurve:
    formula, values = result.formula, result.values
    plan = plan_for_count(result.plan, values)
    name, size = plan.unknown, float(result.whole.set_by(plan.unknown))
    if TOTAL in result.question.inputs and result.whole.n2 is not None and name in values:
        size = float(values[name])  # its exact share, which keeps the point on the curve
    bounds = plan.bounded(values)
    first = round_up(bounds[LOW])
    # A round end keeps the axis still while a slider moves, so that the curve is what moves.
    last = max(min(_round_number(max(1.5 * size, first + 8)), np.floor(bounds[HIGH])), size)
    x = np.union1d(np.linspace(first, last, 50).round(), [size])
    y = plan.model.achieved({**values, name: x})
    achieved = float(result.achieved)
    return SizeCurve(
        x,
        y,
        (size, achieved),
        None if result.plan.is_target else float(values[formula.target]),
        axis_label(plan.variable),
        axis_label(formula.variables[formula.target]),
        1.0 if formula.goal.is_chance else _round_number(3 * max(achieved, y.mean() / 3)),
    )


def round_steps(low: float, high: float, most: int) -> Cells:
    """Evenly spaced round numbers between the ends, with at most `most` gaps."""
    if not 1e-300 < high - low < math.inf:
        return np.array([low], dtype=float)
    step = 10 ** np.floor(np.log10((high - low) / most))
    step *= next(k for k in (1, 2, 5, 10, 20) if (high - low) / (k * step) <= most)
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _round_number(x: float) -> float:
    if not 0 < x < 1e300:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(x))
    return next(step * decade for step in (1, 1.5, 2, 3, 5, 7, 10, 15) if step * decade >= x)


@np.errstate(all="ignore")
def family(
    formula: Declaration,
    unknown: str,
    inputs: Mapping[str, Any],
    direction: str | None,
    x_name: str | None = None,
) -> Family:
    """The x axis takes `x_name`, or else the input with the most values."""
    varied = [
        name for name, given in inputs.items() if is_collection(given) and name not in formula.lists
    ]
    varied.sort(key=lambda name: (name == x_name, len(inputs[name])))
    if not 1 <= len(varied) <= 2 or (len(varied) == 2 and len(inputs[varied[0]]) > 12):
        raise InputError(
            "Give a list of values for one input, which goes on the x axis, and if you like up "
            "to 12 values for another, which get a line each: "
            "plot('power', n=range(5, 100), alpha=[0.01, 0.05], ...)."
        )
    ordered = {name: inputs[name] for name in (*varied, *inputs)}
    rows = tables.solve_rows(formula, unknown, ordered, direction, skip_illegal=True)
    columns, values = rows.columns, rows.inputs
    variables, shape = rows.question.terms.variables, (-1, len(inputs[varied[-1]]))
    x = values[varied[-1]].reshape(shape)[0]
    labels = []
    if len(varied) == 2:
        levels = values[varied[0]].reshape(shape)[:, 0]
        labels = [f"{variables[varied[0]].text} = {number(level)}" for level in levels]
    lines, order = columns[unknown].astype(float).reshape(shape), x.argsort()
    x_label, y_label = axis_label(variables[varied[-1]]), axis_label(variables[unknown])
    return Family(x[order], lines[:, order], labels, x_label, y_label, rows.notes)
