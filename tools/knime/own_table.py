"""A study from a user's own KNIME table, in which features and metadata are both just columns."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from peaknorm import InputError, Study
from peaknorm.io import as_ids, is_role_column, listed_in
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.tools.knime import tables
from peaknorm.tools.knime.ports import Arrival
from peaknorm.tools.knime.tables import Columns

_COVARIATES = {
    *("age", "bmi", "sex", "gender", "class", "group", "label", "treatment", "dose", "id"),
    *("weight", "height", "mass", "volume", "dilution", "time", "timepoint", "day", "week", "year"),
    *("visit", "subject", "subjectid", "patient", "patientid", "sample", "sampleid", "replicate"),
}


def study_of(
    table: pa.Table,
    features: pa.Table | None,
    feature_columns: Sequence[str] = (),
    id_column: str | None = None,
    scale: str | None = None,
) -> Arrival:
    row_ids, columns = tables.split(table)
    if id_column:
        row_ids = _sample_ids(tables.metadata(row_ids, {id_column: columns[id_column]}))
    annotations = None if features is None else tables.metadata(*tables.split(features))
    names = list(feature_columns) or _named_by(annotations, list(columns))
    _refuse_roles(names, id_column)
    chosen = {name: columns.pop(name) for name in names}
    samples = tables.metadata(row_ids, columns)
    study = Study(tables.matrix(row_ids, chosen), samples, annotations, scale=scale)
    messages = study.messages
    messages.note(f"{counted(len(names), 'feature')}: {listed(map(quoted, names))}.")
    messages.note(
        f"Metadata, which no method changes: {listed(map(quoted, columns), 50) or 'none'}."
    )
    _warn_of_metadata(study, messages)
    if annotations is not None:
        _warn_of_features_left(annotations, columns, messages)
    return Arrival(study, columns)


def _sample_ids(table: pd.DataFrame) -> list[str]:
    column = table.iloc[:, 0]
    if column.isna().any():
        raise InputError(
            f"The column {quoted(column.name)} has no id in row {quoted(column.isna().idxmax())}.",
            "Fill it in, or choose another --id-column.",
        )
    return as_ids(column)


def _named_by(annotations: pd.DataFrame | None, columns: Sequence[str]) -> list[str]:
    names = [] if annotations is None else listed_in(annotations, columns)
    if not names:
        raise InputError(
            "No column is chosen as a feature.",
            "Choose the --feature-columns, or connect a feature table that names them.",
        )
    return names


def _refuse_roles(names: Sequence[str], id_column: str | None) -> None:
    if roles := [name for name in names if is_role_column(name) or name == id_column]:
        raise InputError(
            f"Metadata is among the features: {listed(map(quoted, roles), 3)}.",
            "Take it out of the --feature-columns. If it is a compound, rename the column.",
        )


def _warn_of_metadata(study: Study, messages: Messages) -> None:
    """One click includes every column, so look for those that are unlike the rest."""
    values = study.values
    missing = np.isnan(values) | (values == 0)
    whole = ((values == np.round(values)) | missing).all(axis=1) & ~missing.all(axis=1)
    # Peak heights may all be whole numbers, but then they are large.
    odd = whole & ((whole.mean() < 0.5) | (np.fmax.reduce(values, axis=1) < 150))
    suspects = [
        name
        for name, unlike in zip(study.matrix.index, odd, strict=True)
        if unlike or re.sub(r"[\W_]", "", name.casefold()) in _COVARIATES
    ]
    if suspects:
        messages.warn(
            f"By name, or as whole numbers, these features look like metadata: "
            f"{listed(map(quoted, suspects))}. If they are, take them out of the --feature-columns."
        )


def _warn_of_features_left(annotations: pd.DataFrame, rest: Columns, messages: Messages) -> None:
    if rest and (left := listed_in(annotations, list(rest))):
        messages.warn(
            f"The feature table names columns that are not chosen: {listed(map(quoted, left))}. "
            "They count as metadata, and are not corrected."
        )
