"""Which features of several batches' tables are the same: by id, by name, or as peaks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.io.headings import FEATURE_COLUMNS, key
from peaknorm.merging import peaks
from peaknorm.messages import Messages, counted, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.roles import columns

_NUMBERED = re.compile(r"(?!HMDB|CHEBI|LM[A-Z]{2}|C\d{5}$)\D{0,12}\d+")
_FROM_PEAK = re.compile(r"M[\d.]+T[\d.]+(_\d+)?|.*\d\.\d+\D{1,4}\d+(\.\d+)?\D{0,4}")
_MOST_CONFLICTS = 0.05  # of the shared ids; with more, the ids do not name the same things
_SAME_COMPOUND = 0.5  # Da. A target list may round a mass, but another adduct is further off


@dataclass(frozen=True)
class Matching:
    """Each array runs over the features of all tables in turn."""

    by: str  # id, name or mz-rt
    codes: Ints  # shared by the same feature, and by features that might be the same
    doubts: list[str]  # why a feature is ambiguous, or ''
    messages: Messages = field(default_factory=Messages)
    rt: Floats | None = None  # on the first table's axis
    findings: Mapping[str, Any] = field(default_factory=dict)


def column(study: Study, role: str) -> str | None:
    """The feature column that holds mz, rt or name, if it has any values."""
    table = study.features
    usual = (name for word in FEATURE_COLUMNS[role] for name in table.columns if key(name) == word)
    return next((name for name in usual if table[name].notna().any()), None)


def numbers(study: Study, role: str) -> Floats:
    """m/z or retention times, with NaN where there is no number."""
    if (name := column(study, role)) is None:
        return np.full(len(study.features), np.nan)
    cells = pd.to_numeric(study.features[name], errors="coerce")
    return cells.to_numpy(np.float64, na_value=np.nan)


def match(parts: Mapping[str, Study], settings: Mapping[str, Any]) -> Matching:
    studies = list(parts.values())
    by = settings["match_by"] or _way(studies, settings)
    return _as_peaks(parts, settings) if by == "mz-rt" else _by_label(parts, by, settings)


def _way(studies: Sequence[Study], settings: Mapping[str, Any]) -> str:
    """Ids are trusted if they are names, or if the tables evidently come from one picking."""
    labels = [_labels(study, "id") for study in studies]
    codes = _coded(labels)
    shared = np.bincount(codes)[codes] > 1
    pickers = any(_are_a_pickers(own, _NUMBERED, _FROM_PEAK) for own in labels)
    if all(np.isfinite(numbers(study, "mz")).any() for study in studies):
        if pickers:
            mz, rt = (_spans(_of_all(studies, role), codes) for role in ("mz", "rt"))
            differ = ((mz > 1e-6) | (rt > 1e-6)).any()
        else:
            differ = _conflicts(studies, "id", codes, settings).sum() > (
                _MOST_CONFLICTS * shared.sum()
            )
        return "mz-rt" if differ or shared.mean() < 0.5 else "id"
    if not any(_are_a_pickers(own, _NUMBERED) for own in labels):
        return "id"
    if all(_has_names(study) for study in studies):
        conflicts = _conflicts(studies, "id", codes, settings).any()
        return "name" if conflicts or shared.mean() < 0.5 else "id"
    if any(set(own) != set(labels[0]) for own in labels):
        raise InputError(
            "The feature ids look like row numbers, and not every table has m/z values or names "
            "to check them by.",
            "Give each table an mz and an rt column, or --match-by id if the ids are the same "
            "features.",
        )
    return "id"


def _by_label(parts: Mapping[str, Study], by: str, settings: Mapping[str, Any]) -> Matching:
    studies, messages = list(parts.values()), Messages()
    for name, study in parts.items():
        if by == "name" and column(study, "name") is None:
            raise InputError(f"{name} has no feature column `name`.", "Choose another --match-by.")
    labels = [_labels(study, by) for study in studies]
    if by == "id" and any(own != labels[0] for own in labels):
        labels = [_without_counts(own) for own in labels]
    codes = _coded(labels)
    owner = np.repeat(np.arange(len(studies)), list(map(len, labels)))
    owners = np.bincount(np.unique(codes * len(studies) + owner) // len(studies))[codes]
    repeated = (np.bincount(codes)[codes] > owners) & (owners > 1)
    conflicts = _conflicts(studies, by, codes, settings) & ~repeated & (owners > 1)
    if by == "id" and conflicts.sum() > _MOST_CONFLICTS * (owners > 1).sum():
        example = [label for own in labels for label in own][int(np.argmax(conflicts))]
        raise InputError(
            f"The tables share feature ids, such as {quoted(example)}, that differ in m/z, "
            "retention time or name, so they are not the same features.",
            "Give --match-by mz-rt, or --match-by name.",
        )
    doubts = np.full(len(codes), "", object)
    doubts[conflicts] = f"the same {by}, but another m/z, retention time or name"
    doubts[repeated] = f"a table has this {by} more than once"
    alone = np.flatnonzero(owners == 1)
    codes[alone] = len(codes) + alone
    messages.note(f"Features were matched by {by}.")
    return Matching(by, codes, doubts.tolist(), messages)


def _as_peaks(parts: Mapping[str, Study], settings: Mapping[str, Any]) -> Matching:
    messages, ppm, dalton = Messages(), settings["mz_ppm"], settings["mz_da"]
    timed = any(np.isfinite(numbers(study, "rt")).any() for study in parts.values())
    tables: list[peaks.Aligned] = []
    for name, study in parts.items():
        for role in ("mz", "rt") if timed else ("mz",):
            if not np.isfinite(numbers(study, role)).any():
                raise InputError(
                    f"{name} has no feature column {role} of numbers to match its features by.",
                    "Add it, or give --match-by id or --match-by name.",
                )
        mass = peaks.in_tolerances(numbers(study, "mz"), ppm, dalton)
        rt = numbers(study, "rt") if timed else np.zeros(len(mass))
        tables.append(peaks.aligned_to(tables[0], mass, rt) if tables else peaks.Aligned(mass, rt))
        if timed and len(tables) > 1:
            _tell_of_alignment(name, next(iter(parts)), tables[-1], messages)
    tolerance = settings["rt_tolerance"] or peaks.rt_tolerance(tables)
    codes, doubtful = peaks.grouped(tables, tolerance)
    window = f"{dalton:g} Da" if dalton else f"{ppm:g} ppm"
    if timed:
        window += f", and by retention time within {tolerance:g} in the first table's unit"
    messages.note(f"Features were matched by m/z within {window}.")
    doubt = "several peaks are close, or one is just outside the tolerances"
    times = np.concatenate([table.rt for table in tables]) if timed else None
    findings = {"rt_tolerance": tolerance} if timed else {}
    doubts = [doubt if unsure else "" for unsure in doubtful]
    return Matching("mz-rt", codes, doubts, messages, times, findings)


def _tell_of_alignment(name: str, first: str, table: peaks.Aligned, messages: Messages) -> None:
    if not table.landmarks:
        messages.warn(
            f"{name} shares too few distinct masses with {first} to show a shift or another unit "
            "of retention time, so its times were taken as they are."
        )
        return
    if table.unit != 1:
        own, other = ("minutes", "seconds") if table.unit > 1 else ("seconds", "minutes")
        messages.note(f"The retention times of {name} are in {own}, and were turned into {other}.")
    messages.note(
        f"Against {first}, the retention times of {name} are shifted by {table.shift:+.2g} (the "
        f"median of {counted(table.landmarks, 'peak')}). The shift was removed for matching."
    )


def _conflicts(studies: Sequence[Study], by: str, codes: Ints, settings: Mapping[str, Any]) -> Mask:
    """The features that share a label, and are shown by their other columns to be different."""
    mz = _of_all(studies, "mz")
    if by == "name" or not any(_are_a_pickers(_labels(s, "id"), _NUMBERED) for s in studies):
        return _spans(mz, codes) > _SAME_COMPOUND
    if not all(np.isfinite(numbers(study, "mz")).any() for study in studies):
        names = pd.Series([name for study in studies for name in _labels(study, "name")])
        return names.groupby(codes).transform("nunique").to_numpy() > 1
    ppm, dalton = settings["mz_ppm"], settings["mz_da"]
    tables: list[peaks.Aligned] = []
    for study in studies:
        mass, rt = peaks.in_tolerances(numbers(study, "mz"), ppm, dalton), numbers(study, "rt")
        tables.append(peaks.aligned_to(tables[0], mass, rt) if tables else peaks.Aligned(mass, rt))
    masses = _spans(np.concatenate([table.mass for table in tables]), codes)
    times = _spans(np.concatenate([table.rt for table in tables]), codes)
    return (masses > 1) | (times > (settings["rt_tolerance"] or peaks.rt_tolerance(tables)))


def _labels(study: Study, by: str) -> list[str | None]:
    if by == "id":
        return list(study.matrix.index)
    name = column(study, "name")
    return columns.labels(study.features[name]) if name else [None] * len(study.features)


def _has_names(study: Study) -> bool:
    """`Unknown` in every row tells nothing."""
    return len(set(_labels(study, "name")) - {None}) > len(study.features) / 2


def _without_counts(labels: Sequence[str | None]) -> list[str | None]:
    """Reading made a repeated id unique with _2, which goes by position and names nothing."""
    known = set(labels)
    stems = [re.sub(r"_\d+$", "", str(label)) for label in labels]
    return [stem if stem in known else label for stem, label in zip(stems, labels, strict=True)]


def _are_a_pickers(labels: Sequence[str | None], *patterns: re.Pattern[str]) -> bool:
    made = Counter(any(p.fullmatch(str(label)) for p in patterns) for label in labels)
    return made[True] > made[False]


def _coded(labels: Sequence[Sequence[str | None]]) -> Ints:
    """A feature with no label has a code of its own."""
    codes = pd.factorize(np.array([label for own in labels for label in own], object))[0]
    codes[codes < 0] = codes.max() + 1 + np.arange((codes < 0).sum())
    return np.asarray(codes, np.int64)


def _of_all(studies: Sequence[Study], role: str) -> Floats:
    return np.concatenate([numbers(study, role) for study in studies])


def _spans(values: Floats, codes: Ints) -> Floats:
    groups = pd.Series(values).groupby(codes)
    return (groups.transform("max") - groups.transform("min")).to_numpy(np.float64)
