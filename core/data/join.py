"""Join a matrix and its two metadata tables by id."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, blocks

Tables = tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]


def join(
    matrix: pd.DataFrame,
    samples: pd.DataFrame | None,
    features: pd.DataFrame | None,
    messages: Messages,
) -> Tables:
    """A float matrix with unique text ids, and metadata in its order. Nothing is shared."""
    for name, table in (("matrix", matrix), ("samples", samples), ("features", features)):
        if table is not None or name == "matrix":
            require_frame(table, name)
    rows, columns = ids.as_text(matrix.index), ids.as_text(matrix.columns)
    values = _numbers(matrix)
    if is_transposed(rows, columns, samples, features):
        if features is not None and {"sampleType", "injectionOrder"} & set(features.columns):
            raise _swapped("feature")
        messages.note("The ids show that the matrix has injections in rows, so it was transposed.")
        values, rows, columns = np.ascontiguousarray(values.T), columns, rows
    samples = matched(columns, samples, "sample", messages, others=rows)
    features = matched(rows, features, "feature", messages, others=columns)
    return assembled(values, samples, features, messages)


def require_frame(table: object, name: str) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"`{name}` is a {type(table).__name__}.",
            "Give a pandas DataFrame, or use peaknorm.read for files.",
        )
    return table


def assembled(
    values: Floats, samples: pd.DataFrame, features: pd.DataFrame, messages: Messages
) -> Tables:
    """Wrap tables that are already in one order. They are taken over, not copied."""
    if 0 in values.shape:
        size = f"{counted(len(features), 'feature')} and {counted(len(samples), 'injection')}"
        raise InputError(f"The matrix has {size}.", "Give a table with at least one of each.")
    for block in blocks(len(values), 256):
        if (infinite := np.isinf(values[block])).any():
            row, column = np.argwhere(infinite)[0]
            raise InputError(
                f"Feature {quoted(features.index[block][row])} is infinite in injection "
                f"{quoted(samples.index[column])}.",
                "Leave the cell empty; the log of a zero is the usual cause.",
            )
    for kind, table in (("injection", samples), ("feature", features)):
        names = ids.as_text(table.index)
        if repeats := ids.repeated(names):
            messages.warn(
                f"Repeated {kind} ids were made unique with _2, _3 and so on: {listed(repeats)}."
            )
        table.index = ids.index_of(ids.made_unique(names))
        table.columns = ids.index_of(ids.made_unique(ids.as_text(table.columns)))
    matrix = pd.DataFrame(values, index=features.index, columns=samples.index, copy=False)
    return matrix, samples, features


def _numbers(matrix: pd.DataFrame) -> Floats:
    if all(isinstance(kind, np.dtype) and kind.kind in "fiu" for kind in set(matrix.dtypes)):
        return np.array(matrix.to_numpy(), dtype=np.float64, order="C")

    return frame_numbers(matrix)


def keyed(table: pd.DataFrame, wanted: Sequence[str]) -> tuple[int, int | None]:
    """How many of the ids the table knows, and in which column (None for its index)."""
    # A frame's own row numbers are ids only if no column does as well.
    unlabelled = isinstance(table.index, pd.RangeIndex)
    best, where = ids.overlap(wanted, ids.as_text(table.index)), None
    for position in range(min(table.shape[1], 50)):
        if best == len(set(wanted)) and not (unlabelled and where is None):
            break
        # Order or batch numbers may equal numbered ids by chance.
        if re.search("(?i)order|batch", str(table.columns[position])):
            continue
        found = ids.overlap(wanted, ids.as_text(table.iloc[:, position].dropna()))
        if found > best or (found and found == best and unlabelled and where is None):
            best, where = found, position
    return best, where


def is_transposed(
    rows: Sequence[str],
    columns: Sequence[str],
    samples: pd.DataFrame | None,
    features: pd.DataFrame | None,
) -> bool:
    """Whether the metadata's ids fit the other side of the matrix, and not their own."""
    for table, own, other in ((samples, columns, rows), (features, rows, columns)):
        if table is not None:
            fits = keyed(table, own)[0] / max(len(set(own)), 1)
            return fits < 0.5 < keyed(table, other)[0] / max(len(set(other)), 1)
    return False


