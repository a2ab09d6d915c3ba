"""What is written is read right by other programs. The tests with R skip where it is missing."""

import csv
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import peaknorm
from peaknorm import InputError, Study
from peaknorm.io import write
from peaknorm.io.writers import atomic

# As W4M's tools read a table.
READ_TABLE = 'read.table("%s.tsv", header=TRUE, sep="\\t", row.names=1, check.names=FALSE)'
# Each list of ids, and whether R gives it back otherwise.
IDS = [
    (["1.20", "3.5"], True),
    (["2.0", "3"], True),
    (["1e3", "2"], True),
    (["+1", "2"], True),
    (["100000", "2.5"], True),
    (["0.0001", "2.5"], True),
    (["90.12345678901234567", "2"], True),
    (["T", "F"], True),
    (["1.20", "a"], False),
    (["90.055", "348.07", "2"], False),
    (["1", "20"], False),
]


def in_r(folder, code, package="utils"):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    script = f'if (!requireNamespace("{package}", quietly=TRUE)) quit(status=77)\n{code}'
    (folder / "check.R").write_text(script)
    done = subprocess.run(["Rscript", "check.R"], cwd=folder, capture_output=True, text=True)
    if done.returncode == 77:
        pytest.skip(f"R lacks {package}")
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.fixture
def study():
    values = np.random.default_rng(0).lognormal(10, 5, (8, 40))
    values[::3, 1::7] = np.nan
    names = [f"S-{n}" for n in range(40)]
    features = ["PC 34:1", "a<b&c", "=1+1", "two  spaces", *"wxyz"]
    samples = pd.DataFrame({"class": [None, "a", "b", "a"] * 10, "order": range(40)}, names)
    return Study(pd.DataFrame(values, features, names), samples)


@pytest.mark.parametrize(
    ("package", "reading"),
    [
        ("openxlsx", 'openxlsx::read.xlsx("study.xlsx", "%s", rowNames=TRUE)'),
        (
            "readxl",
            'data.frame(readxl::read_excel("study.xlsx", "%s"), row.names=1, check.names=F)',
        ),
        ("utils", READ_TABLE),
    ],
)
def test_r_reads_the_same_tables(study, tmp_path, package, reading):
    study.write(tmp_path, output_format="w4m" if package == "utils" else "xlsx")
    names = ("dataMatrix", "sampleMetadata")
    in_r(tmp_path, "\n".join(f'write.csv({reading % n}, "{n}.r")' for n in names), package)
    matrix, samples = (pd.read_csv(tmp_path / f"{name}.r", index_col=0) for name in names)
    assert list(matrix.index) == list(study.features.index)
    assert list(matrix.columns) == list(samples.index) == list(study.samples.index)
    np.testing.assert_allclose(matrix, study.values, rtol=1e-12)
    assert samples["class"].fillna("").tolist() == ["", "a", "b", "a"] * 10
    assert samples["order"].tolist() == list(range(40))


def test_every_cell_states_its_address(study, tmp_path):
    study.write(tmp_path, output_format="xlsx")
    with zipfile.ZipFile(tmp_path / "study.xlsx") as book:
        sheet, texts = book.read("xl/worksheets/sheet1.xml"), book.read("xl/sharedStrings.xml")
    addresses = re.findall(rb'<c(?: r="(\w+)")?[ >/]', sheet)
    assert all(addresses) and addresses[25:27] == [b"Z1", b"AA1"] and addresses[-1] == b"AO9"
    assert texts.count(b"xml:space") == 1


def with_ids(names):
    return Study(pd.DataFrame(1.0, names, ["a", "b"]))


@pytest.mark.parametrize(("names", "misread"), IDS)
def test_ids_that_r_respells_are_warned_of(tmp_path, names, misread):
    assert bool(write(with_ids(names), tmp_path).warnings) == misread


def test_r_respells_just_those_ids_and_no_safe_name(tmp_path):
    code, expected = [], []
    for number, (names, misread) in enumerate(IDS):
        for safe in (False, True):
            write(with_ids(names), tmp_path / f"{number}{safe}", safe_names=safe)
            path = f"{number}{safe}/dataMatrix"
            written = f'sub("\\t.*", "", readLines("{path}.tsv")[-1])'
            code.append(f"cat(identical(rownames({READ_TABLE % path}), {written}), fill=TRUE)")
            expected.append("FALSE" if misread and not safe else "TRUE")
    assert in_r(tmp_path, "\n".join(code)) == expected


@pytest.mark.parametrize(
    ("design", "labels"),
    [
        (["age", "diet"], ["fat"] * 3 + ["lean"] * 3 + [""]),
        (["dose", "diet"], ["0", "5"] * 3 + ["5"]),
        (["age"], ["x", "y"] * 3 + [""]),
    ],
)
def test_metaboanalyst_s_labels_are_groups(tmp_path, design, labels):
    samples = {
        "sampleType": ["Sample"] * 7 + ["QC", "Blank"],
        "class": ["x", "y"] * 3 + [None] * 3,
        "diet": ["fat"] * 3 + ["lean"] * 3 + [None] * 3,
        "dose": [0, 5] * 3 + [5, None, None],
        "age": [31, 45, 52, 45, 60, 28, 39, None, None],
    }
    values = np.random.default_rng(0).lognormal(10, 0.3, (20, 9))
    result = peaknorm.normalize(Study(pd.DataFrame(values), pd.DataFrame(samples)), "total")
    result.provenance[-1]["options"]["design"] = design
    said = write(result, tmp_path, output_format="metaboanalyst")
    rows = list(csv.reader((tmp_path / "metaboanalyst.csv").read_text().splitlines()))
    assert rows[1] == ["Label", *labels, "QC", "BLANK"]
    assert any("leave out 1 sample" in warning for warning in said.warnings) == ("" in labels)


@pytest.mark.parametrize("held", "abc")
def test_an_output_that_is_open_on_ntfs_is_named_and_nothing_stays(tmp_path, monkeypatch, held):
    """NTFS will neither replace nor delete an open file, under any of its names."""
    old = {"a": b"old", "b": b"the largest", "c": b"older"}
    atomic.write_files({tmp_path / name: content for name, content in old.items()})
    replace, unlink = Path.replace, Path.unlink

    def check(path):
        if path.exists() and os.path.samefile(path, tmp_path / held):  # noqa: PTH121
            raise PermissionError(13, "In use by another program", str(path))

    monkeypatch.setattr(Path, "replace", lambda draft, place: check(place) or replace(draft, place))
    monkeypatch.setattr(Path, "unlink", lambda path, **more: check(path) or unlink(path, **more))
    monkeypatch.setattr(atomic, "quoted", lambda path, width: Path(path).name)
    with pytest.raises(InputError, match=f"^{held} cannot be written: In use"):
        atomic.write_files({tmp_path / name: b"new" for name in "abcd"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == old
