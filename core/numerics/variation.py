"""Variance components of each feature: inside and between groups, and between neighbours."""

import numpy as np

from peaknorm.numerics import ROUNDING, Floats, Ints
from peaknorm.numerics.summaries import centred, count, mean, median, ratio, sd

FEWEST = 3  # values for a standard deviation


def variance(logs: Floats) -> Floats:
    return np.where(count(logs) >= FEWEST, sd(logs) ** 2, np.nan)


def lognormal_rsd(log_variance: Floats) -> Floats:
    """The RSD of intensities whose natural logs have this variance."""
    return np.sqrt(np.expm1(log_variance))


def share(part: Floats, whole: Floats) -> Floats:
    """A ratio of variances of logs; NaN where the `whole` is only rounding error."""
    return part / np.where(whole > ROUNDING, whole, np.nan)


def group_sums(values: Floats, groups: Ints) -> tuple[Floats, Floats]:
    """The sum and the number of values in each group, in the order of the sorted codes."""
    order = np.argsort(groups, kind="stable")
    starts = np.unique(groups[order], return_index=True)[1]
    if not len(starts):
        return np.zeros((len(values), 0)), np.zeros((len(values), 0))
    present = ~np.isnan(values[:, order])
    sums = np.add.reduceat(np.where(present, values[:, order], 0), starts, axis=1)
    return sums, np.add.reduceat(present, starts, axis=1, dtype=np.float64)


def group_means(values: Floats, groups: Ints) -> Floats:
    return ratio(*group_sums(values, groups))


def within_groups(values: Floats, groups: Ints) -> Floats:
    """Each value less the mean of its group."""
    return values - group_means(values, groups)[:, np.unique(groups, return_inverse=True)[1]]


def within_variance(values: Floats, groups: Ints, least_df: int = 2) -> Floats:
    """The pooled variance inside the groups; NaN with too few degrees of freedom."""
    sums, sizes = group_sums(values, groups)
    fitted = ratio(sums, sizes)[:, np.unique(groups, return_inverse=True)[1]]
    df = sizes.sum(axis=1) - (sizes > 0).sum(axis=1)
    return ratio(np.nansum((values - fitted) ** 2, axis=1), np.where(df >= least_df, df, 0))


def pooled_rsd(intensities: Floats, groups: Ints) -> Floats:
    """The RSD inside the groups, pooled by their degrees of freedom."""
    means = group_means(intensities, groups)[:, np.unique(groups, return_inverse=True)[1]]
    return np.sqrt(within_variance(intensities / means, groups, least_df=1))


def explained(logs: Floats, groups: Ints) -> Floats:
    """The share of variance between the groups: an adjusted R², near 0 for chance alone."""
    return np.maximum(1 - share(within_variance(logs, groups), variance(logs)), 0)


def correlation(x: Floats, y: Floats) -> Floats:
    """Pearson's r of each row of x with the same row of y, or with y if it is one row."""
    both = ~np.isnan(x) & ~np.isnan(y)
    x, y = (centred(np.where(both, side, np.nan)) for side in (x, y))
    spread = np.sqrt(share(np.ones(len(x)), mean(x**2)) * share(np.ones(len(x)), mean(y**2)))
    return np.where(both.sum(axis=1) >= FEWEST, mean(x * y) * spread, np.nan)


def slopes(y: Floats, x: Floats) -> Floats:
    """Each row's least squares slope on x: for two groups, the difference of their means."""
    x = centred(np.where(np.isnan(y), np.nan, x))
    return ratio(mean(x * y), mean(x * x))


def stretches(batch: Ints) -> Ints:
    """Cut each batch into up to 8 stretches of 6 or more injections, which are in run order."""
    sizes, place = np.bincount(batch), np.empty(len(batch), np.int64)
    place[np.argsort(batch, kind="stable")] = np.arange(len(batch))
    place -= (np.cumsum(sizes) - sizes)[batch]
    return 8 * batch + place * np.clip(sizes[batch] // 6, 1, 8) // sizes[batch]


def neighbours(places: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Pair each of the `places` with the next of them that has the same group."""
    ordered = places[np.argsort(groups[places], kind="stable")]
    same = groups[ordered[1:]] == groups[ordered[:-1]]
    return ordered[:-1][same], ordered[1:][same]


def distance(logs: Floats, pairs: tuple[Ints, Ints]) -> Floats:
    """The median Manhattan distance between the paired injections, for each feature in both."""
    return median(mean(np.abs(logs[:, pairs[0]] - logs[:, pairs[1]]), axis=0))


def spread_recovery(
    before: Floats, after: Floats, different: tuple[Ints, Ints], same: tuple[Ints, Ints]
) -> Floats:
    """The recovery of the biological differences between samples; 1 if they are intact.

    Between two `different` samples injected near each other, drift cancels, and

        before = biology + noise,   after = recovery * biology + k * noise.

    Pairs of the `same` replicate group have only the noise terms, so subtracting their second
    moments leaves the recovery. A feature with more noise than biology gives NaN. With no such
    pairs all variation counts as biology, and the result is a lower bound.
    """

    def moments(pairs: tuple[Ints, Ints]) -> Floats:
        old, new = (logs[:, pairs[0]] - logs[:, pairs[1]] for logs in (before, after))
        return np.where(count(old) >= 2, [mean(old * old), mean(old * new)], np.nan)

    total = moments(different)
    noise = moments(same) if len(same[0]) else np.zeros_like(total)
    biology, shared = total - noise
    return np.where(biology > noise[0], share(shared, biology), np.nan)
