"""A Skyline report: a row for each transition and replicate, or pivoted by replicate."""

import re

import numpy as np
import pandas as pd

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, column_of, metadata, wide
from peaknorm.messages import quoted
from peaknorm.numerics import Ints

_MOLECULE = ("moleculename", "molecule", "peptidemodifiedsequence", "peptidesequence", "peptide")
_REPLICATE = ("replicatename", "replicate", "filename")
# What tells one precursor of a molecule from another, and one transition from another.
_PRECURSOR = (
    *("moleculelistname", "moleculelist", "proteinname", "protein", "precursoradduct"),
    *("isotopelabeltype", "precursormz", "precursorcharge", "explicitretentiontime"),
)
_TRANSITION = ("fragmention", "productmz", "productadduct", "productcharge", "isotopedistindex")
_QUANTITIES = (
    *("Area", "Total Area", "Total Area Fragment", "Total Area MS1"),
    *("Height", "Max Height", "Normalized Area"),
)
_ABOUT = {
    "sampletype": "sampleType",
    "batchname": "batch",
    "acquiredtime": "acquisitionTime",
    "filename": "fileName",
}
_RESULTS = ("background", "peakrank", "fwhm", "masserrorppm", "starttime", "endtime", "truncated")
# Reports in the invariant language have no spaces within a quantity's name.
_PIVOTED = re.compile(
    f"(?P<replicate>.+?) (?P<quantity>{'|'.join(_QUANTITIES).replace(' ', ' ?')})", re.IGNORECASE
)
# Headed like a replicate's column: summaries over the replicates, and areas of other things.
_NO_REPLICATE = re.compile(
    "(Mean|Stdev|Cv) (Area|Total Area|Max Height)"
    "|(.+ )?(Total Ion Current|Explicit Global Standard|Precursor Normalized) Area"
)
_LABELS = {"light", "medium", "heavy"}


def _top(sheet: Sheet) -> int | None:
    for index, keys in enumerate(sheet.head_keys):
        if set(keys) & set(_MOLECULE):
            long = set(keys) & set(_REPLICATE) and set(keys) & set(map(key, _QUANTITIES))
            if long or (set(keys) & {*_PRECURSOR, "moleculename"} and _pivoted(sheet.head[index])):
                return index
    return None


def _pivoted(header: list[str]) -> dict[str, dict[int, str]]:
    """The columns `REPLICATE QUANTITY`, by quantity."""
    found: dict[str, dict[int, str]] = {name: {} for name in _QUANTITIES}
    spelled = {key(name): name for name in _QUANTITIES}
    for column, name in enumerate(header):
        match = None if key(name) in spelled else _PIVOTED.fullmatch(name)
        if match and not _NO_REPLICATE.fullmatch(name):
            found[spelled[key(match["quantity"])]][column] = match["replicate"].strip()
    return {name: columns for name, columns in found.items() if columns}


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no molecules with areas.", "Check --file-format.")
    header, keys = sheet.head[top], sheet.head_keys[top]
    molecule = column_of(sheet, top, *_MOLECULE) or 0
    replicate = column_of(sheet, top, *_REPLICATE)
    offered = [name for name in _QUANTITIES if key(name) in keys]
    if replicate is None or not offered:
        found = _pivoted(header)
        injections = found[sheet.choose(list(found))]
        if set(injections.values()) <= _LABELS:
            raise InputError(
                f"{sheet.name} has a column for each isotope label, not for each replicate.",
                "Export it without Pivot Isotope Label, and with Isotope Label Type.",
            )
        if {"light", "heavy"} <= {word for name in injections.values() for word in name.split()}:
            sheet.warn(
                f"If {sheet.name} was pivoted by isotope label, the light and heavy columns of "
                "one replicate were taken as two injections. Export it without that pivot."
            )
        own = tuple(f"{name} " for name in injections.values())
        annotations = [i for i, name in enumerate(header) if not name.startswith(own)]
        return wide(sheet, top, injections, annotations, molecule)
    quantity = sheet.choose(offered)
    parts = _PRECURSOR + (_TRANSITION if quantity in ("Area", "Height") else ())
    identity = [molecule, *(keys.index(name) for name in parts if name in keys)]
    return _long(sheet, top, identity, replicate, keys.index(key(quantity)))


def _coded(*columns: list[str]) -> tuple[Ints, Ints]:
    """A number for each distinct combination, in order of appearance, and its first row."""
    seen: dict[tuple[str, ...], int] = {}
    codes = [seen.setdefault(cells, len(seen)) for cells in zip(*columns, strict=True)]
    return np.array(codes, dtype=np.int64), np.unique(codes, return_index=True)[1]


def _long(sheet: Sheet, top: int, identity: list[int], replicate: int, quantity: int) -> PeakTable:
    header, rows = sheet.head[top], range(top + 1, len(sheet))
    texts = sheet.columns(rows, range(sheet.width))
    feature, feature_rows = _coded(*(texts[column] for column in identity))
    sample, sample_rows = _coded(texts[replicate])
    limits.check(sheet.name, "cells", len(feature_rows) * len(sample_rows), limits.MAX_CELLS)
    cells = sheet.numbers(rows, [quantity])[:, 0]
    found = ~np.isnan(cells)
    values = np.full((len(feature_rows), len(sample_rows)), np.nan)
    values[feature[found], sample[found]] = cells[found]
    if len(clashes := np.flatnonzero(found & (values[feature, sample] != cells))):
        row = clashes[0]
        raise InputError(
            f"{sheet.name} has several values for {quoted(texts[identity[0]][row], 30)} in "
            f"{quoted(texts[replicate][row], 30)}.",
            "Add Precursor Mz, Product Mz and Fragment Ion to the report, or give Total Area.",
        )

    features, samples = [], []
    for column, name in enumerate(header):
        own, results = np.array(texts[column], dtype=object), (*_RESULTS, *map(key, _QUANTITIES))
        if key(name) == "retentiontime" or key(name) == "bestretentiontime":
            medians = pd.Series(sheet.scan(rows, [column])[0][:, 0]).groupby(feature).median()
            features.append(("rt", ["" if np.isnan(rt) else f"{rt:.6g}" for rt in medians]))
        elif column == replicate or key(name) in results:
            continue
        elif key(name) not in _ABOUT and (own == own[feature_rows][feature]).all():
            features.append((name, own[feature_rows].tolist()))
        elif (own == own[sample_rows][sample]).all():
            samples.append((_ABOUT.get(key(name), name), own[sample_rows].tolist()))
    labels = [[texts[column][row] for column in identity] for row in feature_rows]
    return PeakTable(
        values,
        metadata(sheet, [texts[replicate][row] for row in sample_rows], samples),
        metadata(sheet, _feature_ids(labels), features),
    )


def _feature_ids(labels: list[list[str]]) -> list[str]:
    """The molecule's name, followed by whatever differs among its transitions."""
    groups: dict[str, list[list[str]]] = {}
    for label in labels:
        groups.setdefault(label[0], []).append(label)
    differing = {
        name: [i for i, cells in enumerate(zip(*group, strict=True)) if len(set(cells)) > 1]
        for name, group in groups.items()
    }
    return ids.as_text(" ".join(label[i] for i in (0, *differing[label[0]])) for label in labels)


READER = Reader("skyline", "Skyline", lambda sheet: _top(sheet) is not None, read)
