"""Blank subtraction: y' = y - level of the blanks, or a non-detect if nothing is left."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.summaries import mean, median
from peaknorm.roles.columns import labels
from peaknorm.toolkit import quality

# Of a value. Less than this is the rounding of a mean, or of logs.
NOTHING_LEFT = 1e-9


def subtract(
    study: Study, context: Context, *, use_blanks: list[str] | None, statistic: str, by_batch: bool
) -> Floats:
    roles, values = study.roles, study.values
    blanks = _chosen(study, context, use_blanks)
    if context.blank_mismatch.methods:
        raise InputError(
            f"The samples were changed by {listed(context.blank_mismatch.methods, 2)} and the "
            "blanks were not changed alike, so one cannot be subtracted from the other.",
            "Run blank-subtract first.",
        )
    in_blanks = np.nan_to_num(quality.least_intensities(study)[:, blanks])
    in_blanks[roles.standards] = 0
    summary = median if statistic == "median" else mean
    parts = {"background": np.ones(len(blanks), bool)}
    if by_batch:
        parts = {name: roles.batch == code for code, name in enumerate(roles.batch_names)}
    result, levels = values.copy(), {}
    for name, inside in parts.items():
        if not (blanks & inside).any():
            raise InputError(
                f"Batch {quoted(name)} has no blank to subtract.", "Leave out --by-batch."
            )
        levels[name] = summary(in_blanks[:, inside[blanks]])
        result[:, inside] -= levels[name][:, None]
    lost = (result <= NOTHING_LEFT * values) & ~roles.blanks
    context.remove_values(lost, not_detected=True)
    context.drop_injections(blanks, "blank, subtracted")
    context.drop_injections(roles.blanks & ~blanks, "blank, not used")
    context.flag(roles.standards, "internal standard, nothing subtracted")
    context.flag(lost.sum(axis=1) > 0, "some values at or under the blanks")
    context.note(
        f"The {statistic} of {counted(int(blanks.sum()), 'blank')} was subtracted, which left "
        f"{counted(int(lost.sum()), 'value')} not detected."
    )
    context.record(blanks=int(blanks.sum()), not_detected=int(lost.sum()))
    context.table("background", pd.DataFrame(levels, study.matrix.index))
    return result


def _chosen(study: Study, context: Context, given: list[str] | None) -> Mask:
    blanks = study.roles.blanks
    if not blanks.any():
        raise InputError(
            "blank-subtract needs blanks, and this study has none.",
            "Mark them with --type-column and --blank-label.",
        )
    if given:
        return np.asarray(np.any([_named(study, name) for name in given], axis=0))
    if "sampleType" in study.samples:
        kinds = {str(kind).casefold() for kind in labels(study.samples["sampleType"][blanks])}
        if len(kinds) > 1:
            context.warn(
                f"Several types of blank are used: {listed(map(quoted, sorted(kinds)))}. "
                "Choose with --use-blanks; extraction blanks hold the whole background."
            )
    return blanks


def _named(study: Study, name: str) -> Mask:
    """The blank with this id, or those with this label."""
    blanks, ids = study.roles.blanks, study.matrix.columns
    if (by_id := blanks & (ids == name)).any():
        return np.asarray(by_id)
    cells = (np.array(labels(study.samples[column]), object) for column in study.samples)
    found = [hits for column in cells if (hits := blanks & (column == name)).any()]
    if not found:
        raise InputError(
            f"--use-blanks names {quoted(name)}, which is no blank's id or label.",
            f"The blanks are {listed(map(quoted, ids[blanks]), 3)}.",
        )
    if any((hits != found[0]).any() for hits in found):
        raise InputError(
            f"{quoted(name)} marks different blanks in different columns.",
            "Give --use-blanks their ids.",
        )
    return np.asarray(found[0])
