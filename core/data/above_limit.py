"""The feature column that lists the injections whose value was too high to measure."""

from collections.abc import Mapping

import pandas as pd

from peaknorm.data.notation import ABOVE_LIMIT


def listed_injections(features: pd.DataFrame) -> list[list[str]]:
    """For each feature; or nothing at all, if the table has no such column."""
    cells = features.get(ABOVE_LIMIT, ())
    return [[] if pd.isna(cell) or cell == "" else str(cell).split(";") for cell in cells]


def following(features: pd.DataFrame, new: Mapping[str, str]) -> pd.DataFrame:
    """The feature table with each injection under its `new` id, and without those that have none.

    An id that stayed behind could come to mean another injection, as in a merge.
    """
    if ABOVE_LIMIT not in features:
        return features
    kept = (
        dict.fromkeys(new[id_] for id_ in row if id_ in new) for row in listed_injections(features)
    )
    cells = pd.Series([";".join(row) or None for row in kept], features.index, object)
    return features.assign(**{ABOVE_LIMIT: cells})
