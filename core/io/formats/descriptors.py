"""Find the injections of an export in which nothing marks where the descriptors end."""

from collections.abc import Callable, Sequence

from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain.layout import is_text
from peaknorm.io.plain.names import describes_features, is_numbered
from peaknorm.messages import listed, quoted

_ROWS_TO_JUDGE_BY = 200


def injection_columns(
    sheet: Sheet, header: Sequence[str], rows: Sequence[int], describes: Callable[[str], bool]
) -> dict[int, str]:
    """The longest run of columns whose headings `describes` does not know, by column.

    People and later versions of a program add columns, so text and usual annotations at either
    end of the run are descriptors too.
    """
    runs: list[list[int]] = [[]]
    for column, heading in enumerate(header):
        if describes(heading):
            runs.append([])
        elif heading or (runs[-1] and len(runs) > 1):
            runs[-1].append(column)
    runs = [kept for run in runs if (kept := _trimmed(sheet, header, rows, run))]
    if not runs:
        return {}
    # A later step may add descriptors of its own, such as percent_inclusion.
    unknown = [run for run in runs if not all(_is_added(sheet, header[i], rows, i) for i in run)]
    runs = unknown or runs
    longest = max(reversed(runs), key=len)
    strays = [column for run in runs if run is not longest for column in run]
    names = listed((quoted(header[column], 20) for column in strays), 3)
    if any(column > longest[0] or _is_injection(sheet, header[column]) for column in strays):
        raise InputError(
            f"In {sheet.name} descriptors stand between the injections and {names}.",
            "Move all injections to the right of the descriptors.",
        )
    if strays:
        sheet.warn(
            "These columns stand among the descriptors, so they are not read as injections: "
            f"{names}."
        )
    return {column: header[column] for column in longest}


def _is_added(sheet: Sheet, heading: str, rows: Sequence[int], column: int) -> bool:
    flags = {cell.casefold() for cell in sheet.columns(rows[:_ROWS_TO_JUDGE_BY], [column])[0]}
    worded = describes_features(heading) and not is_numbered(heading)
    return flags <= {"true", "false"} or (worded and not _is_injection(sheet, heading))


def _is_injection(sheet: Sheet, heading: str) -> bool:
    table = sheet.context.metadata_tables.get("sample")
    return bool(table and table.count([heading])) or headings.names_an_injection(heading)


def _trimmed(sheet: Sheet, header: Sequence[str], rows: Sequence[int], run: list[int]) -> list[int]:
    texts = dict(zip(run, sheet.columns(rows[:_ROWS_TO_JUDGE_BY], run), strict=True))

    def is_descriptor(column: int) -> bool:
        if _is_injection(sheet, header[column]):
            return False
        if headings.annotates(header[column], "feature") or not any(texts[column]):
            return True
        return is_text(texts[column])

    start = next((i for i, column in enumerate(run) if not is_descriptor(column)), len(run))
    end = len(run)
    while end > start and is_descriptor(run[end - 1]):
        end -= 1
    if aside := [header[column] for column in (*run[:start], *run[end:]) if header[column]]:
        sheet.note(
            "These columns were also taken as descriptors, not as injections: "
            f"{listed(map(quoted, aside))}."
        )
    return run[start:end]
