"""The feature tables of several batches as one."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from peaknorm.data import assays
from peaknorm.data.notation import ABOVE_LIMIT
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.roles import columns

NOT_MEASURED = "notMeasuredIn"
_LIMITS = ("lod", "lloq", "uloq")
_LISTS = (ABOVE_LIMIT, NOT_MEASURED)  # of injections or batches, with ; between them
_DECISIVE = ("internalStandard", "standard", "control")


def joined(
    tables: Mapping[str, pd.DataFrame],
    batches: Mapping[str, Mapping[str | None, str]],
    index: pd.Index,
    messages: Messages,
) -> pd.DataFrame:
    """`tables` have the merged ids. A cell comes from the first table that fills it."""
    tables = {name: _by_batch(table, batches[name]) for name, table in tables.items()}
    own = {name: table.astype(object).reindex(index) for name, table in tables.items()}
    for name, table in own.items():
        if not (measured := index.isin(tables[name].index)).all():
            earlier = table.get(NOT_MEASURED, pd.Series(None, index, object))
            table[NOT_MEASURED] = earlier.where(measured, ";".join(batches[name].values()))
    merged: dict[str, pd.Series] = {}
    for heading in dict.fromkeys(heading for table in own.values() for heading in table.columns):
        cells = {name: table[heading] for name, table in own.items() if heading in table}
        side_by_side = pd.DataFrame(cells, dtype=object)
        decides = heading in (*_LIMITS, *_DECISIVE, "unit")
        differ = index[_differ(side_by_side)] if decides else index[:0]
        if heading == "unit" and len(differ):
            units = listed(side_by_side.loc[differ[0]].dropna().unique())
            raise InputError(
                f"The feature {quoted(differ[0])} has several units: {units}.",
                "Bring the tables to one unit.",
            )
        if heading in _LIMITS and (len(differ) or len(cells) < len(own)):
            for name, limits in cells.items():
                for batch in batches[name].values():
                    merged.setdefault(f"{heading}_{batch}", limits)
            messages.note_detail(
                f"The column {heading} differs between the tables, so each batch gets its own."
            )
        elif heading in _LISTS:
            lists = (";".join(filter(pd.notna, row)) or None for row in side_by_side.to_numpy())
            merged[heading] = pd.Series(list(lists), index, object)
        else:
            first = side_by_side.notna().to_numpy().argmax(axis=1)
            values = side_by_side.to_numpy()[np.arange(len(index)), first]
            merged[heading] = pd.Series(values, index, object)
            if len(differ):
                messages.warn(
                    f"The tables disagree on {heading} for {counted(len(differ), 'feature')} "
                    f"({listed(map(quoted, differ), 3)}). The first table's value was taken."
                )
    return assays.retyped(pd.DataFrame(merged, index, pd.Index(list(merged), dtype=object)))


def _by_batch(table: pd.DataFrame, batches: Mapping[str | None, str]) -> pd.DataFrame:
    """A limit that is given for one batch follows that batch's new name."""
    names = {f"{one}_{old}": f"{one}_{new}" for one in _LIMITS for old, new in batches.items()}
    return table.rename(columns=names)


def _differ(cells: pd.DataFrame) -> list[bool]:
    labels = zip(*(columns.labels(column) for _, column in cells.items()), strict=True)
    return [len(set(row) - {None}) > 1 for row in labels]
