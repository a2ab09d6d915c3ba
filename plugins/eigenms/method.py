"""EigenMS (Karpievitch et al. 2014): remove the main trends in the residuals of the design."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.linear import with_intercept
from peaknorm.toolkit.residual_factors import (
    design_residuals,
    remove_beside_design,
    residual_factors,
)

_FEWEST_FEATURES = 10


def normalize(
    study: Study,
    context: Context,
    *,
    components: int | None,
    permutations: int,
    significance: float,
) -> Floats:
    x = with_intercept(study.roles.design.matrix)
    residuals = design_residuals(study.values[_complete(study.values, context)], x)
    trends = residual_factors(residuals, x, context, components, permutations, significance)
    if trends.size:
        context.warn(
            "The trends were removed from inside the groups, so later tests on this table are "
            "optimistic. Give a test the table 'factors' as covariates, or use sva."
        )
    return remove_beside_design(study, context, trends)


def _complete(y: Floats, context: Context) -> Mask:
    """The features without missing values or, if those are too few, the better measured half."""
    missing = np.isnan(y).sum(axis=1)
    complete = int((missing == 0).sum())
    context.record(complete_features=complete)
    if complete >= min(_FEWEST_FEATURES, len(y)):
        context.note(f"The trends come from {counted(complete, 'feature')} with no missing value.")
        return missing == 0
    context.warn(
        f"With only {counted(complete, 'complete feature')}, the trends come from the half of the "
        "features that have the fewest missing values."
    )
    return missing <= np.median(missing)
