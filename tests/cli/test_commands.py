"""Each command writes what it declares, and Python can have the same files."""

import json

import pandas as pd
import pytest

import peaknorm
from peaknorm.tools.commands import own_commands


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    study = peaknorm.simulate(n_features=12, n_standards=3, samples_per_batch=12, pool_every=2)
    study.write(folder / "raw")
    peaknorm.normalize(study, "qc-ratio").write(folder / "corrected")
    return folder


@pytest.mark.parametrize("prefix", ["--out-", "--out-report-"])
def test_evaluate_takes_both_spellings_of_its_reports(cli, folder, tmp_path, prefix):
    places = [f"{prefix}html", tmp_path / "a", f"{prefix}pdf", tmp_path / "b"]
    done = cli("evaluate", folder / "raw", folder / "corrected", *places, "--jobs", 1)
    assert done.exit_code == 0, done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    assert b"</html>" in (tmp_path / "a").read_bytes()
    assert (tmp_path / "b").read_bytes().startswith(b"%PDF")


def test_python_gets_all_that_auto_writes(cli, folder, tmp_path):
    shell, python = tmp_path / "shell", tmp_path / "python"
    assert cli("auto", folder / "raw", "-o", shell, "--jobs", 1).exit_code == 0
    study = peaknorm.read(folder / "raw")
    choice = peaknorm.choose(study, jobs=1)
    choice.write(python)
    names = {path.name for path in shell.iterdir()}
    assert names == {path.name for path in python.iterdir()}
    assert {item.file for item in own_commands()["auto"].outputs if item.kind != "study"} < names
    for name in ("dataMatrix.tsv", "ranking.tsv", "recipe.yaml", "verdict.json"):
        assert (shell / name).read_text() == (python / name).read_text()
    assert (
        json.loads(choice.files(["verdict.json"])["verdict.json"])["level"] == choice.verdict.level
    )
    again = peaknorm.run_recipe(choice.recipe, study, jobs=1)
    pd.testing.assert_frame_equal(again.matrix, choice.result.matrix)


@pytest.mark.parametrize(
    "words", [["inspect", "raw", "--out-text"], ["evaluate", "raw", "corrected", "--out-metrics"]]
)
def test_no_output_replaces_an_input(cli, folder, monkeypatch, words):
    monkeypatch.chdir(folder)
    done = cli(*words, "raw/dataMatrix.tsv")
    assert done.exit_code == 2
    assert "would replace an input" in done.stderr
