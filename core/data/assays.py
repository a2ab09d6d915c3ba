"""Several assays or ion modes in one study, and the way back to each of them.

Everything is kept in the three tables, so it survives files, Galaxy and KNIME:

- the feature column `assay` names each feature's assay;
- the sample column `assay@pos` is 1 for the injections that the assay `pos` has, and else 0;
- a sample column in which the assays differ stands once for each, as `injectionOrder@pos`.

A feature column `assay` without such sample columns is the user's own, and means nothing here.
"""

import copy
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import ids
from peaknorm.data.notation import ABOVE_LIMIT
from peaknorm.data.study import Study, aligned
from peaknorm.errors import InputError, PeaknormError
from peaknorm.messages import Messages, listed, prefixed, quoted

COLUMN = "assay"
AT = "@"


def names(study: Study) -> list[str]:
    """The assays of a merged study; none for an ordinary one."""
    mark = COLUMN + AT
    return [str(c).removeprefix(mark) for c in study.samples.columns if str(c).startswith(mark)]


def split(study: Study) -> dict[str, Study]:
    """Each assay as an ordinary study, with its own injections, run order and batches.

    An ordinary study gives an empty dict. Ids stay as they are in the merged study.
    """
    study = aligned(study)
    if not (known := names(study)):
        return {}
    labels = _assay_of_each_feature(study, known)
    parts = {}
    for name in known:
        if not (rows := labels == name).any():
            continue
        marks = pd.to_numeric(study.samples[COLUMN + AT + name], errors="coerce")
        if not marks.isin([0, 1]).all() or not marks.any():
            raise InputError(
                f"The sample column {quoted(COLUMN + AT + name)} does not say which injections "
                "that assay has.",
                "Give 1 for each of them and 0 for the others, or leave out the assay's features.",
            )
        part = study.select(injections=(marks == 1).tolist(), features=rows.tolist())
        part.samples = _own_columns(part.samples, name, known)
        of_others = part.features.isna().all() & study.features.notna().any()
        part.features = retyped(part.features.loc[:, ~of_others].drop(columns=COLUMN))
        part.provenance = [step for step in part.provenance if step.get(COLUMN, name) == name]
        parts[name] = part
    return parts


def stack(parts: Mapping[str, Study], like: Study | None = None) -> Study:
    """The assays as one study: the reverse of `split`. Injections are matched by id.

    The parts may have lost features or injections. Their steps, messages and extra tables are
    kept under the assay's name. `like` is the study that was split, whose order is then kept.
    """
    parts = {name: aligned(part) for name, part in parts.items()}
    first = next(iter(parts.values()))
    if len({part.scale for part in parts.values()}) > 1:
        scales = listed(f"{name}: {part.scale}" for name, part in parts.items())
        raise InputError(
            f"The assays are on different scales ({scales}).", "Bring them to one scale."
        )
    features = _one_below_another({name: part.features for name, part in parts.items()})
    if repeats := ids.repeated(features.index):
        raise InputError(
            f"Several assays have the feature {quoted(repeats[0])}.", "Give each its own id."
        )
    samples = side_by_side({name: part.samples for name, part in parts.items()})
    for name, part in parts.items():
        samples[COLUMN + AT + name] = samples.index.isin(part.samples.index).astype(np.int64)
    if like is not None:
        features, samples = _sorted_as(features, like.features), _sorted_as(samples, like.samples)
    values = np.full((len(features), len(samples)), np.nan)
    for part in parts.values():
        rows = features.index.get_indexer(part.matrix.index)
        values[np.ix_(rows, samples.index.get_indexer(part.matrix.columns))] = part.values
    declared = [part.declared_scale for part in parts.values()]
    return first.derive(
        matrix=pd.DataFrame(values, features.index, samples.index, copy=False),
        samples=samples,
        features=features,
        tables=stacked_tables({name: part.tables for name, part in parts.items()}),
        provenance=stacked_steps({name: part.provenance for name, part in parts.items()}),
        messages=stacked_messages({name: part.messages for name, part in parts.items()}),
        declared_scale=next(filter(None, declared), None),
        sources=tuple(dict.fromkeys(file for part in parts.values() for file in part.sources)),
        is_result=any(part.is_result for part in parts.values()),
        model=None,
        resolved_roles=None,
    )


def with_ids(
    study: Study, injections: Mapping[str, str] = {}, features: Mapping[str, str] = {}
) -> Study:
    """The study under other ids, also where the feature table refers to them."""
    rows = ids.index_of([features.get(name, name) for name in study.matrix.index])
    columns = ids.index_of([injections.get(name, name) for name in study.matrix.columns])
    about = study.features.set_axis(rows).copy()
    if features and "standard" in about:
        cells = [features.get(str(cell), cell) for cell in about["standard"]]
        about["standard"] = pd.Series(cells, rows, object)
    if injections and ABOVE_LIMIT in about:
        cells = [
            ";".join(injections.get(one, one) for one in cell.split(";"))
            if isinstance(cell, str)
            else cell
            for cell in about[ABOVE_LIMIT]
        ]
        about[ABOVE_LIMIT] = pd.Series(cells, rows, object)
    return study.derive(
        matrix=pd.DataFrame(study.values, rows, columns, copy=False),
        samples=study.samples.set_axis(columns).copy(),
        features=about,
    )


