"""A file as people save it gives what a clean one gives, or a message that names the cause."""

import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from io_samples import EXPORTS, MATRIX, SAMPLES, VALUES, cells, workbook

import peaknorm
from peaknorm import InputError
from peaknorm.io.cells import limits, lines, text


def each_cell(change, separator="\t"):
    return lambda content: "".join(
        separator.join(map(change, line.split("\t"))) + "\n" for line in content.splitlines()
    )


def continental(cell):
    return cell.replace("1234.5", "1.234,5") if cell == "1234.5" else cell.replace(".", ",")


WAYS = {
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16 with no bom": lambda t: t.encode("utf-16-be"),
    "utf-32": lambda t: t.encode("utf-32"),
    "cp1252": lambda t: t.encode("cp1252"),
    "cr": lambda t: t.replace("\n", "\r"),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "no last line end": lambda t: t[:-1],
    "ctrl-z": lambda t: t + "\x1a",
    "gzip": lambda t: gzip.compress(t.encode()),
    "commas": each_cell(str, ","),
    "spaces and quotes": each_cell(lambda c: f'"{c}"', " "),
    "semicolons and decimal commas": each_cell(continental, ";"),
    "quoted decimal commas": each_cell(lambda c: f'"{continental(c)}"', ","),
    "declared separator": lambda t: "sep=|\n" + t.replace("\t", "|"),
    "padded": each_cell(lambda c: f" {c}\xa0"),
    "padded and quoted": each_cell(lambda c: f'"{c}" ', ", "),
    "empty rows": lambda t: t.replace("\n", "\n\t\t\n  \n"),
    "trailing separator": lambda t: t.replace("\n", "\t\n"),
    "margin": lambda t: "\n\t" + t.replace("\n", "\n\t"),
    "title": lambda t: "Plasma study, 2024\n\nOperator\tAB\n" + t,
    "code fence": lambda t: f"```tsv\n{t}```\n",
    "no corner, as R writes": lambda t: t.split("\t", 1)[1],
    "empty corner": lambda t: "\t" + t.split("\t", 1)[1],
    "workbook": lambda t: workbook(Notes=[["see", "next"]], Table=[["Title"], [], *cells(t)]),
    "workbook of text": lambda t: workbook(Table=[row.split("\t") for row in t.splitlines()]),
}


@pytest.mark.parametrize("way", WAYS)
def test_same_result(load, way):
    study = load(WAYS[way](MATRIX), WAYS[way](SAMPLES))
    np.testing.assert_array_equal(study.values, VALUES)
    assert list(study.features.index) == ["alanine", "5'-AMP"]
    assert study.features.shape[1] == 0
    assert study.samples.to_dict("index") == {
        "QC1": {"sampleType": "pool", "injectionOrder": "2", "batch": "B1", "age": None},
        "µ-2": {
            "sampleType": "sample",
            "injectionOrder": "1",
            "batch": "B1",
            "age": "41.5" if way == "workbook" else "41.50",
        },
        "S3": {"sampleType": "sample", "injectionOrder": "3", "batch": "B2", "age": "7"},
    }
    assert bool(study.warnings) == (way == "cp1252")


# An export has no corner to leave out, and its titles have spaces.
@pytest.mark.parametrize("way", [way for way in WAYS if not re.search("corner|spaces", way)])
@pytest.mark.parametrize("name", ["sciex", "targetlynx", "masshunter-flat"])
def test_same_result_from_a_long_table(load, name, way):
    study = load(WAYS[way](EXPORTS[name][1].replace(",", "\t")))
    np.testing.assert_array_equal(study.values, VALUES)
    assert list(study.samples.index) == ["a", "b", "c"]


@pytest.mark.parametrize("chunk", [23, 64, 101])
def test_chunks_and_blocks_may_end_anywhere(load, monkeypatch, chunk):
    monkeypatch.setattr(text, "_CHUNK", chunk)
    monkeypatch.setattr("peaknorm.io.cells.sheet._BLOCK_BYTES", chunk)
    monkeypatch.setattr(lines, "_MEMORY_BYTES", chunk)
    rows = [f'"é,\r\n{n}",{n}.5,-{n}' for n in range(40)]
    study = load("\r\n".join(["feature,a,b", *rows]))
    assert list(study.features.index) == [f"é,\n{n}" for n in range(40)]
    assert study.values.tolist() == [[n + 0.5, -n] for n in range(40)]


def test_another_code_page_is_warned_of_and_can_be_named(load):
    content = "feature,a,b\nаланин,1,2\n".encode("cp1251")
    assert "--encoding" in load(content).warnings[0]
    assert list(load(content, encoding="cp1251").features.index) == ["аланин"]
    with pytest.raises(InputError, match="cannot be read as 'klingon'"):
        load(content, encoding="klingon")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((gap, np.nan) for gap in ("n.d.", "<LOD", "N/F", "#N/A", "NaN", "", "-", "< 0.5", "ND")),
        ("-1e-3", -0.001),
        ("-.5", -0.5),
        ("+2.", 2),
        ("−3", -3),
        ("1 234.5", 1234.5),
        ("1,234,567", 1234567),
        ("１２", 12),
    ],
)
def test_a_cell_that_can_be_read(load, cell, value):
    np.testing.assert_equal(load(MATRIX.replace("\t20\t", f"\t{cell}\t")).values[0, 1], value)


