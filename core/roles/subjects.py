"""Read --subject and --time, and keep the other roles consistent with them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.roles import Roles, Subjects
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Ints, Mask
from peaknorm.roles import column_names, columns, injection_types
from peaknorm.roles.biology import MOST_GROUPS
from peaknorm.roles.resolve import Resolver

OPTIONS = ("subject", "time")
_MOST_TIME_LABELS = 50


def settled(
    study: Study,
    settings: Mapping[str, Any],
    messages: Messages,
    inherited: Collection[str] = (),
    keep_design: bool = False,
) -> dict[str, Any]:
    """The settings with time in the design, and with no visits taken as replicates.

    `inherited` are the options that come from a provenance, and not from the user.
    """
    table = study.samples
    named = {
        option: columns.find(table, option, settings[option], "sample")
        for option in OPTIONS
        if settings.get(option) is not None
    }
    subject, time = map(named.get, OPTIONS)
    found = {**settings, **named}
    if subject is None and time is None:
        return found
    if subject == time:
        raise InputError(
            f"--subject and --time both name {quoted(time)}.",
            "Give --subject the person or animal, and --time the visit.",
        )
    samples = Resolver(study, settings, Messages(), ()).roles.samples
    if subject is not None:
        _check_subjects(table, subject, samples, messages)
    else:
        messages.note(
            "No --subject is given, so samples from different time points count as independent."
        )
    if not keep_design:
        found |= _design(table, found, samples, inherited)
    if time is not None:
        _note_time(table, time, found["categorical"] or (), samples, messages)
    declared = settings["replicates"] is not None and "replicates" not in inherited
    if name := _joins_visits(table, found, samples, declared):
        cause = f"The column {quoted(name)} gives the same label to different visits."
        if declared:
            raise InputError(
                f"{cause} They are not technical replicates.",
                "Give --replicates a column with a label for each visit, or none.",
            )
        say = messages.note if settings["replicates"] is None else messages.warn
        say(
            f"{cause} They are not technical replicates, so no replicates are used here"
            f"{'' if settings['replicates'] is None else ', although the correction used them'}. "
            "To use repeat injections, give --replicates a column with a label for each visit."
        )
        found["replicates"] = "none"
    return found


def named_in(settings: Mapping[str, Any]) -> dict[str, str]:
    """The columns of these two options, from settings that are `settled`."""
    return {option: settings[option] for option in OPTIONS if settings.get(option) is not None}


def with_subjects(roles: Roles, table: pd.DataFrame, settings: Mapping[str, Any]) -> Roles:
    subject, time = map(settings.get, OPTIONS)
    if subject is None:
        return roles
    codes, times = (_coded(table, name, roles.samples)[0] for name in (subject, time))
    return replace(roles, subjects=Subjects(subject, codes, time, times))


def _coded(table: pd.DataFrame, name: str | None, samples: Mask) -> tuple[Ints, tuple[str, ...]]:
    """A code for each study sample that has a label. A label such as QC is none."""
    if name is None:
        return np.full(len(table), -1), ()
    cells = columns.labels(table[name])
    usable = samples & ~injection_types.names_a_reference(cells)
    return columns.coded([cell if ok else None for cell, ok in zip(cells, usable, strict=True)])


def _check_subjects(table: pd.DataFrame, name: str, samples: Mask, messages: Messages) -> None:
    codes, labels = _coded(table, name, samples)
    if len(labels) < 2:
        raise InputError(
            f"The subject column {quoted(name)} has {'one value' if labels else 'no values'} in "
            "the study samples.",
            "Give --subject a column that tells the people or animals apart.",
        )
    if len(labels) == (codes >= 0).sum():
        raise InputError(
            f"No two study samples share a value in the subject column {quoted(name)}.",
            "Give --subject a column that is equal in all samples of a subject, or leave it out.",
        )
    text = (
        f"Subjects from the column {quoted(name)}: {counted(len(labels), 'subject')}, with up to "
        f"{counted(int(np.bincount(codes[codes >= 0]).max()), 'injection')} each."
    )
    if without := int((samples & (codes < 0)).sum()):
        text += f" The tests leave out {counted(without, 'study sample')} with no subject."
    messages.note_role("subject", name, counted(len(labels), "subject"), text)
    if alike := columns.lookalikes(labels):
        messages.warn(f"The subjects {listed(map(quoted, alike))} differ only in letter case.")


def _note_time(
    table: pd.DataFrame, name: str, categorical: Collection[str], samples: Mask, messages: Messages
) -> None:
    labels = _coded(table, name, samples)[1]
    points = counted(len(labels), "time point")
    quantity = len(labels) > 2 and name not in categorical and columns.numbers(labels) is not None
    # Time is a design column too. Under that role's name, it is listed only once.
    messages.note_role(
        f"design {name}",
        name,
        f"{points}, as a quantity" if quantity else points,
        f"Time from the column {quoted(name)}: {points}.",
    )


def _design(
    table: pd.DataFrame, settings: Mapping[str, Any], samples: Mask, inherited: Collection[str]
) -> dict[str, list[str] | None]:
    subject, time = map(settings.get, OPTIONS)
    design, categorical = (
        [columns.named(table, name, f"--{option}", "sample") for name in settings[option] or ()]
        for option in ("design", "categorical")
    )
    for option, names in (("design", design), ("categorical", categorical)):
        if subject in names and option not in inherited:
            raise InputError(
                f"--subject and --{option} both name {quoted(subject)}.",
                f"Leave it out of --{option}: the tests allow for the subjects already.",
            )
        names[:] = [name for name in names if name != subject]
    if time is not None:
        labels = _coded(table, time, samples)[1]
        numeric = columns.numbers(labels) is not None
        if len(labels) < 2 or (len(labels) > _MOST_TIME_LABELS and not numeric):
            raise InputError(
                f"The time column {quoted(time)} has {counted(len(labels), 'distinct value')} in "
                "the study samples.",
                f"Give --time a column with 2 to {_MOST_TIME_LABELS} visits, or with numbers.",
            )
        if time not in (*design, *categorical) and numeric and len(labels) <= MOST_GROUPS:
            categorical.append(time)
        # The first column is the effect under study: the user's own, or else time.
        own = design if "design" not in inherited else []
        design = list(dict.fromkeys([*own, time, *design]))
    return {"design": design or None, "categorical": categorical or None}


def _joins_visits(
    table: pd.DataFrame, settings: Mapping[str, Any], samples: Mask, declared: bool
) -> str | None:
    """The replicate column, if it links different visits. If `declared`, the user named it."""
    if settings["replicates"] is None:
        name = next(iter(column_names.candidates(table, "replicates")), None)
    else:
        name = columns.find(table, "replicates", settings["replicates"], "sample")
    if name is None or name == settings.get("subject"):
        return name
    effect = next(iter(settings["design"] or ()), None)
    groups, subjects, times, levels = (
        _coded(table, column, samples)[0] for column in (name, *map(settings.get, OPTIONS), effect)
    )
    if _mixes(groups, times) or _mixes(groups, levels):
        return name
    # With one label for each subject, only the user can say that these are repeat injections.
    known = subjects >= 0
    copies_subjects = known.any() and (groups[known] >= 0).all() and not _mixes(subjects, groups)
    return name if copies_subjects and not declared else None


def _mixes(groups: Ints, values: Ints) -> bool:
    """Whether some group holds two different values. -1 is no group, and no value."""
    pairs = np.unique(np.column_stack([groups, values])[(groups >= 0) & (values >= 0)], axis=0)
    return len(pairs) > len(np.unique(pairs[:, 0]))
