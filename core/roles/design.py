"""Turn the columns that describe the biology into the terms of a linear model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.roles import Coding, Design
from peaknorm.errors import InputError, UnsuitableError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, members
from peaknorm.roles import columns, injection_types


def without_qc_labels(table: pd.DataFrame, names: Sequence[str], qcs: Mask) -> pd.DataFrame:
    """The QCs' class often reads QC. That is no group to test, or to compare the others with."""
    table = table.copy()
    for name in names:
        marked = qcs & injection_types.names_a_type(columns.labels(table[name]))
        if marked.any():
            table[name] = table[name].astype(object).mask(marked)
    return table


def learn_coding(
    table: pd.DataFrame, names: Sequence[str], categorical: Sequence[str], messages: Messages
) -> Coding:
    coding = [_code(table, name, name in categorical, messages) for name in names]
    # A term that the earlier ones already express would make every fit singular.
    basis = np.ones((len(table), 1))
    for entry in coding:
        for level, values in _terms(table, entry):
            wider = np.column_stack([basis, (values - values.mean()) / (values.std() or 1)])
            if np.linalg.matrix_rank(wider) == wider.shape[1]:
                basis = wider
                entry["terms"].append(level)
            elif level is not None:
                term = quoted(_term_name(entry, level))
                messages.note_essential(
                    f"The design term {term} adds nothing to the earlier terms, and is left out."
                )
    if basis.shape[1] >= len(table):
        raise InputError(
            f"The design has as many terms as there are injections ({len(table)}).",
            "Give --design columns that put several samples in each group.",
        )
    return coding


def build(table: pd.DataFrame, coding: Coding, blanks: Mask) -> Design:
    terms, names, tested, texts = [], [], [], []
    known = np.ones(len(table), bool)
    for entry in coding:
        cells = columns.labels(table[columns.named(table, entry["column"], "--design", "sample")])
        known &= np.array([cell is not None for cell in cells])
        if "levels" in entry:
            texts.append([cell if cell in entry["levels"] else None for cell in cells])
            seen = {cell for cell, blank in zip(cells, blanks, strict=True) if not blank}
            if new := sorted(map(str, seen - {None, *entry["levels"]})):
                raise InputError(
                    f"The saved model has no group {quoted(new[0])} in {quoted(entry['column'])}.",
                    f"Use {listed(map(quoted, entry['levels']))}, or fit a new model.",
                )
        for level, values in _terms(table, entry):
            if level in entry["terms"]:
                terms.append(values)
                names.append(_term_name(entry, level))
                tested.append(level is not None)
    combined = [
        None if None in row else ", ".join(map(str, row)) for row in zip(*texts, strict=True)
    ]
    groups, group_names = columns.coded(combined or [None] * len(table))
    matrix = np.column_stack(terms) if terms else np.zeros((len(table), 0))
    return Design(matrix, tuple(names), np.array(tested, bool), known, groups, group_names, coding)


def warn_of_new_gaps(table: pd.DataFrame, coding: Coding, messages: Messages) -> None:
    """A model that met no injection without a value has no term for one."""
    for entry in coding:
        name = columns.named(table, entry["column"], "--design", "sample")
        missing = table.index[[cell is None for cell in columns.labels(table[name])]]
        if len(missing) and None not in entry["terms"]:
            taken = quoted(entry["levels"][0]) if "levels" in entry else f"{entry['fill']:.4g}"
            messages.warn(
                f"The column {quoted(name)} has no value for {listed(map(quoted, missing), 3)}. "
                f"They are corrected as if the value were {taken}. If that is wrong, fill it in."
            )


