"""DataFrames as the Arrow tables of KNIME, whose first column holds the RowIDs, and back."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from peaknorm.io import as_text, made_unique

ROW_ID = "<RowID>"
Columns = Mapping[str, Any]  # of Arrow arrays
# Not 001 or 1e5, which are names; nor more whole digits than a double holds.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]{1,2})?")


def index_of(ids: Sequence[str]) -> pd.Index:
    return pd.Index(ids, dtype=object)


def split(table: pa.Table) -> tuple[list[str], dict[str, Any]]:
    """The RowIDs, and the other columns by name."""
    columns = dict(zip(table.column_names[1:], table.columns[1:], strict=True))
    return table.column(0).to_pylist(), columns


def joined(row_ids: Sequence[str], columns: Columns) -> pa.Table:
    """In one piece. KNIME cuts a large table into batches itself, and refuses uneven ones, which it
    would get from columns that still have the batches of the input.
    """
    table = pa.table([pa.array(row_ids, pa.string()), *columns.values()], [ROW_ID, *columns])
    return table.combine_chunks()


def column_names(names: Iterable[object]) -> list[str]:
    """KNIME trims a column's name, and refuses one that is empty, repeated or its own."""
    trimmed = [name.strip() or "unnamed" for name in as_text(names)]
    return made_unique([ROW_ID, *trimmed])[1:]


def is_numeric(column: Any) -> bool:
    return pa.types.is_floating(column.type) or pa.types.is_integer(column.type)


def metadata(row_ids: Sequence[str], columns: Columns) -> pd.DataFrame:
    """Python's own values, so that a missing one turns no whole number into a decimal."""
    index = index_of(row_ids)
    cells = {name: pd.Series(column.to_pylist(), index, object) for name, column in columns.items()}
    return pd.DataFrame(cells, index, index_of(list(columns)), dtype=object)


def matrix(row_ids: Sequence[str], columns: Columns) -> pd.DataFrame:
    """Features in rows. Text is left for the library, which knows n.d. from a slip."""
    numeric = all(map(is_numeric, columns.values()))
    values = np.empty((len(columns), len(row_ids)), np.float64 if numeric else object)
    for row, column in enumerate(columns.values()):
        values[row] = column.to_numpy() if numeric else column.to_pylist()
    axes = index_of(list(columns)), index_of(row_ids)
    return pd.DataFrame(values, *axes, dtype=values.dtype, copy=False)


def intensities(frame: pd.DataFrame) -> dict[str, Any]:
    """A column for each row of a matrix. NaN is a missing cell."""
    values = np.ascontiguousarray(frame.to_numpy(dtype=np.float64))
    return {
        name: pa.array(row, from_pandas=True) for name, row in zip(frame.index, values, strict=True)
    }


def typed(column: pd.Series) -> Any:
    """As one of KNIME's types: boolean, integer, long, double or string."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "f":
        return pa.array(column.to_numpy(dtype=np.float64), from_pandas=True)
    cells = column.astype(object).where(column.notna(), None).tolist()
    known = [cell for cell in cells if cell is not None]
    kind = pd.api.types.infer_dtype(known)
    if kind == "boolean":
        return pa.array(cells, pa.bool_())
    if kind == "integer":
        small = all(abs(cell) < 2**31 for cell in known)
        return pa.array(cells, pa.int32() if small else pa.int64())
    if kind in ("floating", "mixed-integer-float"):
        return pa.array(cells, pa.float64())
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())


def with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Files give metadata as text, on which KNIME could neither sort nor plot."""
    parsed = {name: _numbers(column) for name, column in table.items()}
    return pd.DataFrame(parsed, table.index, table.columns, dtype=object)


def _numbers(column: pd.Series) -> pd.Series:
    texts = set(column.dropna())
    if not all(isinstance(text, str) and _NUMBER.fullmatch(text) for text in texts):
        return column
    numbers = {text: int(text) if text.lstrip("-").isdigit() else float(text) for text in texts}
    # The batches 1.1 and 1.10 must stay two.
    if len(set(numbers.values())) < len(numbers):
        return column
    return pd.Series([numbers.get(cell) for cell in column], column.index, object)


def of_frame(frame: pd.DataFrame) -> pa.Table:
    """The index gives the RowIDs if it can, and is otherwise a column."""
    if isinstance(frame.index, pd.MultiIndex) or index_of(as_text(frame.index)).has_duplicates:
        frame = frame.reset_index(allow_duplicates=True)
    numbered = isinstance(frame.index, pd.RangeIndex)
    row_ids = [f"Row{row}" for row in frame.index] if numbered else as_text(frame.index)
    columns = (typed(column) for _, column in frame.items())
    return joined(row_ids, dict(zip(column_names(frame.columns), columns, strict=True)))
