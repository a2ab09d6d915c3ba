"""Between a Study and an AnnData object, whose obs are injections and whose var are features."""

import json
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import documents, ids, join, provenance
from peaknorm.data.study import Study, aligned
from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.reader import PeakTable
from peaknorm.messages import Messages, listed, quoted
from peaknorm.numerics import Floats

# Our entry in `uns`. Its values are JSON text, which any version of .h5ad can hold.
UNS_KEY = "peaknorm"


def anndata_library() -> Any:
    try:
        import_module("anndata.io")
    except ImportError as error:
        raise InputError(
            "AnnData objects and .h5ad files need the package anndata, 0.11 or later.",
            "Install it with `pip install anndata`, or peaknorm with its extra `anndata`.",
            str(error),
        ) from None
    return import_module("anndata")


def to_anndata(study: Study) -> Any:
    library, study = anndata_library(), aligned(study)
    obs, obs_headings = _storable(study.samples)
    var, var_headings = _storable(study.features)
    record = {
        "provenance": provenance.to_json(study),
        "headings": json.dumps({"obs": obs_headings, "var": var_headings}),
    }
    values = np.array(study.values.T, order="C")
    return library.AnnData(X=values, obs=obs, var=var, uns={UNS_KEY: record})


def _storable(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """A copy that .h5ad can hold, and the old name of each column that had to be renamed."""
    old = ids.as_text(table.columns)
    # In the file, a column's name is a path, and _index holds the ids.
    safe = [f"{name}_" if name in ("", ".", "_index") else name.replace("/", "_") for name in old]
    new = ids.made_unique(safe)
    columns = {name: _stored(column) for name, (_, column) in zip(new, table.items(), strict=True)}
    stored = pd.DataFrame(columns, index=ids.index_of(ids.as_text(table.index)))
    return stored, {name: was for name, was in zip(new, old, strict=True) if name != was}


def _stored(column: pd.Series) -> Any:
    if column.dtype.kind == "f":
        return column.to_numpy(np.float64, copy=True, na_value=np.nan)
    if column.dtype.kind in "iub":
        return column.array.copy()
    # Categories are the one kind of text that every version can write with missing values.
    cells = _as_text(column)
    return pd.Categorical(cells, ids.index_of(sorted({c for c in cells if c is not None})))


def _as_text(column: pd.Series) -> list[str | None]:
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else str(cell) for cell, missing in pairs]


def from_anndata(adata: Any, layer: str | None, scale: str | None) -> Study:
    if not isinstance(adata, anndata_library().AnnData):
        raise InputError(
            f"A {type(adata).__name__} is not an AnnData object.",
            "Use peaknorm.read for a file, or peaknorm.Study for DataFrames.",
        )
    matrix = adata.X if layer is None else adata.layers.get(layer)
    if matrix is None:
        names = listed(map(quoted, adata.layers))
        raise InputError(
            f"The AnnData object has no {'X' if layer is None else 'layer ' + quoted(layer)}.",
            f"Its layers are {names}: name one with `layer`." if names else "Put the values in X.",
        )
    messages, record = Messages(), adata.uns.get(UNS_KEY)
    table = peak_table(matrix, adata.obs, adata.var, record, messages)
    tables = join.assembled(table.values, table.samples, table.features, messages)
    study = Study.from_joined(tables, scale, messages)
    restore_provenance(study, record, layer)
    messages.emit(stacklevel=4)
    return study


def peak_table(
    matrix: Any, obs: pd.DataFrame, var: pd.DataFrame, record: object, messages: Messages
) -> PeakTable:
    """Copies of AnnData's three parts. `record` is our entry in `uns`, if there is one."""
    if tuple(matrix.shape) != (len(obs), len(var)):
        raise InputError("The AnnData matrix does not fit its obs and var.", "Export it again.")
    headings = _entry(record, "headings") or {}
    return PeakTable(
        _values(matrix, messages),
        _metadata(obs, headings.get("obs", {})),
        _metadata(var, headings.get("var", {})),
    )


def _values(matrix: Any, messages: Messages) -> Floats:
    rows, columns = map(int, matrix.shape)
    limits.check("The AnnData matrix", "cells", rows * columns, limits.MAX_CELLS)
    if matrix.dtype.kind not in "fiu":
        raise InputError(f"The AnnData matrix holds {matrix.dtype}, not numbers.", "Give numbers.")
    if hasattr(matrix, "to_memory"):  # a sparse matrix that was left on disk
        matrix = matrix.to_memory()
    if hasattr(matrix, "toarray") and hasattr(matrix, "nnz"):
        messages.note(
            "The matrix is sparse. A cell that it does not store is read as 0, which for "
            "intensities means not detected."
        )
        matrix = matrix.toarray()
    return np.array(np.asarray(matrix).T, dtype=np.float64, order="C")


def _metadata(table: pd.DataFrame, headings: Mapping[str, str]) -> pd.DataFrame:
    index = ids.index_of(ids.as_text(table.index))
    copy = pd.DataFrame(table).copy().set_axis(index)
    for position, kind in enumerate(copy.dtypes):
        if kind.kind == "O":
            cells = pd.Series(_as_text(copy.iloc[:, position]), index, dtype=object)
            copy.isetitem(position, cells)  # type: ignore[arg-type]
    names = [headings.get(name, name) for name in ids.as_text(copy.columns)]
    return copy.set_axis(ids.index_of(names), axis=1)


def _entry(record: object, key: str) -> dict[str, Any] | None:
    if not isinstance(record, Mapping) or key not in record:
        return None
    try:
        document = json.loads(record[key])
    except (ValueError, TypeError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError(f"uns['{UNS_KEY}']['{key}'] is damaged.", f"Delete uns['{UNS_KEY}'].")
    return document


def restore_provenance(study: Study, record: object, layer: str | None) -> None:
    """Give the study the steps and the scale that `to_anndata` recorded for X."""
    if (document := _entry(record, "provenance")) is None:
        return
    documents.validate(document, "provenance", f"uns['{UNS_KEY}']")
    recorded, warn = document["scale"], study.messages.warn
    same = document["matrix_sha256"] == provenance.matrix_hash(study.matrix)
    if layer is not None and not same:
        # A layer often holds the raw values beside a logged X.
        if document["steps"] or recorded:
            warn(
                f"The recorded steps and scale do not describe the layer {quoted(layer)}, and are "
                f"left out. Its scale is taken as {study.scale}."
            )
        return
    study.provenance = document["steps"]
    if study.declared_scale is None:
        study.declared_scale = recorded
    elif recorded not in (None, study.declared_scale):
        warn(f"The scale is declared as {study.declared_scale}, but was recorded as {recorded}.")
    if not same and (document["steps"] or recorded):
        warn(
            "X was edited or cut since peaknorm wrote it. The recorded steps are kept, and the "
            f"scale is {study.scale}: declare another if the values were transformed."
        )
