"""Class each feature's technical effect as none, monotone, block or mixed.

Four models of the ln intensity are held against each other: one level; one smooth trend through
the whole run; a level for each batch; and a curve for each batch.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from peaknorm.inspection.survey import Survey
from peaknorm.numerics import Floats, Ints, Mask, blocks, members
from peaknorm.numerics.linear import least_squares, solve_grams
from peaknorm.numerics.linear_tests import f_test
from peaknorm.numerics.summaries import MAD_TO_SD, count, mean, median, ratio
from peaknorm.roles.design import confounded

CLASSES = ("none", "monotone", "block", "mixed")
UNKNOWN = "too few values"
NOT_TESTED = "not tested"
_LEAST_VALUES = 6
_ALPHA = 0.01
_LEAST_SIZE = 0.03  # in a long run, effects of no consequence are significant too
# The QCs alone get a second look. They show smaller effects, so it takes more certainty.
_QC_ALPHA, _QC_LEAST_SIZE = 0.001, 0.01
_LEAST_MISFIT = 0.05  # the share of the effect that a simpler model may leave unexplained


@dataclass(frozen=True)
class _Fit:
    curve: Floats
    squares: Floats
    terms: Floats


def testable(survey: Survey) -> list[str]:
    """Which of `drift` and `batch` the study's columns allow a test of."""
    roles = survey.roles
    several = len(np.unique(roles.batch[survey.pools | survey.samples])) > 1
    return ["drift"] * ("order" in roles.found) + ["batch"] * several


def classify(survey: Survey) -> pd.DataFrame:
    """For each feature its `effect`, and its `size`: the SD that it adds to ln intensity."""
    roles, used, ids = survey.roles, survey.pools | survey.samples, survey.study.matrix.index
    if not testable(survey):
        return pd.DataFrame({"effect": NOT_TESTED, "size": np.nan}, index=ids)
    enough_qcs = survey.pools.sum() >= _LEAST_VALUES
    if enough_qcs and confounded(roles.design, roles.batch):
        used = survey.pools
    effect, size = _classified(survey, np.arange(len(ids)), used, _ALPHA, _LEAST_SIZE)
    # The samples' scatter can hide a drift that is plain in the QCs.
    if enough_qcs and not survey.qc_materials.warnings:
        rows = np.flatnonzero(effect == "none")
        in_qcs, qc_size = _classified(survey, rows, survey.pools, _QC_ALPHA, _QC_LEAST_SIZE)
        found = ~np.isin(in_qcs, ["none", UNKNOWN])
        effect[rows[found]], size[rows[found]] = in_qcs[found], qc_size[found]
    return pd.DataFrame({"effect": effect.tolist(), "size": size}, index=ids)


def _classified(
    survey: Survey, rows: Ints, used: Mask, alpha: float, least_size: float
) -> tuple[np.ndarray, Floats]:
    """The class and size of these features, judged on the `used` injections."""
    roles, at = survey.roles, np.flatnonzero(used)
    at = at[np.argsort(roles.order[at])]
    order = roles.order[at] if "order" in roles.found else None
    batches = [inside for inside in members(roles.batch[at]) if len(inside)]
    biology = np.column_stack([roles.pools[at], roles.design.matrix[at]]).astype(float)
    effect, size = np.empty(len(rows), object), np.empty(len(rows))
    for part in blocks(len(rows), 512, len(at)):
        y = _without_biology(survey.logs_of(rows[part], at), biology, batches, order)
        weights = _weights(y, roles.pools[at])
        effect[part], size[part] = _classes(y, weights, batches, order, alpha, least_size)
    return effect, size


def _without_biology(
    y: Floats, biology: Floats, batches: list[Ints], order: Floats | None
) -> Floats:
    """Less the QCs' offset and the design's effects, as measured inside the batches."""
    x = biology.copy() if order is None else np.column_stack([biology, order])
    within = y.copy()
    for inside in batches:
        x[inside] -= x[inside].mean(axis=0)
        within[:, inside] -= mean(y[:, inside])[:, None]
    x[np.abs(x) < 1e-9] = 0
    y = y - least_squares(within, x)[:, : biology.shape[1]] @ biology.T
    return y - mean(y)[:, None]


