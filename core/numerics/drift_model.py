"""Generalized least squares for a design whose samples also vary slowly along the run.

The run is cut into stretches of a few samples. For one feature, sample i of stretch k is

    y[i] = x[i] b + walk[k] + wave[k] + level[k] + qc[k] + noise[i]

`walk` is a random walk, `wave` an AR(1) process that lasts for a few stretches, `level` is new in
each batch, and `qc` is the noise of the nearest QC, where a QC curve was subtracted. Variances
are multiples of the noise's. A Kalman filter fits the model in time linear in the run's length.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import fdtrc, softmax

from peaknorm.numerics import ROUNDING, Floats, Ints, Mask

WAVE_CORRELATION = 0.5  # between successive stretches
_RIDGE = 1e-9  # a term that missing values leave undetermined gets a huge variance
_ROUNDS = 200


@dataclass(frozen=True)
class Stretches:
    """The samples are in run order, so a stretch is known by its first."""

    starts: Ints
    new_batch: Mask
    new_qc: Mask  # its nearest QC is not that of the stretch before


@dataclass(frozen=True)
class Series:
    """What is fitted, for some features."""

    values: Floats  # features x samples
    weights: Floats  # features x samples: 1 / the number of replicates, and 0 for a missing value
    qc: Floats  # features x stretches: the variance of `qc`
    unlinked: Floats  # features x stretches: what a batch without QCs adds to that of `level`


@dataclass(frozen=True)
class Fit:
    """Each array is features x candidate variances, followed by the terms."""

    log_likelihood: Floats  # restricted, so that a real effect is never taken for drift
    effects: Floats
    covariance: Floats
    df: Floats

    def p(self, tested: Ints) -> Floats:
        """Wald's F test of some terms together."""
        effects = self.effects[..., tested]
        solved = np.linalg.solve(self.covariance[..., tested, :][..., tested], effects[..., None])
        statistic = np.maximum((effects * solved[..., 0]).mean(axis=-1), 0)
        return fdtrc(len(tested), self.df, statistic)


def fit(series: Series, x: Floats, stretches: Stretches, variances: Floats) -> Fit:
    """Fit the terms `x` under each row of `variances`, which are of walk, wave and level."""
    sizes, means, within = _by_stretch(series, x, stretches.starts)
    errors, log_determinant = _prediction_errors(series, sizes, means, stretches, variances)
    products = within[:, None] + errors.swapaxes(2, 3) @ errors
    xx = products[..., :-1, :-1] + _RIDGE * np.eye(x.shape[1])
    xy, yy = products[..., :-1, -1], products[..., -1, -1]
    inverse = np.linalg.inv(xx)
    effects = np.einsum("fgij,fgj->fgi", inverse, xy)
    df = np.maximum(sizes.sum(axis=1) - x.shape[1], 0.5)[:, None]
    noise = np.maximum((yy - (effects * xy).sum(axis=-1)) / df, ROUNDING)
    deviance = df * np.log(noise) + log_determinant + np.linalg.slogdet(xx)[1]
    return Fit(-deviance / 2, effects, inverse * noise[..., None, None], df)


def _by_stretch(series: Series, x: Floats, starts: Ints) -> tuple[Floats, Floats, Floats]:
    """The weight of each stretch, its means of [x, y], and their cross products about those."""
    features, columns = len(series.values), x.shape[1] + 1
    both = np.empty((features, len(x), columns))
    both[..., :-1], both[..., -1] = x, np.nan_to_num(series.values)
    weights = series.weights[..., None]
    sizes = np.add.reduceat(weights, starts, axis=1)
    means = np.add.reduceat(weights * both, starts, axis=1) / np.where(sizes > 0, sizes, 1)
    both -= np.repeat(means, [end - start for start, end in pairwise([*starts, len(x)])], axis=1)
    return sizes[..., 0], means, both.swapaxes(1, 2) @ (weights * both)


def _prediction_errors(
    series: Series, sizes: Floats, means: Floats, stretches: Stretches, variances: Floats
) -> tuple[Floats, Floats]:
    """Each stretch's means less their prediction from earlier stretches, scaled to unit variance.

    Least squares on these is generalized least squares on the means. The state is walk, wave,
    level and qc. Also returns the log determinant of the means' covariance, up to a constant.
    """
    walk, wave, level = variances.T
    shape = (len(means), len(variances))
    state, covariance = np.zeros((4, means.shape[2], *shape)), np.zeros((4, 4, *shape))
    errors, log_determinant = np.empty((sizes.shape[1], *state.shape[1:])), np.zeros(shape)

    def step(part: int, correlation: float, variance: Floats) -> None:
        for values in (state[part], covariance[part], covariance[:, part]):
            values *= correlation
        covariance[part, part] += (1 - correlation**2) * variance

    for k in range(sizes.shape[1]):
        covariance[0, 0] += walk
        step(1, WAVE_CORRELATION if k else 0, wave)
        if stretches.new_batch[k]:
            step(2, 0, level + series.unlinked[:, k, None])
        if stretches.new_qc[k]:
            step(3, 0, series.qc[:, k, None])
        shared, size = covariance.sum(axis=1), sizes[:, k, None]
        inflation = 1 + size * shared.sum(axis=0)
        precision = size / inflation
        error = means[:, k].T[..., None] - state.sum(axis=0)
        gain = shared * precision
        state += gain[:, None] * error
        covariance -= gain[:, None] * shared
        errors[k] = error * np.sqrt(precision)
        log_determinant += np.log(inflation)
    return np.ascontiguousarray(errors.transpose(2, 3, 0, 1)), log_determinant


def learn_prior(log_likelihood: Floats) -> Floats:
    """How common each candidate is among the features, by expectation-maximization.

    A pseudo-count of one feature is spread over all candidates, so that none is ever ruled out.
    """
    features, candidates = log_likelihood.shape
    likelihood, prior = softmax(log_likelihood, axis=1), np.full(candidates, 1 / candidates)
    for _ in range(_ROUNDS):
        members = prior * (likelihood.T @ (1 / (likelihood @ prior)))
        prior = (members + 1 / candidates) / (features + 1)
    return prior
