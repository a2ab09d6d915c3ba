"""Say which words the matrix held in place of numbers, and record the cells that were too high."""

from collections import Counter

import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.data.notation import ABOVE_LIMIT
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import ReadContext
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats


def take(values: Floats, context: ReadContext) -> dict[int, list[int]]:
    """Print the count of each word. Returns, for each row, the columns that were too high."""
    missing, high, places = context.words.take(values)
    errors = Counter({word: n for word, n in missing.items() if notation.is_error(word)})
    if missing - errors:
        context.messages.note(f"Read as missing values: {_counts(missing - errors)}.")
    if errors:
        context.messages.warn(f"Spreadsheet errors were read as missing values: {_counts(errors)}.")
    if high:
        context.messages.warn(
            f"Values too high to measure were read as missing: {_counts(high)}. They are not "
            f"non-detects; the feature column {ABOVE_LIMIT} lists their injections."
        )
    elif context.read_too_high:
        raise InputError(
            "Some cells say that a value is too high, but this format's reader loses their place, "
            "so they would be mistaken for non-detects.",
            "Replace those words with numbers.",
        )
    return places


def _counts(words: Counter[str]) -> str:
    ranked = sorted(words, key=lambda word: (-words[word], word))
    return listed((f"{words[word]} x {quoted(word)}" for word in ranked), 20)


def record_too_high(
    places: dict[int, list[int]], samples: pd.DataFrame, features: pd.DataFrame
) -> None:
    """Add those injections to the ones that the feature table lists already."""
    if not places:
        return
    names = ids.as_text(samples.index)
    cells = features[ABOVE_LIMIT].tolist() if ABOVE_LIMIT in features else [None] * len(features)
    for row, columns in places.items():
        found = [names[column] for column in sorted(columns)]
        if awkward := [name for name in found if ";" in name]:
            raise InputError(
                f"The injection {quoted(awkward[0])} has a value above the limit, and cannot be "
                f"listed in {ABOVE_LIMIT} because its id has a semicolon.",
                "Rename it.",
            )
        cell = cells[row]
        earlier = cell.split(";") if isinstance(cell, str) else []
        cells[row] = ";".join(dict.fromkeys([*earlier, *found]))
    features[ABOVE_LIMIT] = pd.Series(cells, features.index, dtype=object)
