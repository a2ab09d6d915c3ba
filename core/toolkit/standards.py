"""What the internal standards say about each injection, and which of them suits a feature."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import counted, did_you_mean, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, State
from peaknorm.numerics.summaries import count, mad, mean, median, ratio, sd
from peaknorm.toolkit.drift import far_from_median

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context

NONE = -1
FEWEST_FOR_RSD = 3


def deviations(logs: Floats, levels: Floats) -> Floats:
    """Each standard's ln distance from its level. In a gap: the others' mean, or else zero."""
    own = logs - levels[:, None]
    return np.where(np.isnan(own), np.nan_to_num(mean(own, axis=0)), own)


def warn_of_faults(
    study: Study, context: Context, logs: Floats, levels: Floats, used: Ints | slice = slice(None)
) -> None:
    """Name the injections in which one of the `used` standards is missing, or far off."""
    gaps, ids = np.isnan(logs), study.matrix.columns
    lacking, empty = gaps[used].any(axis=0), gaps.all(axis=0)
    far = (np.abs(logs - levels[:, None]) > np.log(10))[used].any(axis=0)
    faults = {
        "No standard was measured in {}, left as they were": lacking & empty,
        "A standard is missing in {}, where the other standards stand in": lacking & ~empty,
        "A standard is over 10-fold off its level in {}, so check the corrected values of": far,
    }
    for words, where in faults.items():
        if len(named := ids[where]):
            number = counted(len(named), "injection")
            context.warn(f"{words.format(number)}: {listed(map(quoted, named))}.")


def sound_injections(study: Study, context: Context) -> Mask:
    """All but the odd injection that lost most of every standard, and would steer a regression.

    `study` is in logs. If many injections are that far off, it is what there is to correct.
    """
    logs = study.values[study.roles.standards]
    level = median(logs - median(logs)[:, None], axis=0)
    failed = np.abs(level) > max(np.log(10), 5 * mad(level[None])[0])
    if not failed.any() or failed.sum() > max(1, 0.05 * len(failed)):
        return np.ones(len(failed), bool)
    context.warn(
        f"The standards of {listed(map(quoted, study.matrix.columns[failed]))} are over 10-fold "
        "off their level. Left out of the fit, and not to be trusted after correction."
    )
    return ~failed


def place_of(name: str, study: Study, source: str) -> int:
    """Where the standard with this id is among the standards. `source` is what named it."""
    ids = study.matrix.index[study.roles.standards].tolist()
    if name not in ids:
        raise InputError(
            f"{source} names {quoted(name)}, which is not a usable internal standard.",
            (name not in study.matrix.index and did_you_mean(name, ids))
            or f"Choose from {listed(map(quoted, ids), 3)}, or mark it with --standards.",
        )
    return ids.index(name)


def assignment(study: Study, choice: Ints) -> State:
    """The state of a method that gives each feature one standard: its place, or NONE."""
    is_standard = study.roles.standards
    return {
        "choice": np.where(is_standard, NONE, choice),
        "standard_level": median(study.values[is_standard]),
    }


def divided(study: Study, state: State) -> Floats:
    """Each feature's intensities, times the median of its standard, over that standard."""
    logs = np.log(study.values[study.roles.standards])
    factors = np.exp(-deviations(logs, np.log(state["standard_level"])))
    # NONE, being -1, picks the row of ones.
    result = np.vstack([factors, np.ones(logs.shape[1])])[state["choice"]]
    result *= study.values
    return result


def report(study: Study, state: State, context: Context) -> None:
    """Hand over the table `matches`, with each analyte's standard, and warn of their faults."""
    choice, is_standard, ids = state["choice"], study.roles.standards, study.matrix.index
    logs, levels = np.log(study.values[is_standard]), np.log(state["standard_level"])
    warn_of_faults(study, context, logs, levels, np.unique(choice[choice != NONE]))
    table = pd.DataFrame({"standard": np.array([*ids[is_standard], None], object)[choice]}, ids)
    for name in ("rsd_before", "rsd_after"):
        if name in state:
            table[f"pool_{name}"] = state[name]
    context.table("matches", table[~is_standard])


def best_assignment(study: Study, context: Context, improvement: float, robust: bool) -> State:
    """For each feature the standard that most lowers its pools' RSD, if by over `improvement`."""
    roles = study.roles
    pools = study.values[:, roles.pools]
    if robust:
        wild = np.zeros((len(pools), len(roles.batch_names)), bool)
        for code in np.unique(roles.batch[roles.pools]):
            own = roles.batch[roles.pools] == code
            far = far_from_median(np.log(pools[:, own]))
            pools[:, own], wild[:, code] = np.where(far, np.nan, pools[:, own]), far.any(axis=1)
        context.flag(wild, "outlying pools left out in")
    levels = np.log(median(study.values[roles.standards]))
    factors = np.exp(deviations(np.log(pools[roles.standards]), levels))
    before = _rsd(pools)
    trials = np.column_stack([_rsd(pools / factor) for factor in factors])
    # A standard that most pools lack would be judged on its stand-ins.
    trials[:, 2 * count(pools[roles.standards]) <= pools.shape[1]] = np.inf
    # The margin keeps rounding from choosing a standard that changes nothing.
    better = trials.min(axis=1) < before * (1 - improvement) - 1e-12
    return {
        **assignment(study, np.where(better, trials.argmin(axis=1), NONE)),
        "rsd_before": before,
        "rsd_after": np.where(better, trials.min(axis=1), before),
    }


def _rsd(pools: Floats) -> Floats:
    return np.where(count(pools) >= FEWEST_FOR_RSD, ratio(sd(pools), mean(pools)), np.nan)
