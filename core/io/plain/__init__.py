"""A plain table either way up: W4M, MetaboAnalyst, statTarget, NOREVA, or a lab's own."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain.body import read_body
from peaknorm.io.plain.layout import find_header, kind_of_rows
from peaknorm.io.reader import PeakTable, Reader


def read(sheet: Sheet) -> PeakTable:
    top = find_header(sheet)
    return read_body(sheet, top, kind_of_rows(sheet, top))


READER = Reader("table", "a plain table", lambda sheet: True, read)

__all__ = ["READER", "read_body"]
