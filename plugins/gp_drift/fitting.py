"""Fit the model to many series by restricted maximum likelihood. A series is a feature or a score.

Each round runs the smoother once. A variance then grows or shrinks by the ratio of the squares
that it explains to those it is expected to (MacKay 1992), under a prior that all series set.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Self, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from peaknorm import Context
from peaknorm.numerics import LONG_RUN, Floats, Ints, blocks
from peaknorm.numerics.components import Singles
from peaknorm.numerics.summaries import count, mean, median

from . import model
from .kalman import Smoother
from .model import DRIFT, KINDS, NEIGHBOURS, OTHER, SAMPLE, SLOW, WALK, Run

Result = TypeVar("Result")

LEAST_VARIANCE = 1e-8
_OUTLYING = 2.5  # beyond so many SDs, a cell's weight falls with the square of its residual
_PRIOR_DF = np.array([[1], [1], [1], [2], [2], [2]])  # of each variance component
_BORROWED_QCS = 3  # what the study's usual ratio of QC noise to sample noise is worth
_BORROWED_CELLS = 10  # what a feature's overall noise is worth in the noise of one batch
_STEPS = np.array([15.0, 255.0, 4095.0])  # sizes that are tried, in injections' worth of walk
_STEP_EVIDENCE, _STEP_SHARE = 20.0, 0.2  # in log likelihood, and of the features
_FAR_OFF = 12.0  # chance gives such a ratio of squares less than once in a thousand times
_BLOCKS_AT_ONCE = 32
_WORKING_CELLS = 400_000  # a fit holds about 40 numbers for each


@dataclass(frozen=True)
class Estimates:
    """The last axis is the series."""

    level: Floats  # of the study samples
    anchor_level: Floats  # of the anchoring QC material; NaN where it was not measured
    effects: Floats  # of the design's terms
    noise: Floats  # variance of each kind of injection
    variances: Floats  # of each component

    def take(self, series: slice | Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[..., series] for field in fields(self)))

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    @property
    def spread(self) -> Floats:
        """The samples' variance apart from what is slow."""
        return self.noise[SAMPLE] + self.variances[NEIGHBOURS]


@dataclass(frozen=True)
class Series:
    """Rows of logs, less a part that shared scores explain. Blocks are made only when needed."""

    values: Floats  # series x injections
    weights: Singles  # of each cell, 1 unless it is an outlier; fitting updates them in place
    scores: Floats  # injections x components
    loadings: Floats  # series x components

    @classmethod
    def of(cls, values: Floats) -> Self:
        nothing = (np.zeros((size, 0)) for size in values.shape[::-1])
        return cls(values, np.ones(values.shape, np.float32), *nothing)

    def take(self, rows: slice) -> Self:
        return type(self)(self.values[rows], self.weights[rows], self.scores, self.loadings[rows])

    def cells(self) -> Floats:
        """Injections x series."""
        return np.ascontiguousarray(self.values.T) - self.scores @ self.loadings.T


class Fit:
    """One block of series under given variances. Arrays are injections x series.

    With `saved`, the levels and the design's effects are those of a saved model, and stay.
    """

    def __init__(self, series: Series, run: Run, old: Estimates, saved: bool) -> None:
        self.run, self.old, self.saved, self.cells = run, old, saved, series.cells()
        levels = np.where(run.anchors[:, None], old.anchor_level, old.level)
        centred = self.cells - levels - run.design @ old.effects
        self.measured = ~np.isnan(centred) & run.informative[:, None]
        centred = np.where(self.measured, centred, 0)
        self.noise = old.noise[run.kind % len(KINDS)] * run.roughness[:, None]
        self.weights = self.measured * series.weights.T / self.noise
        sizes = np.vstack([old.variances, np.ones(len(old.level))])
        self.smoother = Smoother(run.system, self.weights, sizes)

        terms = run.other_materials if saved else np.hstack([run.design, run.other_materials])
        change = self._least_squares(centred, terms)
        self.effects = old.effects if saved else old.effects + change[: len(old.effects)]
        self.u, self.r, curve = self.smoother.solve(centred - terms @ change)
        d, self.n, leverage, _ = self.smoother.information()
        self.d = np.where(self.measured, d, 1.0)
        # Each cell is corrected from the others, so that its own noise is not smoothed away.
        self.drift = curve - leverage * self.u / self.d

    def _least_squares(self, centred: Floats, terms: Floats) -> Floats:
        """Generalized, so that effects are unbiased even where the design follows the run."""
        size, series = terms.shape[1], centred.shape[1]
        normal, sides = np.empty((series, size, size)), np.empty((series, size, 1))
        for at, term in enumerate(terms.T):
            weighted = self.smoother.solve(np.repeat(term[:, None], series, axis=1))[0]
            normal[:, at], sides[:, at, 0] = weighted.T @ terms, (weighted * centred).sum(axis=0)
        # The ridge settles an effect on which a series' measured cells say nothing.
        normal += np.eye(size) / model.UNKNOWN
        return np.linalg.solve(normal, sides)[..., 0].T.astype(np.float64)

    @cached_property
    def noise_share(self) -> Floats:
        """Of the variance of a cell given all the others, the part that is its own noise."""
        others = np.maximum(1 / self.d - 1 / (self.weights + ~self.measured), 0)
        return self.measured * self.noise / (self.noise + others)

    @cached_property
    def surprise(self) -> Floats:
        """Each cell's squared residual from all the others, over what the model expects."""
        return (self.u / self.d) ** 2 * self.noise_share / self.noise

    def levels(self) -> tuple[Floats, Floats]:
        """Of samples and of the anchor, such that the samples keep their mean."""
        run, old = self.run, self.old
        if self.saved:
            return old.level, old.anchor_level
        cells = self.cells - run.design @ self.effects
        in_place = ~np.isnan(cells) & (run.samples if run.samples.any() else run.qcs)[:, None]
        shift = np.nan_to_num(mean(np.where(in_place, self.drift, np.nan), axis=0))
        level = mean(cells[run.samples], axis=0)
        return np.where(np.isnan(level), old.level + shift, level), old.anchor_level + shift


