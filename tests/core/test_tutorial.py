"""The tutorial's commands run, and what its text says of their results is true."""

import html
import json
import re
import runpy
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from support import ROOT

import peaknorm
from peaknorm.tools.cli import cli as command

PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    return [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]


def stated(sentence):
    """The numbers that the tutorial has where the sentence has #."""
    found = re.search(re.escape(sentence).replace(r"\#", r"([\d.]+)"), " ".join(PAGE.split()))
    assert found, f"The tutorial does not say: {sentence}"
    return [float(number) for number in found.groups()]


def table(path):
    return pd.read_csv(path, sep="\t", index_col=0)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where every command of the tutorial was run, in order."""
    folder = tmp_path_factory.mktemp("tutorial")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for program, *words in commands(PAGE):
            assert program == "peaknorm"
            done = CliRunner().invoke(command, words)
            assert done.exit_code == 0, done.output
    return folder


@pytest.fixture(scope="module")
def made():
    """The export, the sheet and the truth, from the script."""
    return runpy.run_path(ROOT / "docs" / "scripts" / "make_export.py")["example"]()


def test_the_bundled_files_are_those_of_the_script(folder, made):
    export, sheet, _ = made
    bundled = pd.read_csv(folder / "export.csv", index_col=0)
    assert list(bundled.columns) == list(export.columns)
    # Another processor may round an area the other way.
    np.testing.assert_allclose(bundled, export, rtol=1e-3)
    assert (folder / "sheet.csv").read_text() == sheet.to_csv(index=False, lineterminator="\n")


def test_the_example_spares_a_file_of_the_user(tmp_path):
    (tmp_path / "sheet.csv").write_text("mine")
    done = CliRunner().invoke(command, ["example", "-o", str(tmp_path)])
    assert done.exit_code == 2
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"sheet.csv": "mine"}


def test_what_it_says_of_the_study(folder):
    study = peaknorm.read(folder / "export.csv", samples=folder / "sheet.csv")
    assert stated("areas of # features in # injections") == list(study.matrix.shape)
    counts = study.samples["Sample type"].value_counts()[["Sample", "QC", "Blank"]]
    sizes = [*counts, study.samples["Batch"].nunique()]
    assert stated("# study samples, # QCs and # blanks in # batches") == sizes
    for line in (folder / "sheet.csv").read_text().splitlines()[:6]:
        assert f"| {line.replace(',', ' | ')} |".replace("  ", " ") in PAGE
    effects = peaknorm.inspect(study, design="Group").effects["effect"]
    assert effects.isin(["monotone", "block", "mixed"]).mean() == pytest.approx(2 / 3, abs=0.05)


def test_what_it_says_was_removed(folder, made):
    features, truth = table(folder / "out" / "feature_quality.tsv"), made[2]
    kept = features["fate"] == "kept"
    assert stated("Of the # features, # are kept") == [len(features), kept.sum()]
    assert not kept[truth["planted"] != ""].any()
    planted = truth["planted"].value_counts()[["contaminant", "rare", "noisy"]].tolist()
    assert stated("planted # contaminants, # rare features, # noisy features") == planted
    steps = (stated(f"| {step} | # features")[0] for step in ("Blanks", "Detection", "QC RSD"))
    assert list(steps) == planted
    assert (features["blank_ratio"] < 3).equals(truth["planted"] == "contaminant")
    assert (features["qc_rsd_after"] > 0.3).equals(truth["planted"] == "noisy")
    others = features[~kept & (truth["planted"] == "")]
    assert stated("| D-ratio | # features") == stated("D-ratio took # more") == [len(others)]
    assert (others["d_ratio"] > 0.5).all()


def test_what_it_says_of_the_injections(folder):
    injections = table(folder / "out" / "injection_quality.tsv")
    samples = injections.filter(regex="^S", axis=0)
    (failed,) = samples.index[samples["fate"] != "kept"]
    (outlier,) = samples.index[samples["outlier"] == 1]
    assert f"`{failed}` is nearly empty" in PAGE
    assert f"`{outlier}` as an outlier" in PAGE
    shape = table(folder / "out" / "dataMatrix.tsv").shape
    assert stated("has # features in its rows and # study samples") == list(shape)


def test_what_it_says_of_the_correction(folder):
    assert json.loads((folder / "out" / "verdict.json").read_text())["level"] == "good"
    assert "method: gp-drift" in (folder / "out" / "recipe.yaml").read_text()
    features = table(folder / "out" / "feature_quality.tsv").dropna(subset="qc_rsd_after")
    rsds = 100 * features[["qc_rsd_before", "qc_rsd_after"]].median()
    assert stated("QCs fell from #% to #%") == pytest.approx(rsds.tolist(), abs=1)


def test_what_it_quotes_from_the_tables_of_the_report(folder):
    page = (folder / "out" / "report.html").read_text("utf-8")
    rows = re.findall(r"<tr.*?</tr>", page, re.DOTALL)
    rows = [html.unescape(re.sub(r"<[^>]*>", " ", row)) for row in rows]

    def percents(word):
        texts = (re.findall(r"([\d.]+)%", row) for row in rows if word in row.split())
        return [float(text) for own in texts for text in own]

    seen, unseen = stated("an RSD of #%, but the held-out QCs only to #%")
    assert percents("qc-loess") == pytest.approx([unseen, seen], abs=1)
    assert len(percents("passed")) == 4
    assert min(percents("passed")) >= stated("keeps at least #% each time")[0]


def test_the_true_differences_are_kept(folder, made):
    matrix, truth = table(folder / "out" / "dataMatrix.tsv"), made[2]
    treated = table(folder / "out" / "sampleMetadata.tsv")["Group"] == "treated"
    true = np.log(truth["trueFoldChange"][truth["trueFoldChange"] != 1])
    assert stated("differ #-fold in # features") == pytest.approx([np.exp(true.max()), len(true)])
    logs = np.log(matrix.where(matrix > 0)).loc[true.index]
    found = logs.loc[:, treated].mean(axis=1) - logs.loc[:, ~treated].mean(axis=1)
    average = np.exp((found * np.sign(true)).mean())
    assert stated("differ #-fold on average") == pytest.approx([average], abs=0.05)


def test_the_complete_table_and_the_recipe(folder):
    first, complete, again = (
        table(folder / name / "dataMatrix.tsv") for name in ("out", "complete", "again")
    )
    assert (first == 0).any(axis=None)
    assert np.isfinite(complete).all(axis=None)
    np.testing.assert_allclose(np.exp2(complete).where(first > 0, 0), first, rtol=1e-4)
    pd.testing.assert_frame_equal(again, first)


def test_the_commands_of_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for program, *words in commands((ROOT / "README.md").read_text("utf-8")):
        if program == "peaknorm":
            assert CliRunner().invoke(command, words).exit_code == 0
    assert (tmp_path / "out" / "report.html").is_file()
    assert json.loads((tmp_path / "out" / "verdict.json").read_text())["level"] == "good"
