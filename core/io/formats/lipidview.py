"""Sciex LipidView's results: a row of sample names, a row of sample ids, then the lipids."""

import re

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, filled_ids, metadata, rows_below

_DESCRIPTORS = {"pismz", "polarity", "viewtype", "lipidname", "scanname"}
_NAME = re.compile(r"(?P<standard>IS )?(?P<lipid_class>[A-Za-z][A-Za-z0-9]*)?")


def _top(sheet: Sheet) -> int | None:
    for top, keys in enumerate(sheet.head_keys):
        if top and "lipidname" in keys and {"pismz", "viewtype", "scanname"} & set(keys):
            return top
    return None


def _names_cell(sheet: Sheet, top: int) -> tuple[int, int] | None:
    """The row and the column of the label Sample Name."""
    left = sheet.head_keys[top].index("lipidname")
    for row, keys in enumerate(sheet.head_keys[:top]):
        if "samplename" in keys[:left]:
            return row, keys.index("samplename")
    return None


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    label = None if top is None else _names_cell(sheet, top)
    if top is None or label is None:
        raise InputError(
            f"{sheet.name} lacks the Sample Name row or the LipidName column of LipidView.",
            "Give the file as it was exported, or give --file-format table.",
        )
    above, first = sheet.row(label[0]), label[1]
    header, keys = sheet.row(top), sheet.head_keys[top]
    last = max(column for column, name in enumerate(keys) if name in _DESCRIPTORS)
    columns = [i for i in range(last + 1, sheet.width) if above[i] or header[i]]
    rows = rows_below(sheet, top)
    # The first column is headed by the labels of the two rows of samples, and holds the m/z.
    headings = ["mz" if i == first else header[i] for i in range(last + 1)]
    texts = sheet.columns(rows, range(last + 1))
    if "samplename" in map(key, texts[first]):
        raise InputError(
            f"{sheet.name} holds several LipidView tables, one under another.",
            "Save each as a file of its own.",
        )
    lipids = names = texts[keys.index("lipidname")]
    if ids.repeated(lipids) and "scanname" in keys:
        # One lipid may be measured in several scans, such as one for each fatty acid.
        scans = texts[keys.index("scanname")]
        names = [f"{lipid} {scan}".strip() for lipid, scan in zip(lipids, scans, strict=True)]
    parts = [match for lipid in lipids if (match := _NAME.match(lipid))]
    annotations = dict(zip(headings, texts, strict=True))
    annotations["name"] = annotations.pop(header[keys.index("lipidname")], lipids)
    annotations["lipidClass"] = [part["lipid_class"] or "" for part in parts]
    if any(part["standard"] for part in parts):
        annotations["internalStandard"] = ["1" if part["standard"] else "0" for part in parts]
    return PeakTable(
        sheet.numbers(rows, columns),
        metadata(
            sheet,
            filled_ids(sheet, [above[i] for i in columns], "S"),
            {"Sample ID": [header[i] for i in columns]},
        ),
        metadata(sheet, filled_ids(sheet, names), annotations),
    )


READER = Reader("lipidview", "LipidView", lambda sheet: _top(sheet) is not None, read)
