"""The record that travels with a study and grows by one entry for each step."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from peaknorm.data import documents
from peaknorm.data.study import Study
from peaknorm.messages import Messages, quoted
from peaknorm.numerics import row_blocks

if TYPE_CHECKING:
    pass

FORMAT_VERSION = 1


def matrix_hash(matrix: pd.DataFrame) -> str:
    """SHA-256 of ids and values, which does not depend on the file that held them."""
    digest = hashlib.sha256(json.dumps([matrix.index.tolist(), matrix.columns.tolist()]).encode())
    values = matrix.to_numpy(dtype=np.float64)
    for rows in row_blocks(*values.shape):
        # NaN has many bit patterns and zero has two; text files keep only one of each.
        canonical = np.add(values[rows], 0.0, order="C")
        canonical[np.isnan(canonical)] = np.nan
        digest.update(np.ascontiguousarray(canonical, dtype="<f8").data)
    return digest.hexdigest()


def table_hash(table: pd.DataFrame) -> str:
    text = table.to_csv(index_label="", lineterminator="\n", float_format="%.17g")
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def to_json(study: Study) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "format": "peaknorm-provenance",
        "scale": study.declared_scale,
        "matrix_sha256": matrix_hash(study.matrix),
        "steps": study.provenance,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def attach(study: Study, path: Path, messages: Messages) -> None:
    """Give a study that was just read its earlier steps, and the scale they left it on."""
    document: dict[str, Any] = documents.load(path, "provenance")
    documents.validate(document, "provenance", path.name)
    study.provenance = document["steps"]
    recorded = document["scale"]
    if study.declared_scale is None:
        study.declared_scale = recorded
    elif recorded not in (None, study.declared_scale):
        messages.warn(
            f"The scale is declared as {study.declared_scale}, but was recorded as {recorded}."
        )
    if document["matrix_sha256"] != matrix_hash(study.matrix):
        messages.warn(
            f"The matrix is not the one that {quoted(path.name)} describes: it was edited, or the "
            f"files are mixed up. The recorded steps are kept, and the scale is {study.scale}."
        )
