"""For each feature, the others that correlate with it in the QCs and in the samples."""

import numpy as np

from peaknorm.numerics import Floats, Ints, blocks
from peaknorm.numerics.summaries import mean

STRONG = 0.5
FEWEST = 5
UNUSED = -1


def correlated_features(qcs: Floats, samples: Floats, most: int) -> Ints:
    """Each feature's predictors, strongest in the QCs first. UNUSED fills a row up to `most`."""
    chosen = np.full((len(qcs), most), UNUSED)
    fewest = min(FEWEST, most, len(qcs) - 1)
    if not fewest:
        return chosen
    groups = [_unit_rows(qcs), _unit_rows(samples if samples.shape[1] > 2 else qcs)]
    for rows in blocks(len(qcs), 128):
        # Rounded, so that equal correlations tie whatever the units of the table.
        in_qcs, in_samples = (np.abs(group[rows] @ group.T).round(10) for group in groups)
        for row, feature in enumerate(range(rows.start, rows.stop)):
            in_qcs[row, feature] = in_samples[row, feature] = -1
            best = _shared(in_qcs[row], in_samples[row], fewest)[:most]
            chosen[feature, : len(best)] = best
    return chosen


def _unit_rows(values: Floats) -> Floats:
    """Rows whose dot products are Pearson's correlations. A missing value counts as the mean."""
    relative = np.nan_to_num(values / mean(values)[:, None] - 1)
    length = np.linalg.norm(relative, axis=1, keepdims=True)
    return relative / np.where(length > 1e-10, length, np.inf)


def _shared(in_qcs: Floats, in_samples: Floats, fewest: int) -> Ints:
    """Those strong in both groups. If too few, both ranked lists are read on until enough meet."""
    shared = np.flatnonzero((in_qcs > STRONG) & (in_samples > STRONG))
    if len(shared) < fewest:
        later_place = np.maximum(_places(in_qcs), _places(in_samples))
        all_strong = min((in_qcs > STRONG).sum(), (in_samples > STRONG).sum())
        depth = max(all_strong, np.partition(later_place, fewest - 1)[fewest - 1])
        shared = np.flatnonzero(later_place <= depth)
    return shared[np.argsort(-in_qcs[shared], kind="stable")]


def _places(correlations: Floats) -> Ints:
    """1 for the strongest, 2 for the next, and so on."""
    places = np.empty(len(correlations), np.int64)
    places[np.argsort(-correlations, kind="stable")] = np.arange(1, len(places) + 1)
    return places
