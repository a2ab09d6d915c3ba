"""Effects on single injections: factors that QCs and replicates share with the samples, and
the recovery of the internal standards.

Both are linear in an injection's residuals: `residuals @ reader` are its scores, and
`scores @ loadings.T` is subtracted.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peaknorm import Context
from peaknorm.numerics import Floats, Ints, Mask, blocks, groups_of
from peaknorm.numerics.components import Singles, leading, mean_squares, times, unexplained, varimax
from peaknorm.numerics.safeguards import clear_effects, safe_share, some
from peaknorm.numerics.summaries import MAD_TO_SD, capped_variance, mean

from .drift import CLIPPED, Drift
from .fitting import LEAST_VARIANCE
from .model import Run

_MOST_FACTORS = 150  # generous, since a biological direction that is left out is not protected
_MOST_SPARSE = 30
_LEAST_REPEATS, _LEAST_SHARE = 4, 0.05
_PREPARATION = 1.5  # technical variance in samples over that in QCs, which are spared some steps
_ALLOWED_LOSS, _TRIALS = 0.015, 8
_BLOCK = 256


@dataclass(frozen=True)
class Technical:
    centre: Floats  # of each feature in the samples
    protected: Floats  # features x terms: the design's clear effects, which enter no score
    limits: Floats  # no residual counts for more in a score
    reader: Floats  # features x scores; the last score is the standards' recovery
    loadings: Floats  # features x scores
    strength: Floats  # one number: the share that can be removed without harm to real changes

    @classmethod
    def none(cls, features: int, terms: int) -> Self:
        zeros, recovery = np.zeros(features), np.zeros((features, 1))
        return cls(zeros, np.zeros((features, terms)), zeros, recovery, recovery, np.ones(()))

    @classmethod
    def learn(cls, values: Floats, drift: Drift, standards: Mask, context: Context) -> Self:
        run, features = drift.run, len(values)
        model = cls.none(features, run.design.shape[1])
        if run.samples.sum() < _LEAST_REPEATS:
            return model
        centre, protected, limits = np.empty(features), model.protected.copy(), np.empty(features)
        for rows in blocks(features, _BLOCK, values.shape[1]):
            cells = (values[rows] - drift.curves[rows])[:, run.samples]
            protected[rows] = clear_effects(cells, run.design[run.samples])
            cells -= protected[rows] @ run.design[run.samples].T
            centre[rows], limits[rows] = mean(cells), CLIPPED * np.sqrt(capped_variance(cells))
        centre, limits = np.nan_to_num(centre), np.nan_to_num(limits)
        model = replace(model, centre=centre, protected=protected, limits=limits)

        def data(rows: Ints) -> tuple[Singles, Singles]:
            everything = blocks(len(rows), _BLOCK, values.shape[1])
            parts = (model.residuals(values, drift, rows[at]) for at in everything)
            samples, repeats = zip(*(_apart(part, run) for part in parts), strict=True)
            return np.vstack(samples), np.vstack(repeats)

        reader, loadings = _factors(*data(np.arange(features)), standards, context)
        model = replace(model, reader=reader, loadings=loadings)
        if not loadings[:, :-1].any():
            # Only the standards are read, and biology does not move those.
            return model
        tried = np.union1d(some(features), np.flatnonzero(standards)[:50])
        samples, repeats = (part[:, some(part.shape[1])] for part in data(tried))

        def correction(samples: Floats) -> Floats:
            reader, loadings = _factors(
                samples.astype(np.float32), repeats.copy(), standards[tried], context
            )
            samples = np.nan_to_num(samples)
            return _part(samples, samples.T @ reader, reader, loadings)

        share = safe_share(
            samples.astype(float), correction, _ALLOWED_LOSS, _TRIALS, context.rng(4)
        )
        return replace(model, strength=np.array(share))

    def parts(self, values: Floats, drift: Drift) -> Iterator[tuple[slice, Floats]]:
        """What is to be subtracted, as blocks of features x injections."""
        everything, scores = blocks(len(values), _BLOCK, values.shape[1]), np.zeros(())
        for rows in everything:
            residuals = np.nan_to_num(self.residuals(values, drift, rows))
            scores = scores + residuals.T @ self.reader[rows]
        for rows in everything:
            residuals = np.nan_to_num(self.residuals(values, drift, rows))
            yield (
                rows,
                self.strength * _part(residuals, scores, self.reader[rows], self.loadings[rows]),
            )

    def residuals(self, values: Floats, drift: Drift, rows: slice | Ints) -> Floats:
        """Samples about their centre, QCs about their material's mean, and NaN for others."""
        run, limits = drift.run, self.limits[rows, None]
        cells = values[rows] - drift.curves[rows] - self.protected[rows] @ run.design.T
        cells[:, run.samples] -= self.centre[rows, None]
        for at in groups_of(np.where(run.qcs, run.replicate_group, -1)):
            cells[:, at] -= mean(cells[:, at])[:, None]
        cells[:, ~(run.samples | run.qcs)] = np.nan
        return np.clip(cells, -limits, limits)


