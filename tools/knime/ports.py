"""A study as three ports: Samples, Features and Provenance.

A column of Samples is a feature only if Features has a row of that name, and never because of its
type. The provenance lists the features too, so that one whose row was filtered away does not stay
behind, uncorrected, among the metadata.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import pyarrow as pa

from peaknorm import InputError, Study
from peaknorm.io import as_text, history_of, restore_history
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.tools.knime import tables
from peaknorm.tools.knime.tables import Columns

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Arrival:
    """A study, and its metadata as KNIME gave it, to be handed on in the same types."""

    study: Study
    sample_columns: Columns = field(default_factory=dict)
    feature_columns: Columns = field(default_factory=dict)
    feature_rows: Sequence[str] = ()

    def ports(self, result: Study) -> dict[str, Any]:
        """The ports of this study, or of one that was made from it."""
        samples = _columns(result.samples, self.sample_columns, list(self.study.samples.index))
        samples |= tables.intensities(result.matrix)
        features = _columns(result.features, self.feature_columns, self.feature_rows)
        return {
            "samples": tables.joined(list(result.samples.index), samples),
            "features": tables.joined(list(result.features.index), features),
            "provenance": _record(result),
        }


def _columns(table: pd.DataFrame, given: Columns, row_ids: Sequence[str]) -> dict[str, Any]:
    """A column goes on as it came, unless a step has changed its cells."""
    rows = tables.index_of(row_ids).get_indexer(table.index)
    columns = {}
    for name in as_text(table.columns):
        column = given[name] if name in given and (rows >= 0).all() else None
        if column is not None and rows.tolist() != list(range(len(column))):
            column = column.take(rows)
        same = column is not None and _same(column.to_pylist(), table[name])
        columns[name] = column if same else tables.typed(table[name])
    return columns


def _same(cells: Sequence[Any], column: pd.Series) -> bool:
    missing = pd.Series(cells, dtype=object).isna().to_numpy()
    pairs = zip(cells, column.tolist(), missing, strict=True)
    return bool((missing == column.isna().to_numpy()).all()) and all(
        absent or old == new for old, new, absent in pairs
    )


def _record(study: Study) -> bytes:
    record = {"format_version": FORMAT_VERSION, "format": "peaknorm-knime-provenance"}
    return json.dumps(
        {**record, "features": list(study.matrix.index), **history_of(study)}
    ).encode()


def received(samples: pa.Table, features: pa.Table, stored: bytes) -> Arrival:
    """The study on three ports, which KNIME's own nodes may have filtered or added to."""
    record, messages = json.loads(stored), Messages()
    if record["format_version"] > FORMAT_VERSION:
        raise InputError("The provenance is from a newer peaknorm.", "Upgrade the extension.")
    (row_ids, columns), (rows, annotations) = tables.split(samples), tables.split(features)
    names = _features(rows, columns, record["features"], messages)
    measured = {*names, *record["features"]}
    about = {name: column for name, column in columns.items() if name not in measured}
    study = Study(
        tables.matrix(row_ids, {name: columns[name] for name in names}),
        tables.metadata(row_ids, about),
        tables.metadata(rows, annotations).loc[names],
    )
    study.messages.extend(messages)
    if not restore_history(study, record):
        study.messages.warn(
            "The values are not those that the Provenance port describes: another node has "
            "filtered, sorted or changed them, or the three ports come from different nodes. "
            f"The scale is taken to be {study.scale}."
        )
    return Arrival(study, about, annotations, rows)


def _features(
    rows: Sequence[str], columns: Columns, recorded: Sequence[str], messages: Messages
) -> list[str]:
    names = [name for name in rows if name in columns]
    if not names:
        raise InputError(
            "No RowID of the Features table is the name of a column of the Samples table.",
            "Connect Samples and Features in that order, and keep their RowIDs in any join.",
        )
    if absent := [name for name in rows if name not in columns]:
        messages.warn(
            f"Left out {counted(len(absent), 'feature')} with no column in Samples "
            f"({listed(map(quoted, absent), 3)}). A column that was renamed now counts as "
            "metadata, and is not corrected."
        )
    if unlisted := sorted((set(recorded) & set(columns)) - set(names)):
        messages.note(
            f"Left out {counted(len(unlisted), 'feature')} with no row in Features: "
            f"{listed(map(quoted, unlisted), 3)}."
        )
    if added := sorted(set(names) - set(recorded)):
        messages.warn(
            f"Features has rows that the provenance does not know ({listed(map(quoted, added), 3)})"
            ". Their columns are taken as features."
        )
    return names


def named_for_knime(study: Study) -> Study:
    """Features and sample metadata become columns of one table, so no two may share a name."""
    ours, theirs = list(study.matrix.index), list(study.samples.columns)
    names = tables.column_names([*ours, *theirs])
    notes = tables.column_names(study.features.columns)
    pairs = zip([*ours, *theirs, *study.features.columns], [*names, *notes], strict=True)
    if changed := [f"{quoted(old)} to {quoted(new)}" for old, new in pairs if old != new]:
        renamed = listed(changed, 3)
        study.messages.warn(f"To give each column a name of its own, renamed {renamed}.")
    index, samples, features = tables.index_of(names[: len(ours)]), study.samples, study.features
    study.matrix = study.matrix.set_axis(index) if changed else study.matrix
    study.samples = samples.set_axis(tables.index_of(names[len(ours) :]), axis=1)
    study.features = features.set_axis(index).set_axis(tables.index_of(notes), axis=1)
    return study


def extra_table(result: Study, name: str, rows: str) -> pa.Table:
    """One with a column for each injection is turned, like the matrix. KNIME needs every port."""
    table = result.tables.get(name)
    if table is None:
        return tables.joined([], {})
    by_injection = len(table.columns) and table.columns.isin(result.matrix.columns).all()
    if rows == "features" and by_injection:
        table = table.T
    return tables.of_frame(table)
