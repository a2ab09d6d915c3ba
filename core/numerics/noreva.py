"""The criteria of NOREVA (Li et al. 2017) that need groups, with markers chosen inside folds."""

import numpy as np

from peaknorm.numerics import ROUNDING, Floats, Ints, Mask, patterns
from peaknorm.numerics.differences import ranks
from peaknorm.numerics.summaries import count, mad, mean
from peaknorm.numerics.variation import group_means, within_groups

SPLITS = 5
SMALLEST_GROUP = 4  # two in each half
_MOST_DRAWS = 50


def pooled_mad(logs: Floats, groups: Ints) -> Floats:
    """Each feature's median absolute deviation inside a group, averaged over the groups."""
    parts = (logs[:, groups == code] for code in np.unique(groups))
    return mean(np.column_stack([np.where(count(own) > 1, mad(own), np.nan) for own in parts]))


def validate(
    values: Floats, groups: Ints, seed: int, subjects: Ints | None = None
) -> dict[str, float]:
    """Halve the samples; choose markers in one half, and cluster and classify the other.

    Halves share no sample, so markers that agree between them are no artefact of overlap.
    `values` has no NaN, and every group has at least SMALLEST_GROUP samples. With too few
    `subjects` to put each group in both halves, the result is NaN.
    """
    codes = np.unique(groups, return_inverse=True)[1]
    wanted = int(np.clip(len(values) // 10, 1, 20))
    purity, consistency, auc = [], [], []
    for half in halvings(codes, seed, subjects):
        chosen = []
        for train in (half, ~half):
            markers, centres, spread = _markers(values[:, train], codes[train], wanted)
            test = (values[markers][:, ~train] / spread).T
            counts = patterns.cluster_counts(patterns.ward_tree(test, "euclidean"), codes[~train])
            purity.append(counts.max(axis=1).sum() / counts.sum())
            auc.append(_mean_auc(test, (centres / spread).T, codes[~train]))
            chosen.append(set(markers.tolist()))
        consistency.append(len(chosen[0] & chosen[1]) / wanted)
    found = {"purity": purity, "marker_consistency": consistency, "auc": auc}
    return {name: float(np.mean(splits or [np.nan])) for name, splits in found.items()}


def halvings(groups: Ints, seed: int, subjects: Ints | None = None) -> list[Mask]:
    """Up to SPLITS random halves with two or more of each group, which part no subject."""
    rng, found = np.random.default_rng(seed), []
    owners = np.arange(len(groups)) if subjects is None else subjects
    _, firsts, owner = np.unique(owners, return_index=True, return_inverse=True)
    # A subject that is in several groups is drawn with those of its lowest.
    lowest = groups[firsts]
    np.minimum.at(lowest, owner, groups)
    for _ in range(_MOST_DRAWS):
        drawn = np.zeros(len(firsts), bool)
        for code in np.unique(lowest):
            drawn[rng.permutation(np.flatnonzero(lowest == code))[::2]] = True
        half = drawn[owner]
        if np.bincount(2 * groups + half, minlength=2 * groups.max() + 2).min() >= 2:
            found.append(half)
        if len(found) == SPLITS:
            break
    return found


def _markers(values: Floats, codes: Ints, wanted: int) -> tuple[Ints, Floats, Floats]:
    """The features with the largest F, their group means, and their SD inside groups."""
    inside = within_groups(values, codes).var(axis=1)
    between = values.var(axis=1) - inside
    inside = np.maximum(inside, ROUNDING)
    markers = np.argsort(-between / inside, kind="stable")[:wanted]
    markers = markers[between[markers] > ROUNDING]  # a constant marks nothing
    return markers, group_means(values[markers], codes), np.sqrt(inside[markers])[:, None]


def _mean_auc(points: Floats, centres: Floats, codes: Ints) -> float:
    """The mean AUC of each group against the rest, by diagonal linear discriminants."""
    fit = points @ centres.T - (centres**2).sum(axis=1) / 2
    margins = (own - np.delete(fit, code, axis=1).max(axis=1) for code, own in enumerate(fit.T))
    return float(np.mean([area_under_curve(m, codes == code) for code, m in enumerate(margins)]))


def area_under_curve(scores: Floats, positive: Mask) -> float:
    yes, no = positive.sum(), (~positive).sum()
    return float((ranks(scores)[positive].sum() - yes * (yes + 1) / 2) / (yes * no))
