"""RUV-III (Molania et al. 2019): alpha from replicates, then W from negative controls."""

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.messages import counted
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import count, rsd
from peaknorm.toolkit import ruv
from peaknorm.toolkit.factor_outputs import level_change, refuse_excess, remove

FEWEST_STEADY = 10
# A feature with more missing values than this says too little as a control.
LEAST_MEASURED = 0.8


def fit(
    study: Study,
    context: Context,
    *,
    components: int | None,
    replicate_sets: str,
    steady_controls: float | None,
) -> State:
    y, roles = study.values, study.roles
    codes = ruv.replicate_codes(roles, replicate_sets)
    if not (np.bincount(codes[codes >= 0]) > 1).any():
        raise UnsuitableError(
            "ruv3 needs replicated samples or two or more pooled QCs, and this study has neither.",
            "Name the replicates' column with --replicates, or mark the QCs with --qc-label.",
        )
    if steady_controls is None:
        controls = ruv.controls_or_all(roles, context)
    else:
        controls = roles.controls | _steadiest(study, context, steady_controls)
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


def _steadiest(study: Study, context: Context, share: float) -> Mask:
    """The features that vary least among the study samples, and so hold the least biology."""
    y = np.exp(study.values[:, study.roles.samples])
    spread = np.where(count(y) >= LEAST_MEASURED * y.shape[1], rsd(y), np.nan)
    number = min(max(int(share * len(y)), FEWEST_STEADY), int(count(spread)))
    if not number:
        raise UnsuitableError(
            f"No feature is measured in {LEAST_MEASURED:.0%} of the study samples, so none can be "
            "chosen as a control.",
            "Leave out --steady-controls, or name the controls with --controls.",
        )
    chosen = np.isin(np.arange(len(y)), np.argsort(spread, kind="stable")[:number])
    context.flag(chosen, "used as a control because of its low RSD")
    context.note(
        f"The {counted(number, 'feature')} of lowest RSD in the samples serve as controls."
    )
    return chosen
