"""From a Study to files, whole or not at all."""

import json
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm.data import ids, provenance
from peaknorm.data.study import Study, aligned
from peaknorm.errors import InputError
from peaknorm.io.anndata_objects import anndata_library
from peaknorm.io.folder import H5AD, METABOANALYST, PROVENANCE, WORKBOOK
from peaknorm.io.headings import W4M
from peaknorm.io.writers import atomic, metaboanalyst, names
from peaknorm.io.writers.delimited import write_tsv
from peaknorm.manifests.parameters import complete, write_options
from peaknorm.messages import Messages, listed, quoted

_STEMS = {"matrix": W4M["matrix"], "samples": W4M["sample"], "features": W4M["feature"]}


def check_destination(
    study: Study,
    folder: Path | None,
    *,
    paths: Mapping[str, Path] = {},
    extra: Iterable[str | Path] = (),
    protect: Iterable[Path] = (),
    **options: Any,
) -> None:
    """Refuse now what `write` would refuse after the work is done."""
    form = complete(options, write_options(), "Writing")["output_format"]
    places = [*_places(study, folder, paths, form).values(), *_extra_places(folder, extra).values()]
    atomic.check_paths(places, [*(source.path for source in study.sources), *protect])
    if form == "xlsx":
        from peaknorm.io.writers.xlsx import check_size

        check_size(study.matrix, "The matrix")
    elif form == "h5ad":
        anndata_library()


def write(
    study: Study,
    folder: Path | None,
    *,
    paths: Mapping[str, Path] = {},
    extra: Mapping[Any, bytes] = {},
    protect: Iterable[Path] = (),
    **options: Any,
) -> Messages:
    """Write the tables and the provenance, and never over a source or a file in `protect`.

    `paths` moves "matrix", "samples", "features", "provenance" or an extra table; with no folder,
    only those are written. In `extra`, a str is a name in the folder and a Path is any place.
    """
    settings = complete(options, write_options(), "Writing")
    messages, protect = Messages(), list(protect)
    study, form = aligned(study), settings["output_format"]
    check_destination(study, folder, paths=paths, extra=extra, protect=protect, **options)
    if settings["safe_names"]:
        study = names.made_safe(study, messages)
    elif form == "w4m":
        names.warn_of_unsafe(study, messages)
    files = {
        place: _content(study, part, form, messages)
        for part, place in _places(study, folder, paths, form).items()
    }
    files |= {place: extra[name] for name, place in _extra_places(folder, extra).items()}
    stale = [path.name for path in _earlier_files(folder) if path not in files] if folder else []
    atomic.write_files(files, [*(source.path for source in study.sources), *protect])
    if stale:
        messages.warn(f"Files of an earlier run are still in the folder: {listed(stale, 10)}.")
    return messages


def _places(
    study: Study, folder: Path | None, paths: Mapping[str, Path], form: str
) -> dict[str, Path]:
    for name in study.tables:
        if name in (*_STEMS, "provenance") or not name.replace("-", "_").isidentifier():
            raise InputError(f"An extra table cannot be named {quoted(name)}.", "Rename it.")
    suffix = ".parquet" if form == "parquet" else ".tsv"
    stems = _STEMS | {name: name for name in study.tables}
    files = {part: stem + suffix for part, stem in stems.items()}
    if form == "xlsx":
        files = {"matrix": WORKBOOK}
    elif form == "h5ad":
        files = {"matrix": H5AD} | {name: files[name] for name in study.tables}
    elif form == "metaboanalyst":
        files["matrix"] = METABOANALYST
    files["provenance"] = PROVENANCE
    places = {part: Path(folder, name) for part, name in files.items()} if folder else {}
    return places | {part: Path(path) for part, path in paths.items()}


def _extra_places(folder: Path | None, extra: Iterable[str | Path]) -> dict[str | Path, Path]:
    return {
        name: name if isinstance(name, Path) else Path(folder or "", name)
        for name in extra
        if folder or isinstance(name, Path)
    }


def _content(study: Study, part: str, form: str, messages: Messages) -> atomic.Content:
    tables = {"matrix": study.matrix, "samples": study.samples, "features": study.features}
    tables |= study.tables
    if part == "provenance":
        return provenance.to_json(study).encode()
    if part not in tables:
        # A workflow engine expects every output that it named.
        messages.note(f"This run made no table {quoted(part)}, so its file has no rows.")
        tables[part] = pd.DataFrame()
    if part == "matrix" and form == "xlsx":
        from peaknorm.io.writers.xlsx import write_workbook

        sheets = {_STEMS[name]: tables.pop(name).rename_axis(None) for name in _STEMS}
        return partial(write_workbook, sheets | tables)
    if part == "matrix" and form == "h5ad":
        from peaknorm.io.writers.h5ad import write_h5ad

        return partial(write_h5ad, study)
    if part == "matrix" and form == "metaboanalyst":
        return partial(metaboanalyst.write_csv, study, metaboanalyst.class_labels(study, messages))
    corner = _STEMS.get(part) or ids.as_text([tables[part].index.name or part])[0]
    if form == "parquet":
        from peaknorm.io.writers.parquet import write_parquet

        return partial(write_parquet, tables[part], corner)
    return partial(write_tsv, tables[part], corner)


def _earlier_files(folder: Path) -> list[Path]:
    """What an earlier run wrote here, going by its provenance."""
    stems = list(_STEMS.values())
    try:
        steps = json.loads(Path(folder, PROVENANCE).read_bytes())["steps"]
        stems += [str(name) for step in steps for name in step.get("output", {}).get("tables", [])]
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    known = {stem + suffix for stem in stems for suffix in (".tsv", ".parquet")}
    known |= {WORKBOOK, H5AD, METABOANALYST, "report.html", "report.pdf", "recipe.yaml"}
    known |= {"verdict.json", "feature_quality.tsv", "injection_quality.tsv"}
    found = [path for path in Path(folder).glob("*") if path.name in known]
    return sorted([*found, *Path(folder).glob("figures/*.svg")])
