"""Norm ISWSVR (Ding et al. 2022): the best standard, then an SVR on correlated features."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import mean, sd
from peaknorm.numerics.svr import svr
from peaknorm.toolkit import standards
from peaknorm.toolkit.drift import CURVE, LINE, line, outliers
from peaknorm.toolkit.references import References

EPSILON = 0.1


def fit(study: Study, context: Context, *, robust: bool) -> State:
    state = standards.best_assignment(study, context, 0.0, robust, steadier_overall=True)
    return state | References(study.roles, context).level(standards.divided(study, state))


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    predictors: int,
    correlate_in: str,
    cost: float,
    gamma: float | None,
    robust: bool,
) -> Floats:
    roles, pools = study.roles, References(study.roles, context)
    standards.report(study, state, context)
    values = standards.divided(study, state)
    # The step-down for few QCs. Wherever it has enough for a curve, the SVR takes its place.
    drift = pools.drift(values, line, robust=robust)
    analytes = np.flatnonzero(~roles.standards)
    compared = roles.pools if correlate_in == "pools" else roles.pools | roles.samples
    for code, inside in enumerate(roles.batches()):
        cells, own = values[np.ix_(analytes, inside)], roles.pools[inside]
        able = np.flatnonzero((drift.steps[analytes, code] == CURVE) & (sd(cells[:, own]) > 0))
        if not len(able):
            continue
        batch = Batch.of(cells, roles.order[inside], own, compared[inside], robust)
        parts = context.map(
            partial(batch.expected, predictors=predictors, cost=cost, gamma=gamma),
            [able[rows] for rows in blocks(len(able), 128)],
            f"SVRs of batch {code + 1} of {len(roles.batch_names)}",
        )
        expected, rows = np.concatenate(parts), analytes[able]
        sound = (expected > 0).all(axis=1)
        drift.curves[np.ix_(rows[sound], inside)] = expected[sound]
        drift.steps[rows[~sound], code] = LINE
    return pools.remove(values, drift, state["level"])


@dataclass(frozen=True)
class Batch:
    pools: Mask
    centre: Floats  # of each feature's QCs
    spread: Floats
    z: Floats  # each feature, and last the order, on the QCs' mean and SD
    directions: Floats  # centred and of length 1, so that a dot product is a correlation

    @classmethod
    def of(cls, cells: Floats, order: Floats, pools: Mask, compared: Mask, robust: bool) -> "Batch":
        cells = np.vstack([cells, np.clip(order, order[pools][0], order[pools][-1])])
        if robust:
            outlying = outliers(np.log(cells[:-1, pools]))
            cells[:-1, pools] = np.where(outlying, np.nan, cells[:-1, pools])
        centre, spread = mean(cells[:, pools])[:, None], sd(cells[:, pools])[:, None]
        varies = spread > 1e-12 * np.abs(centre)
        z = (cells - centre) / np.where(varies, spread, np.inf)
        centred = np.nan_to_num(z[:-1, compared] - mean(z[:-1, compared])[:, None])
        lengths = np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)
        return cls(pools, centre, spread, z, centred / lengths)

    def expected(self, rows: Ints, predictors: int, cost: float, gamma: float | None) -> Floats:
        """What a pool would have read in each injection's place."""
        number = min(predictors, len(self.directions) - 1)
        likeness = np.abs(self.directions[rows] @ self.directions.T)
        likeness[np.arange(len(rows)), rows] = -1
        partners = np.argpartition(-likeness, number, axis=1)[:, :number]
        terms = np.column_stack([partners, np.full(len(rows), -1)])
        x = np.nan_to_num(self.z[terms]).transpose(0, 2, 1)
        y = self.z[rows][:, self.pools]
        predicted = svr(x[:, self.pools], y, x, cost, EPSILON, gamma or 1 / (number + 1))
        return predicted * self.spread[rows] + self.centre[rows]
