"""RUV-2 (Gagnon-Bartsch and Speed 2012): Y = X beta + W alpha + noise, with W from controls."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.summaries import centred
from peaknorm.toolkit import ruv
from peaknorm.toolkit.controls import choose_controls
from peaknorm.toolkit.factor_outputs import level_change, remove, set_aside_sparse
from peaknorm.toolkit.statistics import write_statistics


def fit(
    study: Study,
    context: Context,
    *,
    components: int | None,
    empirical_controls: str,
    control_share: float,
    min_correlation: float | None,
) -> State:
    y, x = study.values, with_intercept(study.roles.design.matrix)
    terms = x.shape[1]
    controls = choose_controls(study, context, empirical_controls, control_share, min_correlation)
    model = ruv.control_model(y, controls)
    yc = ruv.control_deviations(y, model)
    # The tests have only the injections with a design to spend on factors.
    spent = terms + int((~study.roles.design.known).sum() - (~study.roles.design.tested).sum())
    axes = ruv.control_axes(yc, np.zeros(len(yc)), components, context, spent)
    w = yc.T @ axes
    alpha = least_squares(centred(y), np.column_stack([x, w]))[:, terms:]
    write_statistics(study, context, w)
    set_aside_sparse(study, context, w.shape[1], terms)
    return {**model, "axes": axes, "alpha": alpha, "level": level_change(y, alpha @ w.T)}


def apply(study: Study, state: State, context: Context) -> Floats:
    ruv.warn_of_missing_controls(study, state["controls"], context)
    w = ruv.control_deviations(study.values, state).T @ state["axes"]
    return remove(study, context, w, state["alpha"] @ w.T, level=state["level"])
