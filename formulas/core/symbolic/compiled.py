"""Lambdify expressions into numpy functions that keep their digits and waste no array pass."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy
import sympy
from sympy import Add, Expr, Mul, Pow
from sympy.printing.numpy import SciPyPrinter

from ..errors import InputError
from ..numeric.cells import Cells, Values, where
from ..numeric.discrete import CountTable, likely_counts
from .functions import binomial_pmf
from .special import Cdf, Part, Quantile, Special

MOST_TERMS = 1000


class Compiled:
    """Expressions as one function of a mapping from variable names to numbers or arrays."""

    def __init__(self, *exprs: Expr) -> None:
        self.exprs = exprs
        self.names = sorted({s.name for expr in exprs for s in expr.free_symbols})
        self._by_arrays: dict[tuple[bool, ...], Callable[..., Sequence[Cells]]] = {}
        self._by_types: dict[tuple[type, ...], Callable[..., Sequence[Cells]]] = {}

    def __call__(self, values: Values) -> Sequence[Cells]:
        args = [values[name] for name in self.names]
        types = tuple(map(type, args))  # quicker to look up than which of them are arrays
        if (function := self._by_types.get(types)) is None:
            arrays = tuple(issubclass(kind, np.ndarray) for kind in types)
            if arrays not in self._by_arrays:
                self._by_arrays[arrays] = self._lambdify(arrays)
            function = self._by_types[types] = self._by_arrays[arrays]
        return function(*args)

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, self.exprs

    def _lambdify(self, arrays: tuple[bool, ...]) -> Callable[..., Sequence[Cells]]:
        array_names = {name for name, array in zip(self.names, arrays, strict=True) if array}
        printer = _Printer(self.exprs, array_names)
        source = [printer.doprint(expr) for expr in self.exprs]
        # Stand-ins keep lambdify from rebuilding, and so re-evaluating, the expressions.
        outputs = sympy.symbols(f"_out:{len(source)}")
        return sympy.lambdify(
            [sympy.Symbol(_argument(name)) for name in self.names],
            list(outputs),
            modules=[printer.namespace],
            printer=lambda output: source[outputs.index(output)],
            use_imps=False,
            docstring_limit=0,
        )


def _argument(name: str) -> str:
    """A variable's name in generated code, where it must not hide `abs`, `float` or `numpy`."""
    return f"_of_{name}"


def _power_less_one(x: Cells, y: Cells) -> Cells:
    return where(x > -1, np.expm1(y * np.log1p(x)), np.power(1 + x, y) - 1)


