"""Old .xls workbooks. files/small.xls was written with xlwt, and holds the cells of VALUES."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

from peaknorm import InputError
from peaknorm.io.cells import compound_file

BOOK = (Path(__file__).parent / "files" / "small.xls").read_bytes()
STREAM = compound_file.stream_named(BOOK, "workbook")
VALUES = [[1234.5, 20, np.nan], [0.1 + 0.2, np.nan, 7], [1, 2, np.nan]]
END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def number(row, column):
    return record(0x203, struct.pack("<HHHd", row, column, 0, 1))


def made(*sheets, texts=b""):
    """A workbook of those records, each item of `sheets` being one sheet's."""
    begin = [record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16)]
    bodies = [begin[1] + cells + record(0x0A) for cells in sheets]
    place, head = len(begin[0]) + 13 * len(sheets) + len(texts) + 4, begin[0]
    for index, body in enumerate(bodies):
        head += record(0x85, struct.pack("<IHBBB", place, 0, 1, 0, ord("a") + index))
        place += len(body)
    return compound_file.holding(head + texts + record(0x0A) + b"".join(bodies))


def in_small_sectors(stream):
    """As LibreOffice saves a short workbook: header, table, directory, small table, stream."""

    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    def entry(name, kind, start):
        return struct.pack("<64s2xB49xIQ", name.encode("utf-16-le"), kind, start, len(stream))

    header = BOOK[:44] + struct.pack("<9I", 1, 1, 0, 4096, 2, 1, END, 0, 0)
    return b"".join(
        [
            header.ljust(512, b"\xff"),
            sector(0xFFFFFFFD, END, END, *range(4, 4 + len(stream) // 512), END),
            (entry("Root Entry", 5, 3) + entry("Workbook", 2, 0)).ljust(512, b"\0"),
            sector(*range(1, 1 + len(stream) // 64), END),
            stream.ljust(512 * (len(stream) // 512 + 1), b"\0"),
        ]
    )


@pytest.mark.parametrize(
    "content",
    [BOOK, gzip.compress(BOOK), in_small_sectors(STREAM.rstrip(b"\0") + b"\0\0\0")],
    ids=["plain", "gzip", "small sectors"],
)
def test_cells_are_read_as_in_xlsx(load, content):
    study = load(content)
    np.testing.assert_array_equal(study.values, VALUES)
    assert list(study.features.index) == ["alanine", "β-alanine", "serine"]
    assert study.features.loc["β-alanine", "aboveLimit"] == "S1"
    assert any("1 cell with an error" in warning for warning in study.warnings)


def test_a_text_may_run_on_in_another_record_and_another_width(load):
    texts = record(0xFC, struct.pack("<IIHB", 2, 2, 4, 0) + b"QC")
    texts += record(0x3C, b"\1" + "β1".encode("utf-16-le") + struct.pack("<HB", 2, 0) + b"f1")
    cells = [record(0xFD, struct.pack("<HHHI", *cell)) for cell in ((0, 1, 0, 0), (1, 0, 0, 1))]
    study = load(made(b"".join(cells) + number(1, 1), texts=texts))
    assert study.matrix.to_dict() == {"QCβ1": {"f1": 1}}


LONG_TEXT = record(0xFC, struct.pack("<IIHB", 1, 1, 8000, 0) + b"x" * 8000)
REFUSED = {
    "far cells": (made(*[number(0, 0) + number(65535, 255)] * 3), "limit of 40,000,000 cells"),
    "beyond the last column": (made(number(0, 0) + number(65535, 65535)), "damaged"),
    "texts it lacks": (made(number(0, 0), texts=record(0xFC, b"\xff" * 8)), "damaged"),
    "one text everywhere": (made(record(0xFD, bytes(10)) * 3000, texts=LONG_TEXT), "100-fold"),
    "password": (made(number(0, 0), texts=record(0x2F, bytes(6))), "has a password"),
    "cut short": (BOOK[:2000], "damaged"),
    "circle": (BOOK.replace(struct.pack("<3I", 1, 2, 3), struct.pack("<3I", 1, 2, 0)), "damaged"),
    "another program's": (BOOK.replace(b"W\0o\0r\0k\0", b"C\0o\0o\0k\0"), "not an .xls"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_before_memory_is_taken(load, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        load(content)


def test_the_declared_size_is_not_believed(load):
    start = STREAM.index(struct.pack("<HH", 0x200, 14)) + 4
    stream = STREAM[:start] + struct.pack("<IIHH", 0, FREE, 0, 65535) + STREAM[start + 12 :]
    np.testing.assert_array_equal(load(compound_file.holding(stream)).values, VALUES)
