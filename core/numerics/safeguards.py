"""Keep real changes out of a correction that is estimated across features.

Such a correction takes part of any change that many features share. Known groups are shielded
by `clear_effects`; for unknown ones, `safe_share` measures the loss and limits it.
"""

from collections.abc import Callable

import numpy as np

from peaknorm.numerics import Floats, Ints, Mask, evenly_spread
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.linear_tests import f_test
from peaknorm.numerics.summaries import centred, count, mean

FOLD_CHANGE = 1.5
_CHANGED_SHARE, _BLOCK = 0.1, 5
_MOST_TRIED = 600  # features, and samples
_FIRST_TRIALS = 3


def clear_effects(logs: Floats, design: Floats) -> Floats:
    """Features x terms: the design's effects, in full below p = 0.001 and not at all above 0.01.

    A chance difference must not be protected: once the noise around it is removed, later tests
    would call it significant.
    """
    terms = np.linalg.matrix_rank(design - design.mean(axis=0)) if design.size else 0
    if terms == 0:
        return np.zeros((len(logs), design.shape[1]))
    model, logs = with_intercept(design), centred(logs)
    effects = least_squares(logs, model)
    total, residual = (np.nansum(x**2, axis=1) for x in (logs, logs - effects @ model.T))
    _, p = f_test(total, residual, terms, count(logs) - terms - 1)
    p = np.maximum(np.nan_to_num(p, nan=1), 1e-9)
    return effects[:, 1:] * np.clip(np.log10(0.01 / p), 0, 1)[:, None]


def correlated_blocks(residuals: Floats, usable: Mask, rng: np.random.Generator) -> Mask:
    """A tenth of the usable features, in blocks of five that vary together.

    Real changes come in pathways, which is where a method mistakes them for a technical factor.
    `residuals` are centred, with 0 for a missing value.
    """
    rows = np.flatnonzero(usable)
    units = residuals[rows] / (np.linalg.norm(residuals[rows], axis=1, keepdims=True) + 1e-12)
    changed, wanted = np.zeros(len(usable), bool), max(1, round(_CHANGED_SHARE * len(rows)))
    for centre in rng.permutation(len(rows)):
        nearest = np.argsort(-(units @ units[centre]), kind="stable")
        changed[rows[nearest[: min(_BLOCK, wanted)]]] = True
        if changed.sum() >= wanted:
            break
    return changed


def some(total: int) -> Ints:
    """Evenly spread positions, few enough for repeated trials."""
    return evenly_spread(total, _MOST_TRIED)


def safe_share(
    residuals: Floats,
    correction: Callable[[Floats], Floats],
    allowed: float,
    trials: int,
    rng: np.random.Generator,
) -> float:
    """The share of a correction that erases at most `allowed` of a planted change, on average.

    `correction` is fitted anew to the samples' residuals that it is given, and returns what it
    would subtract from them.
    """
    measured = count(residuals)
    usable, usual = measured >= 0.8 * measured.max(), correction(residuals)
    filled, losses = np.nan_to_num(centred(residuals)), []
    for _ in range(trials):
        changed = correlated_blocks(filled, usable, rng)
        # Up in half of the samples and down in the others, so that no feature's mean moves.
        change = np.log(FOLD_CHANGE) * (rng.permutation(residuals.shape[1]) % 2 - 0.5)
        taken = correction(residuals + np.outer(changed, change)) - usual
        losses.append(float(mean(taken[changed] @ change) / (change @ change)))
        if len(losses) == _FIRST_TRIALS and max(losses) < allowed / 2:
            break
    return allowed / max(float(np.mean(losses)), allowed)
