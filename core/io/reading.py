"""From files to a Study: open, recognise, read, join."""

import os
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import ids, join
from peaknorm.data.provenance import attach
from peaknorm.data.study import Source, Study
from peaknorm.errors import InputError
from peaknorm.io import added_rows, detection, folder, h5ad, missing_words, plain, w4m_names
from peaknorm.io.anndata_objects import restore_provenance
from peaknorm.io.cells.opening import open_file, source_of
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.io.cells.text import NotATableError
from peaknorm.io.formats import mwtab
from peaknorm.io.headings import W4M
from peaknorm.io.metadata_table import MetadataTable
from peaknorm.io.plain.layout import is_w4m
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.manifests.parameters import complete, read_options
from peaknorm.messages import Messages, counted, quoted

Place = str | os.PathLike[str]


def read(
    path: Place,
    *,
    samples: Place | None = None,
    features: Place | None = None,
    provenance: Place | None = None,
    scale: str | None = None,
    **options: Any,
) -> Study:
    """Read a folder of W4M tables, or a file of any supported format, recognised by content.

    `samples` and `features` are tables kept apart from it. The `options` decide what the content
    leaves open: file_format, layout, sheet, quantity, missing_word, too_high_word, decimal and
    encoding. What was detected is in the study's `notes` and `warnings`.
    """
    given = {"matrix": path, "sample": samples, "feature": features, "provenance": provenance}
    files = {part: _path(place) for part, place in given.items() if place or part == "matrix"}
    if os.path.isdir(files["matrix"]):  # noqa: PTH112 (pathlib raises on a name that is too long)
        files = folder.files_in(files.pop("matrix")) | files
    with closing(ReadContext(complete(options, read_options(), "Reading"))) as context:
        sources: list[Source] = []
        sheet, reader = _open(files, context, sources)
        first, w4m = len(context.messages.notes), is_w4m(sheet)
        table = detection.run(reader, sheet)
        if reader is not plain.READER:
            _require_values(table, sheet)
        if reader not in (plain.READER, h5ad.READER):
            table = added_rows.left_out(table, sheet)
        too_high = missing_words.take(table.values, context)
        if context.options["quantity"] and not context.chose_quantity:
            sheet.warn(f"{sheet.name} holds one quantity only, so --quantity was not used.")
        # AnnData's obs and var are the user's own tables, and keep their words.
        described = _described(table, context, rename=reader is not h5ad.READER)
        tables = join.assembled(table.values, *described, context.messages)
        missing_words.record_too_high(too_high, *tables[1:])
    study = Study.from_joined(tables, scale, context.messages)
    size = f"{counted(len(study.features), 'feature')} x {counted(len(study.samples), 'injection')}"
    title = "W4M" if w4m else reader.title
    context.messages.notes.insert(first, f"Read {sheet.name} as {title}: {size}.")
    context.messages.notes.insert(
        first + 1, f"Injections: {_ends(study.samples)}. Features: {_ends(study.features)}."
    )
    if isinstance(sheet, h5ad.H5adSheet) and not provenance:
        restore_provenance(study, sheet.record, sheet.layer)
    elif "provenance" in files:
        attach(study, files["provenance"], context.messages)
        sources.append(source_of(files["provenance"]))
    elif w4m and (files["matrix"].parent / folder.PROVENANCE).exists():
        sheet.note("The provenance.json beside it was not read. Give the folder, or --provenance.")
    study.sources = tuple(dict.fromkeys(sources))
    # Any guess of a reader may have decided the matrix.
    context.messages.mark_essential()
    context.messages.emit()
    return study


def _ends(table: pd.DataFrame) -> str:
    """The first and the last id, by which a user sees a table that was cut or turned wrongly."""
    names = table.index
    return quoted(names[0]) + (f" to {quoted(names[-1])}" if len(names) > 1 else "")


def _require_values(table: PeakTable, sheet: Sheet) -> None:
    if table.values.size and all(np.isnan(row).all() for row in table.values):
        raise InputError(
            f"{sheet.name} names features and injections, but holds no values for them.",
            "Give the file that has the intensities, or choose another --quantity.",
        )


def _path(place: object) -> Path:
    if not isinstance(place, str | os.PathLike) or not str(place) or "\0" in str(place):
        raise InputError(
            f"{quoted(place)} is not a path.", "Give one; peaknorm.Study takes DataFrames."
        )
    return Path(place)


def _open(
    files: dict[str, Path], context: ReadContext, sources: list[Source]
) -> tuple[Sheet, Reader]:
    """The matrix's sheet and its reader. The separate tables go into the context."""
    try:
        sheets, source = open_file(files["matrix"], context)
    except NotATableError:
        # A plugin may know a binary format.
        sheet, reader = detection.choose([Sheet(files["matrix"], context)], context)
        if reader is plain.READER:
            if not h5ad.is_hdf5(files["matrix"]):
                raise
            sheet, reader = h5ad.H5adSheet(files["matrix"], context), h5ad.READER
        sheets, source = [sheet], source_of(files["matrix"])
    else:
        sheet, reader = detection.choose(sheets, context)
    if not len(sheet) and sheet.title:
        raise InputError(f"{sheet.name} is empty.", "Choose another --sheet.")
    sources.append(source)
    rest = [other for other in sheets if other is not sheet]
    for kind in ("sample", "feature"):
        if kind in files:
            its_sheets, theirs = open_file(files[kind], context)
            if theirs.sha256 in [known.sha256 for known in sources[1:]] and len(its_sheets) == 1:
                raise InputError(
                    "The same file is given as the sample table and as the feature table.",
                    "Give --features another file, or leave it out.",
                )
            sources.append(theirs)
            if kind == "sample" and mwtab.recognises(its_sheets[0]):
                its_sheets = [mwtab.sample_sheet(its_sheets[0])]
            context.metadata_tables[kind] = MetadataTable(
                rest if theirs.sha256 == source.sha256 else its_sheets, kind
            )
            context.metadata_tables[kind].check_kind(sheet)
        elif own := [other for other in rest if other.title == W4M[kind] and len(other)]:
            context.metadata_tables[kind] = MetadataTable(own, kind)
    return sheet, reader


def _described(
    table: PeakTable, context: ReadContext, rename: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """All that is known about the samples and the features, in the order of the matrix."""
    messages = context.messages
    separate_samples = context.metadata_tables.get("sample")
    has_types = separate_samples is not None and separate_samples.gives("sampleType")
    if rename:
        # What the table overrules needs no word.
        w4m_names.name_samples(table.samples, Messages() if has_types else messages)
        w4m_names.name_features(table.features)
    tables = {"sample": table.samples, "feature": table.features}
    for kind, separate in context.metadata_tables.items():
        wanted = ids.as_text(tables[kind].index)
        given = join.matched(wanted, separate.frame(wanted), kind, messages, by_index=True)
        if kind == "sample" and w4m_names.is_stattarget(given):
            w4m_names.name_samples(given, messages)
        tables[kind] = w4m_names.merged(tables[kind], given, kind, messages)
        if kind == "sample":
            w4m_names.add_types_of_class(tables[kind], given, messages)
    return tables["sample"], tables["feature"]
