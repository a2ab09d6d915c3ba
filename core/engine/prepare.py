"""Make the study that a method is given: checked, sorted, on its scale, without blanks."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from peaknorm.data import above_limit, scales
from peaknorm.data.ids import by_id
from peaknorm.data.notation import ABOVE_LIMIT
from peaknorm.data.roles import Roles
from peaknorm.data.status import Status
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, blocks
from peaknorm.numerics.summaries import constant, median
from peaknorm.roles.resolve import restricted


@dataclass(frozen=True)
class Prepared:
    study: Study
    rows: Ints  # where its features and injections are in the user's study
    columns: Ints
    measured: Mask  # the cells that hold a measurement
    fill: Floats | None  # each feature's median, if missing values were filled for the fit


def checked(study: Study, scale: str | None, negatives: str, messages: Messages) -> Study:
    """The study on its declared scale, with values that this scale allows."""
    if scale is not None:
        if study.declared_scale not in (None, scale):
            messages.warn(
                f"The scale is declared as {scale}, but was recorded as {study.declared_scale}."
            )
        study = study.derive(declared_scale=scale)
    too_high = {name for row in above_limit.listed_injections(study.features) for name in row}
    if unknown := sorted(too_high.difference(study.matrix.columns) if too_high else ()):
        messages.warn(
            f"The feature column {ABOVE_LIMIT} lists injections that the study lacks: "
            f"{listed(map(quoted, unknown), 3)}. If they were renamed, rename them there too, or "
            "their values above the upper limit will count as not detected."
        )
    values = study.values
    lowest = np.fmin.reduce(values, axis=None, initial=np.inf)
    highest = np.fmax.reduce(values, axis=None, initial=-np.inf)
    if lowest > highest:
        raise InputError("The matrix holds no measurements.", "Check the file.")
    if np.isinf([lowest, highest]).any():
        where = _first(study, np.isinf(values))
        raise InputError(
            f"The matrix holds an infinite value ({where}).",
            "Empty the cell, to make it a missing value.",
        )
    if study.scale in scales.LN_OF_BASE and highest * scales.LN_OF_BASE[study.scale] > 100:
        raise InputError(
            f"The scale is given as {study.scale}, but values reach {highest:.3g}.",
            "These look like intensities: give --scale intensity.",
        )
    if study.scale == "intensity" and lowest < 0:
        number = counted(int((values < 0).sum()), "negative value")
        if negatives == "refuse":
            raise InputError(
                f"The matrix has {number} ({_first(study, values < 0)}).",
                "If the values are logs, give --scale log2, ln or log10. If blanks were "
                "subtracted, give --negatives zero.",
            )
        messages.warn(f"{number} set to zero, which means not detected.")
        study = study.derive(matrix=study.matrix.mask(values < 0, 0.0))
    if study.declared_scale is None and _looks_logged(values, highest):
        messages.warn(
            f"The values look like logs (the largest is {highest:.3g}), but are taken as "
            "intensities. If they are logs, give --scale log2, ln or log10. If not, give "
            "--scale intensity."
        )
    if study.scale in scales.LN_OF_BASE and lowest < 0 and (values == 0).any():
        messages.warn(
            "Some of these logs are negative, so the zeros count as measurements. If a zero means "
            "not detected, replace it with a missing value."
        )
    return study


def _first(study: Study, where: Mask) -> str:
    row, column = np.argwhere(where)[0]
    return f"{quoted(study.matrix.index[row], 20)} in {quoted(study.matrix.columns[column], 20)}"


def _looks_logged(values: Floats, highest: float) -> bool:
    """Small concentrations still span orders of magnitude; logs of intensities do not."""
    if highest > 45 or not (values > 0).any():
        return False
    low, middle, high = np.percentile(values[values > 0], [5, 50, 95])
    return bool(middle > 2 and high < 5 * low)


def injections_for(
    study: Study, manifest: Manifest, roles: Roles, uses: Collection[str], messages: Messages
) -> Ints:
    """In run order or by id, so that no result depends on how the file happened to be sorted."""
    if "order" not in uses:
        columns = by_id(study.matrix.columns)
    elif "order" in roles.found:
        columns = np.argsort(roles.order)
    else:
        columns = np.arange(study.matrix.shape[1])
        messages.warn(
            "No injection order was found, so the method uses the order of the injections in the "
            "peak table. If that is not the run order, name a column with --order."
        )
    if manifest.sees_blanks or not roles.blanks.any():
        return columns
    if roles.blanks.all():
        raise InputError("Every injection is a blank.", "Check --type-column and --blank-label.")
    messages.note(
        f"{counted(int(roles.blanks.sum()), 'blank')} left out of the fit and returned unchanged."
    )
    return columns[~roles.blanks[columns]]


def features_for(
    study: Study, manifest: Manifest, roles: Roles, columns: Ints, status: Status, sift: bool
) -> Ints:
    """By id. Those that cannot be fitted are flagged, and with `sift` also set aside."""
    detected, values = study.detected, study.values
    columns = columns[~roles.blanks[columns]]
    part = roles.take(np.arange(0), columns)
    batches = part.batches()
    places = {"in": batches if len(batches) > 1 else []}
    places["in the QCs of"] = [inside[part.pools[inside]] for inside in batches]
    fit = np.ones(len(values), bool)
    for block in blocks(len(values), 1024, len(columns)):
        rows = np.arange(block.start, block.stop)
        cells = values[block].T[columns]
        np.copyto(cells, np.nan, where=~detected[block].T[columns])
        empty, flat = _empty_and_flat(cells)
        mark = status.set_aside if sift else status.flag
        mark(rows[empty], "never measured")
        mark(rows[flat], "constant")
        fit[block] = usable = ~(empty | flat)
        said = np.repeat(~usable[:, None], len(batches), axis=1)
        for place, parts in places.items():
            if not any(map(len, parts)):
                continue
            absent, same = np.stack([_empty_and_flat(cells[at]) for at in parts], axis=-1)
            absent &= [len(at) > 0 for at in parts]
            status.flag_batches(rows, absent & ~said, part.batch_names, f"not measured {place}")
            status.flag_batches(rows, same & ~said, part.batch_names, f"constant {place}")
            said |= absent | same
    if sift and not fit.any():
        raise InputError(
            f"No feature varies between injections, so {manifest.id} has nothing to fit.",
            "Check that the right matrix was given.",
        )
    order = by_id(study.matrix.index)
    return order[fit[order]] if sift else order


def _empty_and_flat(cells: Floats) -> tuple[Mask, Mask]:
    """For each feature, which is a column here."""
    return np.asarray(np.isnan(cells).all(axis=0)), constant(cells, axis=0)


def prepare(
    study: Study,
    manifest: Manifest,
    roles: Roles,
    rows: Ints,
    columns: Ints,
    uses: Collection[str],
    fill: Floats | None = None,
) -> Prepared:
    """`uses` are the roles that the method is shown; `fill` comes from a saved model."""
    hide = manifest.works_on != "as-is"
    scale = {"as-is": study.scale, "log": "ln", "intensity": "intensity"}[manifest.works_on]
    values, measured = study.values[np.ix_(rows, columns)], study.detected[np.ix_(rows, columns)]
    if hide:
        values[~measured] = np.nan
        scales.convert(values, study.scale, scale)
    part = replace(restricted(roles, uses).take(rows, columns), zeros_hidden=hide)
    if manifest.missing_values == "impute":
        # A saved model must fill a later study as it filled the first.
        by_batch = not manifest.freezable or "batch" in manifest.apply_needs
        fill = _fill_missing(values, part.batches() if by_batch else [], fill)
    values.flags.writeable = False
    matrix = pd.DataFrame(
        values, index=study.matrix.index[rows], columns=study.matrix.columns[columns], copy=False
    )
    inner = study.derive(
        matrix=matrix,
        samples=study.samples.iloc[columns].copy(),
        features=study.features.iloc[rows].copy(),
        tables={},
        provenance=[],
        model=None,
        declared_scale=scale,
        resolved_roles=part,
        messages=Messages(),
    )
    return Prepared(inner, rows, columns, measured, fill)


def _fill_missing(values: Floats, batches: list[Ints], medians: Floats | None) -> Floats:
    """In place, with the batch's median or else the feature's, which is returned."""
    if medians is None:
        medians = np.concatenate([median(values[rows]) for rows in blocks(len(values), 1024)])
    for rows in blocks(len(values), 1024, values.shape[1]):
        block = values[rows]
        if len(batches) > 1 and np.isnan(block).any():
            for inside in batches:
                cells = block[:, inside]
                block[:, inside] = np.where(np.isnan(cells), median(cells)[:, None], cells)
        np.copyto(block, np.nan_to_num(medians[rows])[:, None], where=np.isnan(block))
    return medians