def _part(residuals: Floats, scores: Floats, reader: Floats, loadings: Floats) -> Floats:
    """The factors as the other features show them, so that a cell's own noise stays in it."""
    return loadings @ scores.T - residuals * (reader * loadings).sum(axis=1, keepdims=True)


def _apart(residuals: Floats, run: Run) -> tuple[Singles, Singles]:
    """The samples; and repeats about their material's mean, with one injection's variance."""
    samples = (residuals * run.weight)[:, run.samples].astype(np.float32)
    groups = run.replicate_group
    at = np.flatnonzero((groups >= 0) & (np.bincount(groups + 1)[groups + 1] > 1))
    at = at[np.argsort(groups[at], kind="stable")]
    if not len(at):
        return samples, samples[:, :0]
    _, starts, group, sizes = np.unique(groups[at], True, True, True)
    cells, weight, size = residuals[:, at], run.weight[at], sizes[group]
    totals = np.add.reduceat(np.nan_to_num(cells) * weight**2, starts, axis=1)
    weights = np.add.reduceat(~np.isnan(cells) * weight**2, starts, axis=1)
    repeats = (cells - (totals / (weights + 1e-12))[:, group]) * weight * np.sqrt(size / (size - 1))
    return samples, repeats.astype(np.float32)


def _factors(
    samples: Singles, repeats: Singles, standards: Mask, context: Context
) -> tuple[Floats, Floats]:
    """The reader and the loadings, from features x injections. Both inputs are overwritten."""
    variances, counts = [], []
    for cells in (samples, repeats):
        counts.append((~np.isnan(cells)).sum(axis=1))
        np.nan_to_num(cells, copy=False)
        variances.append(mean_squares(cells.T) * cells.shape[1] / np.maximum(counts[-1], 1))
    overall = np.where(counts[0] > 2, variances[0], 1) + LEAST_VARIANCE
    usual = np.median(variances[1] / overall) * overall + LEAST_VARIANCE
    # Between the two spreads: features that are precise in the QCs say most about technique.
    unit = (overall * (counts[1] * variances[1] + 4 * usual) / (counts[1] + 4))[:, None] ** 0.25
    samples /= unit
    repeats /= unit
    reader, loadings = _shared_with_repeats(samples.T, repeats.T, context)
    weights, slopes = _recovery(samples.T, unit[:, 0], reader, loadings, standards)
    return np.column_stack([reader / unit, weights]), np.column_stack([loadings * unit, slopes])


def _shared_with_repeats(
    samples: Singles, repeats: Singles, context: Context
) -> tuple[Floats, Floats]:
    """The samples' principal components, each as far as repeats vary in it too.

    The directions come from the samples alone. Taken from the few repeats they would fit those
    repeats' own noise, and every one of them would look wholly technical.
    """
    most = _MOST_FACTORS if len(repeats) >= _LEAST_REPEATS else 0
    directions, variances = leading(samples, most, context.rng(2))
    reader, loadings = directions / np.sqrt(variances), directions * np.sqrt(variances)
    if not len(variances):
        return reader, loadings
    technical, turn = np.linalg.eigh(_technical_covariance(repeats, reader, context))
    reader, loadings, used = reader @ turn, loadings @ turn, technical > _LEAST_SHARE
    if used.any() and not used.all():
        reader[:, used] += reader[:, ~used] @ _chance_correlations(samples, loadings, used)
    return reader[:, used], loadings[:, used] * np.minimum(_PREPARATION * technical[used], 1)


