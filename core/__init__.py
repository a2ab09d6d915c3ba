"""Remove drift, batch effects and other unwanted variation from a peak table.

    study = peaknorm.read("my-study")
    peaknorm.normalize(study, "serrf").write("corrected")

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
    from peaknorm.engine.recipe import run_recipe
    from peaknorm.engine.runner import normalize
    from peaknorm.engine.saved_model import apply
    from peaknorm.evaluation.evaluate import evaluate
    from peaknorm.inspection.facts import inspect
    from peaknorm.io import read
    from peaknorm.manifests.registry import methods
    from peaknorm.planning.run_order import sequence
    from peaknorm.planning.simulation import simulate
    from peaknorm.selection.auto import auto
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
    "apply",
    "auto",
    "compare",
    "evaluate",
    "hookimpl",
    "inspect",
    "methods",
    "normalize",
    "read",
    "run_recipe",
    "sequence",
    "simulate",
]

# Imported on first use, so that listing methods and printing help never load numpy or pandas.
_HOMES = {
    "Context": "toolkit.context",
    "Model": "data.model",
    "Study": "data.study",
    "apply": "engine.saved_model",
    "auto": "selection.auto",
    "compare": "selection.compare",
    "evaluate": "evaluation.evaluate",
    "inspect": "inspection.facts",
    "methods": "manifests.registry",
    "normalize": "engine.runner",
    "read": "io",
    "run_recipe": "engine.recipe",
    "sequence": "planning.run_order",
    "simulate": "planning.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'peaknorm' has no attribute {name!r}")
    return getattr(import_module(f"peaknorm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
