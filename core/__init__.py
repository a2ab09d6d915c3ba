"""Remove drift, batch effects and other unwanted variation from a peak table.

    study = peaknorm.read("my-study")
    peaknorm.auto(study).write("corrected")

The names in `__all__` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from peaknorm import aliases
from peaknorm.errors import (
    InputError,
    PeaknormError,
    PeaknormWarning,
    PluginError,
    UnsuitableError,
)
from peaknorm.manifests.hooks import hookimpl
from peaknorm.version import __version__ as __version__

if TYPE_CHECKING:
    from peaknorm.data.model import Model
    from peaknorm.data.study import Study
    from peaknorm.data.verdict import Verdict
    from peaknorm.engine.recipe import run_recipe
    from peaknorm.engine.runner import limit_cores, normalize
    from peaknorm.engine.saved_model import apply
    from peaknorm.evaluation.evaluate import evaluate
    from peaknorm.inspection.facts import inspect
    from peaknorm.io import read
    from peaknorm.manifests.registry import methods
    from peaknorm.merging.merge import merge
    from peaknorm.planning.run_order import sequence
    from peaknorm.planning.run_sheet import write_sequence
    from peaknorm.planning.simulation import simulate
    from peaknorm.processing.processed import process
    from peaknorm.selection.auto import auto, choose
    from peaknorm.selection.compare import compare
    from peaknorm.toolkit.context import Context

aliases.install()

__all__ = [
    "Context",
    "InputError",
    "Model",
    "PeaknormError",
    "PeaknormWarning",
    "PluginError",
    "Study",
    "UnsuitableError",
    "Verdict",
    "apply",
    "auto",
    "choose",
    "compare",
    "evaluate",
    "hookimpl",
    "inspect",
    "limit_cores",
    "merge",
    "methods",
    "normalize",
    "process",
    "read",
    "run_recipe",
    "sequence",
    "simulate",
    "write_sequence",
]

# Imported on first use, so that listing methods and printing help never load numpy or pandas.
_HOMES = {
    "Context": "toolkit.context",
    "Model": "data.model",
    "Study": "data.study",
    "Verdict": "data.verdict",
    "apply": "engine.saved_model",
    "auto": "selection.auto",
    "choose": "selection.auto",
    "compare": "selection.compare",
    "evaluate": "evaluation.evaluate",
    "inspect": "inspection.facts",
    "limit_cores": "engine.runner",
    "merge": "merging.merge",
    "methods": "manifests.registry",
    "normalize": "engine.runner",
    "process": "processing.processed",
    "read": "io",
    "run_recipe": "engine.recipe",
    "sequence": "planning.run_order",
    "simulate": "planning.simulation",
    "write_sequence": "planning.run_sheet",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'peaknorm' has no attribute {name!r}")
    return getattr(import_module(f"peaknorm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
