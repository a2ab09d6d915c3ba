"""Columns that a form picked from a file's header, and hands over as numbers."""

from contextlib import closing
from pathlib import Path
from typing import Any

from peaknorm.manifests.parameters import complete, read_options


def as_names(value: Any, table: Path | None, given: dict[str, Any]) -> Any:
    """Reading moves the ids to the front and drops empty columns, so a number could slip."""
    several = value if isinstance(value, list) else [value]
    if not (table and table.is_file() and any(type(item) is int for item in several)):
        return value
    names = _header(table, given)
    named = [names.get(item, item) if type(item) is int else item for item in several]
    return named if isinstance(value, list) else named[0]


def _header(path: Path, given: dict[str, Any]) -> dict[int, str]:
    from peaknorm.data import ids
    from peaknorm.io.cells.opening import open_file
    from peaknorm.io.cells.sheet import Job
    from peaknorm.io.headings import W4M
    from peaknorm.io.listing import Page

    options = complete({"encoding": given.get("encoding")}, read_options(), "Reading")
    with closing(Job(options)) as job:
        sheets = [sheet for sheet in open_file(path, job)[0] if len(sheet)]
        header = Page(sheets[0]).header if len(sheets) == 1 else []
    # Column 1 of a W4M table stays a number, to be refused as the ids.
    skipped = int(bool(header) and header[0] in ("", *W4M.values()))
    names = ids.made_unique([name or "unnamed" for name in header[skipped:]])
    return dict(enumerate(names, 1 + skipped))
