import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from io_samples import EXPORTS, MATRIX, SAMPLES

import peaknorm
from peaknorm import InputError, Study
from peaknorm.io import write
from peaknorm.io.writers import atomic
from peaknorm.tools.cli import cli

AWKWARD = ["=1+1", "<script>&", '"quoted"', "$(x)", "a\tb", "a\nb", "001", "NA", "1,2", "_x0041_"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name[0] != "."}


@pytest.fixture
def study():
    values = np.random.default_rng(0).lognormal(0, 30, (10, 4)) * [1, -1, 1, 1]
    values[:2] = [[np.nan, 0, 5e-324, 1.7976931348623157e308], [2**53 + 2, 1e22, 0.1 + 0.2, 7]]
    names = ["QC1", "007", "=A1", "µ-1"]
    samples = pd.DataFrame(
        {"class": [None, "a", "b", "a"], "code": ["01", "1.50", "2", "x"]}, names
    )
    features = pd.DataFrame({"name": AWKWARD[::-1]}, AWKWARD).replace("NA", "na")
    return Study(pd.DataFrame(values, AWKWARD, names), samples, features)


@pytest.mark.parametrize("form", ["w4m", "xlsx", "parquet", "metaboanalyst"])
def test_round_trip_is_exact(study, tmp_path, form):
    study.write(tmp_path, output_format=form)
    again = peaknorm.read(tmp_path)
    pd.testing.assert_frame_equal(again.matrix, study.matrix, check_exact=True)
    assert again.samples["code"].tolist() == ["01", "1.50", "2", "x"]
    assert again.features["name"].tolist() == study.features["name"].tolist()
    assert again.warnings == []


def test_whole_and_fractional_numbers_in_one_block(tmp_path):
    Study(pd.DataFrame([[1e15, -3, 0.1, 4, 1e300, np.nan, 5]])).write(tmp_path)
    row = (tmp_path / "dataMatrix.tsv").read_text().splitlines()[1]
    assert row == "0\t1e+15\t-3\t0.1\t4\t1e+300\tNA\t5"


def test_w4m_tables_come_back_to_the_letter(load, tmp_path):
    load(MATRIX, SAMPLES).write(tmp_path / "out")
    files = contents(tmp_path / "out")
    assert files["dataMatrix.tsv"].decode() == MATRIX
    assert files["sampleMetadata.tsv"].decode() == SAMPLES
    assert files["variableMetadata.tsv"].decode() == "variableMetadata\nalanine\n5'-AMP\n"


def test_other_programs_read_the_same(study, tmp_path):
    for form in ("w4m", "xlsx", "parquet", "metaboanalyst"):
        study.write(tmp_path, output_format=form)
    sheet = openpyxl.load_workbook(tmp_path / "study.xlsx")["dataMatrix"]
    assert [cell.data_type for cell in (*sheet[1], *sheet["A"])] == ["s"] * 16
    grid = list(sheet.values)
    assert (grid[0][3], grid[1][0]) == ("=A1", "=1+1")
    np.testing.assert_array_equal(np.array([row[1:] for row in grid[1:]], float), study.values)
    frame = pd.read_parquet(tmp_path / "dataMatrix.parquet").set_index("dataMatrix")
    np.testing.assert_array_equal(frame, study.values)
    for name, separator, top in (("dataMatrix.tsv", "\t", 1), ("metaboanalyst.csv", ",", 2)):
        with (tmp_path / name).open(newline="", encoding="utf-8") as stream:
            rows = list(csv.reader(stream, delimiter=separator))
        assert [row[0] for row in rows[top:]] == AWKWARD
        assert [float(cell) for cell in rows[-1][1:]] == study.values[-1].tolist()
    assert rows[1] == ["Label", "", "a", "b", "a"]


def test_safe_names_reach_every_table(study, tmp_path):
    study.tables["factors"] = pd.DataFrame({"w": [1, np.inf, 3, 4]}, study.samples.index)
    assert "--safe-names" in write(study, tmp_path).warnings[0]
    assert write(study, tmp_path, safe_names=True).warnings == []
    files, again = contents(tmp_path), peaknorm.read(tmp_path)
    assert files["factors.tsv"] == b"factors\tw\nQC1\t1\nX007\tNA\nX.A1\t3\nX..1\t4\n"
    assert list(again.features.index[4:8]) == ["a.b", "a.b_2", "X001", "NA."]
    assert again.samples["originalId"].tolist() == list(study.samples.index)
    assert not set(b"".join(files[name] for name in files if "tsv" in name)) & set(b"'\"#")
    assert again.warnings == []


