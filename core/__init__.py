"""Remove drift, batch effects and other unwanted variation from a peak table.

    study = peaknorm.read("my-study")
    peaknorm.normalize(study, "serrf").write("corrected")

The names in `__all__` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from peaknorm.errors import (
    InputError,
    PeaknormError,
    PeaknormWarning,
    PluginError,
    UnsuitableError,
)
from peaknorm.hookspecs import hookimpl

if TYPE_CHECKING:
    from peaknorm.context import Context
    from peaknorm.evaluation.auto import auto
    from peaknorm.evaluation.compare import compare
    from peaknorm.evaluation.evaluate import evaluate
    from peaknorm.evaluation.inspection import inspect
    from peaknorm.evaluation.sequence import sequence
    from peaknorm.evaluation.simulation import simulate
    from peaknorm.frozen import apply
    from peaknorm.io import read
    from peaknorm.model import Model
    from peaknorm.recipe import run_recipe
    from peaknorm.registry import methods
    from peaknorm.runner import normalize
    from peaknorm.study import Study

__version__ = "0.2.0"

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
    "Context": "context",
    "Model": "model",
    "Study": "study",
    "apply": "frozen",
    "auto": "evaluation.auto",
    "compare": "evaluation.compare",
    "evaluate": "evaluation.evaluate",
    "inspect": "evaluation.inspection",
    "methods": "registry",
    "normalize": "runner",
    "read": "io",
    "run_recipe": "recipe",
    "sequence": "evaluation.sequence",
    "simulate": "evaluation.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'peaknorm' has no attribute {name!r}")
    return getattr(import_module(f"peaknorm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