def _weights(y: Floats, pools: Mask) -> Floats:
    """QCs have no biology in them, so they weigh more: by the scatter between neighbours."""
    weights = np.ones(y.shape)
    if min(pools.sum(), (~pools).sum()) >= _LEAST_VALUES:
        pool, sample = (MAD_TO_SD * median(np.abs(np.diff(y[:, at]))) for at in (pools, ~pools))
        weights[:, pools] = np.clip(np.nan_to_num(ratio(sample, pool), nan=1) ** 2, 1, 25)[:, None]
    return np.where(np.isnan(y), 0, weights)


def _fit(y: Floats, weights: Floats, parts: list[Ints], order: Floats | None, most: int) -> _Fit:
    """A polynomial of the order in each part, of a degree that the part's size can bear."""
    y, curve, terms = np.nan_to_num(y), np.zeros(y.shape), np.zeros(len(y))
    for inside in parts:
        degree = 0 if order is None else min(most, len(inside) // 5)
        place = np.zeros(len(inside)) if order is None else order[inside] - order[inside].mean()
        x = np.vander(place / (np.abs(place).max() or 1), degree + 1)
        w = weights[:, inside]
        grams = (w @ (x[:, :, None] * x[:, None, :]).reshape(len(x), -1)).reshape(
            -1, degree + 1, degree + 1
        )
        curve[:, inside] = solve_grams(grams, (w * y[:, inside]) @ x) @ x.T
        terms += np.minimum(np.count_nonzero(w, axis=1), degree + 1)
    return _Fit(curve, (weights * (y - curve) ** 2).sum(axis=1), terms)


def _classes(
    y: Floats,
    weights: Floats,
    batches: list[Ints],
    order: Floats | None,
    alpha: float,
    least_size: float,
) -> tuple[list[str], list[float]]:
    everyone, values = [np.arange(y.shape[1])], count(y)
    level, block = _fit(y, weights, everyone, None, 0), _fit(y, weights, batches, None, 0)
    trend = _fit(y, weights, everyone, order, 3)
    full = _fit(y, weights, batches, order, 2 if len(batches) > 1 else 6)
    residual_df = values - full.terms
    noise = ratio(full.squares, residual_df)

    def beyond_chance(simple: _Fit, rich: _Fit) -> tuple[Mask, Floats]:
        """Whether the richer model fits better, and by what sum of squares beyond chance."""
        gain, extra = np.maximum(simple.squares - rich.squares, 0), rich.terms - simple.terms
        # Every gain is held against the noise about the fullest model.
        _, chance = f_test(full.squares + gain, full.squares, extra, residual_df)
        return chance < alpha, np.maximum(gain - extra * noise, 0)

    line = _fit(y, weights, everyone, order, 1)  # a slight trend is found best with one term
    tests = [beyond_chance(level, model) for model in (line, trend, block, full)]
    explained = np.max([gain for _, gain in tests], axis=0)
    size = np.sqrt(ratio(explained, weights.sum(axis=1)))
    present = np.any([found for found, _ in tests], axis=0) & (size > least_size)

    def suffices(model: _Fit) -> Mask:
        found, misfit = beyond_chance(model, full)
        return ~(found & (misfit > _LEAST_MISFIT * explained))

    travel = np.abs(np.diff(trend.curve)).sum(axis=1)
    one_way = np.abs(trend.curve[:, -1] - trend.curve[:, 0]) > 0.6 * travel
    is_monotone, is_block = suffices(trend) & one_way, suffices(block) & (len(batches) > 1)
    # Where both will do, Akaike's criterion decides.
    trend_wins = trend.squares + 2 * noise * trend.terms < block.squares + 2 * noise * block.terms
    unknown = (values < _LEAST_VALUES) | (residual_df < 2)
    effect = np.select(
        [unknown, ~present, is_monotone & (trend_wins | ~is_block), is_block],
        [UNKNOWN, "none", "monotone", "block"],
        "mixed",
    )
    return effect.tolist(), np.where(unknown, np.nan, size).tolist()