def retyped(table: pd.DataFrame) -> pd.DataFrame:
    """Columns of objects as numbers again. Whole numbers beside missing ones stay whole."""
    table = table.copy()
    for name in table.columns:
        kind = pd.api.types.infer_dtype(table[name], skipna=True)
        if kind == "floating" or (kind in ("integer", "boolean") and not table[name].hasnans):
            table[name] = table[name].infer_objects()
    return table


@contextmanager
def naming(assay: str) -> Iterator[None]:
    """A refusal inside this `with` says which assay it is about."""
    try:
        yield
    except PeaknormError as error:
        named = type(error)(f"Assay {assay}: {error.cause}", error.fix, error.detail)
        raise named from error.__cause__


def side_by_side(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Tables of injections as one. A column stands once only if all have it and agree in it."""
    index = ids.index_of(_union(table.index for table in tables.values()))
    joined: dict[str, pd.Series] = {}
    for column in _union(table.columns for table in tables.values()):
        own = {name: t[column].astype(object) for name, t in tables.items() if column in t.columns}
        cells = pd.concat(list(own.values()))
        agreed = cells[~cells.index.duplicated()]
        theirs = agreed.reindex(cells.index)
        both = (cells.notna() & theirs.notna()).to_numpy()
        same = cells.isna().equals(theirs.isna()) and cells[both].eq(theirs[both]).all()
        if same and len(own) == len(tables):
            joined[column] = agreed.reindex(index)
        else:
            joined |= {f"{column}{AT}{name}": one.reindex(index) for name, one in own.items()}
    return retyped(pd.DataFrame(joined, index, ids.index_of(list(joined))))


def stacked_tables(
    tables: Mapping[str, Mapping[str, pd.DataFrame]],
) -> dict[str, pd.DataFrame]:
    """The assays' extra tables, each under the one name that its method declared."""
    stacked = {}
    for title in _union(tables.values()):
        own = {name: theirs[title] for name, theirs in tables.items() if title in theirs}
        rows = next(iter(own.values())).index.name
        if rows in ("sample", "injection") and all(t.index.is_unique for t in own.values()):
            stacked[title] = side_by_side(own).rename_axis(rows)
        else:
            stacked[title] = _one_below_another(own)
    return stacked


def stacked_messages(messages: Mapping[str, Messages]) -> Messages:
    """What holds for every assay is said once, and the rest under the assay's name."""
    return Messages(
        labelled({name: said.notes for name, said in messages.items()}),
        labelled({name: said.warnings for name, said in messages.items()}),
    )


def labelled(texts: Mapping[str, Iterable[str]]) -> list[str]:
    own = {name: list(said) for name, said in texts.items()}
    return _union(
        [
            text
            if all(text in others for others in own.values())
            else prefixed(f"Assay {name}", text, name)
            for text in said
        ]
        for name, said in own.items()
    )


def stacked_steps(
    histories: Mapping[str, list[dict[str, Any]]], key: str = COLUMN
) -> list[dict[str, Any]]:
    """One provenance. A step that only one part went through names that part under `key`."""
    waiting = {name: list(steps) for name, steps in histories.items()}
    stacked: list[dict[str, Any]] = []
    while any(waiting.values()):
        first = next(iter(waiting.values()))
        shared = next((s for s in first if all(s in steps for steps in waiting.values())), None)
        for name, steps in waiting.items():
            end = len(steps) if shared is None else steps.index(shared)
            stacked += [{**step, key: name} for step in steps[:end]]
            del steps[: end + 1]
        if shared is not None:
            stacked.append(shared)
    return copy.deepcopy(stacked)


def _assay_of_each_feature(study: Study, known: list[str]) -> np.ndarray[Any, Any]:
    if COLUMN not in study.features.columns:
        raise InputError(
            f"The sample table is that of merged assays, but no feature column {COLUMN!r} says "
            "which feature belongs to which.",
            "Give the feature table that `peaknorm merge` wrote.",
        )
    labels = np.array(ids.as_text(study.features[COLUMN]), object)
    if strays := sorted(set(labels) - set(known)):
        raise InputError(
            f"The feature column {COLUMN!r} holds {quoted(strays[0])}, which is not an assay of "
            "this study.",
            f"Give each feature one of {listed(known)}.",
        )
    return labels


def _own_columns(samples: pd.DataFrame, name: str, known: list[str]) -> pd.DataFrame:
    source: dict[str, str] = {}
    for column in samples.columns:
        stem, _, assay = column.rpartition(AT)
        if not stem or assay not in known:
            source.setdefault(column, column)
        elif assay == name and stem != COLUMN:
            source[stem] = column
    own = samples[list(source.values())].set_axis(ids.index_of(list(source)), axis=1)
    return retyped(own)


def _one_below_another(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    # As objects, so that whole numbers stay whole beside the other assay's empty cells.
    pieces = [table.astype(object).assign(**{COLUMN: name}) for name, table in tables.items()]
    table = pd.concat(pieces)
    return retyped(table[[COLUMN, *table.columns.drop(COLUMN)]])


def _union(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(item for group in groups for item in group))


def _sorted_as(table: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """Rows that `like` lacks come last."""
    places = like.index.get_indexer(table.index)
    return table.iloc[np.argsort(np.where(places < 0, len(like), places), kind="stable")].copy()
