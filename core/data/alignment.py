"""Keep a study's tables in agreement after a caller has edited them, and choose parts of them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import ids
from peaknorm.data.join import Tables, join, keyed
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Mask


def in_order_of(wanted: pd.Index, table: pd.DataFrame) -> pd.DataFrame:
    """The table sorted as the matrix is, if the two have the same ids.

    With other ids it is left alone: a caller may be halfway through subsetting both.
    """
    if table.index.equals(wanted) or len(table) != len(wanted):
        return table
    if not (table.index.is_unique and wanted.is_unique):
        return table
    places = table.index.get_indexer(wanted)
    return table if (places < 0).any() else table.iloc[places].copy()


def rejoined(
    matrix: pd.DataFrame, samples: pd.DataFrame, features: pd.DataFrame, messages: Messages
) -> Tables | None:
    """The tables joined again, or None if they are as a join would leave them."""
    sides = (("sample", matrix.columns, samples), ("feature", matrix.index, features))
    if set(matrix.dtypes) == {np.dtype(np.float64)} and all(
        len(own) and table.index.equals(own) and _are_ids(own) and _are_ids(table.columns)
        for _, own, table in sides
    ):
        return None
    for kind, own, table in sides:
        # Row numbers may equal numbered ids by chance, and would pair the wrong rows.
        numbered = isinstance(table.index, pd.RangeIndex) and not table.index.equals(own)
        if numbered and table.shape[1] and keyed(table, ids.as_text(own))[1] is None:
            raise InputError(
                f"The {kind} table has lost its ids.", "Keep them as its index, or in a column."
            )
    try:
        given = (table if table.shape[1] else None for _, _, table in sides)
        return join(matrix, next(given), next(given), messages)
    except InputError as error:
        fix = f"{error.fix} To leave out injections or features, use study.select()."
        raise InputError(error.cause, fix, error.detail) from None


def _are_ids(labels: pd.Index) -> bool:
    return labels.is_unique and (not len(labels) or labels.inferred_type == "string")


def chosen(own: pd.Index, given: Iterable[Any] | None, kind: str) -> Mask:
    """Which of a study's ids are meant by a list of ids, or by a mask."""
    if given is None:
        return np.ones(len(own), bool)
    items = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if isinstance(given, pd.Series):
            if sorted(ids.as_text(given.index)) != sorted(own):
                raise InputError(
                    f"The mask's index is not the study's {kind} ids.", "Give a list of ids."
                )
            items = given.set_axis(ids.as_text(given.index))[own].tolist()
        if len(items) != len(own):
            raise InputError(
                f"The mask has {len(items)} values for {counted(len(own), kind)}.",
                "Give True or False for each, or a list of ids.",
            )
        mask = np.array(items, bool)
    else:
        if unknown := [item for item in items if not isinstance(item, str) or item not in own]:
            raise InputError(
                f"The study has no {kind} {listed(map(quoted, unknown), 3)}.",
                "Give ids as text, or a mask of True and False with no missing value.",
            )
        mask = own.isin(items)
    if not mask.any():
        raise InputError(f"No {kind} is selected.", "Select at least one.")
    return mask
