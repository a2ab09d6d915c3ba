"""RUV-random (De Livera et al. 2015): Y = W alpha + noise, with W from negative controls."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.factors import ridge_regression
from peaknorm.numerics.summaries import centred
from peaknorm.toolkit import ruv
from peaknorm.toolkit.controls import choose_controls
from peaknorm.toolkit.factor_outputs import level_change, remove, set_aside_sparse


def fit(
    study: Study,
    context: Context,
    *,
    components: int | None,
    ridge: float | None,
    centre: bool,
    empirical_controls: str,
    control_share: float,
    min_correlation: float | None,
) -> State:
    y = centred(study.values) if centre else study.values
    controls = choose_controls(study, context, empirical_controls, control_share, min_correlation)
    if study.roles.design.names and empirical_controls != "p-value":
        context.warn("ruv-random uses --design only with --empirical-controls p-value.")
    model = ruv.control_model(study.values, controls)
    deviations = ruv.control_deviations(study.values, model)
    offset = np.zeros(len(deviations)) if centre else model["centre"]

    axes = ruv.control_axes(deviations, offset, components, context)
    yc = deviations + offset[:, None]
    w = yc.T @ axes  # equation 3
    if ridge is None:
        ridge = ruv.likeliest_ridge(yc, w)  # equation 4
        context.note(f"Maximum likelihood gives a ridge (lambda) of {ridge:.3g}.")
    alpha = ridge_regression(y, w, ridge)  # equation 5

    context.record(ridge=ridge)
    set_aside_sparse(study, context, w.shape[1])
    level = level_change(y, alpha @ w.T)
    return {**model, "offset": offset, "axes": axes, "alpha": alpha, "level": level}


def apply(study: Study, state: State, context: Context) -> Floats:
    ruv.warn_of_missing_controls(study, state["controls"], context)
    yc = ruv.control_deviations(study.values, state) + state["offset"][:, None]
    w = yc.T @ state["axes"]
    return remove(study, context, w, state["alpha"] @ w.T, level=state["level"])
