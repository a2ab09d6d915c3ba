"""Parquet files: one as a Sheet, and a table as one."""

import io
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from peaknorm import ids
from peaknorm.errors import InputError
from peaknorm.io import limits
from peaknorm.io.delimited import as_cells, holds_floats
from peaknorm.io.float_sheet import FloatSheet
from peaknorm.io.sheet import INNER_NEWLINE, INNER_SEPARATOR, Job, Sheet
from peaknorm.numerics import blocks

_BATCH_CELLS = 1 << 21
_GROUP_CELLS = 1 << 24


def read_parquet(content: io.BytesIO, path: Path, job: Job) -> Sheet:
    sheet = FloatSheet(path, job)
    try:
        _fill(sheet, pa.py_buffer(content.getbuffer()))
    except (pa.ArrowException, OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"{sheet.name} is damaged, or is Parquet but not a flat table.",
            "Export it again.",
            str(error),
        ) from None
    return sheet


def _fill(sheet: FloatSheet, content: pa.Buffer) -> None:
    about = pq.read_metadata(pa.BufferReader(content))
    limits.check(sheet.name, "rows", about.num_rows, limits.MAX_ROWS)
    limits.check(sheet.name, "cells", about.num_rows * about.num_columns, limits.MAX_CELLS)
    size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    limits.check_expansion(sheet.name, content.size, size)
    schema = about.schema.to_arrow_schema()
    given = schema.names
    if not given or any(pa.types.is_nested(kind) for kind in schema.types):
        raise ValueError("It has no columns, or a column of lists or records.")
    # Text stays as a dictionary until its full size is known.
    file = pq.ParquetFile(pa.BufferReader(content), metadata=about, read_dictionary=given)
    # pandas puts the ids last.
    index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(len(given)), key=lambda i: given[i] not in index)
    names = ["" if name.startswith("__index_level_") else name for name in given]
    sheet.extend("\t".join(sheet.escaped(names[i]) for i in order).encode())
    # Columns are fetched by name, which takes names that differ.
    distinct = not ids.repeated(given)
    doubles = [distinct and kind == pa.float64() for kind in schema.types]
    places = [place for place, i in enumerate(order) if doubles[i]]
    filled = sheet.hold(places, about.num_rows, _read(file, [given[order[at]] for at in places]))
    others = [i for i in range(len(given)) if not doubles[i]]
    runs = [(double, list(run)) for double, run in groupby(order, doubles.__getitem__)]
    size = done = 0
    for batch in file.iter_batches(
        max(1, min(_BATCH_CELLS // (len(others) + len(places) // 8 + 1), 1 << 16)),
        columns=[given[i] for i in others] if places else None,
        use_threads=False,
    ):
        columns = dict(zip(others, batch.columns, strict=True))
        size += sum(map(_text_size, columns.values()))
        limits.check_expansion(sheet.name, content.size, size)
        cells = []
        for double, run in runs:
            if double:
                # The 0 is never read. It keeps the line from being left out as empty.
                tabs = "\t" * (len(run) - 1)
                cells.append(pc.if_else(filled[done : done + len(batch)], "0" + tabs, tabs))
            else:
                cells += [_strings(columns[i]) for i in run]
        lines = pc.binary_join_element_wise(*cells, "\t", null_handling="replace")
        lines.validate(full=True)
        sheet.extend(b"\n".join(lines.cast(pa.binary()).to_pylist()) + b"\n")
        done += len(batch)


def _read(file: pq.ParquetFile, names: list[str]) -> Iterator[pa.ChunkedArray]:
    """A few columns at a time, since Arrow holds on to a page of each that it has open."""
    for some in blocks(len(names), 1 + _BATCH_CELLS // (file.metadata.num_rows + 1000)):
        yield from file.read(names[some], use_threads=False).columns


def _text_size(column: pa.Array) -> int:
    if not isinstance(column, pa.DictionaryArray):
        return 0
    lengths = pc.binary_length(column.dictionary.cast(pa.string()))
    return int(pc.sum(lengths.take(column.indices)).as_py() or 0)


def _strings(column: pa.Array) -> pa.Array:
    strings = column.cast(pa.string())
    if pa.types.is_floating(column.type):
        return strings
    strings = pc.replace_substring(strings, "\t", INNER_SEPARATOR)
    return pc.replace_substring(strings, "\n", INNER_NEWLINE)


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
