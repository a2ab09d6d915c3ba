"""What the methods with one factor or curve for each injection share."""

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.errors import UnsuitableError
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import count, median
from peaknorm.toolkit.context import Context

SUSPECT_FOLD = 10


def require_features(study: Study, fewest: int, otherwise: str = "") -> None:
    """Refuse a study in which no injection measured so many features."""
    if (most := count(study.values, axis=0).max()) < fewest:
        raise UnsuitableError(
            f"This method needs {fewest} features to compare injections; they have at most {most}.",
            f"Give the whole peak table{otherwise}.",
        )


def named(study: Study, injections: Mask) -> str:
    return listed(map(quoted, study.matrix.columns[injections]), 3)


def warn_unchanged(study: Study, context: Context, injections: Mask) -> None:
    """The runner has warned of the failed injections, so for those it is only a note."""
    failed = study.roles.failed
    for say, where in ((context.warn, injections & ~failed), (context.note, injections & failed)):
        if where.any():
            say(f"Too few features were measured in {named(study, where)}: left unchanged.")


def warn_extreme(study: Study, context: Context, factors: Floats) -> None:
    """Of large factors in injections that the runner has not named as failed."""
    if (extreme := (np.abs(np.log(factors)) > np.log(SUSPECT_FOLD)) & ~study.roles.failed).any():
        context.warn(
            f"The signal of {named(study, extreme)} is over {SUSPECT_FOLD} times above or below "
            "the study's. "
            "Rescaling by so much also rescales the background: check its factor."
        )


def divided(study: Study, context: Context, factors: Floats) -> Floats:
    """Each injection over its factor, which goes into the table `factors`. NaN means none."""
    warn_unchanged(study, context, np.isnan(factors))
    factors = np.where(np.isnan(factors), 1.0, factors)
    context.table("factors", pd.DataFrame({"factor": factors}, index=study.matrix.columns))
    return study.values / factors


def typical_size(study: Study, context: Context, sizes: Floats) -> State:
    """The study's level: the median of the injections' sizes, such as their sums."""
    require_features(study, 2)
    level = median(np.where(sizes > 0, sizes, np.nan))
    context.record(level=level)
    return {"level": level}


def to_one_size(
    study: Study, state: State, context: Context, sizes: Floats, keep_level: bool
) -> Floats:
    """Give every injection the size that `typical_size` found, or the size 1."""
    sizes = np.where(sizes > 0, sizes, np.nan)
    factors = sizes / state["level"]
    warn_extreme(study, context, factors)
    return divided(study, context, factors if keep_level else sizes)
