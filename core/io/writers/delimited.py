"""Write a table as delimited text, with every number in its shortest exact form."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from peaknorm.data import ids
from peaknorm.numerics import Floats, blocks

_BLOCK_CELLS = 1 << 16
_AWKWARD = {"\t": re.compile(r'^\s*"|[\t\r\n]'), ",": re.compile(r'[,"\r\n]')}


def as_cells(column: "pd.Series[Any]") -> list[str | None]:
    """A column as text, None where missing. So is an infinity, which W4M's tools cannot take."""
    return [
        None if missing or (isinstance(cell, float) and np.isinf(cell)) else _text(cell)
        for cell, missing in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


def _text(cell: object) -> str:
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell)


def joined_rows(values: Floats, between: str, missing: str) -> Iterator[bytes]:
    """Each row of numbers as text."""
    width = values.shape[1]
    for rows in blocks(len(values), max(1, _BLOCK_CELLS // width)):
        flat = values[rows].ravel()
        cells = pa.array(flat, mask=~np.isfinite(flat)).cast(pa.string()).fill_null(missing)
        ends = np.arange(0, flat.size + 1, width, dtype=np.int32)
        lines = pc.binary_join(pa.ListArray.from_arrays(ends, cells), between)
        yield from lines.cast(pa.binary()).to_pylist()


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
