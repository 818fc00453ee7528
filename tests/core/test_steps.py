"""The board: every step is true, the last is the closed form, and iteration finds the answer."""

import itertools

import numpy as np
import pytest
import sympy
from helpers import (
    EVERY_UNKNOWN,
    assert_mathematics_parses,
    example_of,
    finite,
    two_rates,
    without,
)
from problems import RESTATEMENTS, in_terms, problems
from scipy import stats

import formulas
from formulas import (
    CATALOG,
    FormulaError,
    InputError,
    NoClosedFormError,
    mcnemar,
    prevalence,
    two_sample_t,
)
from formulas.core.symbolic.compiled import Compiled
from formulas.core.symbolic.typeset import definitions, typeset

FORMULAS = {**CATALOG, "two_rates": two_rates()}
CASES = [*EVERY_UNKNOWN, *(("two_rates", unknown) for unknown in two_rates().variables)]


def assert_true_at(steps, values):
    assert len(steps.equations) == len(steps.reasons) > 0
    for equation in steps.equations:
        assert isinstance(equation, sympy.Eq)
        if equation.has(sympy.Sum):
            lhs, rhs = Compiled(*equation.args)(values)
        else:
            numbers = {symbol: values[symbol.name] for symbol in equation.free_symbols}
            lhs, rhs = (complex(side.subs(numbers)) for side in equation.args)
        assert lhs == pytest.approx(rhs, rel=1e-7, abs=1e-9), equation
    assert_mathematics_parses(steps)
    assert "{}" not in repr(steps)
    assert "undefined" not in repr(steps)


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "unknown"), CASES)
def test_every_step_holds_at_the_worked_example(name, unknown):
    formula = FORMULAS[name]
    worked = example_of(formula, unknown)
    values = {**worked.inputs, "n": worked.value, "n2": worked.value}
    if formula.variables["n"].whole:
        values[formula.target] = worked.enrolment.achieved
    steps = formula.steps(unknown, **({"n": worked.value} if finite(formula, unknown) else {}))
    assert_true_at(steps, {key: np.float64(x) for key, x in values.items()})
    last = steps.equations[-1]
    try:
        formula.rearrange(unknown)
    except NoClosedFormError:
        assert "stuck" in repr(steps)
        assert 1 <= len(steps.rounds) <= 7
        if "both sides" in " ".join(repr(steps).split()).partition("Algebra ends here")[2]:
            assert last.lhs.name == unknown
            assert last.rhs.has(last.lhs)
            scale = abs(values[unknown]) or abs(steps.rounds[0])
            assert steps.rounds[-1] == pytest.approx(values[unknown], abs=1e-3 * scale)
            assert steps.rounds[0] != pytest.approx(values[unknown], rel=1e-2)
    else:
        assert last.lhs.name == unknown
        assert not last.rhs.has(last.lhs)


@pytest.mark.wide
@pytest.mark.parametrize(
    ("formula", "restatement"), [w for w in RESTATEMENTS if "total" not in w.id or "log" in w.id]
)
def test_steps_in_other_terms(formula, restatement):
    if restatement.lists or formula.sawtooth:
        assert "from your terms" in repr(
            formula.steps("power", **without(in_terms(formula, restatement), "power"))
        )
        return
    values = in_terms(formula, restatement)
    *_, unknown = restatement.quantities
    solution = formula.solve(unknown, **without(values, unknown))
    assert_true_at(solution.steps(), solution.enrolment.result.values)
    assert f"Here {restatement.quantities[unknown].text} = " in repr(formula.steps(unknown))


def test_the_reasons_are_a_teachers():
    steps = mcnemar.steps("odds_ratio")
    for said in ("apply Φ⁻¹ to both sides", "admits a false root", "quadratic formula"):
        assert any(said in reason for reason in steps.reasons)
    verdicts = " ".join(repr(steps).partition("Which root")[2].split())
    for said in ("3 kept", "0.3333 true too: the lower root", "1.412 false"):
        assert said in verdicts
    assert "0.3333 kept" in " ".join(repr(mcnemar.steps("odds_ratio", direction="lower")).split())


