"""How much of the study's own group differences is left after a correction.

What BEFORE shows is measured against its QCs, so that drift and batch effects do not count as
biology. A correction that fits the samples erases what follows the run, and this shows it.
"""

from collections.abc import Sequence

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.evaluation.pairing import Pair
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.summaries import centred, count, mean, median, ratio, sd
from peaknorm.numerics.variation import within_groups
from peaknorm.trials.arrangements import Arrangement
from peaknorm.trials.planting import Recovery, slopes

# A strict limit, since a difference that only just passes is overestimated.
_CLEAR = 4.5  # standard errors
_LEAST_FOLD = 1.2
_FEWEST_FEATURES = 3


def group_differences(
    pair: Pair, arrangements: Sequence[Arrangement], one_pool: bool
) -> list[Recovery]:
    """For each column with enough clear differences, the median share of them that AFTER has."""
    groups = [one for one in arrangements if one.kind == "groups"]
    if not groups:
        return []
    (before, after), roles, found = pair.logs(pair.panel), pair.roles, []
    weights = _qc_weights(roles) if one_pool else None
    for arrangement in groups:
        amounts = arrangement.draws[0][pair.places]
        if np.isnan(amounts).all() or (arrangement.follows_run and weights is None):
            continue
        was, error = _differences(before, weights, amounts, roles)
        now = slopes(after, amounts)
        clear = (np.abs(was) > np.maximum(_CLEAR * error, np.log(_LEAST_FOLD))) & ~np.isnan(now)
        if clear.sum() >= _FEWEST_FEATURES:
            found.append(Recovery(arrangement, float(median(now[clear] / was[clear]))))
    return found


def _qc_weights(roles: Roles) -> Floats | None:
    """The weight of each QC in each injection's level: a line from QC to QC inside a batch.

    None if a batch of samples has no QC.
    """
    weights = np.zeros((int(roles.pools.sum()), len(roles.pools)))
    order, batch = roles.order[roles.pools], roles.batch[roles.pools]
    for code, inside in enumerate(roles.batches()):
        own = np.flatnonzero(batch == code)
        if not len(own) and roles.samples[inside].any():
            return None
        for qc, alone in zip(own, np.eye(len(own)), strict=True):
            line = np.interp(roles.order[inside], order[own], alone)
            weights[qc, inside] = line if "order" in roles.found else 1 / len(own)
    return weights


def _differences(
    logs: Floats, weights: Floats | None, amounts: Floats, roles: Roles
) -> tuple[Floats, Floats]:
    """Each feature's difference between the groups, and its standard error."""
    grouped: Mask = ~np.isnan(amounts)
    x, cells, batch = amounts[grouped] - mean(amounts), logs[:, grouped], roles.batch[grouped]
    of_qcs = np.zeros(len(logs))
    if weights is None:
        x, cells = within_groups(x[None], batch)[0], within_groups(cells, batch)
    else:
        qcs, weights = logs[:, roles.pools], weights[:, grouped]
        cells = cells - ratio(np.nan_to_num(qcs) @ weights, ~np.isnan(qcs) @ weights)
        # All the samples beside a QC share its noise.
        leverage = ((weights @ x / np.maximum(x @ x, 1e-12)) ** 2).sum()
        steps = np.diff(qcs)[:, np.diff(roles.batch[roles.pools]) == 0]
        of_qcs = leverage * np.nan_to_num(mean(steps**2)) / 2
    slope = slopes(cells, x)
    scatter = sd(centred(cells) - slope[:, None] * x)
    return slope, np.sqrt(ratio(scatter**2, count(cells) * mean(x**2)) + of_qcs)
