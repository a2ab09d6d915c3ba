"""The sample tables of several batches as one: ids, batch names and one run order."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from peaknorm.data import assays, ids
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats
from peaknorm.roles import columns, sequence

_W4M = {"type_column": "sampleType", "batch": "batch", "order": "injectionOrder"}
Tables = dict[str, pd.DataFrame]


def injection_ids(parts: Mapping[str, Study], messages: Messages) -> dict[str, dict[str, str]]:
    """For each table, the new ids of the injections whose id another table has too."""
    counts = Counter(name for study in parts.values() for name in study.matrix.columns)
    clashes = [(p, name) for p, s in parts.items() for name in s.matrix.columns if counts[name] > 1]
    single = [name for name, count in counts.items() if count == 1]
    unique = ids.made_unique([*single, *(f"{name}_{part}" for part, name in clashes)])
    renamed: dict[str, dict[str, str]] = {part: {} for part in parts}
    for (part, name), new in zip(clashes, unique[len(single) :], strict=True):
        renamed[part][name] = new
    if clashes:
        repeats = [name for name, count in counts.items() if count > 1]
        messages.warn(
            f"Several tables have an injection of the same id ({listed(map(quoted, repeats), 3)}). "
            f"They are kept apart by the table's name, as in {quoted(unique[len(single)])}."
        )
    return renamed


def stacked_samples(
    parts: Mapping[str, Study], messages: Messages
) -> tuple[pd.DataFrame, dict[str, dict[str | None, str]]]:
    """One sample table, and for each part what its batches are called in it."""
    tables = {name: study.samples.astype(object) for name, study in parts.items()}
    headings = {role: _one_heading(tables, role) for role in ("type_column", "batch")}
    types, batch = headings["type_column"], headings["batch"] or "batch"
    if types and (untyped := [name for name, table in tables.items() if types not in table]):
        messages.warn(
            f"No sample types came with {listed(untyped)}, so QCs and blanks there are taken as "
            "study samples. Give a sample table with sampleType."
        )
    batches = _name_batches(tables, batch, messages)
    _order(tables, batch, messages)
    every = pd.concat(tables.values())
    if partial := [c for c in every if c != types and any(c not in t for t in tables.values())]:
        messages.note(f"Only some tables have the sample columns {listed(map(quoted, partial))}.")
    return assays.retyped(every), batches


def _one_heading(tables: Tables, role: str) -> str | None:
    """One table's `Plate` and another's `batch` have to be one column."""
    found = {name: columns.find(table, role, None, "sample") for name, table in tables.items()}
    headings = {heading for heading in found.values() if heading}
    for name, own in found.items():
        if own is None:
            tables[name] = tables[name].drop(columns=[*headings, _W4M[role]], errors="ignore")
        elif len(headings) > 1:
            tables[name][_W4M[role]] = tables[name][own]
    return _W4M[role] if len(headings) > 1 else next(iter(headings), None)


def _name_batches(
    tables: Tables, heading: str, messages: Messages
) -> dict[str, dict[str | None, str]]:
    """A table keeps its own batch names, unless another table uses one of them too."""
    cells = {
        name: columns.labels(table[heading]) if heading in table else [None] * len(table)
        for name, table in tables.items()
    }
    own = {name: list(dict.fromkeys(filter(None, labels))) for name, labels in cells.items()}
    counts = Counter(label for labels in own.values() for label in labels)
    clashing = [name for name, labels in own.items() if any(counts[one] > 1 for one in labels)]
    taken = [label for name, labels in own.items() if name not in clashing for label in labels]
    names: dict[str, dict[str | None, str]] = {}
    for name, labels in own.items():
        if labels and name not in clashing:
            names[name] = {label: label for label in labels}
            continue
        wanted = [f"{name}_{label}" for label in labels] if len(labels) > 1 else [name]
        taken = ids.made_unique([*taken, *wanted])
        old: list[str | None] = [*labels] or [None]
        names[name] = dict(zip(old, taken[-len(wanted) :], strict=True))
        tables[name][heading] = pd.Series(
            [names[name].get(cell) for cell in cells[name]], tables[name].index, object
        )
    if clashing:
        repeats = listed((quoted(label) for label, count in counts.items() if count > 1), 3)
        messages.warn(
            f"Several tables have a batch called {repeats}. These are taken as different batches, "
            "and named after their tables."
        )
    every = [label for renamed in names.values() for label in renamed.values()]
    messages.note(f"The column {heading} has {counted(len(every), 'batch')}: {listed(every, 10)}.")
    return names


def _order(tables: Tables, batch: str, messages: Messages) -> None:
    """Orders that run on through the tables stay. Those that restart are put end to end."""
    found = {name: columns.find(table, "order", None, "sample") for name, table in tables.items()}
    if lacking := [name for name, heading in found.items() if heading is None]:
        if len(lacking) < len(tables):
            _one_heading(tables, "order")
            messages.warn(
                f"No run order came with {listed(lacking)}, and none was made up. Methods that "
                "need it will refuse the study."
            )
        return
    cells = {name: columns.labels(tables[name][str(found[name])]) for name in tables}
    numbered = {name: columns.numbers(own) is not None for name, own in cells.items()}
    places = Counter(cell for own in cells.values() for cell in set(own) if cell is not None)
    if not any(numbered.values()) or (all(numbered.values()) and max(places.values()) == 1):
        _one_heading(tables, "order")
        return
    by_time, end = _by_time(tables), 0.0
    for name in by_time or tables:
        try:
            order = _places(tables[name], str(found[name]), batch)
        except InputError as error:
            raise InputError(f"{name}: {error.cause}", error.fix) from None
        order += end + 1 - np.nanmin(order)
        end = float(np.nanmax(order))
        texts = [None if np.isnan(at) else int(at) if at % 1 == 0 else at for at in order.tolist()]
        tables[name][_W4M["order"]] = pd.Series(texts, tables[name].index, object)
    how = "by their acquisition times" if by_time else "as they were given"
    messages.note(
        "The run order restarts, so injectionOrder was numbered on from one table to the next, "
        f"{how}: {listed(by_time or tables, 10)}."
    )


def _places(table: pd.DataFrame, heading: str, batch: str | None) -> Floats:
    """The run order within one table, with NaN for an injection that has none."""
    known = np.array([cell is not None for cell in columns.labels(table[heading])])
    rows, order = table[known], np.full(len(table), np.nan)
    codes = columns.coded(columns.labels(rows[batch]))[0] if batch else np.zeros(len(rows), int)
    order[known] = sequence.run_order(rows, heading, codes, np.zeros(len(rows), bool), Messages())
    return order


def _by_time(tables: Tables) -> list[str]:
    """The tables in the order of their first injections, if all say when that was."""
    heading = "acquisitionTime"
    if all(heading in table and table[heading].notna().any() for table in tables.values()):
        times = pd.concat({name: table[[heading]] for name, table in tables.items()})
        with suppress(InputError):
            ranks = pd.Series(_places(times, heading, None), times.index)
            return list(ranks.groupby(level=0, sort=False).min().sort_values(kind="stable").index)
    return []
