"""Which features are internal standards or negative controls."""

import numpy as np
import pandas as pd

from peaknorm.data.ids import unpacked
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, did_you_mean, quoted
from peaknorm.numerics import Mask
from peaknorm.roles import columns

_YES = {"1", "true", "yes", "y", "t", "x", "is", "istd"}
_NO = {"0", "false", "no", "n", "f", "-"}
_NOUNS = {
    "standards": "internal standard",
    "controls": "control feature",
    "positive_controls": "positive control",
}


def marked(
    table: pd.DataFrame, option: str, given: list[str | int] | None, messages: Messages
) -> tuple[str | list[str] | None, Mask]:
    """The flag column or the ids that were used, and the features that they mark."""
    noun, flag = _NOUNS[option], columns.flag(option)
    first = given[0] if given else None
    if columns.is_off(first) and first not in table.columns and first not in table.index:
        return None, np.zeros(len(table), bool)
    if given and not _is_column(table, given):
        ids = _ids(table, given, flag)
        messages.note(f"{counted(len(ids), noun)}, given by id.")
        return ids, np.asarray(table.index.isin(ids))
    name = columns.find(table, option, first, "feature")
    if name is None:
        return None, np.zeros(len(table), bool)
    if option == "standards" and (mask := named_in(table, name)) is not None:
        messages.note_role(
            option,
            name,
            counted(int(mask.sum()), noun),
            f"{counted(int(mask.sum()), noun)}, named in the column {quoted(name)}.",
        )
        return name, mask
    cells = [(cell or "0").casefold() for cell in columns.labels(table[name])]
    if strange := sorted(set(cells) - _YES - _NO):
        raise InputError(
            f"The feature column {quoted(name)} holds {quoted(strange[0])}, which is not 1 or 0.",
            f"Give {flag} a column of 1 and 0, or the features' ids.",
        )
    mask = np.array([cell in _YES for cell in cells], bool)
    messages.note_role(
        option,
        name,
        counted(int(mask.sum()), noun),
        f"{counted(int(mask.sum()), noun)}, from the column {quoted(name)}.",
    )
    return name, mask


def is_yes(cell: str) -> bool:
    return cell.casefold() in _YES


def is_flag(cell: str) -> bool:
    return cell.casefold() in _YES or cell.casefold() in _NO


def named_in(table: pd.DataFrame, name: str) -> Mask | None:
    """The features that a column names as the standards of others. None if it is no such column."""
    cells = columns.labels(table[name])
    named = {cell for cell in cells if cell is not None}
    if all(map(is_flag, named)):
        return None
    ids = set(table.index)
    named = {cell for cell in named if cell.casefold() not in _NO}
    own = all(cell in (None, feature) for cell, feature in zip(cells, table.index, strict=True))
    if not named <= ids or (own and named == ids):
        return None
    return np.asarray(table.index.isin(named))


def _is_column(table: pd.DataFrame, given: list[str | int]) -> bool:
    first = given[0]
    if len(given) > 1:
        return False
    if isinstance(first, int) or first in table.columns:
        return True
    if first in table.index:
        return False
    return first.isdigit() or columns.plain(first) in map(columns.plain, table.columns)


def _ids(table: pd.DataFrame, given: list[str | int], flag: str) -> list[str]:
    ids = unpacked(map(str, given), table.index)
    for name in ids:
        if name not in table.index:
            known = [*map(str, table.columns), *table.index[:5000]]
            raise InputError(
                f"{flag} names {quoted(name)}, which is neither a feature nor a column.",
                did_you_mean(name, known) or "Give feature ids, or a column of 1 and 0.",
            )
    return list(dict.fromkeys(ids))
