"""The fold-change recovery of the study's own group differences.

In BEFORE they are measured against its QCs, so that drift and batch effects do not count as
biology. A correction that fits the samples erases what follows the run, and this shows it.
"""

from collections.abc import Sequence

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.evaluation.pairing import Pair
from peaknorm.evaluation.qc_line import QcLine
from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import centred, count, mean, median, ratio, sd
from peaknorm.numerics.variation import slopes, within_groups
from peaknorm.trials.arrangements import Arrangement
from peaknorm.trials.planting import Recovery

# A strict limit, since a difference that only just passes is overestimated.
_CLEAR = 4.5  # standard errors
_LEAST_FOLD = 1.2
_FEWEST_FEATURES = 3


def group_differences(
    pair: Pair, arrangements: Sequence[Arrangement], one_qc_pool: bool
) -> list[Recovery]:
    """For each column with enough clear differences, the median share of them that AFTER has."""
    groups = [one for one in arrangements if one.kind == "groups"]
    if not groups:
        return []
    roles, found = pair.roles, []
    against_qcs = one_qc_pool and set(roles.batch[roles.samples]) <= set(roles.batch[roles.pools])
    for arrangement in groups:
        amounts = arrangement.draws[0][pair.places]
        if np.isnan(amounts).all() or (arrangement.follows_run and not against_qcs):
            continue
        parts = [
            (*_differences(before, amounts, roles, against_qcs), slopes(after, amounts))
            for before, after in pair.in_parts(pair.panel)
        ]
        was, error, now = map(np.concatenate, zip(*parts, strict=True))
        clear = (np.abs(was) > np.maximum(_CLEAR * error, np.log(_LEAST_FOLD))) & ~np.isnan(now)
        if clear.sum() >= _FEWEST_FEATURES:
            found.append(Recovery(arrangement, float(median(now[clear] / was[clear]))))
    return found


def _differences(
    logs: Floats, amounts: Floats, roles: Roles, against_qcs: bool
) -> tuple[Floats, Floats]:
    """Each feature's difference between the groups, and its standard error."""
    grouped = np.flatnonzero(~np.isnan(amounts))
    x, cells, batch = amounts[grouped] - mean(amounts), logs[:, grouped], roles.batch[grouped]
    qc_variance = np.zeros(len(logs))
    if against_qcs:
        line = QcLine(roles, grouped)
        cells = cells - line.at(logs)
        # All the samples beside a QC share its noise.
        leverage = (line.weights(x / np.maximum(x @ x, 1e-12)) ** 2).sum()
        steps = np.diff(logs[:, line.qcs])[:, np.diff(line.qc_batch) == 0]
        qc_variance = leverage * np.nan_to_num(mean(steps**2)) / 2
    else:
        x, cells = within_groups(x[None], batch)[0], within_groups(cells, batch)
    slope = slopes(cells, x)
    scatter = sd(centred(cells) - slope[:, None] * x)
    return slope, np.sqrt(ratio(scatter**2, count(cells) * mean(x**2)) + qc_variance)
