"""Merge studies: tell which kind of merge is meant, check that they fit, and record it."""

import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import assays, ids
from peaknorm.data.provenance import matrix_hash
from peaknorm.data.study import Study, aligned
from peaknorm.errors import InputError
from peaknorm.io.several import names_of
from peaknorm.manifests.parameters import command_options, complete
from peaknorm.merging import features, samples
from peaknorm.merging.batches import merge_batches, shared_share
from peaknorm.merging.features import Matching
from peaknorm.merging.modes import merge_assays
from peaknorm.messages import Messages, counted, listed, percent, prefixed, quoted
from peaknorm.version import __version__

MERGE = "merge"
# The shares of features and of study samples that tables have in common.
_MANY_FEATURES, _FEW_FEATURES = 0.3, 0.1
_MANY_SAMPLES, _FEW_SAMPLES = 0.5, 0.2
# No log2 of an intensity is above the first, and few tables of intensities stay below the second.
_HIGHEST_LOG, _PLAINLY_NO_LOG = 40, 10_000


def merge(
    studies: Study | Iterable[Study] | Mapping[str, Study], /, *more: Study, **options: Any
) -> Study:
    """Join the tables of several batches, or of several ion modes or assays, as one study.

    Give the studies one by one, as a list, or as a dict by the name of each batch or assay:

        both = peaknorm.merge({"pos": positive, "neg": negative})

    The options are those of `peaknorm merge`, with `_` for `-`. In the result, `tables` has what
    was `unmatched` or `ambiguous`, and the original `feature_ids` and `injection_ids`.
    """
    settings, said = complete(options, command_options(MERGE), MERGE), Messages()
    parts = _named(studies, more, settings)
    kind, matching = _kind(parts, settings, said)
    _check_scales(parts, kind, said)
    _check_histories(parts, kind, said)
    if kind == "assays":
        result, findings = merge_assays(parts, settings, said), {}
    else:
        matching = matching or features.match(parts, settings)
        result = merge_batches(parts, matching, settings, said)
        findings = {"match_by": matching.by, **matching.findings}
    size = result.matrix.shape
    said.note(
        f"The merged study has {counted(size[0], 'feature')} x {counted(size[1], 'injection')}."
    )
    said.mark_essential()
    said.emit()
    # What was said on reading belongs to the first step that follows the reading.
    result.messages = Messages()
    for name, part in parts.items():
        if not part.is_result:
            notes, warnings = (
                [prefixed(name, t) for t in ts] for ts in (part.notes, part.warnings)
            )
            result.messages.extend(Messages(notes, warnings))
    result.messages.extend(said)
    result.declared_scale = next(filter(None, (p.declared_scale for p in parts.values())), None)
    result.sources = tuple(dict.fromkeys(one for part in parts.values() for one in part.sources))
    result.is_result, result.model, result.resolved_roles = True, None, None
    findings |= {"kind": kind, "tables": list(parts)}
    result.provenance.append(_step(parts, result, settings, findings))
    return result


def _named(
    studies: Study | Iterable[Study] | Mapping[str, Study],
    more: Iterable[Study],
    settings: Mapping[str, Any],
) -> dict[str, Study]:
    if isinstance(studies, Mapping):
        given = [*studies.values(), *more]
    else:
        several = isinstance(studies, Iterable) and not isinstance(studies, str | pd.DataFrame)
        given = [*(studies if several else [studies]), *more]  # type: ignore[misc]
    parts = [aligned(study) for study in given]
    if len(parts) < 2:
        raise InputError(
            "Merging takes at least two studies.",
            "Give several, or a workbook with a sheet for each batch.",
        )
    names = ids.as_text(studies) if isinstance(studies, Mapping) else names_of(parts)
    names = [name.strip() for name in settings["names"] or names]
    if len(set(filter(None, names))) != len(parts) or len(names) != len(parts):
        raise InputError(
            f"The names {listed(map(quoted, names), 4)} do not fit {len(parts)} studies.",
            "Give --names once for each, with a name of its own.",
        )
    if scale := settings["scale"]:
        for name, part in zip(names, parts, strict=True):
            if part.declared_scale not in (None, scale):
                raise InputError(
                    f"{name} is recorded as {part.declared_scale}, and --scale says {scale}.",
                    "Bring the tables to one scale.",
                )
        parts = [part.derive(declared_scale=scale) for part in parts]
    return dict(zip(names, parts, strict=True))


