"""Predict each cell from the injection's other features, by probabilistic PCA of the logs."""

import numpy as np

from peaknorm.numerics import Floats, State, blocks
from peaknorm.numerics.components import leading
from peaknorm.numerics.linear import gram_stack
from peaknorm.numerics.summaries import mean

MOST_COMPONENTS = 20
_LEAST_NOISE = 0.02  # of a feature's variance, so that no single feature sets the scores


def fit(scores: Floats, filled: Floats, rng: np.random.Generator) -> State:
    """`scores` are standardized logs, and `filled` the same with a guess for each missing one."""
    directions, variances = leading(filled.T, MOST_COMPONENTS, rng)
    residuals = scores - directions @ (directions.T @ filled)
    noise = np.fmax(mean(residuals**2), _LEAST_NOISE)
    return {"loadings": directions * np.sqrt(variances), "noise": noise}


def predictions(scores: Floats, state: State) -> Floats:
    """Each cell's expected value, given the injection's other cells but never its own."""
    loadings, found = state["loadings"], np.zeros(scores.shape)
    rank = loadings.shape[1]
    products = (loadings[:, :, None] * loadings[:, None, :]).reshape(len(loadings), rank**2)
    for part in blocks(scores.shape[1], 256) if rank else ():
        own = np.nan_to_num(scores[:, part])
        weights = ~np.isnan(scores[:, part]) / state["noise"][:, None]
        inverses = np.linalg.inv(np.eye(rank) + gram_stack(weights.T, loadings))
        fitted = loadings @ np.einsum("ijk,ki->ji", inverses, loadings.T @ (weights * own))
        leverage = weights * (products @ inverses.reshape(-1, rank**2).T)
        found[:, part] = (fitted - leverage * own) / (1 - leverage)
    return found
