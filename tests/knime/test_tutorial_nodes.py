"""The tutorial's steps in KNIME give the table that it describes."""

from driving import frame_of
from support import ROOT

EXAMPLE = ROOT / "core" / "example_export"


def test_from_the_export_to_the_report(knime):
    files = {"path": str(EXAMPLE / "export.csv"), "samples": str(EXAMPLE / "sheet.csv")}
    study = knime.run("read", **files).study
    assert "S047.mzML" in knime.run("inspect", *study, design=["Group"]).view
    run = knime.run("process", *study, design=["Group"])
    samples, features = (len(frame_of(port)) for port in run.study[:2])
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert f"{features} features in its rows and {samples} study samples" in tutorial
    assert run.flow_variables["peaknorm_verdict_level"] == "good"
