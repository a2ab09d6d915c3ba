import base64
import re
import shutil
import subprocess
import warnings

import matplotlib
import numpy as np
import pandas as pd
import pytest
from support import EXAMPLE, simulated, study_of

import peaknorm
from peaknorm import report
from peaknorm.data.verdict import Verdict
from peaknorm.report import lookup, sections
from peaknorm.report.document import Bullets, Document, Paragraph, Section, Table


def text_of(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext, from poppler-utils")
    done = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    return " ".join(done.stdout.decode().split())


def test_the_pdf_opens_with_the_verdict_and_keeps_text_as_text(awkward_document):
    text = text_of(report.to_pdf(awkward_document))
    assert awkward_document.verdict.headline in text[:200]
    assert "</script><script>document.title='run'</script>" in text
    assert "µ-[U+8461][U+8404][U+7CD6] <b>&amp;" in text
    assert "doi:10.1038/nprot.2011.335" in text


def test_bytes_repeat_whatever_matplotlibs_settings(awkward_evaluation, awkward_document):
    settings = {"font.size": 30, "axes.facecolor": "black", "text.usetex": True}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        again = report.document_of(awkward_evaluation)
        for render in (report.to_html, report.to_pdf):
            assert render(again) == render(awkward_document)
        assert matplotlib.rcParams["font.size"] == 30


def test_the_html_refers_to_nothing_outside(awkward_document):
    page = report.to_html(awkward_document).decode()
    targets = re.findall(r'(?:src|href)="(.{5})', page)
    assert set(targets) == {"data:", "#sect"}
    assert page.count("</script>") == 2


def test_long_content_flows_over_pages():
    long = "word " * 3000
    table = Table(["a", "b"], [["x" * 5000, "1"]] + [[f"row{n}", "2"] for n in range(150)])
    blocks = [Paragraph(long, "quote"), table, Bullets([long]), Paragraph("The end.")]
    document = Document("T", Verdict("bad", "No.", (long,)), [Section("S", blocks)])
    text = text_of(report.to_pdf(document))
    assert text.count("word") == 9000
    assert "row149" in text


def test_a_held_out_figure_stands_beside_the_fitted_one(awkward_evaluation):
    first, second, *_, last = sections.key_figures(awkward_evaluation.with_held_out(0.3, 0.12))
    assert (first.label, first.value, first.muted) == ("RSD of held-out QCs", "30% → 12%", False)
    assert (second.label, second.muted) == ("RSD of the pooled QCs", True)
    assert last.label == "Fold-change recovery"


def test_the_lookup_holds_each_features_values(awkward_evaluation):
    data = lookup.drift_lookup(awkward_evaluation).data
    study = awkward_evaluation.pair.study
    logs = np.log2(study.matrix.loc[:, study.samples["sampleType"] != "blank"])
    codes = np.frombuffer(base64.b64decode(data["before"]), np.uint8).reshape(logs.shape)
    low, high = (np.array(data[end])[:, None] for end in ("low", "high"))
    unpacked = np.where(codes > 0, low + (codes - 1.0) / 254 * (high - low), np.nan)
    expected = logs.sub(logs.median(axis=1), axis=0).to_numpy()
    assert unpacked == pytest.approx(expected, abs=0.015, nan_ok=True)


def test_a_large_lookup_keeps_every_feature_and_thins_injections(awkward_evaluation, monkeypatch):
    monkeypatch.setattr(lookup, "MOST_POINTS", 12 * 30)
    block = lookup.drift_lookup(awkward_evaluation)
    assert len(base64.b64decode(block.data["after"])) == 12 * 30
    assert sum(block.data["pools"]) == 10
    assert "30 of the 135 injections" in block.caption


@pytest.mark.parametrize(
    "after",
    [[[100, 200, 300, 400.0]], [[500, 500, 500, 500.0]], [[-1, 0.2, 0.3, 0.5]]],
    ids=["changed", "flattened", "scaled"],
)
def test_the_smallest_study_has_a_report(after, tmp_path):
    study = study_of([[100, 300, 200, 900]], group=[*"aabb"], batch=[1, 1, 1, 2])
    found = peaknorm.evaluate(study, study_of(after), design="group")
    assert found.verdict.level != "good"
    assert found.verdict.headline in found.files(["report.html"])["report.html"].decode()


def test_evaluate_writes_everything_and_prints_the_verdict(cli, tmp_path):
    peaknorm.normalize(simulated(), "qc-loess").matrix.to_csv(tmp_path / "after.csv")
    out, moved = tmp_path / "out", tmp_path / "moved.dat"
    done = cli(
        "evaluate",
        EXAMPLE,
        tmp_path / "after.csv",
        "-o",
        out,
        "--out-pdf",
        moved,
        "--not-used",
        "replicates",
    )
    assert "The correction removed noise and kept the biology." in done.stdout
    assert moved.read_bytes().startswith(b"%PDF")
    assert {path.name for path in out.iterdir()} == {
        *("metrics.tsv", "feature_noise.tsv", "feature_tests.tsv", "sample_scores.tsv"),
        *("report.html", "verdict.json"),
    }
    metrics = pd.read_csv(out / "metrics.tsv", sep="\t", index_col="metric")
    assert metrics.loc["pool_rsd", "basis"] == "maybe fitted"


def test_evaluate_never_replaces_an_input(cli, tmp_path):
    after = shutil.copy(EXAMPLE / "dataMatrix.tsv", tmp_path)
    done = cli("evaluate", EXAMPLE, after, "--out-metrics", after)
    assert done.exit_code == 2
    assert "would replace an input" in done.stderr


@pytest.mark.parametrize("command", ["run", "recipe"])
def test_report_option_uses_a_design_that_the_method_does_not(cli, tmp_path, command):
    recipe = tmp_path / "recipe.yaml"
    recipe.write_text("format_version: 1\nsteps:\n  - method: qc-loess\n")
    what = "qc-loess" if command == "run" else recipe
    done = cli(command, what, EXAMPLE, "-o", tmp_path / "out", "--report", "--design", "class")
    assert "use of --design" not in done.stderr
    assert "Significant features at 5% FDR" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert (tmp_path / "out" / "report.pdf").exists()


def test_report_option_needs_a_folder(cli, tmp_path):
    done = cli("run", "pqn", EXAMPLE, "--out-matrix", tmp_path / "matrix.tsv", "--report")
    assert (done.exit_code, "Give -o DIR" in done.stderr) == (2, True)
