"""What the internal standards say about each injection, and which of them suits a feature."""

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import counted, did_you_mean, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, State
from peaknorm.numerics.summaries import count, mad, mean, median, rsd
from peaknorm.toolkit.context import Context
from peaknorm.toolkit.drift import far_from_median

NONE = -1
FEWEST_FOR_RSD = 3


def deviations(logs: Floats, levels: Floats) -> Floats:
    """Each standard's ln distance from its level. If missing: the others' mean, or else zero."""
    own = logs - levels[:, None]
    return np.where(np.isnan(own), np.nan_to_num(mean(own, axis=0)), own)


def warn_of_faults(
    study: Study, context: Context, logs: Floats, levels: Floats, used: Ints | slice = slice(None)
) -> None:
    """Name the injections in which one of the `used` standards is missing, or far off.

    The runner has named the failed ones.
    """
    missing, ids = np.isnan(logs), study.matrix.columns
    lacking, empty = missing[used].any(axis=0), missing.all(axis=0)
    far = (np.abs(logs - levels[:, None]) > np.log(10))[used].any(axis=0)
    faults = {
        "No standard was measured in {}, so the values were left as they were": lacking & empty,
        "A standard is missing in {}, so the other standards were used instead": lacking & ~empty,
        "A standard is over 10-fold off its level in {}, so check the corrected values of": far,
    }
    for words, where in faults.items():
        if len(named := ids[where & ~study.roles.failed]):
            number = counted(len(named), "injection")
            context.warn(f"{words.format(number)}: {listed(map(quoted, named))}.")


def sound_injections(study: Study, context: Context) -> Mask:
    """All but the odd failed or wrongly spiked injection, which would steer a regression.

    `study` is in logs. If many injections are that far off, it is what there is to correct.
    """
    logs, failed = study.values[study.roles.standards], study.roles.failed
    level = median(logs - median(logs)[:, None], axis=0)
    misspiked = (np.abs(level) > max(np.log(10), 5 * mad(level[None])[0])) & ~failed
    if (failed | misspiked).sum() > max(1, 0.05 * len(failed)):
        return np.ones(len(failed), bool)
    if misspiked.any():
        context.warn(
            f"The standards of {listed(map(quoted, study.matrix.columns[misspiked]))} are over "
            "10-fold off their level. These injections were left out of the fit. Do not trust "
            "their corrected values."
        )
    return ~(failed | misspiked)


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


def best_assignment(
    study: Study,
    context: Context,
    improvement: float,
    robust: bool,
    *,
    min_rsd: float = 0.0,
    steadier_overall: bool = False,
) -> State:
    """For each feature the standard that most lowers its QC RSD, if by over `improvement`.

    A feature whose QC RSD is `min_rsd` or less gets none. With `steadier_overall`, only standards
    that also lower the RSD of the QCs and samples together are tried.
    """
    roles = study.roles
    qcs = study.values[:, roles.pools]
    if robust:
        outlying = np.zeros((len(qcs), len(roles.batch_names)), bool)
        for code in np.unique(roles.batch[roles.pools]):
            own = roles.batch[roles.pools] == code
            far = far_from_median(np.log(qcs[:, own]))
            qcs[:, own], outlying[:, code] = np.where(far, np.nan, qcs[:, own]), far.any(axis=1)
        context.flag(outlying, "outlying QCs left out in")
    levels = np.log(median(study.values[roles.standards]))
    factors = np.exp(deviations(np.log(qcs[roles.standards]), levels))
    before = rsd(qcs)
    trials = np.column_stack([rsd(qcs / factor) for factor in factors])
    # A standard that most QCs lack would be judged on its stand-ins.
    trials[:, 2 * count(qcs[roles.standards]) <= qcs.shape[1]] = np.inf
    if steadier_overall:
        trials[~_lowers_overall_rsd(study, levels, robust)] = np.inf
    # The margin keeps rounding from choosing a standard that changes nothing.
    better = (trials.min(axis=1) < before * (1 - improvement) - 1e-12) & (before > min_rsd)
    return {
        **assignment(study, np.where(better, trials.argmin(axis=1), NONE)),
        "rsd_before": before,
        "rsd_after": np.where(better, trials.min(axis=1), before),
    }


def _lowers_overall_rsd(study: Study, levels: Floats, robust: bool) -> Mask:
    """Features x standards. One failed injection would otherwise rule out every standard."""
    roles = study.roles
    y = study.values[:, (roles.pools | roles.samples) & ~(roles.failed & robust)]
    factors = np.exp(deviations(np.log(y[roles.standards]), levels))
    return np.column_stack([rsd(y / factor) for factor in factors]) < rsd(y)[:, None]
