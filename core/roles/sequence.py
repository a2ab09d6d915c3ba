"""Batches, and one injection order that runs through the whole study."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, members
from peaknorm.roles import columns

_DAY_AND_MONTH = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d{2})\b")
_YEAR_FIRST = re.compile(r"\d{4}[./-]\d{1,2}[./-]\d{1,2}")
_NAMED_MONTH = re.compile(r"(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*\d{2}")


def batches(
    table: pd.DataFrame, name: str, blanks: Mask, messages: Messages
) -> tuple[Ints, tuple[str, ...]]:
    cells = _complete(table, name, blanks, "batch")
    codes, names = columns.coded([cell or "(none)" for cell in cells])
    if alike := columns.lookalikes(names):
        messages.warn(f"The batches {listed(map(quoted, alike))} differ only in letter case.")
    used = len(np.unique(codes[~blanks]))
    messages.note_role(
        "batch",
        name,
        counted(used, "batch"),
        f"Batches from the column {quoted(name)}: {counted(used, 'batch')}.",
    )
    return codes, names


def run_order(
    table: pd.DataFrame, name: str, batch: Ints, blanks: Mask, messages: Messages
) -> Floats:
    """A distinct, rising position for every injection. Skipped numbers are kept."""
    cells = _complete(table, name, blanks, "injection order")
    if columns.numbers(cells) is not None or (moments := times(cells, name)) is None:
        order, how = columns.numeric_column(table, name), ""
    else:
        order = np.asarray(pd.Series(moments).rank(method="min"), np.float64)
        how = ", by date and time"
    known = ~np.isnan(order)
    distinct = len(np.unique(order[known]))
    within = sum(len(np.unique(order[inside[known[inside]]])) for inside in members(batch))
    if within < 0.75 * known.sum():
        raise InputError(
            f"The column {quoted(name)} gives many injections of a batch the same run order.",
            "If the order restarts in each batch, name the batch column with --batch; "
            "otherwise give another --order.",
        )
    if within - distinct > 0.1 * known.sum() or _same_start(order, batch):
        order, how = _chained(table, order, batch)
    order = np.where(known, order, np.nanmax(order, initial=0) + 1)
    ids = [str(label) for label in table.index]
    order, tied = _untied(order, ids)
    if (tied & known).any():
        names = listed(quoted(ids[place]) for place in np.flatnonzero(tied & known))
        messages.warn(f"Some injections have the same run order, and are sorted by id: {names}.")
    messages.note_role(
        "order", name, f"run order{how}", f"Injection order from the column {quoted(name)}{how}."
    )
    return order


def _complete(table: pd.DataFrame, name: str, blanks: Mask, what: str) -> list[str | None]:
    cells = columns.labels(table[name])
    missing = np.array([cell is None for cell in cells]) & ~blanks
    if missing.any():
        raise InputError(
            f"The column {quoted(name)} gives no {what} for "
            f"{counted(int(missing.sum()), 'injection')} "
            f"({listed(map(quoted, table.index[missing]), 2)}).",
            "Fill it in, or remove those injections.",
        )
    return cells


def _same_start(order: Floats, batch: Ints) -> bool:
    starts = pd.Series(order).groupby(batch).min().dropna()
    return bool(starts.duplicated().any())


def _chained(table: pd.DataFrame, order: Floats, batch: Ints) -> tuple[Floats, str]:
    """Put batches whose order restarts one after another."""
    codes, by = np.unique(batch), "name"
    for name in table.columns:
        if re.search("date|time|acquired", columns.plain(name)) and re.match(
            "date|timestamp|acqui|inj|run|batch|analysis", columns.plain(name)
        ):
            try:
                moments = times(columns.labels(table[name]), name)
            except InputError:
                continue
            if moments is not None:
                first = pd.Series(moments).groupby(batch).min().to_numpy()
                codes, by = codes[np.argsort(first, kind="stable")], f"the column {quoted(name)}"
                break
    chained, end = order.copy(), 0.0
    by_batch = members(batch)
    for code in codes:
        inside = by_batch[code][~np.isnan(order[by_batch[code]])]
        if len(inside):
            chained[inside] += end + 1 - order[inside].min()
            end = chained[inside].max()
    return chained, f"; it restarts in each batch, and the batches are taken in order of {by}"


def _untied(order: Floats, ids: Sequence[str]) -> tuple[Floats, Mask]:
    places, inverse, sizes = np.unique(order, return_inverse=True, return_counts=True)
    room = np.diff(places, append=places[-1] + 1)
    untied = order.copy()
    by_place = members(inverse) if (sizes > 1).any() else []
    for place in np.flatnonzero(sizes > 1):
        tied = sorted(by_place[place].tolist(), key=lambda at: columns.natural(ids[at]))
        untied[tied] += min(room[place], 1) * np.arange(len(tied)) / len(tied)
    return untied, sizes[inverse] > 1


def is_date(text: str) -> bool:
    return bool(_YEAR_FIRST.match(text) or _DAY_AND_MONTH.match(text) or _NAMED_MONTH.search(text))


def times(cells: Sequence[str | None], name: str) -> Floats | None:
    """Dates and times as numbers, or None if the cells are something else."""
    texts = [cell for cell in cells if cell is not None]
    if all(_YEAR_FIRST.match(text) or _NAMED_MONTH.search(text) for text in texts):
        return _parsed(cells, dayfirst=False)
    parts = [match for text in texts if (match := _DAY_AND_MONTH.match(text))]
    if len(parts) < len(texts):
        return None
    may_be_day_first = all(int(match[3]) <= 12 for match in parts)
    may_be_month_first = all(int(match[1]) <= 12 and match[2] != "." for match in parts)
    readings = [
        moments
        for dayfirst, possible in ((True, may_be_day_first), (False, may_be_month_first))
        if possible and (moments := _parsed(cells, dayfirst)) is not None
    ]
    if len({np.argsort(one, kind="stable").tobytes() for one in readings}) > 1:
        raise InputError(
            f"The dates in the column {quoted(name)} can be read day first or month first, and "
            "the run order depends on which.",
            "Write them as 2024-03-01 14:05.",
        )
    return readings[0] if readings else None


def _parsed(cells: Sequence[str | None], dayfirst: bool) -> Floats | None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            text = pd.Series(list(cells), dtype=object)
            read = pd.to_datetime(text, format="mixed", dayfirst=dayfirst, utc=True)
        except (ValueError, OverflowError):
            return None
    return np.asarray((read - read.min()).dt.total_seconds(), np.float64)
