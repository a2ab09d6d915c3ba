"""Fast cyclic loess (Ballman et al. 2004): straighten each injection against the average one."""

import math

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, State, blocks
from peaknorm.numerics.summaries import count, mean
from peaknorm.toolkit.per_sample import require_features, warn_unchanged

from .lowess import lowess

# A line through fewer points would follow each of them, and erase the differences of interest.
FEWEST_NEIGHBOURS = 5
USUAL_ROUNDS = 3


def fit(study: Study, context: Context, *, span: float, iterations: int) -> State:
    """The average injection at the start of each round."""
    require_features(study, _fewest_features(span), ", or a larger --span" if span < 1 else "")
    y, averages = study.values.copy(), [mean(study.values)]
    while len(averages) < iterations:
        _straighten(y, averages[-1], span, context)
        averages.append(mean(y))
    wandered = np.abs(averages[-1] - averages[:USUAL_ROUNDS][-1]) > np.log(1.25)
    if wandered.any():
        context.warn(
            f"The fit does not converge: after the first {USUAL_ROUNDS} iterations, it moved "
            "the level of "
            f"{counted(int(wandered.sum()), 'feature')} by over 25%. Give fewer --iterations."
        )
    return {"averages": np.array(averages)}


def apply(study: Study, state: State, context: Context, *, span: float) -> Floats:
    y, unknown = study.values.copy(), np.isnan(state["averages"][0])
    context.set_aside(
        unknown & (count(y) > 0), "never measured in the study that the model was fitted to"
    )
    warn_unchanged(study, context, count(y[~unknown], axis=0) < _fewest_features(span))
    for average in state["averages"]:
        _straighten(y, average, span, context)
    return y


def _fewest_features(span: float) -> int:
    return math.ceil(FEWEST_NEIGHBOURS / span)


def _straighten(y: Floats, average: Floats, span: float, context: Context) -> None:
    """In place, subtract from each injection the smooth of M = y - A over A, the average."""
    rising = np.argsort(average, kind="stable")[: count(average)]
    a = average[rising]

    def bias(injections: slice) -> Floats:
        m = y[rising, injections].T - a
        usable = count(m) >= _fewest_features(span)
        curves = np.zeros(m.shape)
        curves[usable] = lowess(a, m[usable], span)
        return curves

    parts = blocks(y.shape[1], 32)
    for injections, curves in zip(parts, context.map(bias, parts, "Fitting curves"), strict=True):
        y[rising, injections] -= curves.T
