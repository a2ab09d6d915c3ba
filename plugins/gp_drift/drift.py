"""Each feature's drift, in three steps: every feature alone, what they share, every feature again.

Biology that follows the run is faint in one feature, but plain in a pattern that many share.
So the shared patterns get curves of their own, and what is not drift in them is taken out of the
samples before each feature is fitted again.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from peaknorm import Context
from peaknorm.numerics import Floats, Ints, evenly_spread, groups_of
from peaknorm.numerics.components import Singles, leading, times, unexplained
from peaknorm.numerics.summaries import capped_variance, mean

from .fitting import (
    LEAST_VARIANCE,
    Estimates,
    Fit,
    Series,
    each_block,
    first_guess,
    fitted,
    usual_sizes,
)
from .model import Run

CLIPPED = 4.0
"""No cell counts for more SDs than this when features are compared with each other."""
_MOST_PATTERNS = 12
_ROUNDS, _ROUNDS_FROM_SAVED, _ROUNDS_AGAIN = 5, 3, 2
_SHOWN_INJECTIONS = 200
_LEAST_PRIOR = np.array([[0], [0], [0], [1], [0.03], [0.6]])
"""Of each variance component of a pattern: few QCs cannot rule out biology, so expect some."""


@dataclass(frozen=True)
class Drift:
    curves: Singles  # features x injections
    estimates: Estimates  # of each feature alone, with the levels and effects of the last fit
    run: Run
    shown: Ints  # the injections at which the SD is kept
    sd: Floats  # features x those injections
    trust_in_qcs: Floats  # the share of a lasting change in the samples that is left in them


def trace(values: Floats, run: Run, context: Context, model: Estimates | None = None) -> Drift:
    """With the estimates of a saved model, the drift is the distance from its levels."""
    series, saved = Series.of(values), model is not None
    start, rounds = (model, _ROUNDS_FROM_SAVED) if model else (first_guess(values, run), _ROUNDS)
    alone, run = fitted(series, run, start, rounds, context, saved=saved, survey=True)
    last = alone
    if not run.qcs_only and run.samples.any():
        series = _without_shared_biology(series, run, alone, saved, context)
    if series.scores.size:
        last, _ = fitted(series, run, alone, _ROUNDS_AGAIN, context, saved=saved)
    shown = _shown(run)
    curves, sd = np.empty(values.shape, np.float32), np.empty((len(values), len(shown)))
    trust = np.empty(len(values))
    for rows, part in each_block(partial(_curves, shown), series, run, last, saved, context):
        curves[rows], sd[rows], trust[rows] = part
    estimates = replace(last, noise=alone.noise, variances=alone.variances)
    return Drift(curves, estimates, run, shown, sd, trust)


def _residuals(fit: Fit) -> tuple[Singles, Singles, Floats]:
    """Injections x features: clipped residuals with 0 where missing; the drift; the samples' SD."""
    run = fit.run
    residuals = fit.cells - fit.drift - run.design @ fit.effects
    groups = np.where(run.qcs, run.replicate_group + 1, 0)
    for at in groups_of(np.where(run.informative, groups, -1)):
        residuals[at] -= mean(residuals[at], axis=0)
    sd = np.sqrt(np.nan_to_num(capped_variance(residuals[run.samples].T), nan=1) + LEAST_VARIANCE)
    residuals = np.where(fit.measured, np.clip(residuals, -CLIPPED * sd, CLIPPED * sd), 0)
    return residuals.astype(np.float32), fit.drift.astype(np.float32), sd


def _without_shared_biology(
    series: Series, run: Run, alone: Estimates, saved: bool, context: Context
) -> Series:
    features = len(series.values)
    samples, unit = np.empty((run.samples.sum(), features), np.float32), np.empty(features)
    completed, present = np.empty(series.values.shape[::-1], np.float32), np.empty(features)
    for rows, (residuals, drift, sd) in each_block(_residuals, series, run, alone, saved, context):
        samples[:, rows] = (residuals * run.weight[:, None] / sd)[run.samples]
        completed[:, rows], unit[rows] = residuals + drift, sd
        present[rows] = (~np.isnan(series.values[rows][:, run.samples])).mean(axis=1)
    # A feature counts by what is its own, so that those with little of it count for most.
    directions, variances = leading(samples, _MOST_PATTERNS, context.rng(0))
    own = unexplained(samples, directions * np.sqrt(variances)) / np.maximum(present, 1e-9)
    samples /= (own := np.sqrt(np.maximum(own, 0.1)))
    directions, variances = leading(samples, _MOST_PATTERNS, context.rng(1))
    if not len(variances):
        return series
    # Turned so that what lasts for some samples is set apart from what does not.
    totals = np.cumsum(times(samples, directions / np.sqrt(variances)), axis=0)
    moving = totals[5:] - totals[:-5]
    turn, unit = np.linalg.eigh(moving.T @ moving)[1], (unit * own)[:, None]
    scores = Series.of(times(completed, directions / np.sqrt(variances) @ turn / unit).T)
    del samples, completed

    start, prior = first_guess(scores.values, run), np.maximum(usual_sizes(alone), _LEAST_PRIOR)
    estimates, _ = fitted(scores, run, start, _ROUNDS + _ROUNDS_FROM_SAVED, context, prior=prior)
    parts = each_block(_residuals, scores, run, estimates, False, context)
    biology = np.hstack([part[0] for _, part in parts]) * run.samples[:, None]
    loadings = directions * np.sqrt(variances) @ turn * unit
    return replace(series, scores=biology.astype(np.float64), loadings=loadings)


def _curves(shown: Ints, fit: Fit) -> tuple[Singles, Floats, Floats]:
    run = fit.run
    late = run.samples & (np.cumsum(run.samples) > run.samples.sum() / 2)
    moved = fit.smoother.solve(np.outer(late, np.ones(fit.drift.shape[1])))[2]
    taken = np.nan_to_num(mean(moved[late], axis=0) - mean(moved[run.samples & ~late], axis=0))
    sd = np.sqrt(np.maximum(fit.smoother.information(with_variance=True)[3][shown], 0))
    return fit.drift.T.astype(np.float32), sd.T, np.clip(1 - taken, 0, 1)


def _shown(run: Run) -> Ints:
    """Evenly spread injections, and both ends of each batch."""
    even, borders = evenly_spread(len(run.batch), _SHOWN_INJECTIONS), np.flatnonzero(run.borders)
    return np.unique(np.concatenate([even, borders, borders - 1]))