class _Printer(SciPyPrinter):
    """Writes tails as tails, combines single numbers before arrays, and computes repeats once."""

    def __init__(self, exprs: Sequence[Expr], arrays: set[str]) -> None:
        super().__init__({"fully_qualified_modules": True, "inline": True, "strict": True})
        self.namespace: dict[str, Any] = {"functools": functools, "numpy": np, "scipy": scipy}
        self._arrays = arrays
        self._uses: Counter[Expr] = Counter()
        self._saved: dict[Expr, str] = {}
        self._may_save = True
        for expr in exprs:
            self._count(expr)

    def _count(self, expr: Expr) -> None:
        self._uses[expr] += 1
        if self._uses[expr] == 1:
            for arg in expr.args:
                self._count(arg)

    def doprint(self, expr: Expr, assign_to: None = None) -> str:
        return self._print(expr)

    def _print(self, expr: Any, **options: Any) -> str:
        if not isinstance(expr, Expr):
            return super()._print(expr, **options)
        if expr.is_Symbol:
            return _argument(expr.name)
        if expr.is_Number or expr.is_NumberSymbol:
            return self._name(np.float64(expr))
        if expr in self._saved:
            return self._saved[expr]
        code = self._write(expr)
        if self._uses[expr] > 1 and self._may_save:
            self._saved[expr] = f"_saved{len(self._saved)}"
            return f"({self._saved[expr]} := {code})"
        return f"({code})"

    def _write(self, expr: Expr) -> str:
        if isinstance(expr, Add):
            return self._write_sum(expr)
        if isinstance(expr, Mul | Pow):
            return self._write_product(expr)
        if isinstance(expr, Part):
            return self._print(expr.args[0])
        if isinstance(expr, Quantile) and expr.args[0].as_coeff_Add()[0] == 1:
            return self._call(expr.upper, 1 - expr.args[0], *expr.args[1:])
        if isinstance(expr, Special):
            return self._call(expr.numeric, *expr.args)
        if isinstance(expr, sympy.log) and expr.args[0].as_coeff_Add()[0] == 1:
            return self._call(np.log1p, expr.args[0] - 1)
        if isinstance(expr, sympy.Sum):
            total = _summed(expr)
            return f"{self._name(total)}({', '.join(map(_argument, total.names))})"
        # sympy may write a function's arguments in any order, so nothing is saved inside one.
        self._may_save, before = False, self._may_save
        code = super()._print(expr)
        self._may_save = before
        return code

    def _name(self, thing: Any) -> str:
        name = f"_known{len(self.namespace)}"
        self.namespace[name] = thing
        return name

    def _call(self, function: Callable[..., Cells], *args: Expr) -> str:
        return f"{self._name(function)}({', '.join(self._print(arg) for arg in args)})"

    def _scalars_first(self, operands: Sequence[Expr]) -> list[Expr]:
        return sorted(operands, key=self._is_array)

    def _is_array(self, expr: Expr) -> bool:
        return any(symbol.name in self._arrays for symbol in expr.free_symbols)

    def _write_sum(self, expr: Add) -> str:
        constant, rest = expr.as_coeff_Add()
        terms, code = list(Add.make_args(rest)), ""
        cdf = next((c for t in terms if constant and isinstance(c := -t / constant, Cdf)), None)
        if abs(constant) == 1 and (less_one := self._less_one(-constant * rest)):
            return f"-{less_one}" if constant == 1 else less_one
        if cdf is None:
            # The constant leads so that (p − 1) + tiny keeps the tiny.
            terms = [constant, *terms] if constant else terms
        else:
            terms.remove(-constant * cdf)
            tail, far = cdf.upper, constant * cdf.func(-cdf.args[0], *cdf.args[1:])
            if cdf.outside and far in terms:
                tail = cdf.outside
                terms.remove(far)
            code = self._call(tail, *cdf.args)
            if constant != 1:
                code += f" * {self._print(constant)}"
        for term in self._scalars_first(terms):
            if code and term.could_extract_minus_sign():
                code += f" - {self._print(-term)}"
            else:
                code += f" + {self._print(term)}" if code else self._print(term)
        return code

    def _less_one(self, power: Expr) -> str:
        """eˣ − 1 or (1 + x)ʸ − 1, in a form that keeps the digits of a small x."""
        if isinstance(power, sympy.exp):
            return self._call(np.expm1, power.exp)
        if power.is_Pow and not power.exp.is_Number and power.base.as_coeff_Add()[0] == 1:
            return self._call(_power_less_one, power.base - 1, power.exp)
        return ""

    def _write_product(self, expr: Mul | Pow) -> str:
        code, scalar = "", True
        for factor in self._scalars_first(Mul.make_args(expr)):
            if scalar and self._is_array(factor):
                # numpy reuses a temporary array after a Python float, but not after its own.
                code, scalar = code and f"float({code})", False
            base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sympy.S.One)
            divide = bool(exponent.is_Number and exponent < 0)
            exponent = -exponent if divide else exponent
            if exponent == 1:
                operand = self._print(base)
            elif exponent == sympy.S.Half:
                operand = self._call(np.sqrt, base)
            elif exponent == 2:
                operand = f"{self._print(base)} ** 2"
            else:
                operand = self._call(np.power, base, exponent)
            if divide:
                code = f"{code or 1} / {operand}"
            else:
                code = f"{code} * {operand}" if code else operand
        return code


