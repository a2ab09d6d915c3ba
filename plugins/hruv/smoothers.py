"""The first step of hRUV: a robust curve through each batch's study samples."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import MAD_TO_SD, count, median
from peaknorm.toolkit.drift import Smoother, fit_drift

_SPAN, _HUBER, _REWEIGHTINGS = 0.75, 1.345, 20
# Samples scatter far more than QCs: through fewer, a local parabola swings wildly.
_FEWEST_FOR_LOESS = 15


def drift(study: Study, smoother: str, context: Context) -> Floats:
    """The curve less the batch's median, so that levels are left to the replicates."""
    y, roles = study.values, study.roles
    if smoother == "none":
        return np.zeros(y.shape)
    fit: Smoother = _loess if smoother == "loess" else huber_line
    batches = roles.batches()
    fitted = fit_drift(y, roles.order, batches, roles.samples, fit, context, logged=True)
    fitted.report(context, roles.batch_names, "samples")
    for inside in batches:
        level = median(y[:, inside[roles.samples[inside]]])
        fitted.curves[:, inside] -= level[:, None]
    return np.nan_to_num(fitted.curves)


def _loess(x: Floats, y: Floats, at: Floats) -> Floats:
    from peaknorm.numerics.loess import loess

    # A row left as NaN steps down to a line, and is reported.
    curves, enough = np.full(at.shape, np.nan), count(y) >= _FEWEST_FOR_LOESS
    curves[enough] = loess(x, y[enough], at[enough], [_SPAN], degree=2, robust=True)
    return curves


def huber_line(x: Floats, y: Floats, at: Floats) -> Floats:
    """Huber's M-estimate of a line, by reweighted least squares."""
    present, filled = ~np.isnan(y), np.nan_to_num(y)
    weights = present * 1.0
    for _ in range(_REWEIGHTINGS):
        weights /= weights.sum(axis=1, keepdims=True)
        centre, level = (weights @ x)[:, None], (weights * filled).sum(axis=1, keepdims=True)
        lever = weights * (x - centre)
        slope = ((lever * filled).sum(axis=1) / (lever @ x))[:, None]
        misses = np.abs(y - level - slope * (x - centre))
        limit = _HUBER * MAD_TO_SD * median(misses)[:, None] + 1e-9
        weights = present * limit / np.fmax(misses, limit)
    return level + slope * (at - centre)
