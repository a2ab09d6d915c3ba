"""What every hidden-factor method says and writes, so that they all do it alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import count, mean, median

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context


def refuse_excess(
    asked: int | None, limit: int, limited_by: str, flag: str = "--components"
) -> None:
    """Refuse more components than the data allow. `limited_by` starts the sentence."""
    if asked is not None and asked > limit:
        raise InputError(
            f"{limited_by} allow at most {counted(limit, 'component')}, not {asked}.",
            f"Give {flag} {limit} or fewer." if limit else f"Leave out {flag}.",
        )


def set_aside_sparse(study: Study, context: Context, factors: int, terms: int = 1) -> None:
    """An incomplete feature needs two values for each factor, or its noise would be fitted away."""
    enough = min(terms + 2 * factors, study.values.shape[1]) if factors else 0
    context.set_aside(count(study.values) < enough, "too few values for this many factors")


def level_change(y: Floats, removed: Floats) -> Floats:
    """What subtracting `removed` would take off each feature's mean."""
    return np.nan_to_num(mean(np.where(np.isnan(y), np.nan, removed)))


def remove(
    study: Study,
    context: Context,
    factors: Floats,
    removed: Floats,
    *,
    level: Floats | None = None,
    names: Sequence[str] | None = None,
) -> Floats:
    """Subtract `removed` but keep each feature's level, and write it and the factors as tables.

    `factors` is injections x factors. A saved model passes the `level_change` of its fit.
    """
    y, ids = study.values, study.matrix.columns
    if not factors.size and not np.nan_to_num(removed).any():
        context.note("No factor of unwanted variation was found, so the data are unchanged.")
    removed = removed - (level_change(y, removed) if level is None else level)[:, None]
    removed[np.isnan(y)] = np.nan
    # What was set aside is returned as it was, so nothing is removed from it.
    removed[context.is_set_aside] *= 0
    names = names or [f"W{number + 1}" for number in range(factors.shape[1])]
    context.table("factors", pd.DataFrame(factors, index=ids, columns=list(names)))
    context.table("removed", pd.DataFrame(removed, study.matrix.index, ids, copy=False))
    result = y - removed
    _warn_of_overshoot(study, result, context)
    return result


def _warn_of_overshoot(study: Study, result: Floats, context: Context) -> None:
    """A factor that is misread in one injection throws all of its features off."""
    some = slice(None, None, 1 + len(result) // 500)
    before, after = (
        np.sqrt(mean((y[some] - median(y[some])[:, None]) ** 2, axis=0))
        for y in (study.values, result)
    )
    worse = after > np.maximum(1.5 * before, max(np.log(2), 2 * float(median(after))))
    if worse.any():
        context.warn(
            f"The correction moved {listed(map(quoted, study.matrix.columns[worse]))} far from "
            "the other injections. Give fewer --components, or correct the dilution first."
        )
