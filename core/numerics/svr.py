"""Epsilon support vector regression with an RBF kernel, for very many small problems.

The dual is solved by sequential minimal optimization with second-order choice of the pair
(Fan, Chen and Lin 2005). Each point has one coefficient in [-cost, cost], and they sum to zero.
"""

import numpy as np

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.compiled import compiled

# For responses of about 1. Ranking settings needs less precision than the curve that is kept.
FINE, COARSE, MOST_STEPS = 1e-8, 1e-4, 200_000


def svr(
    x: Floats, y: Floats, at: Floats, cost: float, epsilon: Floats | float, gamma: Floats | float
) -> Floats:
    """Fit each row of `y` (NaN allowed) on `x`, and predict it `at` other points.

    `x` and `at` are rows x points x predictors. `epsilon` and `gamma` may differ by row.
    """
    epsilon, gamma = (_plain(np.broadcast_to(each, len(y))) for each in (epsilon, gamma))
    fitted = np.empty(at.shape[:2])
    _predict(_plain(x), _plain(y), _plain(at), float(cost), epsilon, gamma, fitted)
    return fitted


def cross_validated_errors(
    x: Floats, y: Floats, cost: float, epsilon: float, gamma: float, folds: int
) -> Floats:
    """Each row's summed squared error on one shared predictor. Points go to the folds in turn."""
    kernel, errors = np.exp(-gamma * (x[:, None] - x) ** 2), np.zeros(len(y))
    # Rounded, so that a change of units cannot tip the solver's ties, and with them the choice.
    _validate(kernel, _plain(np.round(y, 8)), float(cost), float(epsilon), folds, errors)
    return errors


def _plain(array: Floats) -> Floats:
    """One layout, so that each kernel is compiled once."""
    return np.array(array, dtype=np.float64, order="C")


@compiled
def _solve(
    kernel: Floats,
    used: Ints,
    n: int,
    cost: float,
    epsilon: float,
    tolerance: float,
    beta: Floats,
    miss: Floats,
) -> float:
    """Improve `beta` on the first `n` points of `used`, and return the intercept.

    `miss` is y - kernel @ beta, and is kept so for all points, used or not.
    """
    highest = lowest = 0.0
    for _ in range(MOST_STEPS):
        # The intercept must be at least `highest` and at most `lowest`, or a pair can improve.
        i, highest = 0, -np.inf
        for place in range(n):
            k = used[place]
            gain = miss[k] - epsilon if beta[k] >= 0 else miss[k] + epsilon
            if gain > highest and beta[k] < cost:
                i, highest = k, gain
        j, lowest, best, step = 0, np.inf, 0.0, 0.0
        for place in range(n):
            k = used[place]
            loss = miss[k] + epsilon if beta[k] <= 0 else miss[k] - epsilon
            if beta[k] > -cost:
                lowest = min(lowest, loss)
                gap, bend = highest - loss, max(2 - 2 * kernel[i, k], 1e-12)
                if gap > 0 and gap * gap > best * bend:
                    j, step = k, gap / bend
                    best = gap * step
        if not highest - lowest > tolerance:
            break
        # A step ends at a bound, or at zero, where the loss has its corner.
        top, bottom = (cost if beta[i] >= 0 else 0.0), (-cost if beta[j] <= 0 else 0.0)
        step = min(step, min(top - beta[i], beta[j] - bottom))
        beta[i] = top if top - beta[i] - step < 1e-13 * cost else beta[i] + step
        beta[j] = bottom if beta[j] - bottom - step < 1e-13 * cost else beta[j] - step
        for k in range(len(miss)):
            miss[k] -= step * (kernel[i, k] - kernel[j, k])
    return (highest + lowest) / 2


@compiled
def _rbf(x: Floats, i: int, other: Floats, j: int, gamma: float) -> float:
    distance = 0.0
    for term in range(x.shape[1]):
        distance += (x[i, term] - other[j, term]) ** 2
    return np.exp(-gamma * distance)


@compiled
def _predict(
    x: Floats, y: Floats, at: Floats, cost: float, epsilon: Floats, gamma: Floats, fitted: Floats
) -> None:
    points = y.shape[1]
    kernel, used = np.empty((points, points)), np.empty(points, np.int64)
    beta, miss = np.empty(points), np.empty(points)
    for row in range(len(y)):
        n, own, targets = 0, x[row], at[row]
        for i in range(points):
            beta[i], miss[i], used[n] = 0.0, y[row, i], i
            n += not np.isnan(y[row, i])
            for j in range(i + 1):
                kernel[i, j] = kernel[j, i] = _rbf(own, i, own, j, gamma[row])
        intercept = _solve(kernel, used, n, cost, epsilon[row], FINE, beta, miss)
        for place in range(len(targets)):
            total = intercept
            for i in range(points):
                if beta[i] != 0:
                    total += beta[i] * _rbf(own, i, targets, place, gamma[row])
            fitted[row, place] = total


@compiled
def _validate(
    kernel: Floats, y: Floats, cost: float, epsilon: float, folds: int, errors: Floats
) -> None:
    points = y.shape[1]
    used, fold = np.empty(points, np.int64), np.empty(points, np.int64)
    beta, miss = np.empty(points), np.empty(points)
    for row in range(len(y)):
        present = 0
        for i in range(points):
            fold[i] = -1 if np.isnan(y[row, i]) else present % folds
            present += fold[i] >= 0
        for out in range(min(folds, present)):
            n = 0
            for i in range(points):
                beta[i], miss[i], used[n] = 0.0, y[row, i], i
                n += fold[i] >= 0 and fold[i] != out
            intercept = _solve(kernel, used, n, cost, epsilon, COARSE, beta, miss)
            for i in range(points):
                if fold[i] == out:
                    errors[row] += (miss[i] - intercept) ** 2
