"""QC-RLSC (Dunn et al. 2011): a LOESS curve through each batch's QCs is the drift."""

from functools import partial

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State, summaries
from peaknorm.numerics.loess import loess
from peaknorm.toolkit.references import References

SPANS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 1.0, 2.0)


def fit(study: Study, context: Context, *, reference: str, level: str) -> State:
    average = summaries.median if level == "median" else summaries.mean
    return References(study.roles, context, reference).level(study.values, average)


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    span: float | None,
    degree: int,
    correction: str,
    reference: str,
    robust: bool,
    extrapolate: bool,
    position: str,
) -> Floats:
    values, roles = study.values, study.roles
    order = roles.order if position == "order" else np.arange(float(len(roles.order)))
    smoother = partial(loess, spans=SPANS if span is None else [span], degree=degree, robust=robust)
    references = References(roles, context, reference)
    drift = references.drift(values, smoother, robust=robust, extrapolate=extrapolate, order=order)
    return references.remove(values, drift, state["level"], correction)
