"""Rows of totals or units that someone added to an export in a spreadsheet."""

import numpy as np
import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable
from peaknorm.messages import quoted
from peaknorm.numerics import Floats

_SUMMARIES = {
    *("total", "totals", "grandtotal", "sum", "tic", "totalarea", "totalintensity"),
    *("mean", "average", "median"),
}
_UNITS = {"unit", "units"}
# Such rows stand right under the header, or at the foot of the table.
_FIRST_ROWS, _LAST_ROWS = 1, 3


def left_out(table: PeakTable, sheet: Sheet) -> PeakTable:
    """The table without those rows. Each is named in a warning."""
    count = len(table.features)
    edge = [*range(count)[:_FIRST_ROWS], *range(count)[_FIRST_ROWS:][-_LAST_ROWS:]]
    added = {row: what for row in edge if count > 2 and (what := _holds(table, row))}
    if not added:
        return table
    for row, what in added.items():
        sheet.warn(
            f"The row {quoted(table.features.index[row])} of {sheet.name} holds {what}, not a "
            "feature, and was left out."
        )
    keep = ~np.isin(np.arange(count), list(added))
    return PeakTable(table.values[keep], table.samples, table.features[keep].copy())


def _holds(table: PeakTable, row: int) -> str | None:
    name = ids.as_text(table.features.index[row : row + 1])[0]
    cells = [cell for cell in table.features.iloc[row] if isinstance(cell, str)]
    labels = set(map(key, [name, *cells]))
    # A row without an id has been named after its position.
    nameless = name == f"F{row + 1}"
    if np.isnan(table.values[row]).all():
        worded = bool(cells) and not any(map(notation.is_number, cells))
        units = key(name) in _UNITS or (row == 0 and worded and _lacks_numbers(table.features, row))
        return "units" if units else None
    if labels & _SUMMARIES and _lacks_numbers(table.features, row):
        return "totals or averages"
    if (nameless or labels & _SUMMARIES) and _is_sum(table.values, row):
        return "totals"
    return None


def _lacks_numbers(features: pd.DataFrame, row: int) -> bool:
    """Whether the row has nothing like the m/z and retention time that the other rows have."""

    def is_number(cell: object) -> bool:
        return notation.is_number(str(cell))

    others = np.delete(np.arange(len(features)), row)[:50]
    numeric = [
        column
        for _, column in features.items()
        if np.mean([is_number(cell) for cell in column.iloc[others]]) > 0.5
    ]
    return bool(numeric) and not any(is_number(column.iloc[row]) for column in numeric)


def _is_sum(values: Floats, row: int) -> bool:
    rest = np.nansum(values[:row], axis=0) + np.nansum(values[row + 1 :], axis=0)
    # A spreadsheet may save a large sum with three digits, as 1.23E+10.
    close = np.allclose(values[row], rest, rtol=5e-3, atol=0)
    return bool(close and rest.any() and min(values.shape) > 1)
