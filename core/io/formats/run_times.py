"""Acquisition times, as instruments write them in any region, and the run order that they give."""

import re
from collections.abc import Sequence
from datetime import datetime

from peaknorm.io.cells.sheet import Sheet
from peaknorm.messages import quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(
    r"(?P<first>\d{1,4})(?P<mark>[-/. ])(?P<second>\d\d?|[a-z]{3,9})[-/. ](?P<third>\d{1,4}),? +"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(:(?P<seconds>\d\d)(\.\d+)?)?\s*((?P<half>[ap])\.?m\.?)?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")


def time_columns(sheet: Sheet, cells: Sequence[str]) -> dict[str, list[str]]:
    """`acquisitionTime` and `injectionOrder`, as far as the times of the injections settle them.

    Times that cannot be read in one way only stay as they were, under the name `acquired`.
    """
    distinct = list(dict.fromkeys(filter(None, cells)))
    if not distinct:
        return {}
    readings = _readings(distinct)
    orders = {tuple(sorted(distinct, key=reading.__getitem__)) for reading in readings}
    if len(readings) == 1:
        found = {"acquisitionTime": [cell and readings[0][cell].isoformat() for cell in cells]}
    else:
        found = {"acquired": list(cells)}
    if len(orders) > 1:
        sheet.warn(
            f"The dates in {sheet.name} give two run orders, as the day or the month could come "
            "first, so neither was used. Give the order with --samples."
        )
    elif not orders:
        sheet.note(
            f"The run order was not taken from {sheet.name}, as its dates, such as "
            f"{quoted(distinct[0])}, have no time of day or are in an unknown form."
        )
    elif len(set(readings[0].values())) == len(cells):
        place = {cell: number for number, cell in enumerate(orders.pop(), 1)}
        found["injectionOrder"] = [str(place[cell]) for cell in cells]
    elif len(readings) > 1:
        # Some times are missing or tied, which is judged where the run order is needed.
        found = {"acquisitionTime": list(cells)}
    return found


def _readings(cells: list[str]) -> list[dict[str, datetime]]:
    """Each different way in which all the cells can be read."""
    readings = []
    for day_first in (True, False):
        try:
            reading = {cell: _parsed(cell, day_first) for cell in cells}
        except ValueError:
            continue
        comparable = len({time.tzinfo is None for time in reading.values()}) == 1
        if comparable and reading not in readings:
            readings.append(reading)
    return readings


def _parsed(cell: str, day_first: bool) -> datetime:
    if _ISO.match(cell) and not cell.lower().endswith("m"):
        return datetime.fromisoformat(cell)
    match = _TIME.fullmatch(cell.lower())
    if not match:
        raise ValueError(cell)
    first, second, third = match["first"], match["second"], match["third"]
    if len(first) == 4:
        year, month, day = first, second, third
    elif day_first or match["mark"] == "." or second.isalpha():
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return datetime(
        int(year) + (2000 if len(year) <= 2 else 0),
        _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month),
        int(day),
        hour,
        int(match["minute"]),
        int(match["seconds"] or 0),
    )
