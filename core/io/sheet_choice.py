"""Which sheet of a workbook holds the matrix, where no format says so."""

import re
from collections.abc import Sequence

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain import layout, names
from peaknorm.messages import listed, quoted

_DESCRIBING = re.compile(
    r"\b(meta ?(data)?|annotations?|info(rmation)?|descriptions?|design|key|legend|read ?me|notes"
    r"|clinical|pheno(types?|data)?|demographics?|covariates|stat(s|istics)|ttests?|anova)\b"
)
_PROCESSED = re.compile(
    r"\b(norm(ali[sz]ed)?|(auto)?scaled|imputed|log(ged)?|transformed|corrected|zscores?|fold"
    r"|ratios?|means?|averages?|summary)\b"
)
_RAW = re.compile(r"\b(raw|unnormali[sz]ed|original)\b")
_MOST_SHEETS, _MOST_ROWS, _ID_COLUMNS = 30, 5000, 8


def size(sheet: Sheet) -> float:
    """About how many numbers it holds."""
    cells = [cell for row in sheet.head for cell in row[:: 1 + sheet.width // 100]]
    return sum(map(notation.is_number, cells)) / max(len(cells), 1) * len(sheet) * sheet.width


def described_by(sheet: Sheet, sheets: Sequence[Sheet]) -> Sheet | None:
    """A much fuller sheet, for whose columns this one has a row each."""
    if not 1 < len(sheets) <= _MOST_SHEETS:
        return None
    least = 2 * size(sheet)
    for other in (other for other in sheets if other is not sheet and size(other) > least):
        header = _header(other)
        rows, columns = range(min(len(sheet), _MOST_ROWS)), range(min(sheet.width, _ID_COLUMNS))
        found = max(len(header.intersection(cells)) for cells in sheet.columns(rows, columns))
        if found >= max(3, 0.5 * min(len(header), _MOST_ROWS)):
            return other
    return None


def matrix_sheet(sheets: Sequence[Sheet]) -> Sheet:
    """The one sheet that can be the matrix, or the first of several that are laid out alike."""
    if len(sheets) == 1:
        return sheets[0]
    sizes = {sheet: size(sheet) for sheet in sheets}
    # A few numbers on a sheet of remarks do not outweigh a table, whatever its title.
    tables = [sheet for sheet in sheets if sizes[sheet] >= max(sizes.values()) / 20]
    tables = [sheet for sheet in tables if not _titled(sheet, _DESCRIBING)] or tables
    tables = [sheet for sheet in tables if not described_by(sheet, tables)]
    most = max(sizes[sheet] for sheet in tables)
    plausible = [sheet for sheet in tables if sizes[sheet] > most / 4] or tables[:1]
    best = (
        [sheet for sheet in plausible if _titled(sheet, _RAW)]
        or [sheet for sheet in plausible if not _titled(sheet, _PROCESSED)]
        or plausible
    )
    # The two polarities of one study are each a matrix of its injections.
    if not all(_are_alike(best[0], other) for other in best[1:_MOST_SHEETS]):
        titles = [quoted(sheet.title, 20) for sheet in best]
        raise InputError(
            f"{quoted(best[0].path.name)} has several sheets that could be the peak table.",
            f"Choose one with --sheet: {listed(titles, 8)}.",
        )
    mention(best[0], sheets, plausible)
    return best[0]


def mention(chosen: Sheet, sheets: Sequence[Sheet], plausible: Sequence[Sheet]) -> None:
    others = [quoted(sheet.title) for sheet in sheets if sheet is not chosen]
    if others:
        say = chosen.warn if any(sheet is not chosen for sheet in plausible) else chosen.note
        say(
            f"The sheet {quoted(chosen.title)} was read; --sheet chooses another: {listed(others)}."
        )


def _titled(sheet: Sheet, words: re.Pattern[str]) -> bool:
    return bool(words.search(" ".join(names.words(sheet.title or ""))))


def _header(sheet: Sheet) -> set[str]:
    return set(sheet.row(layout.find_header(sheet))) - {""}


def _are_alike(one: Sheet, other: Sheet) -> bool:
    ours, theirs = _header(one), _header(other)
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))
