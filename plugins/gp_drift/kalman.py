"""The Kalman smoother, which solves a Gaussian process over the run exactly and in linear time.

    state[i] = transition[i] @ state[i-1] + N(0, diag(innovation[i] @ variances))
    y[i]     = seen[i] @ state[i] + N(0, 1 / weights[i])

State 0 is the drift. A missing value has weight 0. The last axis of every array is the series,
so that the inner loops handle several at a time. The recursions and their letters are those of
the disturbance smoother (de Jong 1989; Durbin and Koopman, chapter 4).
"""

from dataclasses import dataclass

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.compiled import compiled


@dataclass(frozen=True)
class System:
    seen: Floats  # injections x states: 1 for those that add to the measurement
    transition: Floats  # injections x states x states, upper triangular
    innovation: Floats  # injections x states x components: the share of each variance


class Smoother:
    """For series with these weights and variances, whatever their values. C is their covariance."""

    def __init__(self, system: System, weights: Floats, variances: Floats) -> None:
        self._system, (count, series) = system, weights.shape
        self._precision = np.empty((count, series))
        self._gain, self._with_drift = np.empty((2, *system.seen.shape, series))
        _filter(
            system.seen,
            system.transition,
            system.innovation,
            _plain(variances),
            _plain(weights),
            self._precision,
            self._gain,
            self._with_drift,
        )

    def solve(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """u = C^-1 y; r, the slope of the log likelihood in each state's steps; and the drift."""
        u, drift = np.empty((2, *values.shape))
        r, system = np.empty(self._gain.shape), self._system
        arrays = self._precision, self._gain, self._with_drift
        _solve(system.seen, system.transition, *arrays, _plain(values), u, r, drift)
        return u, r, drift

    def information(self, with_variance: bool = False) -> tuple[Floats, Floats, Floats, Floats]:
        """D = var(u), which is the diagonal of C^-1; N = var(r); each value's leverage on the
        drift at its own injection; and, if it is asked for, the variance of the drift."""
        d, leverage, variance = np.empty((3, *self._precision.shape))
        n, system = np.empty(self._gain.shape), self._system
        arrays = self._precision, self._gain, self._with_drift
        _inform(system.seen, system.transition, *arrays, d, n, leverage, variance, with_variance)
        return d, n, leverage, variance


def _plain(array: Floats) -> Floats:
    """One memory layout, so that each kernel is compiled once."""
    return np.require(array, np.float64, ["C", "W"])


@compiled
def _forwards(transition: Floats, rows: Floats) -> None:
    """rows = transition @ rows"""
    for k in range(len(rows)):
        own = transition[k, k]
        if own != 1:
            for j in range(rows.shape[1]):
                rows[k, j] *= own
        for m in range(k + 1, len(rows)):
            share = transition[k, m]
            if share != 0:
                for j in range(rows.shape[1]):
                    rows[k, j] += share * rows[m, j]


@compiled
def _backwards(transition: Floats, rows: Floats) -> None:
    """rows = transition.T @ rows"""
    for k in range(len(rows) - 1, -1, -1):
        own = transition[k, k]
        if own != 1:
            for j in range(rows.shape[1]):
                rows[k, j] *= own
        for m in range(k):
            share = transition[m, k]
            if share != 0:
                for j in range(rows.shape[1]):
                    rows[k, j] += share * rows[m, j]


@compiled
def _filter(
    seen: Floats,
    transition: Floats,
    innovation: Floats,
    variances: Floats,
    weights: Floats,
    precision: Floats,
    gain: Floats,
    with_drift: Floats,
) -> None:
    """P is the covariance of the states given all earlier injections; `with_drift` is its row 0."""
    count, states, series = gain.shape
    p, pz = np.zeros((states, states, series)), np.zeros((states, series))
    flat = p.reshape(states, states * series)
    for i in range(count):
        _forwards(transition[i], flat)
        for j in range(series):
            precision[i, j] = 0
        for k in range(states):
            _forwards(transition[i], p[k])
            for c in range(len(variances)):
                share = innovation[i, k, c]
                if share != 0:
                    for j in range(series):
                        p[k, k, j] += share * variances[c, j]
            for j in range(series):
                with_drift[i, k, j], pz[k, j] = p[k, 0, j], 0
            for m in range(states):
                if seen[i, m]:
                    for j in range(series):
                        pz[k, j] += p[k, m, j]
            if seen[i, k]:
                for j in range(series):
                    precision[i, j] += pz[k, j]
        for j in range(series):
            precision[i, j] = weights[i, j] / (1 + weights[i, j] * precision[i, j])
        for k in range(states):
            for j in range(series):
                gain[i, k, j] = pz[k, j] * precision[i, j]
            for m in range(states):
                for j in range(series):
                    p[k, m, j] -= pz[k, j] * pz[m, j] * precision[i, j]


@compiled
def _solve(
    seen: Floats,
    transition: Floats,
    precision: Floats,
    gain: Floats,
    with_drift: Floats,
    values: Floats,
    u: Floats,
    r: Floats,
    drift: Floats,
) -> None:
    count, states, series = gain.shape
    state = np.zeros((states, series))
    for i in range(count):
        _forwards(transition[i], state)
        for j in range(series):
            drift[i, j], u[i, j] = state[0, j], values[i, j]
        for k in range(states):
            if seen[i, k]:
                for j in range(series):
                    u[i, j] -= state[k, j]
        for k in range(states):
            for j in range(series):
                state[k, j] += gain[i, k, j] * u[i, j]
    later = np.zeros((states, series))
    for i in range(count - 1, -1, -1):
        for j in range(series):
            u[i, j] *= precision[i, j]
        for k in range(states):
            for j in range(series):
                u[i, j] -= gain[i, k, j] * later[k, j]
        for k in range(states):
            z = seen[i, k]
            for j in range(series):
                later[k, j] += z * u[i, j]
            for j in range(series):
                r[i, k, j] = later[k, j]
            for j in range(series):
                drift[i, j] += with_drift[i, k, j] * later[k, j]
        _backwards(transition[i], later)


@compiled
def _inform(
    seen: Floats,
    transition: Floats,
    precision: Floats,
    gain: Floats,
    with_drift: Floats,
    d: Floats,
    n: Floats,
    leverage: Floats,
    variance: Floats,
    with_variance: bool,
) -> None:
    count, states, series = gain.shape
    later, nk = np.zeros((states, states, series)), np.zeros((states, series))
    flat = later.reshape(states, states * series)
    for i in range(count - 1, -1, -1):
        for j in range(series):
            d[i, j], leverage[i, j] = precision[i, j], 0
        for j in range(series if with_variance else 0):
            variance[i, j] = with_drift[i, 0, j]
        for k in range(states):
            for j in range(series):
                nk[k, j] = 0
            for m in range(states):
                for j in range(series):
                    nk[k, j] += later[k, m, j] * gain[i, m, j]
            for j in range(series):
                d[i, j] += gain[i, k, j] * nk[k, j]
        for k in range(states):
            z = seen[i, k]
            for m in range(states):
                other = seen[i, m]
                for j in range(series):
                    later[k, m, j] += z * other * d[i, j] - (z * nk[m, j] + other * nk[k, j])
                for j in range(series if with_variance else 0):
                    variance[i, j] -= with_drift[i, k, j] * later[k, m, j] * with_drift[i, m, j]
            for j in range(series):
                n[i, k, j] = later[k, k, j]
            for j in range(series):
                leverage[i, j] += with_drift[i, k, j] * (z * d[i, j] - nk[k, j])
        _backwards(transition[i], flat)
        for k in range(states):
            _backwards(transition[i], later[k])
