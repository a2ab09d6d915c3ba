"""Write a table as delimited text, with every number in its shortest exact form."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from peaknorm.data import ids
from peaknorm.io.threads import in_turn
from peaknorm.numerics import Floats, blocks

_BLOCK_CELLS = 1 << 16
_AWKWARD = {"\t": re.compile(r'^\s*"|[\t\r\n]'), ",": re.compile(r'[,"\r\n]')}


def as_cells(column: "pd.Series[Any]") -> list[str | None]:
    """A column as text, None for a gap. W4M's tools cannot take an infinity, so that is a gap."""
    return [
        None if gap or (isinstance(cell, float) and np.isinf(cell)) else _text(cell)
        for cell, gap in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


def _text(cell: object) -> str:
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell)


def joined_rows(values: Floats, between: str, gap: str) -> Iterator[bytes]:
    """Each row of numbers as text."""

    def convert(rows: slice) -> list[bytes]:
        flat = values[rows].ravel()
        cells = pc.fill_null(_digits(flat), gap)
        ends = np.arange(0, flat.size + 1, values.shape[1], dtype=np.int32)
        lines = pc.binary_join(pa.ListArray.from_arrays(ends, cells), between)
        return lines.cast(pa.binary()).to_pylist()

    for lines in in_turn(convert, blocks(len(values), max(1, _BLOCK_CELLS // values.shape[1]))):
        yield from lines


def _digits(flat: Floats) -> pa.Array:
    gaps = ~np.isfinite(flat)
    whole = (np.abs(flat) < 2**53) & (np.floor(flat) == flat)
    if np.count_nonzero(whole) < flat.size / 2:
        return pa.array(flat, mask=gaps).cast(pa.string())
    # Raw areas are often whole, and whole numbers are written several times faster.
    integers = pa.array(np.where(whole, flat, 0).astype(np.int64)).cast(pa.string())
    return pc.if_else(whole, integers, pa.array(flat, mask=gaps | whole).cast(pa.string()))


def holds_floats(table: pd.DataFrame) -> bool:
    return table.shape[1] > 0 and all(kind == np.float64 for kind in set(table.dtypes))


def line(cells: Iterable[str | None], separator: str) -> bytes:
    """Cells are quoted only where they could not be read back otherwise."""
    awkward = _AWKWARD[separator].search
    texts = ("NA" if cell is None else cell for cell in cells)
    safe = ('"' + text.replace('"', '""') + '"' if awkward(text) else text for text in texts)
    return separator.join(safe).encode(errors="replace")


def write_rows(table: pd.DataFrame, separator: str, stream: BinaryIO) -> None:
    names = ids.as_text(table.index)
    if holds_floats(table):
        rows = joined_rows(table.to_numpy(), separator, "NA")
        for name, numbers in zip(names, rows, strict=True):
            stream.write(b"".join([line([name], separator), separator.encode(), numbers, b"\n"]))
    else:
        for cells in zip(names, *(as_cells(column) for _, column in table.items()), strict=True):
            stream.write(line(cells, separator) + b"\n")


def write_tsv(table: pd.DataFrame, corner: str, stream: BinaryIO) -> None:
    stream.write(line([corner, *ids.as_text(table.columns)], "\t") + b"\n")
    write_rows(table, "\t", stream)
