"""Hold a study against a method's needs, and name the methods that suit it instead."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from peaknorm.data.roles import ROLES, Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError, UnsuitableError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles.column_names import resembling
from peaknorm.roles.design import refuse_confounding
from peaknorm.roles.injection_types import column_with_pools
from peaknorm.roles.resolve import Resolver

_WORDS = {
    "qc": ("pooled QCs", "Mark the QCs with --type-column and --qc-label."),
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


def require(
    manifest: Manifest, study: Study, roles: Roles, settings: Mapping[str, Any], later: bool = False
) -> None:
    """Refuse a study that the method cannot run on. A `later` one is given to a saved model."""
    require_roles(manifest, study, roles, settings, later)
    if {"batch", "design"} <= set(manifest.needs) and "design" in roles.found and not later:
        part = roles.take(np.arange(0), np.flatnonzero(~roles.blanks))
        refuse_confounding(part.design, part.batch, part.batch_names)
    if study.scale == "other" and manifest.works_on != "as-is":
        raise UnsuitableError(
            f"{manifest.id} needs intensities or their logs, but an earlier step rescaled these.",
            f"Run {manifest.id} before that step.",
        )


def require_roles(
    manifest: Manifest, study: Study, roles: Roles, settings: Mapping[str, Any], later: bool
) -> None:
    for role, need in manifest.needs.items():
        # A later study may be as little as one unnamed batch.
        waived = later and (role == "batch" or role not in manifest.apply_needs)
        if waived or (have := roles.amount(role)) >= need.min:
            continue
        if not need.binds(settings):
            if need.alternative:
                _require_alternative(manifest, roles, role, need.alternative)
            continue
        what, fix = _WORDS[role]
        if have:
            cause = f"{manifest.id} needs at least {need.min} {what}; this study has {have}."
            raise UnsuitableError(cause, fix)
        if role == "qc" and (column := column_with_pools(study.samples)):
            fix = f"If the column {quoted(column)} marks them, name it with --type-column."
        elif role in ("batch", "order") and (alike := resembling(study.samples, role)):
            fix = f"If the column {quoted(alike[0])} gives that, name it with --{role}."
        raise UnsuitableError(f"{manifest.id} needs {what}, which this study does not give.", fix)


def _require_alternative(manifest: Manifest, roles: Roles, lacking: str, other: str) -> None:
    if roles.amount(other) >= manifest.needs[other].min:
        return
    wanted = [
        _WORDS[role][0] if least == 1 else f"at least {least} {_WORDS[role][0]}"
        for role in (lacking, other)
        for least in [manifest.needs[role].min]
    ]
    other_fix = _WORDS[other][1]
    raise UnsuitableError(
        f"{manifest.id} needs {' or '.join(wanted)}, and this study has neither.",
        f"{_WORDS[lacking][1]} Or {other_fix[0].lower()}{other_fix[1:]}",
    )


def obstacle(
    manifest: Manifest, study: Study, roles: Roles, parameters: Mapping[str, Any] = {}
) -> str | None:
    """Why the runner would refuse the method with these parameters, if it would."""
    for item in manifest.parameters:
        if item.required and item.name not in parameters:
            return f"{manifest.id} has no default for {item.flag}."
    try:
        require(manifest, study, roles, manifest.settings(parameters))
    except InputError as error:
        return error.cause
    return None


def suitable(study: Study, settings: Mapping[str, Any]) -> list[Manifest]:
    """The methods that can run on this study with their default parameters."""
    roles = Resolver(study, settings, Messages(), (), also=ROLES, screen=True).roles
    return [one for one in installed().methods.values() if not obstacle(one, study, roles)]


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
