"""TIGER (Han et al. 2022): an ensemble of random forests learns each batch's error from its QCs."""

from dataclasses import dataclass

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import count, mean, median
from peaknorm.toolkit.drift import far_from_median
from peaknorm.toolkit.references import References

from .ensemble import predicted_ratios
from .predictors import UNUSED, correlated_features

FEWEST_QCS = 3


def fit(study: Study, context: Context, *, predictors: int, use_order: bool) -> State:
    values, roles = study.values, study.roles
    if len(values) < 2 and not use_order:
        raise UnsuitableError(
            "Without the injection order, tiger predicts a feature from others, "
            "and there is only one."
        )
    others = ~roles.pools & ~roles.failed
    chosen = correlated_features(values[:, roles.pools], values[:, others], predictors)
    return References(roles, context).level(values, target_values) | {"predictors": chosen}


def apply(
    study: Study, state: State, context: Context, *, use_order: bool, trees: int, robust: bool
) -> Floats:
    values, roles = study.values, study.roles
    qcs = References(roles, context)
    # Every batch starts from its QCs' median, which stays where there are too few for a forest.
    drift = qcs.drift(values, qc_median, robust=robust, fewest=FEWEST_QCS, screen=far_from_median)
    ratios = values / state["level"][:, None]
    batches = roles.batches()
    for code, inside in enumerate(batches):
        order = roles.order[inside] if use_order else None
        batch = Batch.of(ratios[:, inside], roles.pools[inside], order, robust)
        # A batch's forests must not depend on which other batches are in the study.
        seeds = context.rng(len(inside)).integers(2**63, size=len(values))
        parts = context.map(
            lambda rows, b=batch, s=seeds: b.predict(rows, state["predictors"], trees, s),  # type: ignore[misc]
            blocks(len(values), max(16, len(values) // 64)),
            f"Forests of batch {code + 1} of {len(batches)}",
        )
        curves = np.concatenate(parts) * state["level"][:, None]
        drift.curves[:, inside] = np.where(np.isnan(curves), drift.curves[:, inside], curves)
    return qcs.remove(values, drift, state["level"])


def target_values(qcs: Floats) -> Floats:
    """The mean of each feature's QCs, without those that a box plot shows as outliers."""
    ordered = np.sort(qcs, axis=1)
    # Tukey's hinges are the medians of the two halves, which share the middle value.
    place, half = np.arange(qcs.shape[1]), (count(qcs)[:, None] - 1) / 2
    lower = median(np.where(place <= half, ordered, np.nan))[:, None]
    upper = median(np.where(place >= half, ordered, np.nan))[:, None]
    whisker = 1.5 * (upper - lower) + 1e-12 * upper  # so that rounding does not decide a tie
    return mean(np.where((qcs < lower - whisker) | (qcs > upper + whisker), np.nan, qcs))


def qc_median(order: Floats, qcs: Floats, at: Floats) -> Floats:
    return np.broadcast_to(median(qcs)[:, None], at.shape)


@dataclass(frozen=True)
class Batch:
    """One batch, with every value as a ratio to its feature's target."""

    training: Floats  # the QCs' ratios, and NaN at every other injection
    filled: Floats  # all ratios, with no missing value
    order: Floats  # one row, or none if the order is not a predictor

    @classmethod
    def of(cls, ratios: Floats, pools: Mask, order: Floats | None, robust: bool) -> "Batch":
        in_qcs = ratios[:, pools]
        if robust:
            in_qcs = np.where(far_from_median(np.log(in_qcs)), np.nan, in_qcs)
        training = np.full(ratios.shape, np.nan)
        training[:, pools] = in_qcs
        filled = np.where(np.isnan(ratios), np.nan_to_num(median(in_qcs))[:, None], ratios)
        # The forests work in single precision, in which large order numbers would tie.
        rows = np.empty((0, len(pools))) if order is None else order[None] - order.min()
        return cls(training, filled, rows)

    def predict(self, rows: slice, predictors: Ints, trees: int, seeds: Ints) -> Floats:
        """What a QC would have read at each injection, or NaN for a feature with too few QCs."""
        predicted = np.full(self.training[rows].shape, np.nan)
        for row, (y, chosen, seed) in enumerate(
            zip(self.training[rows], predictors[rows], seeds[rows], strict=True)
        ):
            known = ~np.isnan(y)
            if known.sum() >= FEWEST_QCS:
                x = np.vstack([self.order, self.filled[chosen[chosen != UNUSED]]])
                predicted[row] = predicted_ratios(x[:, known], y[known], x, trees, seed)
        return predicted
