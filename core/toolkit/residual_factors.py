"""Factors in what the design leaves unexplained: the start of SVA, EigenMS and RRmix."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from peaknorm.messages import counted
from peaknorm.numerics import Floats
from peaknorm.numerics.factors import leading_factors, permutation_test
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.summaries import centred
from peaknorm.toolkit.factor_outputs import refuse_excess, remove, set_aside_sparse

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context


def design_residuals(y: Floats, x: Floats) -> Floats:
    """Of each feature on the terms `x`, with 0 where missing."""
    y = centred(y)
    return np.nan_to_num(y - least_squares(y, x) @ x.T, copy=False)


def residual_factors(
    residuals: Floats,
    x: Floats,
    context: Context,
    components: int | None,
    permutations: int,
    significance: float,
    freedom: int | None = None,
) -> Floats:
    """The leading right singular vectors: as many as were asked for, or as are significant.

    One of the residuals' degrees of `freedom` is always left for the noise.
    """
    freedom = len(x) - x.shape[1] if freedom is None else freedom
    limit = max(min(freedom - 1, len(residuals) - 1), 0)
    wanted = components
    if wanted is None and limit:
        shares, p = permutation_test(
            residuals, x, permutations, context.rng, lambda f, n: context.map(f, n, "Permuting")
        )
        wanted = int((p <= significance).sum())
        context.record(variance_shares=shares[: wanted + 3], p_values=p[: wanted + 3])
        context.note(f"The permutation test found {counted(wanted, 'factor')}.")
    factors = leading_factors(residuals, min(wanted or 0, limit))[2]
    refuse_excess(components, factors.shape[1], "These features, injections and design")
    context.record(components=factors.shape[1])
    return factors


def remove_beside_design(study: Study, context: Context, factors: Floats) -> Floats:
    """Fit the design and the factors together, and subtract only the factors' part."""
    x = with_intercept(study.roles.design.matrix)
    loadings = least_squares(centred(study.values), np.column_stack([x, factors]))[:, x.shape[1] :]
    set_aside_sparse(study, context, factors.shape[1], x.shape[1])
    return remove(study, context, factors, loadings @ factors.T)
