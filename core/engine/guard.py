"""Let no bad number out: check what a method returned, and put it back into the user's table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from peaknorm.data import scales
from peaknorm.data.status import Status
from peaknorm.data.study import Study
from peaknorm.engine.prepare import Prepared
from peaknorm.errors import UnsuitableError
from peaknorm.manifests.manifest import Manifest
from peaknorm.numerics import Floats, Mask, row_blocks
from peaknorm.toolkit.context import Outcome

SPOILED = "the fit gave a missing, infinite or negative value"
BAD_VALUES = "gave missing, infinite or negative values"


def as_array(returned: object, prepared: Prepared, manifest: Manifest) -> Floats:
    given = prepared.study.matrix
    if isinstance(returned, pd.DataFrame):
        if not (returned.index.equals(given.index) and returned.columns.equals(given.columns)):
            raise manifest.fault("returned a table with other ids, or in another order")
        returned = returned.to_numpy()
    if not isinstance(returned, np.ndarray) or returned.dtype.kind not in "fiu":
        raise manifest.fault(f"returned {type(returned).__name__}, not an array of numbers")
    if returned.shape != given.shape:
        raise manifest.fault(f"returned the shape {returned.shape} for a table of {given.shape}")
    return np.ma.filled(returned.astype(np.float64, copy=False), np.nan)


def merged(
    study: Study,
    prepared: Prepared,
    result: Floats,
    touched: Mask,
    outcome: Outcome,
    manifest: Manifest,
    status: Status,
) -> Floats:
    """The user's matrix with the result in it, or a read-only view of it if no value changed.

    `touched` marks the cells that differ from what the method was given.
    Missing values and non-detects stay. A feature with an impossible value is set aside.
    """
    rescaled = outcome.scale not in (None, study.scale) or outcome.scale == "other"
    groups = _groups(prepared, status)
    exempt = np.isin(prepared.rows, list({**status.unchanged, **status.dropped}))
    spoiled = np.zeros(len(result), bool)
    only_drops = not (rescaled or groups or outcome.removed or outcome.units is not None)
    if only_drops and manifest.missing_values != "fills" and not touched[prepared.measured].any():
        _judge(spoiled, exempt, rescaled, manifest, status)
        return study.values
    output = np.array(study.values, order="C")
    staying = ~np.isin(prepared.columns, list(status.injections.dropped))
    for block in row_blocks(len(result), output.shape[1]):
        cells, measured = np.ix_(prepared.rows[block], prepared.columns), prepared.measured[block]
        with np.errstate(all="ignore"):
            new = scales.convert(result[block].copy(), prepared.study.scale, study.scale)
        possible = np.isfinite(new)
        changed = touched[block]
        if groups:
            measured, changed = measured.copy(), changed.copy()
        for members in groups:
            _require_one_value(new[:, members][~exempt[block]], manifest)
            # A group has a value wherever any of its members has one.
            measured[:, members] = measured[:, members].any(axis=1, keepdims=True)
            changed[:, members] = changed[:, members].any(axis=1, keepdims=True)
        if rescaled:
            # What a zero becomes on the new scale is the method's to say.
            needed = taken = ~np.isnan(output[cells])
        else:
            if study.scale == "intensity":
                possible &= new > 0
            # A value that the method left alone must not pick up the rounding of log and exp.
            needed, taken = measured, measured & changed
        if manifest.missing_values == "fills":
            taken = taken | (possible & ~measured)
        for where, not_detected in outcome.removed:
            new[where[block]] = 0 if not_detected and study.scale == "intensity" else np.nan
            needed, taken = needed & ~where[block], taken | where[block]
        spoiled[block] = (needed & staying & ~possible).any(axis=1) & ~exempt[block]
        taken = taken & ~(spoiled[block] | exempt[block])[:, None]
        output[cells] = np.where(taken, new, output[cells])
    if groups or outcome.units is not None:
        _require_every_feature(spoiled, manifest, status)
    _judge(spoiled, exempt, rescaled, manifest, status)
    status.set_aside(prepared.rows[spoiled], SPOILED)
    return output


def _groups(prepared: Prepared, status: Status) -> list[list[int]]:
    """The members of each combined group, by their places in the method's study."""
    combined = status.injections.combined
    groups: dict[int, list[int]] = {}
    for place, column in enumerate(prepared.columns.tolist() if combined else ()):
        if column in combined:
            groups.setdefault(combined[column], []).append(place)
    return list(groups.values())


def _require_one_value(members: Floats, manifest: Manifest) -> None:
    if not np.allclose(members, members[:, :1], rtol=1e-9, atol=0, equal_nan=True):
        raise manifest.fault("combined injections, but returned different values for them")


def _require_every_feature(spoiled: Mask, manifest: Manifest, status: Status) -> None:
    """One injection's value would pass for its group's, or an area for a concentration."""
    if spoiled.any() or set(status.unchanged) - set(status.dropped):
        raise manifest.fault(
            "combined injections or changed the units, but gave no result for some features"
        )


def _judge(spoiled: Mask, exempt: Mask, rescaled: bool, manifest: Manifest, status: Status) -> None:
    if rescaled and (spoiled.any() or set(status.unchanged) - set(status.dropped)):
        raise manifest.fault("changed the scale, but gave no finite result for some features")
    if spoiled.sum() > 0.5 * (~exempt).sum():
        raise UnsuitableError(
            f"{manifest.id} {BAD_VALUES} for {spoiled.sum()} of {(~exempt).sum()} features.",
            "Change its settings.",
        )
    if exempt.all() and not status.dropped:
        reason = list(status.unchanged.values())[-1]
        raise UnsuitableError(f"{manifest.id} could fit no feature: {reason}.")


def ordered_tables(
    tables: Mapping[str, pd.DataFrame], manifest: Manifest, study: Study
) -> dict[str, pd.DataFrame]:
    """A method saw a sorted study. Its tables go back into the order that the user knows."""
    ids = {"samples": study.matrix.columns, "features": study.matrix.index}
    ordered = {}
    for output in manifest.outputs:
        if output.name not in tables:
            continue
        table = tables[output.name]
        if not isinstance(table, pd.DataFrame):
            raise manifest.fault(f"gave its table {output.name} as {type(table).__name__}")
        if output.rows in ids:
            places = ids[output.rows].get_indexer(table.index)
            if (places < 0).any():
                raise manifest.fault(f"gave {output.name} rows that are not {output.rows}")
            table = table.iloc[np.argsort(places, kind="stable")].rename_axis(output.rows[:-1])
        if output.rows == "features" and table.columns.isin(ids["samples"]).all():
            table = table[ids["samples"][ids["samples"].isin(table.columns)]]
        ordered[output.name] = table
    return ordered