def _code(table: pd.DataFrame, name: str, categorical: bool, messages: Messages) -> dict[str, Any]:
    cells = columns.labels(table[name])
    levels = columns.coded(cells)[1]
    if len(levels) < 2:
        raise InputError(
            f"The design column {quoted(name)} has {'one value' if levels else 'no values'}.",
            "Give --design a column that differs between samples.",
        )
    missing = cells.count(None)
    rest = (
        f". It has no value for {counted(missing, 'injection')}, which the fit treats as a "
        "separate group and the tests leave out"
        if missing
        else ""
    )
    values = None if categorical else columns.numbers(cells)
    if values is None:
        sizes = listed(f"{quoted(level)} ({cells.count(level)})" for level in levels)
        messages.note_role(
            f"design {name}",
            name,
            f"{len(levels)} groups",
            f"The design column {quoted(name)} is taken as groups: {sizes}{rest}.",
        )
        if alike := columns.lookalikes(levels):
            messages.warn(f"The groups {listed(map(quoted, alike))} differ only in letter case.")
        return {"column": name, "levels": list(levels), "terms": []}
    if len(levels) == 2:
        messages.note_role(
            f"design {name}",
            name,
            "2 groups",
            f"The design column {quoted(name)} is taken as two groups{rest}.",
        )
        return {"column": name, "levels": list(levels), "terms": []}
    messages.note_role(
        f"design {name}",
        name,
        "a quantity",
        f"The design column {quoted(name)} is taken as a quantity{rest}.",
    )
    if len(levels) <= 6 and np.nansum(values % 1) == 0:
        messages.warn(
            f"The design column {quoted(name)} holds only {listed(levels, 6)}, and is taken as a "
            "quantity. If these are group codes, name it in --categorical too."
        )
    return {"column": name, "fill": float(np.nanmean(np.sort(values))), "terms": []}


def _terms(table: pd.DataFrame, entry: dict[str, Any]) -> list[tuple[str | None, Floats]]:
    """Every term that a column could give, by level: '' is the quantity, None a missing value."""
    name = columns.named(table, entry["column"], "--design", "sample")
    cells = columns.labels(table[name])
    missing = (None, np.array([cell is None for cell in cells], float))
    if "levels" in entry:
        levels = entry["levels"][1:]
        return [missing, *((lv, np.array([cell == lv for cell in cells], float)) for lv in levels)]
    return [missing, ("", np.nan_to_num(columns.numeric_column(table, name), nan=entry["fill"]))]


def _term_name(entry: dict[str, Any], level: str | None) -> str:
    if level is None:
        return f"{entry['column']}: no value"
    return f"{entry['column']}: {level}" if level else entry["column"]


def confounded(design: Design, batch: Ints) -> bool:
    """Whether some contrast of the design is also a contrast between batches."""
    terms, batch = design.matrix[design.known][:, design.tested], batch[design.known]
    if not terms.size:
        return False
    terms = (terms - terms.mean(axis=0)) / np.maximum(terms.std(axis=0), 1e-300)
    within = terms - pd.DataFrame(terms).groupby(batch).transform("mean").to_numpy()
    rank = np.linalg.matrix_rank
    return bool(rank(within, tol=1e-8) < rank(terms, tol=1e-8))


def counts_by_batch(design: Design, batch: Ints, batch_names: Sequence[str]) -> list[str]:
    """One line for each batch, with the size of each group in it."""
    lines = []
    for code, inside in enumerate(members(batch)):
        own = design.groups[inside[design.known[inside]]]
        if not len(own):
            continue
        groups, sizes = np.unique(own[own >= 0], return_counts=True)
        parts = [f"{n} {design.group_names[group]}" for group, n in zip(groups, sizes, strict=True)]
        lines.append(f"batch {batch_names[code]}: {listed(parts, 12) or len(own)}")
    return lines


def refuse_confounding(design: Design, batch: Ints, batch_names: Sequence[str]) -> None:
    if confounded(design, batch):
        lines = counts_by_batch(design, batch, batch_names)
        raise UnsuitableError(
            f"The design is fully confounded with batch ({'; '.join(lines[:2])[:70]}), so "
            "removing one removes the other.",
            "Correct with QCs or internal standards, without --design.",
            "\n".join(lines[:40]),
        )