def _technical_covariance(repeats: Singles, reader: Floats, context: Context) -> Floats:
    """The scores' covariance in the repeats, less what the features' own noise gives them.

    To remove that too would be to smooth noise away.
    """
    size, factors = len(repeats), reader.shape[1]
    directions, variances = leading(repeats, _MOST_FACTORS, context.rng(3))
    df = (1 - len(variances) / size) * (1 - len(variances) / len(reader))
    own = (reader.T * (unexplained(repeats, directions * np.sqrt(variances)) / df)) @ reader
    root = np.linalg.cholesky(own + 1e-6 * np.eye(factors))
    whitened = np.linalg.solve(root, times(repeats, reader).T)
    ratios, vectors = np.linalg.eigh(whitened @ whitened.T / size)
    # Somewhat under the largest ratio that noise gives: a weak direction gets a small share anyway.
    clear = ratios > max(0.6 * (1 + np.sqrt(factors / size)) ** 2, 1)
    spans = root @ vectors[:, clear]
    return (spans * (ratios[clear] - 1)) @ spans.T


def _chance_correlations(samples: Singles, loadings: Floats, technical: Mask) -> Floats:
    """Biological x technical scores: how far they go together in these samples by chance.

    Principal components are uncorrelated by construction, so a group's chance share of a technical
    factor ends up in the group's own component. Left there, it would make unchanged features
    differ between the groups. It shows as a copy of the technical loadings in those features.
    """
    size, rows = len(samples), np.arange(0, len(loadings), 1 + len(loadings) // 2000)
    own = np.maximum(unexplained(samples, loadings), 0.1 * mean_squares(samples)) + LEAST_VARIANCE
    in_errors = (loadings / np.sqrt(own / size)[:, None])[rows]
    biology = in_errors[:, ~technical]
    turn = np.linalg.eigh(biology.T @ biology)[1][:, -_MOST_SPARSE:]
    turn = turn @ varimax(biology @ turn)
    everything, found = np.hstack([biology @ turn, in_errors[:, technical]]), []
    for at in range(turn.shape[1]):
        others, left = np.delete(everything, at, axis=1), everything[:, at]
        for _ in range(5):
            # Features that the component does move drop out. A correlation has variance 1 / size.
            weighted = others.T / (1 + (left * left / 9) ** 2)
            normal = weighted @ others + size * np.eye(others.shape[1])
            slopes = np.linalg.solve(normal, weighted @ everything[:, at])
            left = everything[:, at] - others @ slopes
        # Only a component that leaves most features alone can show it.
        sparse = np.clip(6 - 2 * MAD_TO_SD * np.median(np.abs(left)), 0, 1)
        found.append(sparse * np.clip(slopes[turn.shape[1] - 1 :], -3 / size**0.5, 3 / size**0.5))
    return turn @ np.array(found)


def _recovery(
    samples: Singles, unit: Floats, reader: Floats, loadings: Floats, marked: Mask
) -> tuple[Floats, Floats]:
    """The reader of what the standards show beyond the factors, and each feature's slope on it."""
    weights = np.zeros(len(unit))
    if marked.all() or not marked.any():
        return weights, weights
    scores = times(samples, reader)

    def left(rows: slice | Mask) -> Floats:
        cells = samples[:, rows].T.astype(np.float64)
        part = _part(cells, scores, reader[rows], loadings[rows])
        return (cells - part * (cells != 0)) * unit[rows, None]

    # The steadiest blend of standards has least of what an analyte adds to some of them.
    standards = left(marked)
    covariance = standards @ standards.T / len(samples)
    covariance += np.diag(0.05 * np.diag(covariance) + LEAST_VARIANCE)
    weights[marked] = np.maximum(np.linalg.solve(covariance, np.ones(marked.sum())), 0)
    weights /= weights.sum()
    recovery = weights[marked] @ standards
    slopes, errors = np.empty((2, len(unit)))
    for rows in blocks(len(unit), _BLOCK, len(samples)):
        cells = left(rows)
        squares = (cells != 0) @ recovery**2 + LEAST_VARIANCE
        slopes[rows] = cells @ recovery / squares
        misfit = np.maximum((cells**2).sum(axis=1) / squares - slopes[rows] ** 2, 0)
        errors[rows] = np.sqrt(misfit / np.maximum((cells != 0).sum(axis=1) - 2, 1))
    # One slope for all, since a block of features that follows a standard may be biology.
    # Features are correlated, so it is hardly surer than the slope of one of them.
    common, error = float(np.median(slopes[~marked])), float(np.median(errors[~marked]))
    common = min(common - error**2 / common, 1) if common > error else 0
    own = 1 + (reader * loadings).sum(axis=1)
    weights = weights * own - reader @ (loadings.T @ (weights * unit)) / unit
    return weights, np.where(marked, 0, np.clip(slopes + 2 * errors, 0, common))
