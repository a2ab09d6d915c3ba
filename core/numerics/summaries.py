"""Summaries that skip missing values. An empty row gives NaN, where numpy's would also warn."""

from collections.abc import Callable

import numpy as np

from peaknorm.numerics import LONG_RUN, ROUNDING, Floats, Ints, Mask, row_blocks

MAD_TO_SD = 1.482602218505602
_WORTH_SELECTING = 200
_TOO_MANY_TO_COPY = 3_000_000  # cells


def _is_long(values: Floats, axis: int) -> bool:
    """Whether it is a long run's matrix, which is summarized in parts to save a copy of it."""
    large = values.size > _TOO_MANY_TO_COPY and values.ndim == 2
    return large and values.shape[1] > LONG_RUN and values.shape[axis] < 1_000_000


def _in_parts(summary: Callable[[Floats], Floats], values: Floats, axis: int) -> Floats:
    rows = np.moveaxis(values, axis, -1)
    return np.concatenate([summary(rows[part]) for part in row_blocks(*rows.shape)])


def count(values: Floats, axis: int = -1) -> Ints:
    missing = np.isnan(values)
    if missing.any():
        return values.shape[axis] - missing.sum(axis=axis)
    others = list(values.shape)
    length = others.pop(axis)
    return np.full(others, length)[()]


def ratio(top: Floats, bottom: Floats | Ints) -> Floats:
    """top / bottom, and NaN where the bottom is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)


def mean(values: Floats, axis: int = -1) -> Floats:
    if _is_long(values, axis):
        return _in_parts(mean, values, axis)
    if values.shape[axis] and not np.isnan(values).any():
        return values.sum(axis=axis) / values.shape[axis]
    return ratio(np.nansum(values, axis=axis), count(values, axis))


def centred(values: Floats) -> Floats:
    return values - mean(values)[:, None]


def moments(values: Floats) -> tuple[Ints, Floats, Floats]:
    """Each row's count, mean, and sum of squares about that mean."""
    centre = mean(values)
    deviations = values - centre[:, None]
    np.copyto(deviations, 0, where=np.isnan(deviations))
    return count(values), centre, np.einsum("ij,ij->i", deviations, deviations)


def sd(values: Floats, axis: int = -1) -> Floats:
    if _is_long(values, axis):
        return _in_parts(sd, values, axis)
    deviations = values - np.expand_dims(mean(values, axis), axis)
    return np.sqrt(ratio(np.nansum(deviations**2, axis=axis), count(values, axis) - 1))


def rsd(values: Floats, fewest: int = 3, robust: bool = False) -> Floats:
    """SD over mean of each row of intensities, as a fraction. NaN with under `fewest` values.

    The `robust` form is the scaled MAD over the median.
    """
    spread, centre = (mad, median) if robust else (sd, mean)
    return np.where(count(values) >= fewest, ratio(spread(values), centre(values)), np.nan)


def d_ratio(qcs: Floats, samples: Floats, robust: bool = False) -> Floats:
    """The SD of the QCs' intensities over that of the samples' (Broadhurst et al. 2018).

    The `robust` form uses MADs. NaN with fewer than 2 QC values, or if the samples are constant.
    """
    technical, total = map(mad if robust else sd, (qcs, samples))
    defined = (count(qcs) > 1) & (total**2 > ROUNDING * mean(samples) ** 2)
    return technical / np.where(defined, total, np.nan)


def capped_variance(values: Floats) -> Floats:
    """Of each row, with no value counted as more than 3 SDs from the mean."""
    squares = centred(values) ** 2
    variance = mean(squares)
    for _ in range(2):
        variance = mean(np.minimum(squares, 9 * variance[:, None]))
    return variance


def median(values: Floats, axis: int = -1) -> Floats:
    """By sorting or selecting, which is several times faster than numpy's nanmedian."""
    if _is_long(values, axis):
        return _in_parts(median, values, axis)
    length = values.shape[axis]
    if length == 0:
        return mean(values, axis)
    if length >= _WORTH_SELECTING and not np.isnan(values).any():
        rows = np.array(np.moveaxis(values, axis, -1), order="C")
        rows.partition(length // 2)
        high = rows[..., length // 2]
        return np.asarray(((high if length % 2 else rows[..., : length // 2].max(-1)) + high) / 2)
    ordered = np.sort(values, axis=axis)
    present = np.expand_dims(count(values, axis), axis)
    low = np.take_along_axis(ordered, np.maximum(present - 1, 0) // 2, axis)
    high = np.take_along_axis(ordered, present // 2, axis)
    return np.squeeze((low + high) / 2, axis)


def mad(values: Floats, axis: int = -1) -> Floats:
    """The median absolute deviation, scaled to estimate a normal SD."""
    if _is_long(values, axis):
        return _in_parts(mad, values, axis)
    return MAD_TO_SD * median(np.abs(values - np.expand_dims(median(values, axis), axis)), axis)


def copies(values: Floats) -> Ints:
    """For each row the index of the first identical row before it, or -1.

    Missing values must match too. A row with under two distinct values is nobody's copy.
    """
    found = np.full(len(values), -1)
    seen: dict[int, list[int]] = {}
    for row in np.flatnonzero((count(values) > 1) & ~constant(values)).tolist():
        # Adding zero turns -0.0 into 0.0, and NaNs can differ in their bits.
        alike = seen.setdefault(hash((np.nan_to_num(values[row]) + 0.0).tobytes()), [])
        same = (at for at in alike if np.array_equal(values[at], values[row], equal_nan=True))
        found[row] = next(same, -1)
        if found[row] < 0:
            alike.append(row)
    return found


def constant(values: Floats, axis: int = -1) -> Mask:
    """Whether there are two or more values, and all of them are the same."""
    highest = np.fmax.reduce(values, axis=axis, initial=-np.inf)
    lowest = np.fmin.reduce(values, axis=axis, initial=np.inf)
    same: Mask = highest == lowest
    return same & (count(values, axis) > 1) if same.any() else same
