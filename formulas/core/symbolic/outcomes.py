"""The terms of a sum over outcomes: how likely each is, and whether a test rejects it."""

from typing import Any, ClassVar

import sympy

from ..numeric import discrete, rejection
from .special import Special


class binomial_pmf(Special):
    notation = (r"b\left(<0>;\,<1>,\,<2>\right)", "b(<0>; <1>, <2>)")
    legend = ("b", "b(k; n, p) is the binomial probability of k successes in n trials")
    whole = (0, 1)
    numeric = staticmethod(discrete.binomial_probability)

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        k, n, p = self.args
        return self * (k / p - (n - k) / (1 - p)) if argindex == 3 else super().fdiff(argindex)


class Rejects(Special):
    """1 where an exact test rejects an outcome, else 0. The last arguments are the effect (its
    sign picks the tail of a one-sided test), the number of sides and α.

    p_values: takes all but α, and gives None where there are too many outcomes to list them.
    """

    p_values: ClassVar[Any]

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.S.Zero  # wherever it has a derivative


class binomial_rejects(Rejects):
    notation = (
        r"\left[P_{\mathrm{bin}}(<0>;\,<1>,\,<2>) \le <5>\right]",
        "[P_bin(<0>; <1>, <2>) ≤ <5>]",
    )
    legend = (r"P_{\mathrm{bin}}", "p-value of the exact binomial test; [ ] is 1 if true, else 0")
    numeric = staticmethod(rejection.binomial_rejects)
    p_values = staticmethod(rejection.binomial_p_values)


class fisher_rejects(Rejects):
    notation = (
        r"\left[P_{\mathrm{Fisher}}(<0>,\,<1>) \le <6>\right]",
        "[P_Fisher(<0>, <1>) ≤ <6>]",
    )
    legend = (r"P_{\mathrm{Fisher}}", "p-value of Fisher's exact test; [ ] is 1 if true, else 0")
    numeric = staticmethod(rejection.fisher_rejects)
    p_values = staticmethod(rejection.fisher_p_values)


class pearson_rejects(Rejects):
    notation = (r"\left[P_{\chi^2}(<0>,\,<1>) \le <6>\right]", "[P_χ²(<0>, <1>) ≤ <6>]")
    legend = (r"P_{\chi^2}", "p-value of Pearson's χ² test; [ ] is 1 if true, else 0")
    numeric = staticmethod(rejection.pearson_rejects)
    p_values = staticmethod(rejection.pearson_p_values)
