"""TIGER's ensemble: forests of many settings, weighted by how well each corrects QCs left out."""

import numpy as np

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.forest import ensemble_predictions

# Of the predictors, the share tried at a split; of the QCs, the largest share that is not split.
SHARES = (0.2, 0.4, 0.6, 0.8)
FOLDS = 5


def predicted_ratios(x: Floats, y: Floats, targets: Floats, trees: int, seed: int) -> Floats:
    """What to divide by at `targets`, from the QCs' predictors `x` and their ratios `y`."""
    settings = [(tried, size) for size in _shares_of(len(y)) for tried in _shares_of(len(x))]
    seeds = np.random.default_rng(seed).integers(2**63, size=(FOLDS + 1, len(settings)))
    fold = np.arange(len(y)) % FOLDS
    left_out = np.empty((len(settings), len(y)))
    for number in range(min(FOLDS, len(y))):
        test = fold == number
        # The weights hardly depend on the size of these forests, so the folds share the trees.
        left_out[:, test] = _forests(
            x[:, ~test], y[~test], x[:, test], seeds[number], settings, max(trees // FOLDS, 1)
        )
    loss = np.abs(y / left_out - 1).mean(axis=1)
    weights = np.exp(loss.min() - loss)
    predictions = _forests(x, y, targets, seeds[FOLDS], settings, trees)
    # The paper averages the corrected values, which is a harmonic mean of the divisors.
    return weights.sum() / (weights[:, None] / predictions).sum(axis=0)


def _shares_of(number: int) -> list[int]:
    return sorted({max(round(share * number), 1) for share in SHARES})


def _forests(
    x: Floats, y: Floats, targets: Floats, seeds: Ints, settings: list[tuple[int, int]], trees: int
) -> Floats:
    # R's randomForest splits a tree's root whatever the node size.
    settings = [(tried, min(size, len(y) - 1)) for tried, size in settings]
    predictions = ensemble_predictions(x, y, targets, seeds, settings, trees=trees)
    # Only rounding can take a forest below the smallest QC, and so to zero.
    return np.maximum(predictions, y.min())