def test_the_iteration_is_the_textbooks():
    steps = formulas.two_sample_t_approx.steps("n")
    for put_in, comes_out in zip(steps.rounds, steps.rounds[1:], strict=False):
        quantiles = stats.t.ppf([0.975, 0.8], 2 * put_in - 2)
        assert comes_out == pytest.approx(2 * (quantiles.sum() / 0.5) ** 2)
    assert "Here n = 22.02" in repr(two_sample_t.steps("n", delta=1, power=0.9))


def test_steps_where_the_answer_is_not_a_root_or_the_question_is_wrong():
    assert "already meets" in repr(two_sample_t.steps("n", delta=50))
    with pytest.raises(InputError, match="Name the unknown"):
        two_sample_t.steps()
    with pytest.raises(InputError, match="is the unknown"):
        two_sample_t.steps("n", n=5)


def written(equation):
    where = definitions(equation.args, latex=False)
    return [f"{typeset(equation.lhs, False)} = {typeset(equation.rhs, False)}", *where]


def test_closed_forms_read_as_the_textbooks():
    assert written(mcnemar.rearrange("odds_ratio", sides=1)) == [
        "OR = (1 + d) / (1 − d)",
        "d = (z[1−α]·√n + z[1−β]·√(n + z[1−β]² − z[1−α]²)) / ((n + z[1−β]²)·√Pd)",
    ]
    assert written(prevalence.rearrange("n")) == [
        "n = n₀ / (1 + (n₀ − 1) / N)",
        "n₀ = z[1−α/2]²·p·(1 − p) / Δ²",
    ]
    assert r"{\left(z_{1-\alpha/2}\right)}^{2}" in prevalence.latex("n")


# Quadratics that are right, but whose coefficients run to four terms.
LONG = [("stepped_wedge", "cac"), *(("stepped_wedge_proportions", x) for x in ("cac", "icc"))]


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "unknown"), [x for x in EVERY_UNKNOWN if x not in LONG])
def test_no_closed_form_sprawls(name, unknown):
    formula = CATALOG[name]
    try:
        equation = formula.rearrange(unknown)
    except NoClosedFormError:
        return
    for node in sympy.preorder_traversal(equation.rhs):
        assert not (node.is_Add and len(node.args) > 3)
        assert not (node.is_Pow and node.exp.is_number and abs(float(node.exp)) not in (0.5, 1, 2))


@pytest.mark.parametrize("power", [0.3, 0.5, 0.9])
@pytest.mark.parametrize("unknown", ["odds_ratio", "p_discordant"])
def test_the_steps_hold_when_a_quantile_changes_sign(unknown, power):
    inputs = without({"n": 137, "odds_ratio": 3, "p_discordant": 0.3, "power": power}, unknown)
    solution = mcnemar.solve(unknown, **inputs)
    assert_true_at(solution.steps(), solution.enrolment.result.values)


def test_a_false_root_is_not_called_impossible():
    assert "0.5879  false" in repr(formulas.noninferiority_proportions.steps("p2"))
    assert "This is the higher root" in repr(formulas.two_proportions.steps("p2"))


@pytest.mark.wide
@pytest.mark.parametrize(
    ("name", "unknown"), [c for c in EVERY_UNKNOWN if not CATALOG[c[0]].sawtooth]
)
def test_any_answer_has_steps_and_a_sensitivity(name, unknown):
    for values in itertools.islice(problems(name, unknown), 8):
        try:
            solution = CATALOG[name].solve(unknown, **without(values, unknown))
        except FormulaError:
            continue
        print(solution.inputs)
        assert f"Here {CATALOG[name].unknowns[unknown].text} = " in repr(solution.steps())
        assert "undefined" not in repr(solution.steps()) + repr(solution.sensitivity())
