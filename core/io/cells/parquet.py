"""A Parquet file as a Sheet."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.cells.float_sheet import FloatSheet
from peaknorm.io.cells.sheet import INNER_NEWLINE, INNER_SEPARATOR, ReadContext, Sheet
from peaknorm.numerics import blocks

_BATCH_CELLS = 1 << 21


def read_parquet(content: io.BytesIO, path: Path, context: ReadContext) -> Sheet:
    sheet = FloatSheet(path, context)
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
    sheet.add_rows([[names[i] for i in order]])
    # Columns are fetched by name, which takes names that differ.
    distinct = not ids.repeated(given)
    doubles = [distinct and kind == pa.float64() for kind in schema.types]
    places = [place for place, i in enumerate(order) if doubles[i]]
    filled = sheet.hold(places, about.num_rows, _read(file, [given[order[at]] for at in places]))
    # The header is line 1.
    lines_with_doubles = set((np.flatnonzero(filled) + 2).tolist())
    others = [i for i in range(len(given)) if not doubles[i]]
    size = 0
    for batch in file.iter_batches(
        max(1, min(_BATCH_CELLS // len(given), 1 << 16)),
        columns=[given[i] for i in others] if places else None,
        use_threads=False,
    ):
        columns = dict(zip(others, batch.columns, strict=True))
        size += sum(map(_text_size, columns.values()))
        limits.check_expansion(sheet.name, content.size, size)
        empty = pa.nulls(len(batch), pa.string())
        cells = [empty if doubles[i] else _strings(columns[i]) for i in order]
        lines = pc.binary_join_element_wise(*cells, "\t", null_handling="replace")
        lines.validate(full=True)
        text = b"\n".join([*lines.cast(pa.binary()).to_pylist(), b""])
        sheet.add_lines(text, keep=lines_with_doubles)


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
