"""A curve through each batch's reference injections, or a line or a level if they are too few."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from peaknorm.messages import counted, listed
from peaknorm.numerics import Floats, Ints, Mask, blocks
from peaknorm.numerics.summaries import count, mad, mean, median, ratio

if TYPE_CHECKING:
    from peaknorm.toolkit.context import Context

Smoother = Callable[[Floats, Floats, Floats], Floats]
"""(x, y, at): each row of y, which may hold NaN, over the rising x, read at that row of `at`."""
Screen = Callable[[Floats], Mask]
"""Which of the references' logs are too outlying to fit."""

CURVE, LINE, MEDIAN, OTHERS = range(4)
FEWEST_FOR_CURVE, FEWEST_FOR_LINE = 5, 3
_STEPS = {
    LINE: ("no reliable curve through the {0}", "a straight line was fitted"),
    MEDIAN: ("no reliable curve", "only the median of the {0} was used"),
    OTHERS: ("no {0} with a value", "only the batch median was used"),
}


@dataclass(frozen=True)
class Drift:
    """What `fit_drift` found."""

    curves: Floats  # what the references would have read at each injection
    steps: Ints  # features x batches: CURVE, LINE, MEDIAN or OTHERS
    screened: Mask  # features x batches: an outlying reference was left out
    outside: int  # injections before their batch's first reference or after its last

    def report(self, context: Context, batch_names: Sequence[str], references: str) -> None:
        """Say where the fit was simpler than asked for."""
        for step, words in _STEPS.items():
            cause, fit = (text.format(references) for text in words)
            context.flag(self.steps == step, f"{cause}, so {fit} in")
            if (mostly := (self.steps == step).mean(axis=0) > 0.5).any():
                names = listed(batch_names[code] for code in np.flatnonzero(mostly).tolist())
                context.warn(f"Batch {names} has too few {references}, so for most features {fit}.")
        context.flag(self.screened, f"outlying {references} left out in")
        if self.outside:
            context.note(
                f"The {references} do not bracket {counted(self.outside, 'injection')} at the "
                "start or end of a batch."
            )


