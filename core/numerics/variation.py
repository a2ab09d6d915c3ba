"""How much each feature varies, and with what. Natural logs in, features in rows, NaN for a gap."""

import numpy as np

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.summaries import centred, count, mean, median, ratio, sd

FEWEST = 3  # values for a standard deviation
ROUNDING = 1e-18  # a variance of logs below this is the rounding of a constant


def variance(logs: Floats) -> Floats:
    return np.where(count(logs) >= FEWEST, sd(logs) ** 2, np.nan)


def rsd(logs: Floats) -> Floats:
    """SD / mean of the intensities."""
    intensities = np.exp(centred(logs))
    return ratio(np.sqrt(variance(intensities)), mean(intensities))


def as_rsd(log_variance: Floats) -> Floats:
    """The RSD of a log-normal quantity."""
    return np.sqrt(np.expm1(log_variance))


def share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > ROUNDING, whole, np.nan)


def d_ratio(pools: Floats, samples: Floats) -> Floats:
    """Technical over total SD (Broadhurst et al. 2018), here of logs. Shrinking cannot move it."""
    return np.sqrt(share(variance(pools), variance(samples)))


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


def within_variance(logs: Floats, groups: Ints) -> Floats:
    """The pooled variance inside the groups."""
    sums, sizes = group_sums(logs, groups)
    fitted = ratio(sums, sizes)[:, np.unique(groups, return_inverse=True)[1]]
    freedom = sizes.sum(axis=1) - (sizes > 0).sum(axis=1)
    return ratio(np.nansum((logs - fitted) ** 2, axis=1), np.where(freedom >= 2, freedom, 0))


def explained(logs: Floats, groups: Ints) -> Floats:
    """The share of variance between the groups: an adjusted R², near 0 for chance alone."""
    return np.maximum(1 - share(within_variance(logs, groups), variance(logs)), 0)


def correlation(x: Floats, y: Floats) -> Floats:
    """Pearson's r of each row of x with the same row of y, or with y if it is one row."""
    both = ~np.isnan(x) & ~np.isnan(y)
    x, y = (centred(np.where(both, side, np.nan)) for side in (x, y))
    spread = np.sqrt(share(np.ones(len(x)), mean(x**2)) * share(np.ones(len(x)), mean(y**2)))
    return np.where(both.sum(axis=1) >= FEWEST, mean(x * y) * spread, np.nan)


def stretches(batch: Ints) -> Ints:
    """Cut each batch into up to 8 stretches of 6 or more injections, which are in run order."""
    codes = np.zeros(len(batch), np.int64)
    for code in np.unique(batch):
        size = np.count_nonzero(batch == code)
        codes[batch == code] = 8 * code + np.arange(size) * np.clip(size // 6, 1, 8) // size
    return codes


def neighbours(places: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Pair each of the `places` with the next of them that has the same group."""
    ordered = places[np.argsort(groups[places], kind="stable")]
    same = groups[ordered[1:]] == groups[ordered[:-1]]
    return ordered[:-1][same], ordered[1:][same]


def distance(logs: Floats, pairs: tuple[Ints, Ints]) -> Floats:
    """The median Manhattan distance between the paired injections, for each feature in both."""
    return median(mean(np.abs(logs[:, pairs[0]] - logs[:, pairs[1]]), axis=0))


def spread_kept(
    before: Floats, after: Floats, different: tuple[Ints, Ints], same: tuple[Ints, Ints]
) -> Floats:
    """What is left of the biological differences between samples; 1 if they are whole.

    Between two `different` samples injected near each other, drift cancels, and

        before = biology + noise,   after = kept * biology + left * noise.

    Pairs of the `same` material have only the noise terms, so subtracting their moments leaves
    `kept`. A feature with more noise than biology gives NaN. With no such pairs all variation
    counts as biology, and the result is a lower bound.
    """

    def moments(pairs: tuple[Ints, Ints]) -> Floats:
        old, new = (logs[:, pairs[0]] - logs[:, pairs[1]] for logs in (before, after))
        return np.where(count(old) >= 2, [mean(old * old), mean(old * new)], np.nan)

    total = moments(different)
    noise = moments(same) if len(same[0]) else np.zeros_like(total)
    biology, shared = total - noise
    return np.where(biology > noise[0], share(shared, biology), np.nan)