class FiniteSum:
    """A sympy Sum over one index, with all its terms as a further axis of the cells."""

    def __init__(self, total: sympy.Sum) -> None:
        if len(total.limits) > 1:
            raise InputError("A double Sum in a formula must run over two binomial counts.")
        ((self._index, *ends),) = total.limits
        self.names = sorted(s.name for s in total.free_symbols)
        self._term, self._ends = Compiled(total.function), Compiled(*ends)

    def __call__(self, *args: Cells) -> Cells:
        values: Values = dict(zip(self.names, args, strict=True))
        first, last = self._ends(values)
        if (length := np.max(last - first, initial=0) + 1) > MOST_TERMS:
            raise InputError(f"A Sum in a formula can have at most {MOST_TERMS:,} terms.")
        index = first + np.arange(length).reshape(-1, *[1] * max(map(np.ndim, args), default=0))
        (terms,) = self._term({**values, self._index.name: np.minimum(index, last)})
        return np.where(index <= last, terms, 0).sum(axis=0)


class OutcomeSum:
    """A sympy Sum over one or two binomial counts, evaluated over the likely outcomes only.

    The inner sum is remembered for each outer count. Where it does not depend on n, as in
    McNemar's test, trying another n then costs only the outer sum.
    """

    def __init__(self, total: sympy.Sum) -> None:
        self.names = sorted(s.name for s in total.free_symbols)
        self._summand = total.function
        self._indices = [limit[0] for limit in reversed(total.limits)]  # outermost first
        factors = Mul.make_args(total.function)
        weights = {f.args[0]: f for f in factors if isinstance(f, binomial_pmf)}
        whole_range = all(
            index in weights and (first, last) == (0, weights[index].args[1])
            for index, first, last in total.limits
        )
        if not whole_range or len(total.limits) > 2:
            raise InputError("A Sum in a formula must run over all of one or two binomial counts.")
        self._spans = [Compiled(*weights[index].args[1:]) for index in self._indices]
        inner = [f for f in factors if f.has(*self._indices[1:])]
        self._inner = Compiled(Mul(*inner))
        self._outer = Compiled(Mul(*(f for f in factors if f not in inner)))
        self._inner_names = [name for name in self._inner.names if name in self.names]
        self._inner_table = lru_cache(maxsize=16)(self._new_inner_table)
        self._total = lru_cache(maxsize=50_000)(self._one_total)

    def __call__(self, *args: Cells) -> Cells:
        if not any(isinstance(arg, np.ndarray) for arg in args):
            return self._total(*args)
        grid = np.broadcast(*args)
        return np.array([self._total(*cell) for cell in grid]).reshape(grid.shape)

    def outcomes(self, values: Values) -> Values:
        """`values`, with the likely outcomes as a grid under the names of the indices."""
        values = dict(values)
        for depth, (index, span) in enumerate(zip(self._indices, self._spans, strict=True)):
            counts = likely_counts(*span(values))
            values[index.name] = counts if depth else counts[:, None]
        return values

    @cached_property
    def probability_and_term(self) -> Compiled:
        """For a grid of outcomes: how likely each is, and what it adds to the sum."""
        weights = [f for f in Mul.make_args(self._summand) if isinstance(f, binomial_pmf)]
        return Compiled(Mul(*weights), self._summand)

    def _one_total(self, *args: float) -> Cells:
        if any(arg != arg for arg in args):
            return np.float64("nan")
        values: Values = dict(zip(self.names, args, strict=True))
        counts = values[self._indices[0].name] = likely_counts(*self._spans[0](values))
        (terms,) = self._outer(values)
        if len(self._indices) > 1:
            terms = terms * self._inner_table(*[values[name] for name in self._inner_names])(counts)
        return terms.sum()

    def _new_inner_table(self, *args: float) -> CountTable:
        def inner_sums(outer_counts: Cells) -> Cells:
            values: Values = dict(zip(self._inner_names, args, strict=True))
            values[self._indices[0].name] = outer_counts[:, None]
            values[self._indices[1].name] = likely_counts(*self._spans[1](values))
            return self._inner(values)[0].sum(axis=1)

        return CountTable(inner_sums)


outcome_sum = lru_cache(maxsize=64)(OutcomeSum)


@lru_cache(maxsize=256)
def _summed(total: sympy.Sum) -> "OutcomeSum | FiniteSum":
    counts = {f.args[0] for f in Mul.make_args(total.function) if isinstance(f, binomial_pmf)}
    return outcome_sum(total) if counts & set(total.variables) else FiniteSum(total)
