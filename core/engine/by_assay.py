"""Work on merged assays one at a time, so that none is judged by another's run order."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from peaknorm.data import assays
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import Parameter, is_unset, shared_options
from peaknorm.messages import listed, quoted
from peaknorm.roles import columns


def settings_for(
    part: Study, whole: Study, given: Mapping[str, Any], declared: Iterable[Parameter] = ()
) -> dict[str, Any]:
    """Settings that were given for the merged study, as they read for one of its assays.

    `declared` are the method's or the command's own; the shared options are known.
    """
    settings, shared = dict(given), shared_options()
    for item in (*declared, *shared):
        if is_unset(given.get(item.name)) or not (item.column_of or item.type == "array"):
            continue
        if item in shared and not item.column_of:
            continue  # a label such as QC may also be some injection's id
        checked = item.check(given[item.name])
        values = checked if item.type == "array" else [checked]
        if item.type == "array" and item.column_of != "sample":
            values = _without_foreign_ids(values, part, whole)
        if item.column_of:
            values = [_column(value, item, whole) for value in values]
        settings[item.name] = list(dict.fromkeys(values)) if item.type == "array" else values[0]
    return settings


def chosen(study: Study, name: str | None, command: str) -> tuple[str | None, Study]:
    """The assay that --assay names, with its part of the study. An ordinary study has none."""
    parts = assays.split(study)
    if is_unset(name):
        if len(parts) > 1:
            raise InputError(
                f"The study holds the assays {listed(parts)}, each with its own run, and "
                f"{command} takes one at a time.",
                "Choose one with --assay.",
            )
        return next(iter(parts.items()), (None, study))
    if name not in parts:
        raise InputError(
            f"The study has no assay {quoted(name)}.",
            f"Give --assay one of {listed(parts)}."
            if parts
            else "Leave out --assay: it is for assays that `peaknorm merge` has joined.",
        )
    return name, parts[name]


def one_assay(
    study: Study, given: Mapping[str, Any], declared: Iterable[Parameter], command: str
) -> tuple[Study, Mapping[str, Any]]:
    """The study and the settings for a command that takes --assay."""
    name, part = chosen(study, given.get("assay"), command)
    if name is None:
        return study, given
    part.messages.note(f"Only the assay {name} is examined.")
    return part, settings_for(part, study, given, declared) | {"assay": None}


def stacked(results: Mapping[str, Study], like: Study) -> Study:
    """The assays' results as one study, in which combined injections are one row again."""
    names = _group_names(results.values(), like)
    return assays.stack({name: _renamed(part, names) for name, part in results.items()}, like)


def _without_foreign_ids(values: list[Any], part: Study, whole: Study) -> list[Any]:
    """A list of standards, say, names those of all assays."""
    every = {*whole.matrix.index, *whole.matrix.columns}
    foreign = every - {*part.matrix.index, *part.matrix.columns}
    kept = []
    for value in values:
        pieces = [piece.strip() for piece in str(value).split(",")]
        several = value not in every and len(pieces) > 1 and every.issuperset(pieces)
        kept += [one for one in (pieces if several else [value]) if one not in foreign]
    return kept


def _column(value: str | int, item: Parameter, whole: Study) -> str | int:
    """A number counts the merged table's columns, and `batch@pos` stands for each assay's batch."""
    kind = str(item.column_of)
    table = whole.samples if kind == "sample" else whole.features
    if isinstance(value, int) or (value.isdigit() and value not in whole.matrix.index):
        value = columns.named(table, value, item.flag, kind)
    stem, _, assay = value.rpartition(assays.AT)
    return stem if kind == "sample" and stem and assay in assays.names(whole) else value


def _group_names(results: Iterable[Study], like: Study) -> dict[str, str]:
    """Each assay names a combined group after one member, and they may not pick the same."""
    groups: dict[str, set[str]] = {}
    for result in results:
        for title, table in result.tables.items():
            if title.endswith("combined_injections"):
                for member, into in table["into"].items():
                    both = groups.get(str(member), {str(member)}) | groups.get(into, {into})
                    groups |= dict.fromkeys(both, both)
    place = {name: number for number, name in enumerate(like.matrix.columns)}
    return {member: min(group, key=place.__getitem__) for member, group in groups.items()}


def _renamed(part: Study, names: Mapping[str, str]) -> Study:
    old = part.matrix.columns
    new = pd.Index([names.get(name, name) for name in old], dtype=object)
    # What this assay has not combined stays apart.
    new = new.where(~new.duplicated(keep=False), old)
    if new.equals(old):
        return part
    return assays.with_ids(part, injections=dict(zip(old, new, strict=True)))
