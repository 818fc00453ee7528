"""The methods for one design, side by side."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.declaration.allocation import COUNTS, SIZES, TOTAL
from ..core.declaration.terms import terms_for
from ..core.errors import FormulaError, InputError
from ..core.formula import Formula
from ..core.reading import read_number
from ..core.signatures import formula_by_keyword_too
from ..core.solution import Solution
from ..core.solving.question import Question, read_question
from ..core.text.numbers import number
from ..core.trials.study import MOST_SUBJECTS
from . import CATALOG, find, siblings

if TYPE_CHECKING:
    import pandas

SIMULATED_RUNS = 100_000


def methods_like(formula: Formula) -> list[Formula]:
    """Every test for the formula's design, ending with the exact one; none if it stands alone."""
    methods = siblings(formula) if formula.goal.is_power else []
    return methods if len(methods) > 1 else []


@formula_by_keyword_too
def compare(
    formula: Formula | Solution | str | None = None,
    /,
    unknown: str | None = None,
    *,
    direction: str | None = None,
    **inputs: Any,
) -> "pandas.DataFrame":
    """Solve one problem by each method for the formula's design, or repeat a Solution by each.

    The unknown is n, or power if a size is given. Besides the sizes, the columns are:
    claimed_power: what the method says those sizes achieve.
    true_power: what they achieve under the design's exact test, the one in the last row, which
        the table's corner names.
    own_test_power: for counts, what they achieve under the method's own test, by simulation.
    note: a method's cautions, or why a figure is missing; left out if no row has one.
    """
    import pandas

    formula = inputs.pop("formula", None) if formula is None else formula
    allowances = isinstance(formula, Solution) and formula.sizes != formula.enrolment.independent
    if isinstance(formula, Solution):
        if unknown or inputs:
            raise InputError("A Solution already holds the unknown and the inputs; give it alone.")
        direction = direction or formula.enrolment.result.question.direction
        unknown, inputs, formula = formula.unknown, formula.inputs, find(formula.formula)
    formula = find(formula)
    methods = methods_like(formula)
    if not methods:
        names = ", ".join(name for name, other in CATALOG.items() if methods_like(other))
        why = "the only method for its design" if formula.goal.is_power else "not a test"
        raise InputError(f"{formula.name} is {why}. Compare {names}.")
    sized = "n" in inputs or "n" in terms_for(formula, inputs).replaced
    unknown = unknown or ("power" if sized and "power" not in inputs else "n")
    question = read_question(formula, unknown, inputs, direction, read_number)

    rows, failures = {}, {}
    for method in methods:
        rows[method.name] = row = dict[str, Any]()
        try:
            solution = method.solve(
                unknown, direction=direction, **_suited(method, question, inputs)
            )
        except FormulaError as error:
            failures[method] = error
            row["note"] = str(error)
        else:
            said = _fill(row, solution, methods[-1])
            said += ["These sizes are before your allowances."] if allowances else []
            row |= {"note": " ".join(said)} if said else {}
    if not any("n" in row for row in rows.values()):
        raise failures[formula]
    table = pandas.DataFrame.from_dict(rows, orient="index").reindex(list(rows))
    whole = "Int64" if table["total"].max() < 2**53 else float
    table = table.astype({name: whole for name in (*COUNTS, TOTAL) if name in table})
    if "note" in table:
        table["note"] = table.pop("note").fillna("")
    # As a heading it shows even where pandas hides columns, and leaves each row all numbers.
    return table.rename_axis(index="method", columns=f"true_power: {methods[-1].test}")


@np.errstate(all="ignore")
def _suited(method: Formula, question: Question, inputs: dict[str, Any]) -> dict[str, Any]:
    """The inputs, worked out into the formula's own variables where this method needs that."""
    values = question.terms.derived(question.inputs)
    for way in question.terms.restatements:
        if way in method.restatements or TOTAL in way.quantities:
            continue
        if not set(way.replaces) <= set(values):
            raise InputError(f"This method cannot be solved for {question.unknown} in these terms.")
        inputs = {name: x for name, x in inputs.items() if name not in way.quantities}
        inputs |= {name: values[name] for name in way.replaces}
    return method.allocation.suited(inputs)


def _fill(row: dict[str, Any], solution: Solution, exact: Formula) -> list[str]:
    """Put in the solution's figures, and return what must be said of them."""
    result, allowed = solution.enrolment.result, exact.allocation.first
    whole = exact.allocation.whole(solution.sizes)
    if solution.unknown not in (*COUNTS, "power"):
        row[solution.unknown] = solution.value
    row.update(exact.allocation.columns({}, whole), claimed_power=solution.power)
    said, row["true_power"] = list(solution.cautions), math.nan
    if max(solution.sizes) > allowed.high:
        said.append(
            f"The sizes stand, but the power of {exact.test} is computed only up to "
            f"{number(allowed.high)} a group."
        )
    elif solution.n < allowed.low:
        said.append(f"These sizes are too small for {exact.test}.")
    else:
        rest = {name: result.values[name] for name in set(exact.variables) - {*SIZES, "power"}}
        row["true_power"] = exact.solve("power", **rest, **whole.named()).value
    if exact.simulation is None or exact.simulation.continuous:
        return said
    if solution.formula is exact:
        row["own_test_power"] = round(row["true_power"], 3)
    elif solution.total <= MOST_SUBJECTS:
        row["own_test_power"] = round(solution.simulate(SIMULATED_RUNS, seed=0).power or 0, 3)
    return said
