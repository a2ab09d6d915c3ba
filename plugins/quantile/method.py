"""Quantile normalization (Bolstad et al. 2003): give every injection the same distribution."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import count
from peaknorm.toolkit.per_sample import require_features, warn_unchanged

FEWEST_FEATURES = 2
UNEVEN = 0.8


def fit(study: Study, *, logs: bool) -> State:
    """The mean of the injections' sorted values, each stretched to the number of features."""
    require_features(study, FEWEST_FEATURES)
    grid = np.linspace(0, 1, len(study.matrix))
    measured = count(study.values, axis=0)
    usable = np.flatnonzero(measured >= FEWEST_FEATURES)
    reference = np.zeros(len(grid))
    for j in usable:
        ordered = np.sort(study.values[:, j])[: measured[j]]
        ordered = np.log(ordered) if logs else ordered
        reference += np.interp(grid, np.linspace(0, 1, len(ordered)), ordered) / len(usable)
    return {"reference": reference, "measured": np.array(np.median(measured))}


def apply(study: Study, state: State, context: Context, *, logs: bool) -> Floats:
    """Each value becomes the reference's at the same share of its injection's ranks."""
    grid = np.linspace(0, 1, len(study.matrix))
    measured = count(study.values, axis=0)
    warn_unchanged(study, context, measured < FEWEST_FEATURES)
    if sparse := int((measured < UNEVEN * state["measured"]).sum()):
        context.warn(
            f"Injections with under {UNEVEN:.0%} of the usual number of features: {sparse}. "
            "If they lack the weakest peaks, their other values are pulled too low. Impute first."
        )
    injections = study.values.T.copy()
    for j in np.flatnonzero(measured >= FEWEST_FEATURES):
        rising = np.argsort(injections[j])[: measured[j]]
        shares = _mean_ranks(injections[j, rising]) / (measured[j] - 1)
        matched = np.interp(shares, grid, state["reference"])
        injections[j, rising] = np.exp(matched) if logs else matched
    return injections.T


def _mean_ranks(ordered: Floats) -> Floats:
    """From 0. Equal values share the mean of their ranks."""
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    return np.repeat((edges[:-1] + edges[1:] - 1) / 2, np.diff(edges))
