"""A consensus map from OpenMS's TextExporter or GNPSExport. A line's first cell gives its kind."""

import re

from peaknorm.data import ids
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import PeakTable, Reader, header_of, wide

_PER_MAP = re.compile(r"(rt|mz|intensity|charge|width|quality)_(\d+)", re.IGNORECASE)


def read(sheet: Sheet) -> PeakTable:
    top, header = header_of(sheet, "rtcf", "mzcf")
    kinds = [kind.upper() for kind in sheet.columns(range(len(sheet)), [0])[0]]
    # The file from -consensus:features has consensus lines only, and does not label them.
    labelled = header[0].upper() == "#CONSENSUS"
    rows = [i for i, kind in enumerate(kinds) if kind == "CONSENSUS"] if labelled else None
    maps = sheet.columns([i for i, kind in enumerate(kinds) if kind == "MAP"], [1, 2, 3])
    files = [re.split(r"[/\\]", path)[-1] for path in maps[1]]
    if ids.repeated(files):
        # Labelled channels share a file.
        files = [f"{file} {label}".strip() for file, label in zip(files, maps[2], strict=True)]
    names = dict(zip(maps[0], files, strict=True))
    matches = [_PER_MAP.fullmatch(name) for name in header]
    injections = {
        column: names.get(match[2]) or f"map_{match[2]}"
        for column, match in enumerate(matches)
        if match and match[1].lower() == "intensity"
    }
    annotations = [i for i, match in enumerate(matches) if not match and i >= labelled]
    return wide(sheet, top, injections, annotations, None, rows=rows)


READER = Reader("openms", "OpenMS", lambda sheet: sheet.find("rtcf", "mzcf") is not None, read)
