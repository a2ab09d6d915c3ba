"""Choose a fill for each kind of missing value, by hiding measured values in the same way."""

import numpy as np

from peaknorm.numerics import Floats, Mask, evenly_spread
from peaknorm.numerics.summaries import count

from .fills import Filler

KINDS = ("below detection", "missing at random")
CANDIDATES = ("half-minimum", "qrilc", "median", "knn", "low-rank")
# Where too little is measured to hide any of it.
USUAL = ("half-minimum", "median")
_MOST_FEATURES, _MOST_INJECTIONS, _FEWEST_HIDDEN = 600, 1000, 20


def errors(y: Floats, is_censored: Mask, filler: Filler) -> dict[str, dict[str, float]]:
    """For each kind, each candidate's root mean square error in ln units."""
    shares = 1 - count(y) / y.shape[1]
    usual = [shares[(is_censored == kind) & (shares > 0) & (shares < 1)] for kind in (True, False)]
    rows = evenly_spread(len(y), _MOST_FEATURES)
    y = y[np.ix_(rows, evenly_spread(y.shape[1], _MOST_INJECTIONS))]
    rng, hidden = filler.context.rng(2), np.zeros((2, *y.shape), bool)
    # The more complete half of the features lend their values, each to one kind.
    lenders = rng.permutation(np.argsort(shares[rows], kind="stable")[: (len(y) + 1) // 2])
    for turn, row in enumerate(lenders):
        kind, measured = turn % 2, np.flatnonzero(~np.isnan(y[row]))
        share = rng.choice(usual[kind]) if len(usual[kind]) else 0.1
        # A detection limit takes the lowest values, and a missed peak any.
        first = rng.permutation(measured) if kind else measured[np.argsort(y[row, measured])]
        number = min(max(round(share * len(measured)), 1), max(len(measured) - 3, 0))
        hidden[kind, row, first[:number]] = True
    masked = np.where(hidden.any(axis=0), np.nan, y)
    found: dict[str, dict[str, float]] = {kind: {} for kind in KINDS}
    for fill in CANDIDATES:
        # Every candidate will be given features of one kind, so low-rank is told the kind too.
        state = filler.fit(fill, masked) | {"censored": hidden[0].any(axis=1)}
        misses = np.log(filler.estimates(fill, masked, state) / y)
        for name, cells in zip(KINDS, hidden, strict=True):
            if cells.sum() >= _FEWEST_HIDDEN and np.isfinite(misses[cells]).all():
                found[name][fill] = round(float(np.sqrt(np.mean(misses[cells] ** 2))), 4)
    return found
