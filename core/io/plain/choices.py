"""The options that say where a plain table's header, ids, descriptors and values are."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.messages import did_you_mean, quoted

OPTIONS = (
    *("header_row", "id_column"),
    *("value_columns", "descriptor_columns", "value_rows", "descriptor_rows"),
)


@dataclass(frozen=True)
class Chosen:
    """The positions that the user gave, among the columns or among the rows."""

    values: frozenset[int] = frozenset()
    descriptors: frozenset[int] = frozenset()


def are_given(options: Mapping[str, Any]) -> bool:
    """Whether the user describes the file as a plain table."""
    return any(options.get(name) for name in OPTIONS)


def header_row(sheet: Sheet) -> int | None:
    line = sheet.context.options.get("header_row")
    if not line:
        return None
    top = bisect_left(sheet.line_numbers, line)
    if top >= len(sheet) - 1 or sheet.line_numbers[top] != line:
        raise InputError(
            f"Row {line} of {sheet.name} is empty, or has nothing under it.",
            "Give --header-row the number of the row with the headings; empty rows count.",
        )
    return top


def id_column(sheet: Sheet, header: Sequence[str]) -> int | None:
    given = sheet.context.options.get("id_column")
    if not given:
        return None
    found = _Axis(sheet, "column", dict(enumerate(header))).select(str(given), "--id-column")
    if len(found) > 1:
        raise InputError(
            f"--id-column {quoted(given)} fits {len(found)} columns of {sheet.name}.",
            "Give the number of one.",
        )
    return found[0]


def chosen(sheet: Sheet, axis: str, names: Mapping[int, str]) -> Chosen:
    """`axis` is "row" or "column". What is given as both is a descriptor."""
    options = sheet.context.options
    values, descriptors = (
        frozenset(
            place
            for given in options.get(f"{role}_{axis}s") or ()
            for place in _Axis(sheet, axis, names).select(str(given), f"--{role}-{axis}s")
        )
        for role in ("value", "descriptor")
    )
    if values and values <= descriptors:
        raise InputError(
            f"All the --value-{axis}s are among the --descriptor-{axis}s.", "Change one of the two."
        )
    return Chosen(values - descriptors, descriptors)


def letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A, and 26 is AA."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class _Axis:
    """The columns of a sheet, or its rows under the header, by name and by number in the file."""

    def __init__(self, sheet: Sheet, axis: str, names: Mapping[int, str]) -> None:
        self.sheet, self.axis, self.names = sheet, axis, names

    def select(self, given: str, flag: str) -> list[int]:
        given = given.strip()
        found = self._named(given) or self._range(given) or self._fitting(given)
        if not found:
            example = "F:AZ" if self.axis == "column" else "5:40"
            raise InputError(
                f"{self.sheet.name} has no {self.axis} {quoted(given)} for {flag}.",
                did_you_mean(given, list(self.names.values())[:2000])
                or f"Give a name, a number, a range such as {example} or a pattern such as Area*.",
            )
        return found

    def _named(self, given: str) -> list[int]:
        """A whole number is always a position, even where the ids are numbers."""
        if re.fullmatch(r"[0-9]{1,9}", given):
            return [place for place in self.names if self._number(place) == int(given)]
        if exact := [place for place, name in self.names.items() if given and name == given]:
            return exact
        if not key(given) or re.search(r"[*?:]", given):
            return []
        return [place for place, name in self.names.items() if key(name) == key(given)] or [
            place for place in self.names if self.axis == "column" and letters(place) == given
        ]

    def _range(self, given: str) -> list[int]:
        ends = given.split(":")
        if (
            self.axis == "column"
            and re.fullmatch("[A-Z]{1,3}:[A-Z]{1,3}", given)
            and not set(ends) <= set(self.names.values())
        ):
            # Both are letters, even if a column has one of them for its name.
            left, right = ((len(end), end) for end in ends)
            return [c for c in self.names if left <= (len(letters(c)), letters(c)) <= right]
        # A name may hold colons itself, as a lipid's does.
        for colon in re.finditer(":", given):
            start, stop = given[: colon.start()].strip(), given[colon.end() :].strip()
            first, last = self._ends(start), self._ends(stop)
            if (first or not start) and (last or not stop):
                low, high = min(first, default=0), max(last, default=float("inf"))
                return [place for place in self.names if low <= self._number(place) <= high]
        return []

    def _ends(self, given: str) -> list[int]:
        if re.fullmatch(r"[0-9]{1,9}", given):
            return [int(given)]
        return [self._number(place) for place in self._named(given)]

    def _fitting(self, given: str) -> list[int]:
        # Headings such as Area[c-1] have brackets, which must stand for themselves.
        pattern = given.casefold().replace("[", "[[]")
        return (
            [place for place, name in self.names.items() if fnmatchcase(name.casefold(), pattern)]
            if given
            else []
        )

    def _number(self, place: int) -> int:
        return place + 1 if self.axis == "column" else int(self.sheet.line_numbers[place])
