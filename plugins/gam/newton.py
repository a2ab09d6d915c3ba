"""Newton's method on many small problems at once: one for each feature."""

from collections.abc import Callable

import numpy as np

from peaknorm.numerics import Floats, Ints

Score = Callable[[Ints, Floats, Floats], tuple[Floats, Floats, Floats]]
"""(features, their parameters, coefficients to start from) to (score, gradient, coefficients)."""

MOST_STEPS, MOST_HALVINGS, LONGEST_STEP = 40, 6, 3.0
NUDGE = 1e-3
SETTLED = 2e-4  # in log likelihood, where a difference of 2 starts to matter


def best_coefficients(score: Score, start: Floats, guess: Floats, limit: float) -> Floats:
    """Each feature's coefficients at the parameters, within +-`limit`, with the least score."""
    parameters, active = start.copy(), np.arange(len(start))
    scores, gradients, coefficients = score(active, parameters, guess)
    for _ in range(MOST_STEPS):
        steps = _steps(score, active, parameters[active], gradients[active], coefficients[active])
        before, trying = scores[active], active
        for _ in range(MOST_HALVINGS):
            trial = np.clip(parameters[trying] + steps, -limit, limit)
            found, slopes, fitted = score(trying, trial, coefficients[trying])
            better = found <= scores[trying]
            moved = trying[better]
            parameters[moved], scores[moved] = trial[better], found[better]
            gradients[moved], coefficients[moved] = slopes[better], fitted[better]
            trying, steps = trying[~better], steps[~better] / 2
            if not len(trying):
                break
        active = active[scores[active] < before - SETTLED]
        if not len(active):
            break
    return coefficients


def _steps(
    score: Score, rows: Ints, parameters: Floats, gradients: Floats, coefficients: Floats
) -> Floats:
    """Newton's step, with the curvature taken as positive so that it always leads downhill."""
    nudged = [
        score(rows, parameters + nudge, coefficients)[1]
        for nudge in NUDGE * np.eye(parameters.shape[1])
    ]
    hessians = (np.stack(nudged, axis=1) - gradients[:, None, :]) / NUDGE
    curvatures, axes = np.linalg.eigh((hessians + hessians.transpose(0, 2, 1)) / 2)
    along = np.einsum("fpa,fp->fa", axes, gradients) / np.maximum(np.abs(curvatures), 1e-6)
    steps: Floats = -np.einsum("fpa,fa->fp", axes, np.clip(along, -LONGEST_STEP, LONGEST_STEP))
    return steps
