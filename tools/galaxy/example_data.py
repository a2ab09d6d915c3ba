"""The files that the tools' tests read, from the bundled study."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import resources
from itertools import compress

from peaknorm.tools.galaxy.form import TABLES


@cache
def rows(table: str) -> list[list[str]]:
    return [line.split("\t") for line in _bundled(table).splitlines()]


def header(kind: str) -> list[str]:
    return rows(TABLES[kind])[0]


def files() -> dict[str, str]:
    own = resources.files("peaknorm.tools.galaxy")
    return {
        **{f"{table}.tsv": _bundled(table) for table in ("dataMatrix", *TABLES.values())},
        "samples-in-rows.csv": _joined(zip(*rows("dataMatrix"), strict=True), ","),
        "first-batch.tsv": _joined(_batches(first=True), "\t"),
        "later-batches.csv": _joined(zip(*_batches(first=False), strict=True), ","),
        "sample-list.tsv": _joined(_sample_list(), "\t"),
        "corrected.tsv": _joined(_corrected(), "\t"),
        # Fitted once by pqn and kept, as a user's model would be.
        "model.json": own.joinpath("model.json").read_text("utf-8"),
        "recipe.yaml": own.joinpath("recipes/pools.yaml").read_text("utf-8"),
    }


def _batches(first: bool) -> list[list[str]]:
    """The matrix of the first batch, or that of the others."""
    names, *injections = rows("sampleMetadata")
    batches = [row[names.index("batch")] for row in injections]
    wanted = [True, *((batch == batches[0]) == first for batch in batches)]
    return [list(compress(row, wanted)) for row in rows("dataMatrix")]


def _sample_list() -> Iterator[list[str]]:
    """The specimens, before any was injected."""
    names, *injections = rows("sampleMetadata")
    columns = [names.index(name) for name in ("specimen", "class", "age")]
    yield [names[column] for column in columns]
    specimens = {tuple(row[c] for c in columns) for row in injections if "sample" in row}
    yield from map(list, sorted(specimens))


def _corrected() -> Iterator[list[str]]:
    """Another tool's result: every injection scaled to a sum of a million."""
    names, *features = rows("dataMatrix")
    _, *columns = zip(*features, strict=True)
    sums = [math.fsum(float(cell) for cell in column if cell != "NA") for column in columns]
    yield names
    for name, *cells in features:
        pairs = zip(cells, sums, strict=True)
        yield [name, *(c if c == "NA" else f"{1e6 * float(c) / total:.5g}" for c, total in pairs)]


def _bundled(table: str) -> str:
    return resources.files("peaknorm").joinpath(f"example/{table}.tsv").read_text("utf-8")


def _joined(table: Iterable[Iterable[str]], mark: str) -> str:
    return "".join(mark.join(row) + "\n" for row in table)