def each_block(
    function: Callable[[Fit], Result],
    series: Series,
    run: Run,
    estimates: Estimates,
    saved: bool,
    context: Context,
) -> Iterator[tuple[slice, Result]]:
    """A few blocks at a time, so that their results never add up to another matrix."""
    width, at_once = _block_sizes(*series.values.shape)
    everything = blocks(len(series.values), width)
    for some in blocks(len(everything), at_once):
        parts = [(series.take(rows), run, estimates.take(rows), saved) for rows in everything[some]]
        results = context.map(partial(_call, function), parts, "Fitting drift")
        yield from zip(everything[some], results, strict=True)


def _block_sizes(series: int, injections: int) -> tuple[int, int]:
    """The series in a block, and the blocks that are fitted at once. A long run has fewer of both,
    so that the fits need little more memory than the matrix, on any number of cores."""
    if injections <= LONG_RUN:
        return max(32, 20_000 // injections // 8 * 8), _BLOCKS_AT_ONCE
    allowed = max(_WORKING_CELLS // injections, series // 30)
    width = int(np.clip(allowed // 4 * 4, 4, 32))
    return width, int(np.clip(allowed // width, 1, _BLOCKS_AT_ONCE))


def _call(function: Callable[[Fit], Result], part: tuple[Series, Run, Estimates, bool]) -> Result:
    return function(Fit(*part))


def first_guess(values: Floats, run: Run) -> Estimates:
    """Means, the scatter between neighbours of one kind, and a moderate drift."""
    effects, noise = np.zeros((run.design.shape[1], len(values))), np.empty((3, len(values)))
    levels = np.empty((2, len(values)))
    for rows in blocks(len(values), 512, values.shape[1]):
        cells = values[rows]
        for kind in KINDS:
            # The median of a squared difference of two normal values is 0.91 variances.
            noise[kind, rows] = median(np.diff(cells[:, run.kind == kind]) ** 2) / 0.91
        level = mean(cells[:, run.samples])
        levels[0, rows] = np.where(np.isnan(level), np.nan_to_num(mean(cells)), level)
        levels[1, rows] = mean(cells[:, run.anchors])
        scarce = (count(cells[:, run.samples]) < 4) | ~(noise[SAMPLE, rows] > 0)
        overall = np.nan_to_num(mean((cells - mean(cells)[:, None]) ** 2))
        noise[SAMPLE, rows] = np.where(scarce, overall, noise[SAMPLE, rows]) + LEAST_VARIANCE
    usual = np.nan_to_num(median(noise / noise[SAMPLE]), nan=1)[:, None] * noise[SAMPLE]
    noise = 0.7 * np.where(noise > 0, noise, usual) + 0.3 * usual + LEAST_VARIANCE
    variances = np.outer(model.FIRST_GUESS, noise[SAMPLE])
    return Estimates(levels[0], levels[1], effects, noise, variances)


@dataclass(frozen=True)
class _Round:
    """What one run of the smoother shows for a block."""

    estimates: Estimates
    weights: Singles
    squares: Floats  # (kinds, then components) x series: those that each variance explains
    df: Floats  # and those that it is expected to
    surprise: Floats  # 2 x injections: summed over the series, and how many were measured
    steps: Floats  # sizes x injections, three times: the arguments of `_with_steps`


def _round(with_steps: bool, fit: Fit) -> _Round:
    run, old, capped = fit.run, fit.old, np.minimum(fit.surprise, 9)
    shares = run.system.innovation[..., :-1].reshape(-1, len(old.variances)).T
    squares, df = (
        np.vstack([run.by_kind @ cells, shares @ steps.reshape(len(shares.T), -1) * old.variances])
        for cells, steps in ((capped * fit.noise_share, fit.r**2), (fit.noise_share, fit.n))
    )
    weights = 1 / np.maximum(fit.surprise / _OUTLYING**2, 1)
    # A kind of injection that is noisier than usual in a batch counts for less there.
    found, expected = (
        run.by_kind_and_batch @ x + _BORROWED_CELLS for x in (capped, fit.measured * 1.0)
    )
    weights *= (expected / found)[run.batch * (OTHER + 1) + run.kind]
    surprise = np.array([np.minimum(fit.surprise, 25).sum(axis=1), fit.measured.sum(axis=1)])
    steps = np.zeros((3, len(_STEPS), len(run.kind)))
    for row, state in enumerate((DRIFT, SLOW) if with_steps else ()):
        for column, size in enumerate(np.outer(_STEPS, old.variances[WALK])):
            wider = 1 + size * np.maximum(fit.n[:, state], 0)
            gains = (size * fit.r[:, state] ** 2 / wider - np.log(wider)) / 2
            steps[row, column] = gains.sum(axis=1)
            if state == DRIFT:
                steps[2, column] = (gains > 1).sum(axis=1)
    estimates = Estimates(*fit.levels(), fit.effects, old.noise, old.variances)
    return _Round(estimates, weights.T.astype(np.float32), squares, df, surprise, steps)


def fitted(
    series: Series,
    run: Run,
    estimates: Estimates,
    rounds: int,
    context: Context,
    *,
    saved: bool = False,
    survey: bool = False,
    prior: Floats | None = None,
) -> tuple[Estimates, Run]:
    """With `survey`, also find the rough injections and the steps inside batches.

    `prior` is each component's usual size over the samples' spread, if the series cannot set it.
    """
    for number in range(rounds):
        look = survey and number == rounds - 2 and bool(run.qcs.any() and run.spacing.any())
        parts, injections = [], len(run.kind)
        surprises, steps = np.zeros((2, injections)), np.zeros((3, len(_STEPS), injections))
        for rows, part in each_block(partial(_round, look), series, run, estimates, saved, context):
            series.weights[rows] = part.weights
            surprises += part.surprise
            steps += part.steps
            parts.append((part.estimates, part.squares, part.df))
        found, squares, df = zip(*parts, strict=True)
        estimates = Estimates.join([*found])
        estimates = _updated(estimates, np.hstack(squares), np.maximum(np.hstack(df), 0), prior)
        if survey and number > 0:
            surprise, measured = surprises
            run = replace(
                run, roughness=np.fmax(run.roughness * (surprise + 5) / (measured + 5), 1)
            )
        if look:
            in_drift, in_samples, showing = steps
            run = _with_steps(run, in_drift, in_samples, showing, measured)
    return estimates, run


def usual_sizes(estimates: Estimates) -> Floats:
    return np.median(estimates.variances / estimates.spread, axis=1, keepdims=True)


def _updated(old: Estimates, squares: Floats, df: Floats, prior: Floats | None) -> Estimates:
    (seen, squares), (expected, df) = (np.split(x, [len(KINDS)]) for x in (squares, df))
    noise = old.noise * (seen + 1) / (expected + 1) + LEAST_VARIANCE
    # Each feature has few QCs, but their noise goes with that of its samples. Scores differ more.
    borrowed = _BORROWED_QCS if prior is None else 0.1 * _BORROWED_QCS
    usual = np.median(noise / noise[SAMPLE], axis=1, keepdims=True) * noise[SAMPLE]
    noise[1:] = ((old.noise * seen + borrowed * usual) / (expected + borrowed))[1:] + LEAST_VARIANCE
    old = replace(old, noise=noise)
    if prior is None:
        # Capped, so that the few features in which something changes do not set the prior.
        weight, capped = 1 / (df + _PRIOR_DF), np.minimum(squares, 4 * df + 1)
        found, wanted = ((weight * x).sum(axis=1, keepdims=True) + 0.05 for x in (capped, df))
        prior = usual_sizes(old) * found / wanted
    total = old.variances * squares + _PRIOR_DF * prior * old.spread
    variances = total / (df + _PRIOR_DF)
    # A variance near zero explains so little that the prior would hold it there, however wrong.
    ratio = squares / (df + 1e-12)
    return replace(old, variances=np.fmax(variances, old.variances * ratio * (ratio > _FAR_OFF)))


def _with_steps(
    run: Run, in_drift: Floats, in_samples: Floats, showing: Floats, measured: Floats
) -> Run:
    """From the log likelihood gained by a step in the drift, and by one in the samples alone.

    A step may be biology unless the QCs take it too, and many of the features show it.
    """
    best = in_drift.max(axis=0)
    # One step also makes its neighbours look like steps.
    alone = best == sliding_window_view(np.pad(best, 3), 7).max(axis=1)
    clear = best - np.maximum(in_samples.max(axis=0), 0) > _STEP_EVIDENCE
    wide = showing.max(axis=0) > _STEP_SHARE * np.median(measured[run.informative])
    steps = alone & clear & wide & ~run.borders
    return replace(run, spacing=run.spacing + steps * _STEPS[in_drift.argmax(axis=0)])
