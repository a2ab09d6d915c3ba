"""Which features are standards, and which of them each other feature is measured against."""

import numpy as np
import pandas as pd

from peaknorm import InputError, Study
from peaknorm.messages import did_you_mean, listed, quoted
from peaknorm.numerics import Ints, Mask
from peaknorm.roles.columns import labels
from peaknorm.toolkit.standards import NONE

from . import lipids


def row_of(study: Study, name: str, source: str) -> int:
    ids = study.matrix.index
    if name not in ids:
        raise InputError(
            f"{source} names the standard {quoted(name)}, which is not in the table.",
            did_you_mean(name, ids) or "Give its id, and keep it through earlier steps.",
        )
    return int(ids.get_indexer(pd.Index([name]))[0])


def by_column(study: Study, column: str | None) -> Ints:
    """The row of the standard that each feature names, or NONE."""
    source = f"The column {quoted(column or 'standard')}"
    names = _cells(study, column or "standard")
    rows = {name: row_of(study, name, source) for name in sorted(set(filter(None, names)))}
    return np.array([NONE if name is None else rows[name] for name in names])


def classes(study: Study, column: str | None) -> list[str | None]:
    stated, names = _cells(study, column or "lipidClass"), _cells(study, "name")
    return [
        lipids.of_label(label) if label else lipids.of_name(name or "") or lipids.of_name(own)
        for label, name, own in zip(stated, names, study.matrix.index, strict=True)
    ]


def by_class(
    study: Study, of: list[str | None], standards: Mask, wanted: Mask, nearest: bool
) -> Ints:
    """For each `wanted` feature, the row of the standard of its class, or NONE."""
    offered: dict[str | None, list[int]] = {}
    for row in np.flatnonzero(standards).tolist():
        offered.setdefault(of[row], []).append(row)
    choice, retention = np.full(len(of), NONE), study.roles.retention
    for row in np.flatnonzero(wanted).tolist():
        if (own := of[row]) is None:
            continue
        rows = offered.get(own) or offered.get(lipids.parent(own), [])
        distances = np.abs(retention[rows] - retention[row])
        if len(rows) > 1 and (not nearest or np.isnan(distances).any()):
            raise InputError(
                f"The class {quoted(own, 15)} of {quoted(study.matrix.index[row], 25)} has several "
                f"standards ({listed((quoted(one, 25) for one in study.matrix.index[rows]), 2)}).",
                "Name one in --standard-column, or give all a retention time and "
                "--within-class retention.",
            )
        if rows:
            choice[row] = rows[int(np.argmin(distances))]
    return choice


def _cells(study: Study, column: str) -> list[str | None]:
    return (
        labels(study.features[column]) if column in study.features else [None] * len(study.matrix)
    )
