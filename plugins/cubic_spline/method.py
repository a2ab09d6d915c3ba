"""Quantile splines (Workman et al. 2002): a curve from an injection's quantiles to the target's."""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from peaknorm import Context, Study
from peaknorm.numerics import Floats, Ints, State
from peaknorm.numerics.smoothing_spline import smoothing_spline
from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.intensity_curves import mapped
from peaknorm.toolkit.per_sample import require_features

FEWEST_QUANTILES = 4
MOST_FITS, LEAST_OFFSET = 5, 5
# On intensities a spline can swing far between the largest peaks, and below zero at the weakest.
MOST_SWING = 2


def fit(study: Study, *, quantile_share: float, logs: bool) -> State:
    require_features(study, _fewest_features(quantile_share), ", or a larger --quantile-share")
    return {"target": np.exp(mean(np.log(study.values))) if logs else mean(study.values)}


def apply(
    study: Study, state: State, context: Context, *, quantile_share: float, logs: bool
) -> Floats:
    def onto_target(y: Floats, target: Floats) -> Floats | None:
        shared = ~np.isnan(target)
        own, usual = np.log(np.sort(y[shared])), np.log(np.sort(target[shared]))
        sets = _rank_sets(len(own), quantile_share)
        if min(len(np.unique(own[ranks])) for ranks in sets) < FEWEST_QUANTILES:
            return None
        if logs:
            curved = np.exp(np.mean([_spline(own[r], usual[r], np.log(y)) for r in sets], axis=0))
        else:
            curved = np.mean([_spline(np.exp(own[r]), np.exp(usual[r]), y) for r in sets], axis=0)
        ranks = np.unique(sets)
        straight = y * np.exp(np.interp(np.log(y), own[ranks], (usual - own)[ranks]))
        sound = (curved > straight / MOST_SWING) & (curved < straight * MOST_SWING)
        return np.where(sound, curved, straight)

    fewest = _fewest_features(quantile_share)
    return mapped(study, context, state["target"], onto_target, fewest)


def _fewest_features(share: float) -> int:
    return math.ceil(FEWEST_QUANTILES / share)


def _rank_sets(features: int, share: float) -> Ints:
    """A row of evenly spaced ranks, from 0, for each fit. Each row lies a little below the last."""
    number = round(share * features)
    ranks = (np.arange(1, number + 1) / number * features).astype(int)
    offset, fits = round(ranks[0] / MOST_FITS), MOST_FITS
    if offset <= LEAST_OFFSET:
        offset, fits = LEAST_OFFSET, max(round(ranks[0] / LEAST_OFFSET), 1)
    return ranks - 1 - offset * np.arange(fits)[:, None]


def _spline(x: Floats, y: Floats, at: Floats) -> Floats:
    """The natural spline through the lightly smoothed points. Beyond them it is a line."""
    x, y = smoothing_spline(x, y, spar=0)
    curve, inside = CubicSpline(x, y, bc_type="natural"), np.clip(at, x[0], x[-1])
    return curve(inside) + curve(inside, 1) * (at - inside)
