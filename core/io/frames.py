"""For a front end that holds a study's tables itself, as KNIME does, or picks their columns."""

import json
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm.data import documents, ids, join, provenance
from peaknorm.data.study import Source, Study
from peaknorm.io.cells.opening import open_file
from peaknorm.io.cells.sheet import ReadContext
from peaknorm.io.headings import W4M
from peaknorm.io.metadata_table import MetadataSheet
from peaknorm.manifests.parameters import complete, read_options
from peaknorm.roles.columns import SPELLINGS, labels, plain


def history_of(study: Study) -> dict[str, Any]:
    """What a study knows beyond its three tables, as plain JSON: `files` and `provenance`."""
    # The files that were read belong to the first step that follows the reading.
    files = () if study.is_result else study.sources
    return {
        "files": [{"name": file.path.name, "sha256": file.sha256} for file in files],
        "provenance": json.loads(provenance.to_json(study)),
    }


def restore_history(study: Study, history: Mapping[str, Any]) -> bool:
    """Give a study the scale and steps from `history_of`. False if its values have changed."""
    record = history["provenance"]
    documents.validate(record, "provenance", "Provenance")
    study.declared_scale, study.provenance = record["scale"], record["steps"]
    study.sources = tuple(Source(Path(file["name"]), file["sha256"]) for file in history["files"])
    return provenance.matrix_hash(study.matrix) == record["matrix_sha256"]


def as_ids(column: pd.Series) -> list[str]:
    """Text is kept to the letter; a whole number in a column of doubles loses its .0."""
    pairs = zip(column, labels(column), strict=True)
    return [cell if isinstance(cell, str) else str(label) for cell, label in pairs]


def listed_in(table: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """The names that have a row in the table, whether its ids are the index or a column."""
    _, position = join.keyed(table, names)
    found = ids.among(
        names, ids.as_text(table.index if position is None else table.iloc[:, position])
    )
    return [name for name in names if name in found]


def is_role_column(name: str) -> bool:
    """Whether it is a usual heading of the sample type, batch, order or replicates."""
    roles = ("type_column", "batch", "order", "replicates")
    return plain(name) in {plain(usual) for role in roles for usual in SPELLINGS[role]}


def numbered_columns(path: Path, encoding: str | None = None) -> dict[int, str]:
    """The names that a metadata file's columns have once it is read, by their number in it."""
    options = complete({"encoding": encoding}, read_options(), "Reading")
    with closing(ReadContext(options)) as context:
        sheets = [sheet for sheet in open_file(path, context)[0] if len(sheet)]
        header = MetadataSheet(sheets[0]).header if len(sheets) == 1 else []
    # Column 1 of a W4M table stays a number, to be refused as the ids.
    skipped = int(bool(header) and header[0] in ("", *W4M.values()))
    names = ids.made_unique([name or "unnamed" for name in header[skipped:]])
    return dict(enumerate(names, 1 + skipped))