def test_tables_that_a_user_has_reordered_are_aligned(study, tmp_path):
    study.matrix = study.matrix.iloc[:, [2, 0]]
    study.write(tmp_path)
    assert contents(tmp_path)["sampleMetadata.tsv"].split(b"\n")[1:3] == [
        b"=A1\tb\t2",
        b"QC1\tNA\t01",
    ]


def test_places_of_their_own(study, tmp_path):
    paths = {"matrix": tmp_path / "1.dat", "absent": tmp_path / "2.dat"}
    write(study, None, paths=paths, extra={"report.html": b"no", tmp_path / "3.dat": b"yes"})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["1.dat", "2.dat", "3.dat"]
    with pytest.raises(InputError, match="Two outputs"):
        write(study, tmp_path, paths={"samples": tmp_path / "dataMatrix.tsv"})


def test_an_input_is_never_replaced(study, tmp_path):
    study.write(tmp_path / "in")
    before = contents(tmp_path / "in")
    (tmp_path / "link").symlink_to(tmp_path / "in")
    for folder in ("in", "link", "in/../in"):
        with pytest.raises(InputError, match="would replace an input"):
            peaknorm.read(tmp_path / "in").write(tmp_path / folder)
    assert contents(tmp_path / "in") == before


def test_stale_files_are_named_and_kept(study, tmp_path):
    study.provenance = [{"output": {"tables": ["factors"]}}]
    study.tables["factors"] = pd.DataFrame({"w": [1.0]})
    study.write(tmp_path)
    study.provenance, study.tables = [], {}
    assert "still in the folder: factors.tsv." in write(study, tmp_path).warnings[-1]
    assert (tmp_path / "factors.tsv").exists()


WRITER = """
import resource, signal, sys
import numpy as np, pandas as pd, peaknorm, peaknorm.io
study = peaknorm.Study(pd.DataFrame(np.random.default_rng(0).random((300, 100))))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
for form in ("w4m", "xlsx", "parquet"):
    try:
        study.write(sys.argv[1], output_format=form)
    except peaknorm.InputError as error:
        print(error, flush=True)
# From here on the kernel kills the process in mid-write, and nothing is cleaned up.
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
study.write(sys.argv[1])
"""


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_a_full_disk_and_a_kill_leave_earlier_outputs_whole(study, tmp_path):
    study.write(tmp_path)
    before = contents(tmp_path)
    done = subprocess.run(
        [sys.executable, "-B", "-c", WRITER, tmp_path], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (-signal.SIGXFSZ, "")
    assert done.stdout.count("cannot be written: File too large") == 3
    assert contents(tmp_path) == before
    assert [path.stat().st_size for path in tmp_path.glob(".*")] == [50_000]


def test_a_failed_rename_puts_earlier_files_back(study, tmp_path, monkeypatch):
    atomic.write_files({tmp_path / "a": b"old", tmp_path / "c": b"old"})
    replace = Path.replace

    def locked(draft, place):
        if place.name == "c":
            raise PermissionError(13, "In use by another program")
        return replace(draft, place)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="In use"):
        atomic.write_files({tmp_path / name: b"new" for name in "abc"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "a": b"old",
        "c": b"old",
    }


def test_convert(save, tmp_path):
    arguments = [save(EXPORTS["mzmine-full"][1]), "--quantity", "height", "-o", tmp_path / "out"]
    result = CliRunner().invoke(cli, ["convert", *map(str, arguments)], catch_exceptions=False)
    assert "as MZmine: 2 features x 3 injections" in result.output
    assert contents(tmp_path / "out")["dataMatrix.tsv"] == (
        b"dataMatrix\ta.mzML\tb:1.d\tc.mzML\n7\t9\t8\tNA\n9\t7\t0\t6\n"
    )