@pytest.mark.parametrize(
    "cell", ["high", "inf", "1e999", "12,5", "1_000", "0x10", "-e5", "1-2", "10²", "--1"]
)
def test_a_cell_that_cannot_is_refused_with_its_place(save, cell):
    path = save("\n" + MATRIX.replace("\t20\t", f"\t{cell}\t"), "peaks.tsv")
    place = f"'peaks.tsv', row 3, column 3 ('µ-2'): '{cell}'"
    with pytest.raises(InputError, match=re.escape(place)):
        peaknorm.read(path)


def test_marks_that_could_be_thousands(load):
    commas = "feature;a;b\nF1;1,234;20\n"
    with pytest.raises(InputError, match="--decimal"):
        load(commas)
    assert load(commas, decimal="comma").values[0, 0] == 1.234
    assert load(commas, decimal="point").values[0, 0] == 1234
    points = commas.replace(",", ".")
    assert "--decimal" in load(points).warnings[0]
    assert load(points, decimal="comma").values[0, 0] == 1234


def test_a_workbooks_own_numbers_are_never_thousands(load):
    study = load(workbook(S=[["feature", "a", "b"], ["F1", 1.234, "12,5"]]))
    assert study.values.tolist() == [[1.234, 12.5]]


def test_stray_quotes_swallow_no_rows(load):
    study = load('feature\ta\tb\n"x\t1\t2\n2"-y\t3\t4\nz"\t5\t6\n')
    assert list(study.features.index) == ['"x', '2"-y', 'z"']


def test_ragged_rows(load):
    with pytest.raises(InputError, match="row 3, has more cells"):
        load("feature,a,b\nx,1,2\n1,2-diol,3,4\n")
    with pytest.raises(InputError, match="ends in the middle of row 3"):
        load("feature,a,b\nx,1,2\ny,3")
    assert "end early" in load("feature,a,b\nx,1\ny,3,4\n").warnings[0]


def test_sheets(save):
    other = cells(MATRIX.replace("dataMatrix", "feature"))
    path = save(workbook(Pos=other, Neg=[*other[:2], ["x", 1, 2, 3]], Info=cells(SAMPLES)))
    study = peaknorm.read(path, samples=path)
    assert study.samples["batch"].tolist() == ["B1", "B1", "B2"]
    assert "--sheet chooses another: 'Neg'" in study.warnings[0]
    for choice in ("neg", 2):
        assert peaknorm.read(path, sheet=choice).features.index[1] == "x"
    with pytest.raises(InputError, match="no sheet 'Peaks'"):
        peaknorm.read(path, sheet="Peaks")


@pytest.mark.parametrize(("cell", "what"), [("#DIV/0!", "an error"), ("=1+1", "a formula")])
def test_cells_with_no_value_in_a_workbook_are_counted(load, cell, what):
    study = load(workbook(S=[["feature", "a", "b"], ["F1", 1, cell]]))
    assert f"1 cell with {what}" in study.warnings[0]


def test_parquet_from_pandas(load):
    frame = pd.DataFrame(VALUES, ["001", "a\tb"], ["QC1", "S2", "S3"])
    study = load(frame.to_parquet())
    np.testing.assert_array_equal(study.values, VALUES)
    assert list(study.features.index) == ["001", "a\tb"]


def edited(book, old, new, part="xl/worksheets/sheet1.xml"):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(stream, "w", 8) as target:
        for name in source.namelist():
            content = source.read(name)
            assert name != part or old in content
            target.writestr(name, content.replace(old, new) if name == part else content)
    return stream.getvalue()


@pytest.mark.parametrize("address", [b'r="XFD1048576"', b"r = 'xfd1048576'"])
def test_a_cell_far_out_in_a_workbook_is_refused_before_it_is_allocated(load, address):
    with pytest.raises(InputError, match="limit of 40,000,000 cells"):
        load(edited(workbook(S=cells(MATRIX)), b'r="D3"', address))


def test_formatting_far_out_is_no_cell(load):
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    assert load(edited(workbook(S=cells(MATRIX)), b"</sheetData>", far)).values.shape == (2, 3)


def test_expansion_is_limited(load, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 100_000)
    padded = edited(workbook(S=cells(MATRIX)), b"<sheetData>", b"<sheetData>" + b" " * 10**7)
    frame = pd.DataFrame({"id": ["x" * 10_000] * 2000, "a": 1.0})
    for content in (gzip.compress(b"F\t0\t0\n" * 10**6), padded, frame.to_parquet()):
        with pytest.raises(InputError, match="expands more than the limit"):
            load(content)


@pytest.mark.parametrize("limit", ["MAX_CELLS", "MAX_ROWS", "MAX_COLUMNS", "MAX_TEXT_BYTES"])
def test_size_is_limited(load, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="exceeds the limit of 2 "):
        load(MATRIX)


def test_a_line_without_end_is_refused(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    with pytest.raises(InputError, match="bytes in a line"):
        load("1," * 1000)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged workbook"),
        (gzip.compress(MATRIX.encode(), mtime=0)[:-9], "damaged gzip"),
        (b"PK\x03\x04 broken", "damaged workbook"),
        (b"dataMatrix\ta\tb\n", "no table of intensities"),
    ],
)
def test_what_is_no_table(load, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content)
