"""A plain table either way up: W4M, MetaboAnalyst, statTarget, NOREVA, or a lab's own."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain import choices, layout, other_layouts, stepped
from peaknorm.io.plain.body import read_body
from peaknorm.io.plain.orientation import kind_of_rows
from peaknorm.io.reader import PeakTable, Reader


def read(sheet: Sheet) -> PeakTable:
    # W4M's corner cell says that the table is one matrix.
    strict = not layout.is_w4m(sheet)
    options = sheet.context.options
    free = strict and not choices.are_given(options) and options.get("layout") != "samples-in-rows"
    if free and (table := stepped.read(sheet)):
        return table
    top = choices.header_row(sheet)
    if top is None:
        top = layout.find_header(sheet)
        if strict:
            other_layouts.check_header(sheet, top)
    if strict and not options.get("id_column") and not options.get("value_rows"):
        other_layouts.check_not_long(sheet, top)
    return read_body(sheet, top, kind_of_rows(sheet, top), strict=strict)


READER = Reader("table", "a plain table", lambda sheet: True, read)

__all__ = ["READER", "read_body"]
