"""Import paths of earlier releases, which plugins written for them may use."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old module, and the modules that hold its names today. All are below `peaknorm`.
ALIASES = {
    "context": ["toolkit.context"],
    "hookspecs": ["manifests.hooks"],
    "ids": ["data.ids"],
    "io.sheet": ["io.cells.sheet"],
    "manifest": ["manifests.manifest"],
    "model": ["data.model"],
    "numerics.controls": ["toolkit.controls"],
    "numerics.drift": ["toolkit.drift"],
    "numerics.factor_outputs": ["toolkit.factor_outputs"],
    "numerics.per_sample": ["toolkit.per_sample"],
    "numerics.references": ["toolkit.references"],
    "numerics.residual_factors": ["toolkit.residual_factors"],
    "numerics.ruv": ["toolkit.ruv"],
    "numerics.scaling": ["toolkit.scaling"],
    "numerics.significance": ["numerics.linear_tests", "toolkit.statistics"],
    "numerics.standards": ["toolkit.standards"],
    "numerics.wavelet_ica": ["toolkit.wavelet_ica"],
    "registry": ["manifests.registry"],
    "roles.sample_types": ["roles.injection_types", "roles.failures"],
    "scales": ["data.scales"],
    "study": ["data.study"],
}


class Aliases:
    """Python asks it last, and so only for modules that have no file."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and old in ALIASES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in ALIASES[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{__package__}.{home}"))
            vars(module).update({name: names[name] for name in names if name[0] != "_"})


def install() -> None:
    sys.meta_path.append(Aliases())
