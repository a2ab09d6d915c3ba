"""A validated method manifest, typed. schemas/manifest.yaml describes the file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from peaknorm.data import documents
from peaknorm.errors import InputError, PluginError
from peaknorm.manifests.parameters import (
    Parameter,
    complete,
    declared,
    role_options,
    run_options,
    shared_options,
)

_USUAL_EFFECTS = {
    "per-sample": ("loading",),
    "internal-standard": ("loading",),
    "pools": ("monotone", "block", "mixed"),
    "batch": ("block",),
    "hidden-factors": ("hidden",),
}

CATEGORIES = {
    "preparation": "Preparation",
    "scaling": "Scaling",
    "per-sample": "One factor or curve per sample",
    "internal-standard": "Internal standards",
    "pools": "Drift and batch, from pooled QCs",
    "batch": "Batch, without QCs",
    "hidden-factors": "Hidden factors",
}
_MAY_FIT_SAMPLES = ("pools", "batch", "hidden-factors")


@dataclass(frozen=True)
class Need:
    required: bool
    min: int = 1
    when: Mapping[str, list[Any]] = field(default_factory=dict)
    unchanged: bool = False
    alternative: str | None = None  # the manifest's `or`: a study must have one of the two roles

    def binds(self, settings: Mapping[str, Any]) -> bool:
        """Whether a run with these settings is impossible without the role."""
        return self.required and all(settings.get(key) in among for key, among in self.when.items())


@dataclass(frozen=True)
class Output:
    name: str
    title: str
    rows: str = "other"


_INJECTION_TABLES = {
    "drops_injections": Output("dropped_injections", "Injections that were dropped, and why"),
    "combines_injections": Output("combined_injections", "What each injection was combined into"),
}


@dataclass(frozen=True)
class Citation:
    doi: str
    text: str = ""


@dataclass(frozen=True)
class Selection:
    """How inspect, compare and auto treat a method."""

    suits: Sequence[str] | None = None
    auto: str | None = None
    leads: bool = False
    follows: Sequence[str] = ()
    costly: bool = False


@dataclass(frozen=True)
class SampleFit:
    """Whether a method learns from the study samples, and so can erase their biology."""

    along: Sequence[str]  # batch, order, both or neither
    unless: Mapping[str, list[Any]] = field(default_factory=dict)
    protects_design: bool = False

    def along_with(self, settings: Mapping[str, Any]) -> frozenset[str]:
        """What a run with these settings fits the samples along."""
        spared = self.unless and all(settings.get(k) in among for k, among in self.unless.items())
        return frozenset(() if spared else self.along)

    @property
    def qc_settings(self) -> dict[str, Any] | None:
        """The parameters with which it rests on QCs and standards alone. None if none do."""
        if self.along and not self.unless:
            return None
        return {name: values[0] for name, values in self.unless.items()}


@dataclass(frozen=True)
class Origin:
    """The installed distribution that a method comes from."""

    package: str
    version: str


@dataclass(frozen=True, repr=False)
class Manifest:
    id: str
    name: str
    category: str
    summary: str
    needs: Mapping[str, Need]
    works_on: str
    missing_values: str
    sees_blanks: bool
    sees_unfit_features: bool
    changes_scale: bool
    drops_features: bool
    depends_on_units: bool
    fits_samples: SampleFit
    selection: Selection
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    citations: tuple[Citation, ...]
    example: Mapping[str, Any]
    docs: Mapping[str, str]
    functions: Mapping[str, str]
    apply_needs: tuple[str, ...]
    state_version: int
    origin: Origin
    module: str | None  # the package of the manifest's folder, for relative function names
    drops_injections: bool = False
    combines_injections: bool = False
    removes_values: bool = False
    changes_units: bool = False

    def __repr__(self) -> str:
        return f"<method {self.id}: {self.summary}>"

    @property
    def freezable(self) -> bool:
        return "fit" in self.functions

    @property
    def keeps_standards(self) -> bool:
        return "standards" in self.needs and self.needs["standards"].unchanged

    @property
    def swayed_by_failures(self) -> bool:
        """It learns from the spread of all injections, which a failed one can dominate."""
        return self.category in ("batch", "hidden-factors")

    @property
    def options(self) -> tuple[Parameter, ...]:
        """The shared options that make a difference to this method."""
        # Blanks are kept out of every fit, so every method reads the sample types.
        always = {"type_column", "blank_label"}
        if self.swayed_by_failures:
            always.add("keep_failed_pools")
        if "order" in self.needs:
            always.add("batch")  # an order may restart in each batch
        roles = (
            option
            for role, group in role_options().items()
            for option in group
            if role in self.needs or option.name in always
        )
        return (*roles, *run_options())

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter and shared option, checked, with defaults filled in."""
        return complete(given, (*self.parameters, *shared_options()), self.id)

    def function(self, name: str) -> Callable[..., Any]:
        """Import `run`, `fit`, `apply` or `upgrade`. None of the method's code is loaded before."""
        module, attribute = self.functions[name].split(":")
        try:
            return getattr(import_module(module, self.module), attribute)
        except (Exception, SystemExit) as error:
            raise self.fault(f"cannot be loaded ({type(error).__name__}: {error})") from error

    def fault(self, problem: str) -> PluginError:
        return PluginError(
            f"The method {self.id} of the package {self.origin.package} {problem[:140]}.",
            "Use another method, and tell its authors.",
            problem if len(problem) > 140 else "",
        )


