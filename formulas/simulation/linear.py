"""Tests in linear models with equal groups, on many data sets at once.

Data are data sets × groups × responses × subjects. A hypothesis is a set of orthonormal contrasts
of the groups' means, one a row.
"""

import numpy as np
from scipy import special

from ..core.numeric.cells import Array, Cells


def cosines(count: int, length: int) -> Array:
    """So many orthonormal rows, each of which adds up to 0."""
    angles = np.pi * np.outer(np.arange(1, count + 1), np.arange(length) + 0.5) / length
    return np.cos(angles) * (2 / length) ** 0.5


def grand_mean(groups: int) -> Array:
    return np.full((1, groups), groups**-0.5)


def squares(data: Array, contrasts: Cells) -> tuple[Array, Array]:
    """The hypothesis's sums of squares and products, and the error's."""
    means = data.mean(axis=3)
    effects, residuals = contrasts @ means, data - means[..., None]
    error = (residuals @ residuals.swapaxes(2, 3)).sum(axis=1)
    return data.shape[3] * effects.swapaxes(1, 2) @ effects, error


def _error_df(data: Array) -> int:
    return data.shape[1] * (data.shape[3] - 1)


def ancova_p(data: Array, contrasts: Cells) -> Array:
    """The F test of the first response, adjusted for any others."""
    hypothesis, error = squares(data, contrasts)
    full, reduced = (1 / _inverse(x)[:, 0, 0] for x in (error, error + hypothesis))
    df = _error_df(data) - (data.shape[2] - 1)
    return special.fdtrc(len(contrasts), df, (reduced / full - 1) * df / len(contrasts))


def pillai_p(hypothesis: Cells, error: Cells, contrasts: int, df: int) -> Array:
    """By its F approximation, which is Hotelling's exact test for one contrast or response."""
    responses = error.shape[1]
    rank = min(responses, contrasts)
    trace = (hypothesis * _inverse(hypothesis + error)).sum(axis=(1, 2))
    top, bottom = responses * contrasts, rank * (df - responses + rank)
    return special.fdtrc(top, bottom, trace / (rank - trace) * bottom / top)


def manova_p(data: Array, contrasts: Cells) -> Array:
    return pillai_p(*squares(data, contrasts), len(contrasts), _error_df(data))


def changes(data: Array) -> Array:
    """Repeated measurements as orthonormal contrasts over time."""
    return cosines(data.shape[2] - 1, data.shape[2]) @ data


def repeated_p(data: Array, contrasts: Cells, corrected: bool) -> Array:
    """The univariate F test over time, with Greenhouse and Geisser's correction if asked."""
    hypothesis, error = squares(changes(data), contrasts)
    effect, noise = (np.trace(x, axis1=1, axis2=2) for x in (hypothesis, error))
    each = noise**2 / (error**2).sum(axis=(1, 2)) if corrected else data.shape[2] - 1
    top, bottom = len(contrasts), _error_df(data)
    return special.fdtrc(top * each, bottom * each, effect / noise * bottom / top)


def within_p(data: Array, contrasts: Cells) -> Array:
    """The F test of these contrasts of one group's responses, against their own error."""
    hypothesis, error = squares(contrasts @ data, grand_mean(1))
    effect, noise = (np.trace(x, axis1=1, axis2=2) for x in (hypothesis, error))
    return special.fdtrc(
        len(contrasts), len(contrasts) * _error_df(data), effect / noise * _error_df(data)
    )


def _inverse(matrices: Cells) -> Array:
    """Tied data can make one singular, which gives NaN, and so never rejects."""
    singular = (np.linalg.slogdet(matrices)[0] <= 0)[:, None, None]
    inverse = np.linalg.inv(np.where(singular, np.eye(matrices.shape[1]), matrices))
    return np.where(singular, np.nan, inverse)
