"""Symbols and pieces of equations that several families of formulas use."""

from sympy import Expr, Interval, oo, sqrt

from ..core.glossary import alpha, n, ratio, sd, sides
from ..core.numeric.discrete import MOST_SUBJECTS
from ..core.symbolic.functions import noncentral_t_cdf, t, z
from ..core.symbolic.special import part
from ..core.variable import Variable

z_alpha = z(1 - alpha / sides)

n_first = n.but(meaning="size of the first group")
n_from_two = n.but(domain=Interval(2, oo), slider=(2, 200))
n_first_from_two = n_from_two.but(meaning="size of the first group")
n_counted = n.but(domain=Interval(1, MOST_SUBJECTS), whole=True, slider=(2, 200))
n_second = part("n_2", "n_2", ratio * n, "size of the second group")


def degrees_of_freedom(definition: Expr) -> Expr:
    return part("nu", r"\nu", definition, "degrees of freedom")


def noncentrality(definition: Expr) -> Expr:
    return part("noncentrality", r"\lambda", definition, "noncentrality")


def proportion(name: str, latex: str, meaning: str, monotone: bool = False) -> Variable:
    return Variable(name, latex, meaning, domain=(0, 1), slider=(0.01, 0.99), monotone=monotone)


def t_test_power(nu: Expr, shift: Expr) -> Expr:
    """The area of a noncentral t beyond the critical value, plus the far tail if two-sided."""
    critical, lam = t(1 - alpha / sides, nu), noncentrality(shift)
    far_tail = noncentral_t_cdf(-critical, nu, lam)
    return 1 - noncentral_t_cdf(critical, nu, lam) + (sides - 1) * far_tail


pooled_df = degrees_of_freedom(n + n_second - 2)
difference_se = sd * sqrt(1 / n + 1 / n_second)

# Above this variance, a count's steps and skew move power by less than 0.02.
COARSE_VARIANCE = 250

BY_SIMULATION = "Size the study by simulation: raise n until the simulated power is enough"
INDEPENDENT = "Subjects are independent of each other."
NORMAL = "The outcome is roughly normal, or the groups are large."
COMMON_SD = "All groups share one standard deviation."
NEAR_TAIL = "Only rejections in the direction of the effect count toward power."
EXACT_TWO_SIDED = (
    "A two-sided p-value adds up the outcomes no more likely than the one seen, as in R and scipy."
)