def _kind(
    parts: Mapping[str, Study], settings: Mapping[str, Any], said: Messages
) -> tuple[str, Matching | None]:
    """Batches share features and not samples; assays share samples and not features."""
    of_batches = any(settings[name] for name in ("match_by", "mz_da", "rt_tolerance"))
    of_assays = settings["match_samples_by"] is not None
    kind = settings["kind"] or ("assays" if of_assays else "batches" if of_batches else None)
    if (kind == "assays" and of_batches) or (kind == "batches" and of_assays):
        raise InputError(
            "Options for batches and for assays are mixed.",
            "--match-by and the tolerances are for batches, and --match-samples-by for assays.",
        )
    if merged := [name for name, part in parts.items() if assays.names(part)]:
        if kind == "batches":
            raise InputError(
                f"{merged[0]} holds merged assays, so it cannot be merged as a batch.",
                "Merge the batches of each assay first, and then the assays.",
            )
        return "assays", None
    if kind:
        return kind, None
    shares = samples.shared_shares(parts, samples.keys_of(parts, None))
    matching, refusal = None, None
    try:
        matching = features.match(parts, settings)
    except InputError as error:
        refusal = error
    alike = shared_share(parts, matching) if matching else None
    tagged = {samples.ion_mode(part) for part in parts.values()} >= {"pos", "neg"}
    found = f"{percent(min(shares))} of their study samples"
    found += "" if alike is None else f" and {percent(alike)} of their features"
    if max(shares) <= _FEW_SAMPLES and not tagged and (alike is None or alike >= _MANY_FEATURES):
        if refusal:
            raise refusal
        said.note(f"The tables share {found}, so they are taken as batches.")
        return "batches", matching
    if min(shares) >= _MANY_SAMPLES and (tagged if alike is None else _differ(parts, settings)):
        said.note(f"The tables share {found}, so they are taken as assays.")
        return "assays", None
    raise InputError(
        f"The tables share {found}, so it is not clear how to merge them.",
        "Give --kind batches (other injections) or --kind assays (other features). If they are "
        "both, merge each assay's batches first.",
    )


def _differ(parts: Mapping[str, Study], settings: Mapping[str, Any]) -> bool:
    """Whether no two of the tables have many features in common."""
    named = list(parts.items())
    for place, one in enumerate(named):
        for other in named[:place]:
            pair = dict([other, one])
            with suppress(InputError):
                if shared_share(pair, features.match(pair, settings)) > _FEW_FEATURES:
                    return False
    return True


def _check_scales(parts: Mapping[str, Study], kind: str, said: Messages) -> None:
    if len({part.scale for part in parts.values()}) > 1:
        scales = listed((f"{name}: {part.scale}" for name, part in parts.items()), 4)
        raise InputError(
            f"The tables are on different scales ({scales}).",
            "Bring them to one scale. If all are logs already, declare that with --scale.",
        )
    tops = {name: np.nanmax(part.values, initial=0) for name, part in parts.items()}
    low, high = min(tops, key=tops.__getitem__), max(tops, key=tops.__getitem__)
    if tops[low] <= _HIGHEST_LOG and tops[high] >= _PLAINLY_NO_LOG:
        cause = (
            f"The values of {low} reach {tops[low]:.3g} and those of {high} {tops[high]:.3g}, as "
            "if only the first were logs or concentrations."
        )
        if kind == "batches":
            raise InputError(cause, "Bring the tables to one scale.")
        said.warn(f"{cause} Later steps take all assays to be on one scale.")


def _check_histories(parts: Mapping[str, Study], kind: str, said: Messages) -> None:
    done = {
        name: list(dict.fromkeys(s["method"] for s in part.provenance if s["method"] != MERGE))
        for name, part in parts.items()
    }
    steps = listed((f"{name}: {', '.join(own) or 'none'}" for name, own in done.items()), 3)
    differ = len({frozenset(own) for own in done.values()}) > 1
    if differ and kind == "batches":
        raise InputError(
            f"The tables went through different steps ({steps}).",
            "Merge the uncorrected tables, or take each through the same steps.",
        )
    if differ:
        said.warn(f"The assays went through different steps ({steps}).")
    elif kind == "batches" and any(done.values()):
        said.warn(
            f"Each table went through {listed(next(iter(done.values())))} on its own, so the "
            "batches may still differ in level. Correct the merged study for that."
        )
    elif kind == "batches":
        marked = [n for n, part in parts.items() if len(part.features.filter(regex="^status_").T)]
        if marked:
            said.warn(
                f"The status columns of {listed(marked)} show earlier steps, but no provenance "
                "came along. Check that all tables went through the same steps."
            )


def _step(
    parts: Mapping[str, Study], result: Study, settings: Mapping[str, Any], findings: dict[str, Any]
) -> dict[str, Any]:
    files = [file for part in parts.values() if not part.is_result for file in part.sources]
    return {
        "method": MERGE,
        "name": f"Merging of {findings['kind']}",
        "package": "peaknorm",
        "version": __version__,
        "parameters": dict(settings),
        "options": {},
        "roles": [],
        "seed": 0,
        "findings": findings,
        "input": {
            "scale": result.scale,
            "matrices_sha256": {name: matrix_hash(part.matrix) for name, part in parts.items()},
            "files": [{"name": f.path.name, "sha256": f.sha256} for f in dict.fromkeys(files)],
        },
        "output": {
            "scale": result.scale,
            "matrix_sha256": matrix_hash(result.matrix),
            "tables": list(result.tables),
            "blank_mismatch": {"level": 1.0, "values": 1.0},
        },
        "notes": result.notes,
        "warnings": result.warnings,
        "citations": [],
        "environment": {
            "peaknorm": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
            "pandas": pd.__version__,
        },
    }