def matched(
    wanted: Sequence[str],
    table: pd.DataFrame | None,
    kind: str,
    messages: Messages,
    others: Sequence[str] = (),
    by_index: bool = False,
) -> pd.DataFrame:
    """A copy of the table's row for each id. `others` are the ids of the matrix's other side.

    The ids may be in one of the table's columns, unless `by_index` says that they are not.
    """
    if table is None:
        return pd.DataFrame(index=ids.index_of(wanted))
    if ids.as_text(table.index) == list(wanted) and not ids.repeated(wanted):
        return table.copy().set_axis(ids.index_of(wanted))
    found, position = (0, None) if by_index else keyed(table, wanted)
    if not found and others and keyed(table, others)[0] > len(set(others)) / 2:
        raise _swapped(kind)
    if position is not None:
        messages.note(
            f"The {kind} table is joined by its column {quoted(table.columns[position])}."
        )
        labels = table.iloc[:, position].to_numpy()
        table = table.reset_index(drop=table.index.name is None, allow_duplicates=True)
        table = table.set_axis(ids.index_of(ids.as_text(labels)))
    rows = _rows(wanted, table, kind, messages)
    if extra := [table.index[row] for row in sorted(set(range(len(table))) - set(rows))]:
        messages.note(
            f"Left out {counted(len(extra), 'row')} of the {kind} table whose ids are not in the "
            f"matrix: {listed(extra)}."
        )
    if rows != sorted(rows):
        messages.note_detail(f"The {kind} table was put in the order of the matrix.")
    return table.iloc[rows].copy().set_axis(ids.index_of(wanted))


def _swapped(kind: str) -> InputError:
    return InputError(
        f"The ids of the {kind} table match the wrong side of the matrix.",
        "Check that the sample and feature tables are not swapped, or one given twice.",
    )


def spellings(
    wanted: Sequence[str], known: Sequence[str], kind: str, messages: Messages
) -> dict[str, str]:
    """The table's spelling of each id. A respelling counts only if it is one to one."""
    exact = set(wanted) & set(known)
    spelling = {name: name for name in exact}
    for respell, overlooked in ids.RESPELLINGS:
        used = set(spelling.values())
        ours, theirs = defaultdict(list), defaultdict(list)
        for name in dict.fromkeys(wanted):
            if name not in spelling:
                ours[respell(name)].append(name)
        if not ours:
            break
        for name in set(known) - used:
            theirs[respell(name)].append(name)
        pairs = [
            (names[0], theirs[key][0])
            for key, names in ours.items()
            if len(names) == 1 == len(theirs[key])
        ]
        if pairs:
            spelling.update(pairs)
            messages.note(
                f"Matched {counted(len(pairs), kind + ' id')} by ignoring {overlooked}, such as "
                f"{quoted(pairs[0][0])} in the matrix and {quoted(pairs[0][1])} in the table."
            )
    return spelling


def _rows(wanted: Sequence[str], table: pd.DataFrame, kind: str, messages: Messages) -> list[int]:
    known = ids.as_text(table.index)
    spelling = spellings(wanted, known, kind, messages)
    if unmatched := [name for name in wanted if name not in spelling]:
        used = set(spelling.values())
        spare = [name for name in known if name not in used]
        raise InputError(
            f"The {kind} table has no row for {len(unmatched)} of the matrix's {len(wanted)} "
            f"{kind} ids, such as {quoted(unmatched[0])}.",
            "Add the rows, or correct the ids.",
            f"Only in the matrix: {listed(unmatched, 30)}.\n"
            f"Only in the {kind} table: {listed(spare, 30) or 'none'}.",
        )
    places = defaultdict(list)
    for row, name in enumerate(known):
        places[name].append(row)
    for name, count in Counter(wanted).items():
        rows = places[spelling[name]]
        if len(rows) != count:
            if len(table.iloc[rows].astype(str).drop_duplicates()) > 1:
                raise InputError(
                    f"The {kind} table has {len(rows)} different rows for {quoted(name)}, which "
                    f"the matrix has {counted(count, 'time')}.",
                    "Give each its own id.",
                )
            rows[:] = rows[:1] * count
            if count > 1:
                messages.warn(f"Repeated {kind} ids share one row of the {kind} table.")
        elif count > 1:
            messages.warn(f"Repeated {kind} ids were paired with the {kind} table's rows in turn.")
    turns = {name: iter(rows) for name, rows in places.items()}
    return [next(turns[spelling[name]]) for name in wanted]


def frame_numbers(matrix: pd.DataFrame) -> Floats:
    """The values of a DataFrame in which some columns are not plain numbers."""
    values = np.empty(matrix.shape)
    texts: dict[int, Sequence[object]] = {}
    for position, (_, column) in enumerate(matrix.items()):
        if column.dtype.kind in "fiu":
            values[:, position] = column.to_numpy(dtype=np.float64, na_value=np.nan)
        else:
            texts[position] = column.astype(object).where(column.notna(), "").tolist()
    tally: Counter[str] = Counter()
    for cells in texts.values():
        tally += notation.votes(cell for cell in cells[:100] if isinstance(cell, str))
    mark = notation.winner(tally)
    for position, cells in texts.items():
        for row, cell in enumerate(cells):
            value, kind = notation.interpreted(str(cell), mark if isinstance(cell, str) else None)
            if kind > Kind.MISSING:
                raise InputError(
                    f"The matrix holds {quoted(cell, 25)} in row {quoted(matrix.index[row], 25)}, "
                    f"column {quoted(matrix.columns[position], 25)}.",
                    "Give numbers only; ids go in the index, and annotations in their own table.",
                )
            values[row, position] = value
    return values