def fit_drift(
    values: Floats,
    order: Floats,
    batches: Sequence[Ints],
    reference: Mask,
    smoother: Smoother,
    context: Context,
    *,
    logged: bool,
    robust: bool = True,
    extrapolate: bool = False,
    fewest: int = FEWEST_FOR_CURVE,
    screen: Screen | None = None,
) -> Drift:
    """Fit every feature in every batch. `values` are in run order: ln if `logged`, else positive.

    A curve needs `fewest` references and a line 3. With less their median is used, and with none
    the batch's other injections stand in. A curve of intensities that reaches zero steps down too.
    """

    def fit_block(rows: slice) -> tuple[Floats, Ints, Mask]:
        block = values[rows]
        curves = np.full(block.shape, np.nan)
        steps = np.zeros((len(block), len(batches)), np.int64)
        screened = np.zeros(steps.shape, bool)
        for code, inside in enumerate(batches):
            cells, own = block[:, inside], reference[inside]
            y = cells[:, own]
            if robust:
                outlying = (screen or outliers)(y if logged else np.log(y))
                y, screened[:, code] = np.where(outlying, np.nan, y), outlying.any(axis=1)
            curves[:, inside], step = _stepped(
                order[inside][own], y, order[inside], smoother, logged, extrapolate, fewest
            )
            steps[:, code] = np.where(count(cells) > 0, step, CURVE)
        if (lacking := (steps == OTHERS).any(axis=1)).any():
            others = np.where(reference, np.nan, block[lacking])
            curves[lacking] = _filled_from_others(curves[lacking], others, batches, logged)
        return curves, steps, screened

    # In a short run a block takes more features, or numpy's overhead would be most of the time.
    size = max(128, 110_000 // values.shape[1])
    parts = context.map(fit_block, blocks(len(values), size), "Fitting drift")
    curves, steps, screened = (np.concatenate(part) for part in zip(*parts, strict=True))
    places = [np.flatnonzero(reference[inside]) for inside in batches]
    outside = sum(
        len(inside) - (at[-1] - at[0] + 1)
        for inside, at in zip(batches, places, strict=True)
        if len(at)
    )
    return Drift(curves, steps, screened, int(outside))


def outliers(logs: Floats, fold: float = 3) -> Mask:
    """Values over `fold`-fold, and over 5 robust SDs, from the median of their five neighbours.

    Reweighting alone cannot see such a value at the end of a batch, where a curve follows it.
    """
    n, outlying = logs.shape[1], np.zeros(logs.shape, bool)
    if n < 3:
        return outlying
    # Most rows do not even span that much, and need no medians.
    span = np.fmax.reduce(logs, axis=1) - np.fmin.reduce(logs, axis=1)
    rows = np.flatnonzero((span > np.log(fold)) & (count(logs) >= 3))
    logs = logs[rows]
    width = min(5, n)
    windows = np.lib.stride_tricks.sliding_window_view(logs, width, axis=1)
    centres = np.where(count(windows) >= 3, median(windows), median(logs)[:, None])
    misses = logs - centres[:, np.clip(np.arange(n) - width // 2, 0, n - width)]
    limit = np.maximum(np.log(fold), 5 * mad(misses))
    outlying[rows] = np.abs(misses) > limit[:, None]
    return outlying


def far_from_median(logs: Floats) -> Mask:
    """`outliers` for values in no order: all the others are the neighbours."""
    limit = np.where(count(logs) >= 3, np.maximum(np.log(3), 5 * mad(logs)), np.inf)
    return np.abs(logs - median(logs)[:, None]) > limit[:, None]


def line(x: Floats, y: Floats, at: Floats) -> Floats:
    """The least-squares line, as a Smoother."""
    own = np.where(np.isnan(y), np.nan, x)
    centre, level = mean(own)[:, None], mean(y)[:, None]
    slope = ratio(mean((own - centre) * (y - level)), mean((own - centre) ** 2))
    return level + slope[:, None] * (at - centre)


def positions(x: Floats, used: Mask, order: Floats, extrapolate: bool) -> Floats:
    """Where each row's curve is read: at `order`, held within the `x` that the row has used."""
    if extrapolate:
        return np.repeat(order[None], len(used), axis=0)
    first = np.where(used, x, np.inf).min(axis=1, keepdims=True)
    last = np.where(used, x, -np.inf).max(axis=1, keepdims=True)
    return np.minimum(np.maximum(order, first), last)


def _stepped(
    x: Floats,
    y: Floats,
    order: Floats,
    smoother: Smoother,
    logged: bool,
    extrapolate: bool,
    fewest: int,
) -> tuple[Floats, Ints]:
    present = count(y)
    curves = np.empty((len(y), len(order)))
    steps = np.where(present > 0, MEDIAN, OTHERS)
    for step, least, fit in ((CURVE, fewest, smoother), (LINE, FEWEST_FOR_LINE, line)):
        rows = np.flatnonzero((present >= least) & (steps == MEDIAN))
        if not len(rows):
            continue
        fitted = fit(x, y[rows], positions(x, ~np.isnan(y[rows]), order, extrapolate))
        sound = (np.isfinite(fitted) if logged else fitted > 0).all(axis=1)
        curves[rows[sound]], steps[rows[sound]] = fitted[sound], step
    curves[steps >= MEDIAN] = median(y[steps >= MEDIAN])[:, None]
    return curves, steps


def _filled_from_others(
    curves: Floats, values: Floats, batches: Sequence[Ints], logged: bool
) -> Floats:
    """A batch with no reference gets its own median, plus the references' usual offset."""
    logs, fitted = (values, curves) if logged else (np.log(values), np.log(curves))
    offset = np.where(count(fitted) > 0, np.nan_to_num(median(fitted - logs)), np.nan)
    for inside in batches:
        level = median(logs[:, inside]) + offset
        empty = np.isnan(curves[:, inside[0]])
        curves[np.ix_(empty, inside)] = (level if logged else np.exp(level))[empty, None]
    return curves
