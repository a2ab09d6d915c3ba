"""Turn a row for each injection and compound into a matrix. No value is summed or overwritten."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.long_cells import LongTable
from peaknorm.io.formats.targeted import NOTHING
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints


@dataclass
class Axis:
    """The injections or the features: the columns that name them, and which one each row has."""

    columns: list[int]
    codes: Ints
    first_rows: Ints

    def __len__(self) -> int:
        return len(self.first_rows)

    def labels(self, texts: dict[int, list[str]]) -> list[list[str]]:
        return [[texts[column][row] for column in self.columns] for row in self.first_rows]


def axis_of(texts: dict[int, list[str]], columns: Sequence[int]) -> Axis:
    """A number for each distinct combination of cells, in order of appearance."""
    seen: dict[tuple[str, ...], int] = {}
    combinations = zip(*(texts[column] for column in columns), strict=True)
    codes = np.fromiter((seen.setdefault(cells, len(seen)) for cells in combinations), np.int64)
    return Axis(list(columns), codes, np.unique(codes, return_index=True)[1])


def told_apart(texts: dict[int, list[str]], axis: Axis, other: Axis, spare: Sequence[int]) -> Axis:
    """Name by those of the `spare` columns too that separate rows of one injection and feature."""
    pairs = _count_pairs(axis, other)
    for column in spare:
        if pairs == len(axis.codes):
            break
        finer = axis_of(texts, [*axis.columns, column])
        finer_pairs = _count_pairs(finer, other)
        # A column of results differs in every row too, but would leave the matrix mostly empty.
        if finer_pairs > pairs and finer_pairs / len(finer) > 2 / 3 * pairs / len(axis):
            axis, pairs = finer, finer_pairs
    return axis


def _count_pairs(one: Axis, other: Axis) -> int:
    return len(np.unique(one.codes * len(other) + other.codes))


def matrix(
    table: LongTable,
    texts: dict[int, list[str]],
    quantity: int,
    features: Axis,
    injections: Axis,
    fix: str,
    repeats_expected: bool = False,
) -> Floats:
    """Features by injections. Two values for one cell are refused, with the advice `fix`."""
    sheet = table.sheet
    limits.check(sheet.name, "cells", len(features) * len(injections), limits.MAX_CELLS)
    cells = table.numbers(quantity)
    found = ~np.isnan(cells)
    values = np.full((len(features), len(injections)), np.nan)
    # A missing cell is copied too, as it may say that the value was above the upper limit.
    values[features.codes, injections.codes] = cells
    values[features.codes[found], injections.codes[found]] = cells[found]
    placed = values[features.codes, injections.codes]
    if len(clashes := np.flatnonzero(found & (placed != cells))):
        feature, injection = (texts[axis.columns[0]][clashes[0]] for axis in (features, injections))
        raise InputError(
            f"{sheet.name} has several values for {quoted(feature, 25)} in "
            f"{quoted(injection, 25)}.",
            fix,
        )
    pairs = _count_pairs(features, injections)
    if pairs < len(cells) and not (repeats_expected and np.isnan(placed[~found]).all()):
        sheet.warn(
            f"{sheet.name} repeats an injection and compound in "
            f"{counted(len(cells) - pairs, 'row')}. As no number differs, each pair was read once."
        )
    if absent := values.size - pairs:
        _check_spelling(sheet, texts, features, injections)
        _check_spelling(sheet, texts, injections, features)
        sheet.note(
            f"{counted(absent, 'pair')} of injection and compound had no row. Each became a "
            "missing value."
        )
    return values


def _check_spelling(sheet: Sheet, texts: dict[int, list[str]], axis: Axis, other: Axis) -> None:
    """A name that is typed in two ways would make two rows, each with part of the values."""
    labels = axis.labels(texts)
    first: dict[tuple[str, ...], int] = {}
    for code, label in enumerate(labels):
        loose = tuple(unicodedata.normalize("NFKC", cell).casefold().rstrip(".") for cell in label)
        if (twin := first.setdefault(loose, code)) == code:
            continue
        if not np.isin(other.codes[axis.codes == code], other.codes[axis.codes == twin]).any():
            one, two = next(p for p in zip(labels[twin], label, strict=True) if p[0] != p[1])
            raise InputError(
                f"{sheet.name} has both {quoted(one, 25)} and {quoted(two, 25)}, which seem to be "
                "one name in two spellings.",
                "Spell them alike, or make them plainly different.",
            )


def constant_columns(
    table: LongTable, axis: Axis, columns: Sequence[int], patchy: Collection[int] = ()
) -> dict[int, list[str]]:
    """The columns that have one text for each injection or feature, and those texts.

    A `patchy` column may also be empty, as some are in the rows of peaks that were not found.
    """
    seen: dict[int, dict[int, str]] = {column: {} for column in columns}
    for place, texts in table.in_blocks(seen):
        codes = axis.codes[place].tolist()
        for column, cells in texts.items():
            first, skipped = seen[column], NOTHING if column in patchy else ()
            pairs = zip(codes, cells, strict=True)
            if any(first.setdefault(i, cell) != cell for i, cell in pairs if cell not in skipped):
                del seen[column]
    return {column: [seen[column].get(i, "") for i in range(len(axis))] for column in seen}


def distinct_names(labels: list[list[str]]) -> list[str]:
    """The first label, followed by whichever others differ among those that share it."""
    groups = defaultdict(list)
    for label in labels:
        groups[label[0]].append(label)
    differing = {
        name: [i for i, cells in enumerate(zip(*group, strict=True)) if len(set(cells)) > 1]
        for name, group in groups.items()
    }
    return [" ".join(label[i] for i in (0, *differing[label[0]])) for label in labels]


def injection_names(
    table: LongTable, texts: dict[int, list[str]], axis: Axis, given: int, files: Collection[int]
) -> tuple[list[str], list[tuple[str, list[str]]]]:
    """The ids, and the names that they replace, if any. The first `given` columns make a name.

    Injections that share a name go by their files, if those tell all injections apart.
    """
    labels = axis.labels(texts)
    names = ["_".join(label[:given]) for label in labels]
    if len(axis.columns) == given:
        return names, []
    by = listed(quoted(table.header[column]) for column in axis.columns[given:])
    said = f"Injections that share a name ({listed(ids.repeated(names))}) were told apart by {by}"
    for position, column in enumerate(axis.columns):
        own = [label[position] for label in labels]
        if column in files and all(own) and not ids.repeated(own):
            table.sheet.warn(f"{said}, and all injections are named after their files.")
            return own, [("sampleName", names)]
    table.sheet.warn(f"{said}. The later ones in the file got _2, _3 and so on.")
    return ids.made_unique(names), [("sampleName", names)]


def warn_of_joined_runs(table: LongTable, columns: Sequence[int]) -> None:
    """`columns` should have one value for each injection, and do not."""
    if columns:
        table.sheet.warn(
            f"In {table.sheet.name} rows with one injection's name differ in "
            f"{listed(quoted(table.header[column]) for column in columns)}, which was left out. "
            "They were read as one injection; --injection-column can name that column too."
        )
