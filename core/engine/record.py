"""What a run leaves on record: its entry in the provenance, and the model that it fitted."""

from __future__ import annotations

import copy
import platform
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.model import ARRAY_BYTES, ARRAY_TYPES, Model
from peaknorm.data.model import FORMAT_VERSION as MODEL_VERSION
from peaknorm.data.provenance import matrix_hash, table_hash
from peaknorm.data.study import Study
from peaknorm.engine import blank_mismatch
from peaknorm.engine.run import Run
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages
from peaknorm.numerics import State
from peaknorm.version import __version__


def step(run: Run, result: Study, model_hash: str | None = None) -> dict[str, Any]:
    """No time, user or folder is recorded, so the same run gives the same bytes anywhere."""
    manifest, before, said = run.manifest, run.input, Messages()
    # How the files were read belongs to the first step that follows the reading.
    sources = () if before.is_result else before.sources
    if not before.is_result:
        said.extend(before.messages)
    said.extend(run.messages)
    return {
        "method": manifest.id,
        "name": manifest.name,
        "package": manifest.origin.package,
        "version": manifest.origin.version,
        "parameters": copy.deepcopy(run.parameters),
        "options": run.options(),
        "roles": sorted(run.prepared.study.roles.found),
        "seed": run.settings["seed"],
        **({"model_sha256": model_hash} if model_hash else {}),
        "findings": run.context.outcome.findings,
        "input": {
            "scale": run.study.scale,
            "matrix_sha256": matrix_hash(before.matrix),
            "samples_sha256": table_hash(before.samples),
            "features_sha256": table_hash(before.features),
            "files": [{"name": file.path.name, "sha256": file.sha256} for file in sources],
        },
        "output": {
            "scale": result.scale,
            "matrix_sha256": matrix_hash(result.matrix),
            "status_column": run.status_column,
            "tables": list(result.tables),
            **_injections(run, result),
        },
        "notes": said.notes,
        "warnings": said.warnings,
        "citations": [{"doi": item.doi, "text": item.text} for item in manifest.citations],
        "environment": {
            "peaknorm": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
            "pandas": pd.__version__,
        },
    }


def _injections(run: Run, result: Study) -> dict[str, Any]:
    """What became of the injections. Tables do not outlast the next step, and this does."""
    ids, status = run.study.matrix.columns, run.status.injections
    entries = {
        "dropped_injections": {ids[at]: why for at, why in sorted(status.dropped.items())},
        "combined_injections": {ids[at]: ids[to] for at, to in sorted(status.combined.items())},
        "blank_mismatch": blank_mismatch.measured(run.study, result, run.roles, status.combined),
    }
    return {key: entry for key, entry in entries.items() if entry}


def checked_state(returned: object, manifest: Manifest) -> State:
    """The state as it would come back from a file, so that saving can change no result."""
    if not isinstance(returned, Mapping):
        raise manifest.fault(f"returned {type(returned).__name__} from fit, not a dict of arrays")
    state = {}
    for name, value in returned.items():
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(isinstance(item, str) for item in array.flat):
            array = array.astype(str)
        if not isinstance(name, str) or array.dtype.kind not in ARRAY_TYPES:
            raise manifest.fault(f"has a state {name!r} that is not an array of numbers or text")
        kind = ARRAY_BYTES.get(ARRAY_TYPES[array.dtype.kind], array.dtype)
        state[name] = np.array(array, dtype=kind, order="C")
        state[name].flags.writeable = False
    return state


def model_of(run: Run, state: State) -> Model:
    manifest, inner, ids = run.manifest, run.prepared.study, run.study.matrix.index
    given = {key: value for key, value in run.options().items() if run.settings[key]}
    for key in ("scale", "negatives", "standards", "controls", "retention"):
        given.pop(key, None)
    about = {
        "format_version": MODEL_VERSION,
        "format": "peaknorm-model",
        "method": manifest.id,
        "package": manifest.origin.package,
        "version": manifest.origin.version,
        "state_version": manifest.state_version,
        "parameters": run.parameters,
        "options": given,
        "seed": run.settings["seed"],
        "scale": run.study.scale,
        "features": inner.matrix.index.tolist(),
        "standards": inner.matrix.index[inner.roles.standards].tolist(),
        "controls": inner.matrix.index[inner.roles.controls].tolist(),
        "unchanged": {ids[row]: why for row, why in run.status.unchanged.items()},
        "dropped": {ids[row]: why for row, why in run.status.dropped.items()},
        "design": inner.roles.design.coding,
    }
    return Model(about, state, run.prepared.fill)
