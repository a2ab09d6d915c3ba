"""Thermo Xcalibur's Quan Browser export: a sheet for each component, a row for each injection."""

from collections.abc import Sequence

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import long_rows
from peaknorm.io.formats.long_cells import LongTable
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.messages import counted


def _component(sheet: Sheet) -> tuple[str, int] | None:
    """The component's name and the position of the header. The template's sheet has no name."""
    label, top = sheet.find("componentname"), sheet.find("filename", "sampletype")
    if label is None or top is None or top < label + 2:
        return None
    name = sheet.head[label + 1][sheet.head_keys[label].index("componentname")]
    return (name, top) if name else None


def _sheets(sheet: Sheet) -> list[Sheet]:
    """The components' sheets in the same workbook, or the one that --sheet chose."""
    if sheet.context.options.get("sheet") or sheet.title is None:
        return [sheet]
    # A workbook that is also given as --samples has been opened twice.
    titled = {s.title: s for s in reversed(sheet.context.sheets) if s.path == sheet.path}
    return [s for s in sheet.context.sheets if titled.get(s.title) is s and _component(s)]


def recognises(sheet: Sheet) -> bool:
    """The first component's sheet stands for them all."""
    if _component(sheet) is None:
        return False
    if sheet.context.options.get("sheet"):
        return True
    return next(s for s in sheet.context.sheets if s.path == sheet.path and _component(s)) is sheet


def read(sheet: Sheet) -> PeakTable:
    header: list[str] = []
    parts: list[tuple[Sheet, Sequence[int]]] = []
    names, numbers = [], []
    for number, part in enumerate(_sheets(sheet), 1):
        if (component := _component(part)) is None:
            continue
        name, top = component
        header = header or part.row(top)
        if part.row(top) != header:
            raise InputError(
                f"{part.name} has other columns than the first component's sheet.",
                "Export all components with the same columns.",
            )
        injection = part.head_keys[top].index("filename")
        files = part.columns(range(top + 1, len(part)), [injection])[0]
        # The signature of whoever made the report follows the injections.
        count = files.index("Created By:") if "Created By:" in files else len(files)
        parts.append((part, range(top + 1, top + 1 + count)))
        names += [name] * count
        numbers += [str(number)] * count
    if not parts:
        raise InputError(f"{sheet.name} has no component's results.", "Check --file-format.")
    sheet.note(
        f"Each sheet is one component. The table was made from {counted(len(parts), 'sheet')}."
    )
    table = LongTable(header, parts)
    table.add("Compound Number", numbers)
    return long_rows.read_rows(table, [injection], [table.add("Component Name", names)])


READER = Reader("xcalibur", "Thermo Xcalibur", recognises, read, joins_sheets=True)
