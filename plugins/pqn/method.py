"""Probabilistic quotient normalization (Dieterle et al. 2006)."""

import numpy as np

from peaknorm import Context, InputError, Study, UnsuitableError
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import count, median
from peaknorm.roles.columns import labels
from peaknorm.toolkit.per_sample import divided

FEWEST_FEATURES = 3


def fit(
    study: Study, context: Context, *, reference: str, group_column: str | None, group: str | None
) -> State:
    if len(study.matrix) < FEWEST_FEATURES:
        raise UnsuitableError(f"pqn needs at least {FEWEST_FEATURES} features to find a dilution.")
    if reference == "auto":
        named = group is not None or group_column is not None
        reference = "group" if named else "pools" if study.roles.pools.any() else "samples"
    if reference == "group":
        chosen = _group(study, group_column, group)
    else:
        chosen = study.roles.pools if reference == "pools" else study.roles.samples
        if group is not None or group_column is not None:
            context.warn("--group and --group-column are used only with --reference group.")
    if not chosen.any():
        raise UnsuitableError(f"The study has no {reference} to make a reference of.")
    context.note(
        f"The reference is the median of {chosen.sum()} injections ({group or reference})."
    )
    context.record(reference=reference)
    return {"reference": median(study.values[:, chosen])}


def apply(study: Study, state: State, context: Context) -> Floats:
    quotients = study.values / state["reference"][:, None]
    sound = count(quotients, axis=0) >= FEWEST_FEATURES
    return divided(study, context, np.where(sound, median(quotients, axis=0), np.nan))


def _group(study: Study, column: str | None, group: str | None) -> Mask:
    if column is None or group is None:
        raise InputError("The reference group is not named.", "Give --group-column and --group.")
    cells = labels(study.samples[column])
    if group not in cells:
        raise InputError(
            f"No injection has {quoted(group)} in the column {quoted(column)}.",
            f"Give --group one of {listed(sorted({quoted(cell) for cell in cells if cell}))}.",
        )
    return np.array([cell == group for cell in cells])
