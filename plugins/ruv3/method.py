"""RUV-III (Molania et al. 2019): alpha from replicates, then W from negative controls."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, State
from peaknorm.toolkit import ruv
from peaknorm.toolkit.factor_outputs import level_change, refuse_excess, remove


def fit(study: Study, context: Context, *, components: int | None, replicate_sets: str) -> State:
    y, roles = study.values, study.roles
    controls = ruv.controls_or_all(roles, context)
    codes = ruv.replicate_codes(roles, replicate_sets)
    alpha = ruv.replicate_loadings(y, codes, controls, components)
    refuse_excess(components, alpha.shape[1], "These replicates and controls")
    context.record(components=alpha.shape[1])
    context.note(
        f"{counted(alpha.shape[1], 'component')} from {(codes >= 0).sum()} replicate injections. "
        "These now agree by construction, so they cannot show that the correction worked."
    )
    if alpha.size:
        context.set_aside(
            np.abs(alpha).sum(axis=1) < 1e-12, "no differing replicates to learn from"
        )
    model = ruv.control_model(y, controls, roles.pools | roles.samples)
    w = ruv.replicate_factors(ruv.control_deviations(y, model), alpha[controls])
    sound = np.where(roles.pools | roles.samples, y, np.nan)
    return {**model, "alpha": alpha, "level": level_change(sound, alpha @ w.T)}


def apply(study: Study, state: State, context: Context) -> Floats:
    alpha, controls = state["alpha"], state["controls"]
    ruv.warn_of_missing_controls(study, controls, context)
    w = ruv.replicate_factors(ruv.control_deviations(study.values, state), alpha[controls])
    return remove(study, context, w, alpha @ w.T, level=state["level"])
