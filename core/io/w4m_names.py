"""Put what a file knows under W4M's names."""

import re
from collections.abc import Sequence

import pandas as pd

from peaknorm.io import headings
from peaknorm.io.headings import key
from peaknorm.messages import Messages, counted, quoted
from peaknorm.roles.column_names import candidates
from peaknorm.roles.columns import SPELLINGS, labels
from peaknorm.roles.injection_types import BLANK, POOL

_ROLE_OPTIONS = {"sampleType": "type_column", "batch": "batch", "injectionOrder": "order"}
_SAMPLE = re.compile("samples?|unknown|subject|study(sample)?")


def _column(table: pd.DataFrame, spellings: tuple[str, ...]) -> str | None:
    keyed = {key(name): name for name in reversed(table.columns)}
    present = (keyed[spelling] for spelling in spellings if spelling in keyed)
    return next((name for name in present if table[name].notna().any()), None)


def spellings_of(ours: str) -> tuple[str, ...]:
    """The headings by which a sample table gives that column. A time gives the order too."""
    also = map(key, SPELLINGS["order"] if ours == "injectionOrder" else ())
    return (*headings.SAMPLE_COLUMNS[ours], *also)


def _as_text(table: pd.DataFrame, cells: list[str | None]) -> "pd.Series[str]":
    return pd.Series(cells, index=table.index, dtype=object)


def _rename(table: pd.DataFrame, old: str, new: str) -> None:
    table.columns = pd.Index([new if name == old else name for name in table], dtype=object)


def name_features(features: pd.DataFrame) -> None:
    for ours, spellings in headings.FEATURE_COLUMNS.items():
        theirs = _column(features, spellings)
        if theirs and ours not in features:
            _rename(features, theirs, ours)


def name_samples(samples: pd.DataFrame, messages: Messages) -> None:
    """For what stood in the matrix's own file. A heading in other words is kept beside ours."""
    for ours, spellings in headings.SAMPLE_COLUMNS.items():
        theirs = _column(samples, spellings)
        if theirs and ours not in samples:
            if key(theirs) == key(ours):
                _rename(samples, theirs, ours)
            else:
                samples[ours] = samples[theirs]
    if "sampleType" in samples:
        cells = labels(samples["sampleType"])
        types = [usual_type(label) or label for label in cells]
        samples["sampleType"] = _as_text(samples, _with_qcs_apart(types, cells))
    derive_types(samples, messages)


def usual_type(label: str | None) -> str | None:
    patterns = {"blank": BLANK, "pool": POOL, "sample": _SAMPLE}
    return next((name for name, usual in patterns.items() if usual.fullmatch(key(label))), None)


def _with_qcs_apart(types: Sequence[str | None], cells: list[str | None]) -> list[str | None]:
    """Two labels for QCs may be two materials, so they stay, for the methods to compare."""
    pairs = list(zip(types, cells, strict=True))
    if len({key(cell) for _, cell in pairs if usual_type(cell) == "pool"}) < 2:
        return list(types)
    return [cell if kind == usual_type(cell) == "pool" else kind for kind, cell in pairs]


def _type_of_class(label: str | None) -> str:
    """An mwTab class is several factors, as in `Group:QC | Sex:-`, and any of them may tell."""
    levels = [factor.partition(":")[2] for factor in (label or "").split("|")]
    types = (usual_type(text) for text in (label, *levels))
    return next((name for name in types if name in ("pool", "blank")), "sample")


def derive_types(samples: pd.DataFrame, messages: Messages) -> None:
    """Where no column gives the sample types, the class often does."""
    given = _column(samples, headings.SAMPLE_COLUMNS["sampleType"])
    column = _column(samples, headings.SAMPLE_COLUMNS["class"])
    if column is None or (given and set(samples[given]) != {"sample"}):
        return
    classes = labels(samples[column])
    types = [_type_of_class(label) for label in classes]
    if "pool" not in types and not given and None in classes and is_stattarget(samples):
        # statTarget and NOREVA mark a QC by giving it no class.
        unclassed = [place for place, label in enumerate(classes) if label is None]
        for place in unclassed:
            types[place] = "blank" if usual_type(samples.index[place]) == "blank" else "pool"
        named = all(re.search("(?i)qc|pool|blank", samples.index[place]) for place in unclassed)
        (messages.note if named else messages.warn)(
            "As in statTarget and NOREVA, an injection with no class is taken as a pooled QC. "
            f"There are {types.count('pool')}. If that is wrong, add a sampleType column."
        )
    elif set(types) == {"sample"}:
        return
    samples[given or "sampleType"] = _as_text(samples, _with_qcs_apart(types, classes))
    _note_types(column, types, messages)


def add_types_of_class(samples: pd.DataFrame, given: pd.DataFrame, messages: Messages) -> None:
    """Mark the QCs and blanks that a separate table, with no types of its own, names by class."""
    column = _column(given, headings.SAMPLE_COLUMNS["class"])
    if column is None or _column(given, spellings_of("sampleType")):
        return
    classes = labels(given[column])
    types = [_type_of_class(label) for label in classes]
    if set(types) == {"sample"}:
        return
    own = labels(samples["sampleType"]) if "sampleType" in samples else [None] * len(samples)
    pairs = zip(_with_qcs_apart(types, classes), own, strict=True)
    samples["sampleType"] = _as_text(
        samples, [(old or new) if new == "sample" else new for new, old in pairs]
    )
    _note_types(column, types, messages)


def _note_types(column: str, types: list[str], messages: Messages) -> None:
    messages.note(
        f"The column {quoted(column)} shows {counted(types.count('pool'), 'pooled QC')} and "
        f"{counted(types.count('blank'), 'blank')}. They are marked in the column sampleType."
    )


def is_stattarget(samples: pd.DataFrame) -> bool:
    keys = set(map(key, samples.columns))
    return {"batch", "class", "order"} <= keys and not keys & {
        *headings.SAMPLE_COLUMNS["sampleType"]
    }


def merged(own: pd.DataFrame, given: pd.DataFrame, kind: str, messages: Messages) -> pd.DataFrame:
    """Add a separate table to what the matrix's file knew. Where both speak, the table wins."""
    if not own.shape[1]:
        return given
    theirs = set(map(key, given.columns))
    if kind == "sample":
        for ours, spellings in headings.SAMPLE_COLUMNS.items():
            named = ours in _ROLE_OPTIONS and candidates(given, _ROLE_OPTIONS[ours])
            if named or (ours != "class" and _column(given, spellings_of(ours))):
                theirs.update(spellings)
    if overruled := [name for name in own.columns if key(name) in theirs]:
        messages.note(
            f"The {kind} table overrules the matrix's file, where both give {', '.join(overruled)}."
        )
    kept = own.drop(columns=overruled).reset_index(drop=True)
    return pd.concat([given.reset_index(drop=True), kept], axis=1).set_axis(given.index)
