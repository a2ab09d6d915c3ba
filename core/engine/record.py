"""One run's entry in the provenance."""

from __future__ import annotations

import platform
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.messages import Messages
from peaknorm.version import __version__

if TYPE_CHECKING:
    from peaknorm.engine.runner import Run
from peaknorm.data.provenance import matrix_hash, table_hash


def step(run: Run, result: Study, status_column: str, model_hash: str | None) -> dict[str, Any]:
    """No time, user or folder is recorded, so the same run gives the same bytes anywhere."""
    manifest, before, said = run.manifest, run.input, Messages()
    # How the files were read belongs to the first step that follows the reading.
    sources = () if before._is_result else before._sources
    if not before._is_result:
        said.extend(before._messages)
    said.extend(run.messages)
    return {
        "method": manifest.id,
        "name": manifest.name,
        "package": manifest.origin.package,
        "version": manifest.origin.version,
        "parameters": run.parameters,
        "options": run.options(),
        "roles": sorted(run.prepared.study.roles.found),
        "seed": run.settings["seed"],
        **({"model_sha256": model_hash} if model_hash else {}),
        "findings": run.context._findings,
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
            "status_column": status_column,
            "tables": list(result.tables),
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
