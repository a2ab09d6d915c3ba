"""Multivariate summaries of a table: scaling, clusters, batch distance, relative log abundance."""

from itertools import combinations

import numpy as np

from peaknorm.numerics import LONG_RUN, ROUNDING, Floats, Ints, Mask, evenly_spread
from peaknorm.numerics.summaries import centred, count, median


def thinned(places: Ints, most: int) -> Ints:
    """At most `most` of the places, evenly spread."""
    return places[evenly_spread(len(places), most)]


def affordable(rows: Ints, injections: int) -> Ints:
    """The features for a PCA, which holds them all at once: in a long run, at least 50 of them."""
    return thinned(rows, max(50, 5_000_000 // injections)) if injections > LONG_RUN else rows


def filled(logs: Floats) -> Floats:
    """Centred, with each missing value at the feature's mean."""
    return np.nan_to_num(centred(logs), copy=False)


def autoscaled(logs: Floats) -> Floats:
    values = filled(logs)
    variance = np.einsum("fi,fi->f", values, values) / np.maximum(count(logs) - 1, 1)
    values /= np.sqrt(np.where(variance > ROUNDING, variance, np.inf))[:, None]
    return values


def relative_spread(scores: Floats, inner: Mask, outer: Mask) -> float:
    """The SD of the `inner` injections' scores over that of the `outer` ones."""
    if min(inner.sum(), outer.sum()) < 3:
        return np.nan
    tight, wide = (scores[mask].var(axis=0, ddof=1).sum() for mask in (inner, outer))
    return float(np.sqrt(tight / wide)) if wide > ROUNDING else np.nan


def bhattacharyya(scores: Floats, batch: Ints) -> float:
    """The mean distance between the batches' normal distributions (Wehrens et al. 2016)."""
    fits = []
    for code in thinned(np.unique(batch), 100):
        own = scores[batch == code]
        if len(own) > scores.shape[1] + 1:
            covariance = np.atleast_2d(np.cov(own.T))
            if np.linalg.det(covariance) > ROUNDING:
                fits.append((own.mean(axis=0), covariance, np.linalg.det(covariance)))
    distances = []
    for (centre, covariance, volume), (other, theirs, their_volume) in combinations(fits, 2):
        pooled, apart = (covariance + theirs) / 2, centre - other
        shape = np.log(np.linalg.det(pooled) / np.sqrt(volume * their_volume)) / 2
        distances.append(apart @ np.linalg.solve(pooled, apart) / 8 + shape)
    return float(np.mean(distances)) if distances else np.nan


def ward_tree(points: Floats, metric: str = "cityblock") -> Floats:
    """Ward's clustering of rows, on Manhattan distances as in De Livera et al. 2015."""
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import pdist

    return linkage(pdist(np.ascontiguousarray(points), metric), "ward")


def cluster_counts(tree: Floats, groups: Ints) -> Floats:
    """Cut the tree into as many clusters as there are groups, and count groups in clusters."""
    from scipy.cluster.hierarchy import fcluster

    names, codes = np.unique(groups, return_inverse=True)
    counts = np.zeros((len(names), len(names)))
    np.add.at(counts, (fcluster(tree, len(names), "maxclust") - 1, codes), 1)
    return counts


def misclassified(points: Floats, groups: Ints) -> float:
    """The share of rows in the wrong cluster, under the best matching of clusters to groups."""
    from scipy.optimize import linear_sum_assignment

    if len(np.unique(groups)) < 2:
        return np.nan
    counts = cluster_counts(ward_tree(points), groups)
    return float(1 - counts[linear_sum_assignment(counts, maximize=True)].sum() / len(groups))


def relative_log_abundance(logs: Floats, groups: Ints) -> Floats:
    """Each injection's quartiles (3 x injections) about the features' medians in its group."""
    quartiles = np.empty((3, logs.shape[1]))
    for code in np.unique(groups):
        own = logs[:, groups == code]
        own -= median(own)[:, None]
        own.sort(axis=0)
        place = np.array([[0.25], [0.5], [0.75]]) * np.maximum(count(own, axis=0) - 1, 0)
        low, high = (
            np.take_along_axis(own, end(place).astype(np.int64), axis=0)
            for end in (np.floor, np.ceil)
        )
        quartiles[:, groups == code] = low + (place % 1) * (high - low)
    return quartiles