def load_manifest(path: Path, origin: Origin, module: str | None) -> Manifest:
    document = documents.load(path, "manifest")
    documents.validate(document, "manifest", path.name)
    model = document.get("model", {})
    needs = {
        role: Need(**{"alternative" if key == "or" else key: value for key, value in need.items()})
        for role, need in document.get("needs", {}).items()
    }
    parameters = declared(document.get("parameters", {}))
    outputs = tuple(Output(**output) for output in document.get("outputs", ()))
    accounts = tuple(table for key, table in _INJECTION_TABLES.items() if document.get(key))
    _check_names([item.name for item in parameters], [item.name for item in outputs + accounts])
    if "standards" in needs and needs["standards"].unchanged:
        parameters += declared(documents.schema("options/methods")["added"])
    if document.get("drops_features"):
        outputs += (Output("dropped", "Features that were dropped, and why"),)
    usual = ("batch", "order") if document["category"] in _MAY_FIT_SAMPLES else ()
    manifest = Manifest(
        id=document["id"],
        name=document["name"],
        category=document["category"],
        summary=document["summary"],
        needs=needs,
        works_on=document["works_on"],
        missing_values=document["missing_values"],
        sees_blanks=document.get("blanks") == "include",
        sees_unfit_features=document.get("unfit_features") == "include",
        changes_scale=document.get("changes_scale", False),
        drops_features=document.get("drops_features", False),
        depends_on_units=document.get("depends_on_units", False),
        fits_samples=SampleFit(**document.get("fits_samples", {"along": usual})),
        selection=Selection(**document.get("selection", {})),
        parameters=parameters,
        outputs=outputs + accounts,
        citations=tuple(
            Citation(item) if isinstance(item, str) else Citation(**item)
            for item in document.get("citations", ())
        ),
        example=document["example"],
        docs={key: text.strip() for key, text in document.get("docs", {}).items()},
        functions={
            key: (model or document)[key]
            for key in ("run", "fit", "apply", "upgrade")
            if key in (model or document)
        },
        apply_needs=tuple(model.get("needs", ())),
        state_version=model.get("state_version", 1),
        origin=origin,
        module=module,
        drops_injections=document.get("drops_injections", False),
        combines_injections=document.get("combines_injections", False),
        removes_values=document.get("removes_values", False),
        changes_units=document.get("changes_units", False),
    )
    _check_references(manifest)
    return manifest


def _check_names(parameters: list[str], outputs: list[str]) -> None:
    options = documents.schema("options/methods")
    taken = {*options["reserved"], *options["added"], *(item.name for item in shared_options())}
    for name in (*parameters, *outputs):
        if name in taken or name.startswith(("out_", "no_")):
            raise InputError(f"The name {name!r} is reserved by peaknorm.", "Choose another.")
        taken.add(name)


def _check_references(manifest: Manifest) -> None:
    """What JSON Schema cannot say: that the parts of a manifest agree with each other."""
    for parameter in manifest.parameters:
        if parameter.default is not None:
            parameter.check(parameter.default)
    manifest.settings(manifest.example)
    parameters = {parameter.name: parameter for parameter in manifest.parameters}
    conditions = {f"needs.{role}.when": need.when for role, need in manifest.needs.items()}
    for key, condition in {
        **conditions,
        "fits_samples.unless": manifest.fits_samples.unless,
    }.items():
        for name, values in condition.items():
            if name not in parameters:
                raise InputError(
                    f"{key} names {name!r}, which is not a parameter.",
                    "Declare it, or remove it.",
                )
            for value in values:
                if value is not None:
                    parameters[name].check(value)
    if manifest.fits_samples.protects_design and "design" not in manifest.needs:
        raise InputError("fits_samples.protects_design is true, but needs lacks design.", "Add it.")
    for role, need in manifest.needs.items():
        if need.alternative and need.alternative not in manifest.needs.keys() - {role}:
            raise InputError(
                f"needs.{role}.or names {need.alternative}, which is not another role in needs.",
                "Add that role to needs, or name another.",
            )
        if need.alternative and need.required and not need.when:
            raise InputError(
                f"needs.{role} is always required, so its `or` has no effect.",
                "Give it `required: false`.",
            )
    for role in manifest.apply_needs:
        if role not in manifest.needs:
            raise InputError(f"model.needs lists {role}, but needs does not.", "Add it there.")


def effects_suited(manifest: Manifest) -> tuple[str, ...]:
    declared = manifest.selection.suits
    return _USUAL_EFFECTS.get(manifest.category, ()) if declared is None else tuple(declared)
