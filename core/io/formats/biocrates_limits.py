"""The limits of detection and quantification in a Biocrates export, which differ by plate."""

import re
from collections.abc import Sequence

import numpy as np

from peaknorm.io.cells.sheet import Sheet
from peaknorm.numerics import Floats, Mask

# As in "LOD (calc.) 1030423581/1 [µM]".
LIMIT = re.compile(r"(LOD|LLOQ|ULOQ)(?= |$)")
_PLATE = re.compile(r"(\d{6,20})(?:[-/](\d+))?")
_UNIT = re.compile(r"\[([^\[\]]*)\]")
# Beyond this, a column for each batch would be a table of its own.
_MOST_BATCHES = 500


def plates_of(text: str) -> list[str]:
    """The bar codes, each with its run. A sample has one for each of the kit's methods."""
    return sorted({f"{code}-{run}" if run else code for code, run in _PLATE.findall(text)})


def limits(
    sheet: Sheet,
    labelled: Sequence[tuple[str, int]],
    columns: Sequence[int],
    batches: Sequence[str],
    unit: str,
) -> dict[str, list[str]]:
    """The columns lod, lloq and uloq, or lod_BATCH and so on where batches differ.

    `unit` is that of the values, if known. A limit in another unit gets a name that says so,
    which keeps it from being compared with the values.
    """
    found = {}
    distinct = list(dict.fromkeys(batches))
    if not 0 < len(distinct) <= _MOST_BATCHES:
        distinct = [""]
    for kind in ("LOD", "LLOQ", "ULOQ"):
        rows = [(label, row) for label, row in labelled if label.startswith(kind)]
        if not rows:
            continue
        labels = [label for label, _ in rows]
        values = sheet.scan([row for _, row in rows], columns)[0]
        # A metabolite that is not measured on a plate has a zero there.
        values[values <= 0] = np.nan
        plates = [set(plates_of(label)) for label in labels]
        calculated = np.array(["calc" in label for label in labels])
        by_batch = {batch: _of_batch(batch, plates, calculated, values) for batch in distinct}
        first = by_batch[distinct[0]]
        if all(np.array_equal(first, own, equal_nan=True) for own in by_batch.values()):
            named = {kind.lower(): first}
        else:
            named = {f"{kind.lower()}_{batch}": own for batch, own in by_batch.items()}
        theirs = next((match[1] for label in labels if (match := _UNIT.search(label))), "")
        prefix = ""
        if unit and _spelling(theirs) != _spelling(unit):
            prefix = f"{theirs or 'concentration'} "
            sheet.note(f"The {kind} is not stated in the values' unit, so it is not used.")
        for name, bounds in named.items():
            if not np.isnan(bounds).all():
                found[prefix + name] = ["" if np.isnan(b) else f"{b:.12g}" for b in bounds]
    return found


def _of_batch(batch: str, plates: list[set[str]], calculated: Mask, values: Floats) -> Floats:
    """The limit that was calculated on the plate, or else that of the kit's procedure."""
    own = set(plates_of(batch))
    own |= {plate.partition("-")[0] for plate in own}
    applies = np.array([not own or not codes or bool(own & codes) for codes in plates])
    best, other = (
        np.fmax.reduce(values[applies & rows], axis=0, initial=np.nan)
        for rows in (calculated, ~calculated)
    )
    return np.where(np.isnan(best), other, best)


def _spelling(unit: str) -> str:
    # The micro sign comes in two forms, as u, or spoilt by a change of encoding.
    return re.sub(r"[^\x00-\x7f]+|\?", "u", unit).casefold().replace("mol/l", "m")
