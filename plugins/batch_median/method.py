"""Shift each batch's logs so that its median, or its level in a linear model, is the study's."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, State, blocks
from peaknorm.numerics.summaries import count, mean, median
from peaknorm.numerics.within import within_batch_effects


def fit(study: Study, *, estimate: str) -> State:
    y, x, batches = study.values, study.roles.design.matrix, study.roles.batches()
    beta, level = np.empty((len(y), x.shape[1])), np.empty(len(y))
    for rows in blocks(len(y), 1024, y.shape[1]):
        beta[rows] = within_batch_effects(y[rows], x, batches)
        rest = y[rows] - beta[rows] @ x.T if x.size else y[rows]
        if estimate == "median":
            level[rows] = median(rest)
        else:
            level[rows] = mean(np.column_stack([mean(rest[:, inside]) for inside in batches]))
    return {"level": level, "beta": beta}


def apply(study: Study, state: State, context: Context, *, estimate: str) -> Floats:
    y, roles = study.values, study.roles
    average = median if estimate == "median" else mean
    corrected = np.empty(y.shape)
    lone = np.zeros((len(y), len(roles.batch_names)), bool)
    for code, inside in enumerate(roles.batches()):
        cells, x = y[:, inside], roles.design.matrix[inside]
        own = average(cells - state["beta"] @ x.T if x.size else cells)
        corrected[:, inside] = cells + (state["level"] - own)[:, None]
        lone[:, code] = count(cells) == 1
    context.flag(lone, "only one value, which was set to the study's level, in")
    if single := [
        roles.batch_names[code] for code in np.flatnonzero(np.bincount(roles.batch) == 1)
    ]:
        context.warn(
            f"Batch {listed(map(quoted, single))} has one injection, so all of that injection's "
            "own biology is taken for a batch effect. The method combat keeps part of it."
        )
    return corrected
