import html
import json

import pytest
from support import EXAMPLE, ROOT, simulated

import peaknorm
from peaknorm.data import documents
from peaknorm.data.verdict import Verdict

QUICK = ("--skip", "serrf", "--skip", "gp-drift")


def test_a_verdict_of_format_version_1_is_still_what_is_written():
    """The file is never made anew: it stands for what pipelines read."""
    stored = json.loads((ROOT / "tests" / "core" / "stored" / "verdict.json").read_text())
    documents.validate(stored, "verdict", "verdict.json")
    parts = {name: value for name, value in stored.items() if name != "format_version"}
    assert json.loads(Verdict(**parts).to_json()).items() >= stored.items()


@pytest.mark.parametrize(
    "line",
    [
        ("auto", EXAMPLE, *QUICK),
        ("compare", EXAMPLE, "--candidates", "qc-loess"),
        ("evaluate", EXAMPLE, EXAMPLE),
    ],
)
def test_each_command_writes_the_verdict_that_it_prints(cli, tmp_path, line):
    done = cli(*line, "--out-verdict", tmp_path / "v.json", "-o", tmp_path / "out")
    written = json.loads((tmp_path / "v.json").read_text())
    documents.validate(written, "verdict", "v.json")
    assert all(text in done.stdout for text in (written["headline"], *written["reasons"]))
    assert not (tmp_path / "out" / "verdict.json").exists()


def test_the_verdict_of_auto_does_not_outlive_a_further_step():
    result = peaknorm.auto(simulated(), skip=["serrf", "gp-drift"])
    assert result.verdict.level in ("good", "caution")
    assert peaknorm.normalize(result, "pqn").verdict is None


def test_auto_prints_three_warnings_and_the_report_has_the_rest(cli, tmp_path):
    study = simulated(confounding=0.5, pool_every=20, missing=0)
    matrix = study.matrix.rename(index={"M01": "M #1"})
    matrix[study.samples.index[study.samples["sampleType"] == "sample"][3]] /= 50
    features = study.features.rename(index={"M01": "M #1"})
    peaknorm.Study(matrix, study.samples, features).write(tmp_path / "study")
    done = cli("auto", tmp_path / "study", *QUICK, "-o", tmp_path / "out")
    written = json.loads((tmp_path / "out" / "verdict.json").read_text())
    printed = [line for line in done.stderr.splitlines() if line.startswith("Warning: ")]
    assert printed == [f"Warning: {text}" for text in written["warnings"]]
    assert len(printed) == 3
    assert any("confounded with batch" in line for line in printed[:2])
    assert "--safe-names" not in " ".join([done.output, *written["more_warnings"]])
    assert f"{len(written['more_warnings'])} more warnings are in the report." in done.stderr
    page = html.unescape((tmp_path / "out" / "report.html").read_text())
    assert all(text in page for text in written["more_warnings"])
