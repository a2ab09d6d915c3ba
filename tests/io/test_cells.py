"""A sheet's cells and numbers, against splitting the text and reading one cell at a time."""

import random
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from peaknorm.data import notation
from peaknorm.io import headings
from peaknorm.io.cells import lines
from peaknorm.io.cells.sheet import ReadContext, Sheet

NUMBERS = [
    "1",
    "0",
    "-0",
    "12.5",
    "-3e-2",
    "1E5",
    "7.",
    ".5",
    "+4",
    "0.1234567890123456789",
    "1e999",
]
OTHERS = ["", "NA", "N", "NxA", "NAN", "NA1", "-", "--", "-e5", "-.5", "1e", "5%", "1 ", " 2", "µg"]


def table(generator, separator):
    width, rows = generator.choice([1, 2, 7, 300]), []
    for _ in range(generator.randint(1, 30)):
        cells = generator.choices(NUMBERS + OTHERS * generator.randint(0, 1), k=width)
        cells[0] = generator.choices([cells[0], "x" * 511, "é" * 300], [40, 1, 1])[0]
        rows.append(generator.choices([cells, cells[: width // 2], [" ", ""], []], [9, 1, 1, 1])[0])
    return [separator.join(cells) for cells in rows]


@pytest.mark.parametrize("seed", range(60))
def test_any_grid_in_any_pieces(monkeypatch, seed):
    generator = random.Random(seed)
    monkeypatch.setattr(
        "peaknorm.io.cells.sheet._BLOCK_BYTES", generator.choice([50, 5000, 1 << 20])
    )
    monkeypatch.setattr(lines, "_MEMORY_BYTES", generator.choice([100, 1 << 20]))
    separator = generator.choice("\t,;")
    texts = [*table(generator, separator), "last"]
    with closing(ReadContext({"decimal": "point"})) as context:
        sheet, cut = Sheet(Path("table"), context, separator), generator.randrange(len(texts))
        sheet.add_lines("".join(line + "\n" for line in texts[:cut]).encode())
        sheet.add_lines(("\n".join(texts[cut:]) + "\n" * (seed % 2)).encode())

        split = enumerate(([cell.strip() for cell in line.split(separator)] for line in texts), 1)
        kept = {number: cells for number, cells in split if any(cells)}
        assert dict(zip(sheet.line_numbers, sheet.cell_counts, strict=True)) == {
            number: len(cells) for number, cells in kept.items()
        }
        grid = np.array([cells + [""] * (sheet.width - len(cells)) for cells in kept.values()])
        some = generator.sample(range(len(grid)), 1 + len(grid) // 2)
        for rows in (range(len(grid)), some):
            for columns in ([0], range(sheet.width), [sheet.width - 1, sheet.width // 3]):
                cells = grid[np.ix_(rows, columns)]
                assert sheet.columns(rows, columns) == cells.T.tolist()
                meant = [notation.interpreted(cell, "point") for cell in cells.ravel().tolist()]
                found = np.stack(sheet.scan(rows, columns), axis=-1).reshape(-1, 2)
                np.testing.assert_array_equal(found, meant)


@pytest.mark.parametrize("mark", ["point", "comma"])
@pytest.mark.parametrize(
    "cell",
    [*NUMBERS, *OTHERS, "1,5", "7,", "1.234,5", "inf", "nan(1)", "1\r2", "1\t2", '"1"', "\ufeff1"],
)
def test_one_odd_cell_among_clean_numbers(cell, mark):
    with closing(ReadContext({"decimal": mark})) as context:
        sheet = Sheet(Path("table"), context)
        sheet.add_rows([["a", cell, "2"], [], ["b", "3", ""]])
        values, kinds = sheet.scan([0, 1], [1, 2])
        assert sheet.row(0) == ["a", cell.strip(), "2"]
        assert list(sheet.line_numbers) == [1, 3]
    np.testing.assert_equal((values[0, 0], kinds[0, 0]), notation.interpreted(cell, mark))
    np.testing.assert_array_equal(values.ravel()[1:], [2, 3, np.nan])


def test_a_digit_marks_an_injection_unless_it_belongs_to_a_word():
    annotations = ["log2 fold change", "Log10 fold change", "MS2 score", "MS1 score"]
    assert all(headings.annotates(name, "feature") for name in annotations)
    injections = ["score 2", "Mass3", "log2 score 1"]
    assert not any(headings.annotates(name, "feature") for name in injections)
