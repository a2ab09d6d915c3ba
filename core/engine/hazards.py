"""Warn where the study breaks what a method assumes: a randomized run, or one QC material."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles import columns
from peaknorm.roles.biology import could_be_biology, possible_biology
from peaknorm.roles.confounding import Layout, finding, layout_of
from peaknorm.roles.resolve import Resolver, qc_materials_of

CAN_ERASE = "fits the study samples and can erase such differences"
"""Every warning about biology that follows the run holds these words."""


def warn_of_mixed_qcs(
    study: Study, manifest: Manifest, settings: Mapping[str, Any], roles: Roles, messages: Messages
) -> None:
    """For a method that fits the QCs. `roles` are those that the run has found."""
    need = manifest.needs.get("qc")
    if need is None or not roles.pools.any() or (need.when and not need.binds(settings)):
        return
    resolver = Resolver(study, settings, Messages(), (), also=("batch", "order", "replicates"))
    found = qc_materials_of(
        study, replace(resolver.roles, pools=roles.pools), resolver.chosen.get("type_column")
    )
    aligns_batches = "batch" in manifest.needs and manifest.category != "scaling"
    for warning in (found if aligns_batches else replace(found, evidence="")).warnings:
        messages.warn(warning)


def warn_of_biology_at_risk(
    study: Study,
    manifest: Manifest,
    settings: Mapping[str, Any],
    chosen: Mapping[str, Any],
    messages: Messages,
) -> None:
    """One warning for all columns at risk. `chosen` has the columns that the run has found."""
    along = manifest.fits_samples.along_with(settings)
    if not along:
        return
    table = study.samples
    chosen = {**_design_columns(study, settings), **chosen}
    if not could_be_biology(table, chosen):
        return
    resolver = Resolver(study, settings, Messages(), (), also=("batch", "order"))
    roles = resolver.roles
    variables = possible_biology(table, roles, {**resolver.chosen, **chosen})
    if manifest.fits_samples.protects_design:
        told = [variable for variable in variables if variable.declared]
        variables = [
            variable
            for variable in variables
            if not variable.declared and not any(one.determines(variable) for one in told)
        ]
    layouts = (layout_of(variable, roles) for variable in variables)
    if at_risk := [layout for layout in layouts if layout.along & along]:
        fix = _fix(manifest, at_risk, bool(roles.pools.any()))
        messages.warn(f"{finding(at_risk)}, and {manifest.id} {CAN_ERASE}. {fix}")


def _design_columns(study: Study, settings: Mapping[str, Any]) -> dict[str, list[str]]:
    """What the user calls biology is checked even if the method makes no use of a design."""
    found: dict[str, list[str]] = {"design": [], "categorical": []}
    for option, names in found.items():
        for given in settings[option] or ():
            with suppress(InputError):
                names.append(columns.named(study.samples, given, f"--{option}", "sample"))
    found["design"] = list(dict.fromkeys(found["design"] + found["categorical"]))
    return found


def _fix(manifest: Manifest, at_risk: list[Layout], has_qcs: bool) -> str:
    fits = manifest.fits_samples
    declared = all(layout.variable.declared for layout in at_risk)
    unless = "If that is biology, " if not declared else "To keep these differences, "
    tied = any(layout.coincides_with_batch for layout in at_risk)
    ids = any(layout.variable.kind == "ids" for layout in at_risk)
    if fits.protects_design and not tied and not ids:
        flags = (
            f"--{'categorical' if one.numeric and one.terms > 1 else 'design'} {quoted(one.name)}"
            for one in (layout.variable for layout in at_risk)
        )
        return f"{unless}add {listed(flags, 3)}."
    if fits.unless and (has_qcs or "qc" not in manifest.needs):
        return f"{unless}give {' '.join(_flags(manifest))}."
    if has_qcs:
        return f"{unless}use a method that fits only the QCs, or let `peaknorm auto` choose."
    if tied:
        return "Without QCs or internal standards, no method can tell the two apart."
    return f"{unless}let `peaknorm auto` choose a method that protects it."


def _flags(manifest: Manifest) -> list[str]:
    """The options with which the method does not fit the samples."""
    flags = []
    for name, value in (manifest.fits_samples.qc_settings or {}).items():
        word = name.replace("_", "-")
        switch = f"--{word}" if value else f"--no-{word}"
        flags.append(switch if isinstance(value, bool) else f"--{word} {value}")
    return flags
