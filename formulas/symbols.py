"""What you need to write a formula of your own: the usual variables and distribution functions."""

from .core.glossary import alpha, delta, n, power, ratio, sd, sides
from .core.symbolic.functions import (
    Phi,
    chi2_quantile,
    f_quantile,
    noncentral_chi2_cdf,
    noncentral_f_cdf,
    noncentral_t_cdf,
    t,
    t_cdf,
    z,
)
from .core.symbolic.special import part

__all__ = [
    "Phi",
    "alpha",
    "chi2_quantile",
    "delta",
    "f_quantile",
    "n",
    "noncentral_chi2_cdf",
    "noncentral_f_cdf",
    "noncentral_t_cdf",
    "part",
    "power",
    "ratio",
    "sd",
    "sides",
    "t",
    "t_cdf",
    "z",
]
