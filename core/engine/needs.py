"""Hold a study against a method's needs, and name the methods that suit it instead."""

from collections.abc import Mapping
from typing import Any

from peaknorm.data.roles import ROLES, Roles
from peaknorm.data.study import Study
from peaknorm.engine import needs
from peaknorm.errors import InputError, UnsuitableError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles.design import confounded
from peaknorm.roles.resolve import Resolver
from peaknorm.roles.sample_types import column_with_pools

_WORDS = {
    "qc": ("pooled QCs", "Mark them with --type-column and --qc-label."),
    "batch": ("batches", "Name the column with --batch."),
    "order": ("the injection order", "Name the column with --order."),
    "design": ("the biological design", "Name its columns with --design."),
    "replicates": ("replicated samples", "Name the column that links them with --replicates."),
    "standards": ("internal standards", "Give their flag column or ids with --standards."),
    "controls": ("negative control features", "Give their flag column or ids with --controls."),
    "retention": ("retention times or indices", "Name the feature column with --retention."),
}
# Those that correct the most come first in a refusal; the rest only prepare or rescale.
_CORRECTIONS = ("pools", "batch", "internal-standard", "hidden-factors", "per-sample")


def unmet(manifest: Manifest, settings: Mapping[str, Any], roles: Roles) -> list[str]:
    return [
        role
        for role, need in manifest.needs.items()
        if need.binds(settings) and roles.amount(role) < need.min
    ]


def shortfall(manifest: Manifest, role: str, roles: Roles) -> str:
    what, least, have = _WORDS[role][0], manifest.needs[role].min, roles.amount(role)
    if have:
        return f"{manifest.id} needs at least {least} {what}; this study has {have}."
    return f"{manifest.id} needs {what}, which this study does not give."


def refusal(manifest: Manifest, role: str, roles: Roles, study: Study) -> UnsuitableError:
    fix = _WORDS[role][1]
    if role == "qc" and not roles.amount(role) and (column := column_with_pools(study.samples)):
        fix = f"If the column {quoted(column)} marks them, name it with --type-column."
    return UnsuitableError(shortfall(manifest, role, roles), fix)


def suitable(study: Study, settings: Mapping[str, Any]) -> list[Manifest]:
    """The methods whose needs this study meets, with their default parameters."""
    roles = Resolver(study, settings, Messages(), (), also=ROLES).roles
    tangled = confounded(roles.design, roles.batch)
    found = []
    for manifest in installed().methods.values():
        try:
            defaults = manifest.settings({})
        except InputError:
            continue
        if study.scale == "other" and manifest.works_on != "as-is":
            continue
        uses_both = {"batch", "design"} <= set(manifest.needs)
        if not unmet(manifest, defaults, roles) and not (tangled and uses_both):
            found.append(manifest)
    return found


def with_alternatives(
    error: UnsuitableError, manifest: Manifest, study: Study, settings: Mapping[str, Any]
) -> UnsuitableError:
    others = [
        other
        for other in suitable(study, settings)
        if other.id != manifest.id and other.category in _CORRECTIONS
    ]
    if not others:
        return error
    others.sort(key=lambda other: _CORRECTIONS.index(other.category))
    ids = [other.id for other in others]
    detail = f"Methods whose needs this study meets: {', '.join(ids)}." if len(ids) > 4 else ""
    return UnsuitableError(
        error.cause,
        f"{error.fix} Methods that suit this study: {listed(ids, 4)}.".strip(),
        "\n".join(part for part in (error.detail, detail) if part),
    )


def obstacle(manifest: Manifest, roles: Roles, parameters: Mapping[str, Any] = {}) -> str | None:
    """Why the method cannot run on this study with these parameters, if it cannot."""
    if required := [item.flag for item in manifest.parameters if item.required]:
        return f"{manifest.id} has no default for {required[0]}."
    for role in needs.unmet(manifest, manifest.settings(parameters), roles):
        return needs.shortfall(manifest, role, roles)
    if {"batch", "design"} <= set(manifest.needs) and confounded(roles.design, roles.batch):
        return f"{manifest.id} uses both the design and the batches, which are fully confounded."
    return None
