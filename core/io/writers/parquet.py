"""Write a table as Parquet."""

from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from peaknorm.data import ids
from peaknorm.io.writers.delimited import as_cells, holds_floats
from peaknorm.numerics import blocks

_GROUP_CELLS = 1 << 24


def write_parquet(table: pd.DataFrame, corner: str, stream: BinaryIO) -> None:
    """The ids become the first column. Columns of objects are written as text."""
    names = ids.made_unique([*ids.as_text(table.columns), corner])
    names.insert(0, names.pop())
    floats = holds_floats(table)
    writer = None
    for rows in blocks(len(table), max(1, _GROUP_CELLS // len(names))) or [slice(0)]:
        part = table.iloc[rows]
        arrays = [pa.array(ids.as_text(part.index), pa.string())]
        if floats:
            arrays += [pa.array(column, from_pandas=True) for column in part.to_numpy().T]
        else:
            arrays += [_array(column) for _, column in part.items()]
        group = pa.table(arrays, names)
        writer = writer or pq.ParquetWriter(stream, group.schema, use_dictionary=False)
        writer.write_table(group)
    if writer:
        writer.close()


def _array(column: "pd.Series[float]") -> pa.Array:
    if column.dtype.kind in "fiubM":
        return pa.array(column, from_pandas=True)
    return pa.array(as_cells(column), pa.string())
