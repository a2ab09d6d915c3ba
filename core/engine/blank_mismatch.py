"""How far a step moved the samples against the blanks, which a later step may compare them to."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from peaknorm.data.ids import by_id
from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.manifests.registry import installed
from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.summaries import median
from peaknorm.roles.materials import detected_logs
from peaknorm.toolkit.context import BlankMismatch

_MOST_FEATURES, _MOST_SAMPLES = 200, 5000
_NEARLY_ALL = 0.95


def measured(
    before: Study, after: Study, roles: Roles, combined: Collection[int]
) -> dict[str, float]:
    """The fold changes that 95% of the features' levels, and of single values, stay within."""
    columns = after.matrix.columns.get_indexer(before.matrix.columns)
    columns[list(combined)] = -1
    blanks, samples = (np.flatnonzero(of & (columns >= 0)) for of in (roles.blanks, ~roles.blanks))
    if not (len(blanks) and len(samples)) or "other" in (before.scale, after.scale):
        return {"level": 1.0, "values": 1.0}
    samples = samples[by_id(before.matrix.columns[samples])[:: 1 + len(samples) // _MOST_SAMPLES]]
    rows = by_id(after.matrix.index)[:: 1 + len(after.matrix) // _MOST_FEATURES]
    earlier = before.matrix.index.get_indexer(after.matrix.index[rows])

    def change(injections: Ints) -> Floats:
        return detected_logs(after, rows, columns[injections]) - detected_logs(
            before, earlier, injections
        )

    of_blanks = median(change(blanks))
    # A feature that no blank has is taken to move there as the others do.
    of_blanks[np.isnan(of_blanks)] = np.nan_to_num(median(of_blanks))
    apart = change(samples) - of_blanks[:, None]
    return {"level": _fold(median(apart)), "values": _fold(apart)}


def _fold(logs: Floats) -> float:
    sizes = np.abs(logs[np.isfinite(logs)])
    size = np.quantile(sizes, _NEARLY_ALL) if sizes.size else 0.0
    return round(float(np.exp(min(size, 100))), 3)


def of_steps(provenance: Sequence[Mapping[str, Any]]) -> BlankMismatch:
    """What all earlier steps add up to."""
    level, values, methods = 1.0, 1.0, []
    for step in provenance:
        moved = step.get("output", {}).get("blank_mismatch") or _assumed(step["method"])
        level, values = level * moved["level"], values * moved["values"]
        if moved["values"] > 1:
            methods.append(step["method"])
    return BlankMismatch(level, values, tuple(methods))


def _assumed(method: str) -> dict[str, float]:
    """For a step whose record does not say. Dividing by an amount can change the level at will."""
    manifest = installed().methods.get(method)
    if manifest is None or manifest.sees_blanks or manifest.category == "preparation":
        return {"level": 1.0, "values": 1.0}
    divides = manifest.category in ("per-sample", "internal-standard")
    return {"level": np.inf if divides else 1.0, "values": np.inf}
