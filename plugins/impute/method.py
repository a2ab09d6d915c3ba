"""Fill missing values and non-detects from the feature itself, or from its neighbours."""

import numpy as np
import pandas as pd

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import constant, count, mean, median, ratio, sd

from .neighbours import from_neighbours


def fit(study: Study, *, fill: str) -> State:
    y = study.values
    if fill == "half-minimum":
        return {"value": np.fmin.reduce(y, axis=1) / 2}
    if fill != "knn":
        return {"value": median(y) if fill == "median" else mean(y)}
    logs = np.log(y)
    state = {"mean": mean(logs), "sd": np.where(constant(logs), 0, np.nan_to_num(sd(logs)))}
    return state | {"scores": _scores(y, state)}


def apply(
    study: Study, state: State, context: Context, *, fill: str, neighbours: int, among: str
) -> Floats:
    y, missing = study.values, np.isnan(study.values)
    if fill == "knn":
        own, fitted = _scores(y, state), state["scores"]
        if among == "injections":
            scores = from_neighbours(own.T, fitted.T, fitted.T, missing.T, neighbours, context).T
        else:
            scores = from_neighbours(fitted, fitted, own, missing, neighbours, context)
        alone = (missing & np.isnan(scores)).any(axis=1) & (state["sd"] > 0)
        context.flag(alone, "its geometric mean for want of a neighbour")
        estimates = np.exp(state["mean"][:, None] + state["sd"][:, None] * np.nan_to_num(scores))
    else:
        estimates = state["value"][:, None]
    result = np.where(missing, estimates, y)
    _report(study, result, context)
    return result


def _scores(y: Floats, state: State) -> Floats:
    return ratio(np.log(y) - state["mean"][:, None], state["sd"][:, None])


def _report(study: Study, result: Floats, context: Context) -> None:
    filled, injections = count(result) - count(study.values), result.shape[1]
    context.table("filled", pd.DataFrame({"cells": filled}, index=study.matrix.index))
    context.record(filled=filled.sum())
    context.note(f"{counted(int(filled.sum()), 'cell')} filled.")
    context.flag(filled > 0, "gaps filled")
    if mostly := int((filled > injections / 2).sum()):
        context.warn(
            f"More than half of the values of {counted(mostly, 'feature')} are now imputed. "
            "Run filter first to drop such features."
        )
    if empty := int((count(result) < injections).sum()):
        context.warn(f"Nothing to fill {counted(empty, 'feature')} from: never measured.")
