"""MS-DIAL's alignment result, in which rows above the header describe the injections."""

from collections import Counter

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import read_body
from peaknorm.io.reader import PeakTable, Reader, column_of, header_of, wide
from peaknorm.roles import columns

_NAMES = {
    "class": "class",
    "filetype": "sampleType",
    "type": "sampleType",
    "injectionorder": "injectionOrder",
    "batchid": "batch",
}
# Tables of the lipidome atlas have other rows, such as tissue and diet, which end with these.
_OTHER_LABELS = {"unit", "category"}
_SUMMARIES = {"average", "stdev"}


def read(sheet: Sheet) -> PeakTable:
    top, header = header_of(sheet, "averagemz" if _lacks_ids(sheet) else "alignmentid")
    id_column = column_of(sheet, top, "alignmentid")
    spectrum = column_of(sheet, top, "msmsspectrum", "eispectrum") or 0
    label = _label_column(sheet, top, spectrum)
    rows = [row for row in sheet.head[:top] if row[label]] if label else []
    if rows and (id_column or 0) > max(label, spectrum):
        raise InputError(
            f"In {sheet.name} the Alignment ID stands among the injections.",
            "Export it again, with the columns in MS-DIAL's order.",
        )
    if rows:
        # The average and deviation of each class follow the injections, headed like them.
        injections = {
            column: header[column]
            for column in range(max(label, spectrum) + 1, sheet.width)
            if header[column]
            and any(row[column] for row in rows)
            and not any(key(row[column]) in _SUMMARIES for row in sheet.head[:top])
        }
        described = [i for i in range(sheet.width) if i <= label or not any(r[i] for r in rows)]
    elif spectrum and (standards := column_of(sheet, top, "lipidis") or 0) > spectrum:
        described = [*range(spectrum + 1), standards]
        injections = {i: name for i, name in enumerate(header) if name and i not in described}
    else:
        return read_body(sheet, top, annotations=range(spectrum + 1), id_column=id_column)
    units = next((row for row in rows if key(row[label]) == "unit"), None)
    injections = _one_quantity(sheet, injections, units)
    about = {_NAMES.get(key(row[label]), row[label]): [row[i] for i in injections] for row in rows}
    if "sampleType" not in about and "Blank" in about.get("Category", ()):
        about["sampleType"] = ["blank" if c == "Blank" else "sample" for c in about["Category"]]
    default_order = [str(n + 1) for n in range(len(injections))]
    if about.get("injectionOrder") == default_order and not _order_is_given(sheet, injections):
        sheet.warn(
            "The injection order is just that of the columns, which is MS-DIAL's default. If it "
            "was not set there, give the true order with --samples."
        )
    return wide(sheet, top, injections, described, id_column, about=about)


def _label_column(sheet: Sheet, top: int, spectrum: int) -> int:
    """The column that names the rows above the header, or 0."""
    above = sheet.head_keys[:top]
    for labels in (_NAMES, _OTHER_LABELS):
        if found := next((row.index(name) for row in above for name in row if name in labels), 0):
            return found
    describes = (row[spectrum] and any(row[spectrum + 1 :]) for row in sheet.head[:top])
    return spectrum if any(describes) else 0


def _one_quantity(
    sheet: Sheet, injections: dict[int, str], units: list[str] | None
) -> dict[int, str]:
    """A normalised table has the injections twice: as measured, and as concentrations."""
    counts = Counter(injections.values())
    blocks: dict[str, dict[int, str]] = {}
    if units and len({(name, units[column]) for column, name in injections.items()}) > len(counts):
        for column, name in injections.items():
            blocks.setdefault(units[column] or "no unit", {})[column] = name
        return blocks[sheet.choose(list(blocks))]
    names, size = list(injections.values()), len(counts)
    if size < 2 or len(names) == size or names != names[:size] * (len(names) // size):
        return injections
    for place, (column, name) in enumerate(injections.items()):
        blocks.setdefault(f"block{place // size + 1}", {})[column] = name
    if not sheet.context.options.get("quantity"):
        raise InputError(
            f"{sheet.name} has the same injections {len(blocks)} times, and no row that gives "
            "their units.",
            "Choose with --quantity block1, block2 and so on.",
        )
    return blocks[sheet.choose(list(blocks))]


def _order_is_given(sheet: Sheet, injections: dict[int, str]) -> bool:
    table = sheet.context.metadata_tables.get("sample")
    if table is None:
        return False
    return columns.find(table.frame(list(injections.values())), "order", None, "sample") is not None


def _lacks_ids(sheet: Sheet) -> bool:
    """Without its ids, a table under a row of units would pass for one matrix."""
    top = sheet.find("averagemz", "msmsspectrum")
    has_units = any("unit" in row for row in sheet.head_keys[: top or 0])
    return has_units and sheet.find("alignmentid") is None


def recognises(sheet: Sheet) -> bool:
    return sheet.find("alignmentid") is not None or _lacks_ids(sheet)


READER = Reader("msdial", "MS-DIAL", recognises, read)
