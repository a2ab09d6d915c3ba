"""Negative controls found from the data, in the two ways of De Livera et al. 2015."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from peaknorm.messages import counted
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.factors import leading_factors
from peaknorm.numerics.summaries import centred, count, mean, ratio
from peaknorm.toolkit.ruv import control_deviations, control_model

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context

# An empirical control with more missing values than this says too little.
_LEAST_MEASURED = 0.8


def choose_controls(
    study: Study, context: Context, how: str, share: float, min_correlation: float | None = None
) -> Mask:
    """The given controls, or the standards and the features most like them."""
    y, roles = study.values, study.roles
    if min_correlation is not None and how != "correlation":
        context.warn("--min-correlation is used only with --empirical-controls correlation.")
    if how == "none":
        context.table(
            "control_features", pd.DataFrame({"control": roles.controls * 1}, study.matrix.index)
        )
        return roles.controls
    standards = control_deviations(y, control_model(y, roles.standards))
    score = _correlation(y, standards) if how == "correlation" else _p_values(study, standards)
    eligible = np.isfinite(score) & (count(y) >= _LEAST_MEASURED * y.shape[1])
    if min_correlation is not None and how == "correlation":
        controls = roles.standards | (eligible & (score > min_correlation))
    else:
        ranked = np.argsort(np.where(eligible, -score, np.inf), kind="stable")
        controls = roles.standards.copy()
        controls[ranked[: int(share * eligible.sum() + 1e-9)]] = True
    context.note(
        f"The standards and {counted(int((controls & ~roles.standards).sum()), 'other feature')}, "
        f"chosen by {how}, are the controls. Check that the biology does not move them."
    )
    table = {"control": controls * 1, how: score}
    context.table("control_features", pd.DataFrame(table, index=study.matrix.index))
    return controls


def _correlation(y: Floats, standards: Floats) -> Floats:
    """Of each feature with the average of the standards."""
    own, average = centred(y), centred(np.where(np.isnan(y), np.nan, standards.mean(axis=0)))
    return ratio(mean(own * average), np.sqrt(mean(own**2) * mean(average**2)))


def _p_values(study: Study, standards: Floats) -> Floats:
    """Of the design, after a first adjustment by the standards' main factor."""
    from peaknorm.numerics.linear_tests import linear_tests

    design = study.roles.design
    factor, known = leading_factors(standards, 1)[2], design.known
    tested = design.matrix[known][:, design.tested]
    return linear_tests(study.values[:, known], tested, factor[known]).f_p
