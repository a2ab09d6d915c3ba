"""Columns of numbers that a separate table leaves out, or that hold MetaboAnalyst's class."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from peaknorm.data import ids
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain.layout import are_codes
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Mask


def coded_class(sheet: Sheet, names: Sequence[str], values: Floats) -> Mask:
    """Marks the first column, which follows the ids, if it numbers the groups."""
    annotation = np.zeros(len(names), dtype=bool)
    if are_codes(values[:, 0]) and not are_codes(values[:, 1:5]):
        annotation[0] = True
        sheet.warn(
            f"The column {quoted(names[0])} holds a few whole numbers, and was taken as the "
            "class, as in MetaboAnalyst. If it is a feature, list the features with --features."
        )
    return annotation


def unlisted(sheet: Sheet, names: Sequence[str], known: Mask, kind: str) -> Mask:
    """A column that could be a forgotten or misspelt id stays, so that the join refuses it."""
    annotation = ~known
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
