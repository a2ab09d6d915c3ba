"""The strength of each injection in a dilution series of the QC."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import Messages, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import median
from peaknorm.roles import column_names, columns, injection_types

Logs = Callable[[Ints], Floats]
"""Gives the natural logs of some features in these injections."""

_POOL_N = re.compile(r"(?i)pool[ _-]?(\d{1,9}(\.\d{1,9})?)")
_COLUMN = re.compile(
    r"(qc|pool|sample)?(dilution|dil)(factor|percent|pct|level|ratio|series)?"
    r"|(relative|rel)(sample)?(amount|concentration|conc)"
)
# Background and saturation flatten the slope of ln signal on ln strength, which is ideally 1.
_LEAST_SLOPE, _LEAST_CORRELATION = 0.15, 0.7


def strengths(
    table: pd.DataFrame,
    types: Sequence[str | None],
    pools: Mask,
    given: str | int | None,
    logs: Logs,
    messages: Messages,
) -> tuple[Floats, str | None]:
    """Each injection's strength, NaN outside the series, and the column if one gave it.

    Unless a column is `given`, labels such as `pool4` come first.
    """
    nothing = np.full(len(types), np.nan)
    if columns.is_off(given) and given not in table.columns:
        return nothing, None
    labelled = _from_labels(types)
    may_be_diluted = pools | np.isfinite(labelled) | injection_types.names_a_dilution(types)
    if given is not None:
        name = columns.named(table, given, "--dilution-column", "sample")
        found = _from_column(columns.numeric_column(table, name), may_be_diluted, pools, logs)
        if np.isnan(found).all():
            raise InputError(
                f"The column {quoted(name)} shows no dilution series of the QC.",
                "A series needs QCs at three or more dilutions, with a signal that follows the "
                "dilution. Choose another column.",
            )
        return found, name
    if np.isfinite(labelled).any():
        return _checked(labelled, types, pools, logs, messages), None
    for name in table.columns:
        if _COLUMN.fullmatch(column_names.key(name)):
            values = columns.numbers(columns.labels(table[name]))
            found = nothing if values is None else _from_column(values, may_be_diluted, pools, logs)
            if np.isfinite(found).any():
                return found, name
    return nothing, None


def _from_labels(types: Sequence[str | None]) -> Floats:
    matches = {label: _POOL_N.fullmatch(label or "") for label in set(types)}
    folds = {label: float(match[1]) for label, match in matches.items() if match}
    return np.array([1 / (folds.get(label) or np.nan) for label in types], float)


def _checked(
    strength: Floats, types: Sequence[str | None], pools: Mask, logs: Logs, messages: Messages
) -> Floats:
    """`pool1`, `pool2`, `pool3` may as well be pools that were numbered."""
    steps = np.unique(strength[np.isfinite(strength)])
    if steps.tolist() == [1]:
        return np.full(len(strength), np.nan)
    compared = strength if len(steps) > 2 else np.where(pools, 1, strength)
    if not _response(compared, logs)[0] < _LEAST_SLOPE:
        return strength
    unused = np.flatnonzero(np.isfinite(strength) & ~pools)
    if names := columns.coded([types[at] for at in unused.tolist()])[1]:
        messages.warn(
            f"The types {listed(map(quoted, names), 3)} look like diluted QCs, but their signal "
            "does not fall with the dilution, so they are not used. If they are ordinary QCs, name "
            "them with --qc-label."
        )
    return np.full(len(strength), np.nan)


def _from_column(values: Floats, may_be_diluted: Mask, pools: Mask, logs: Logs) -> Floats:
    """The signal tells whether the numbers are amounts or dilution factors."""
    nothing = np.full(len(values), np.nan)
    values = np.where(may_be_diluted & (values > 0), values, np.nan)
    if len(np.unique(values[np.isfinite(values)])) < 3:
        return nothing
    slope, correlation = _response(values, logs)
    if not (abs(slope) > _LEAST_SLOPE and abs(correlation) > _LEAST_CORRELATION):
        return nothing
    amounts = values if slope > 0 else 1 / values
    steps, sizes = np.unique(amounts[pools & np.isfinite(amounts)], return_counts=True)
    if not len(steps) or (pools & np.isnan(amounts)).sum() >= sizes.max():
        return amounts / np.nanmax(amounts)
    # The ordinary QCs have an entry too: the commonest one.
    usual = steps[sizes == sizes.max()][-1]
    return np.where(pools & (amounts == usual), np.nan, amounts / usual)


def _response(amounts: Floats, logs: Logs) -> tuple[float, float]:
    """The slope and correlation of the overall signal on the amount, both in logs, or NaN."""
    at = np.flatnonzero(np.isfinite(amounts))
    cells = logs(at)
    level = median(cells - median(cells)[:, None], axis=0)
    # Steps count alike, or the drift of many ordinary QCs would hide a short series.
    steps = pd.Series(level).groupby(np.log(amounts[at])).median().dropna()
    if len(steps) < 2:
        return np.nan, np.nan
    (of_amount, shared), (_, of_level) = np.cov(steps.index, steps.to_numpy())
    return float(shared / of_amount), float(shared / np.sqrt(of_amount * of_level + 1e-30))
