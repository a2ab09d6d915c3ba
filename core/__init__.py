"""Remove drift, batch effects and other unwanted variation from a peak table.

    study = peaknorm.read("export.csv", samples="sheet.csv")
    peaknorm.process(study).write("out")

The names in `__all__` are the public API. `help` on a function shows its options and an example.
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
    from peaknorm.api.apply import apply
    from peaknorm.api.auto import auto
    from peaknorm.api.choose import choose
    from peaknorm.api.compare import compare
    from peaknorm.api.evaluate import evaluate
    from peaknorm.api.inspect import inspect
    from peaknorm.api.limit_cores import limit_cores
    from peaknorm.api.merge import merge
    from peaknorm.api.methods import methods
    from peaknorm.api.normalize import normalize
    from peaknorm.api.process import process
    from peaknorm.api.read import read
    from peaknorm.api.run_recipe import run_recipe
    from peaknorm.api.sequence import sequence
    from peaknorm.api.simulate import simulate
    from peaknorm.api.write_sequence import write_sequence
    from peaknorm.data.model import Model
    from peaknorm.data.study import Study
    from peaknorm.data.verdict import Verdict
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
# Each function has a module of its own name in `api`.
_HOMES = {
    "Context": "toolkit.context",
    "Model": "data.model",
    "Study": "data.study",
    "Verdict": "data.verdict",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'peaknorm' has no attribute {name!r}")
    home = _HOMES.get(name, f"api.{name}")
    return getattr(import_module(f"peaknorm.{home}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
