"""Columns of numbers that have no known heading, and yet are not measurements."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np

from peaknorm.data import ids
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain.layout import are_codes, is_w4m
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Mask

_ROWS, _COLUMNS = 2000, 50


def find(
    sheet: Sheet,
    names: Sequence[str],
    values: Floats,
    numeric: Mask,
    known: Mask,
    kind: str,
    second: bool,
) -> Mask:
    """`known` columns are listed in a separate table. `second`: the first follows the ids."""
    annotation = np.zeros(len(names), dtype=bool)
    if is_w4m(sheet) or np.count_nonzero(numeric) < 2 or not len(values):
        return annotation
    if known.any():
        return _unlisted(sheet, names, numeric, known, kind)
    if kind == "sample":
        return _unlike_samples(sheet, names, values, numeric)
    if second and numeric[0] and are_codes(values[:, 0]) and not are_codes(values[:, 1:5]):
        annotation[0] = True
        sheet.warn(
            f"The column {quoted(names[0])} holds a few whole numbers, and was taken as the "
            "class, as in MetaboAnalyst. If it is a feature, list the features with --features."
        )
    return annotation


def _unlisted(sheet: Sheet, names: Sequence[str], numeric: Mask, known: Mask, kind: str) -> Mask:
    """A column that could be a forgotten or misspelt id stays, so that the join refuses it."""
    annotation = numeric & ~known
    if not annotation.any():
        return annotation
    places = np.flatnonzero(known).tolist()
    shapes = {headings.shape(names[place]) for place in places}
    theirs = sheet.context.metadata_tables[kind].names(names)
    spare = set(theirs) - ids.among(theirs, names)
    for place in np.flatnonzero(annotation).tolist():
        name = names[place]
        annotation[place] = not (
            places[0] < place < places[-1]
            or headings.shape(name) in shapes
            or (kind == "sample" and headings.names_an_injection(name))
            or (spare and ids.resembles(name, spare))
        )
    if annotation.any():
        sheet.warn(
            f"Columns that the {kind} table does not list were kept as metadata: "
            f"{listed(compress(names, annotation), 20)}. "
            f"If they are {kind}s, add them to that table."
        )
    return annotation


def _unlike_samples(sheet: Sheet, names: Sequence[str], values: Floats, numeric: Mask) -> Mask:
    """At the edges of the table, columns that are neither named nor filled like the others."""
    annotation = np.zeros(len(names), dtype=bool)
    places = np.flatnonzero(numeric).tolist()
    shapes = Counter(headings.shape(names[place]) for place in places)
    usual = [
        place
        for place in places
        if re.search(r"\d", names[place])
        or shapes[headings.shape(names[place])] > 1
        or headings.names_an_injection(names[place])
    ]
    if 2 * len(usual) < len(places):
        return annotation
    some = values[:: max(1, len(values) // _ROWS)]
    peers = np.nan_to_num(some[:, usual[:: max(1, len(usual) // _COLUMNS)]])
    profile = peers.mean(axis=1)
    typical = np.median([_agreement(peer, profile) for peer in peers.T])
    for place in (place for place in places if not usual[0] <= place <= usual[-1]):
        name, agreement = quoted(names[place]), _agreement(some[:, place], profile)
        if np.isnan(some[:, place]).all() or (len(some) >= 10 and agreement > 0.7):
            continue
        counter = len(values) > 3 and bool((np.diff(values[:, place]) == 1).all())
        annotation[place] = counter or (len(some) >= 10 and typical > 0.7 and agreement < 0.4)
        taken = "an annotation" if annotation[place] else "an injection"
        sheet.warn(
            f"The column {name} is unlike the others, and was taken as {taken}. "
            "To decide, list the injections with --samples."
        )
    return annotation


def _agreement(column: Floats, profile: Floats) -> float:
    """The correlation of their logs: what is abundant in one injection is so in any other."""
    both = (column > 0) & (profile > 0)
    if both.sum() < 3:
        return 0.0
    x, y = (np.log(side[both]) - np.log(side[both]).mean() for side in (column, profile))
    return float(x @ y / (np.linalg.norm(x) * np.linalg.norm(y) or 1.0))
