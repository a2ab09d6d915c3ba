from xml.etree import ElementTree

import numpy as np
import pytest
from support import edited, simulated

import peaknorm
from peaknorm import report
from peaknorm.processing import controls

MARKUP = "<b>$IS$ & 1</b>"


@pytest.fixture(scope="module")
def done():
    study = simulated(n_features=30, n_batches=2, samples_per_batch=24, pool_every=3, missing=0)
    matrix, samples = study.matrix.copy(), study.samples.copy()
    reference = samples.index[samples["sampleType"] == "pool"][[1, 4, 7, 10, 13]]
    samples.loc[reference, "sampleType"] = "NIST"
    matrix.loc["IS1", "inj30"] *= 50
    features = study.features.assign(name=np.where(matrix.index == "IS1", MARKUP, None))
    study = edited(study, matrix, samples, features)
    return peaknorm.process(study, jobs=1, skip=["gp-drift"], svg=True)


def test_it_opens_with_the_verdict_and_the_funnel(done):
    document = report.document_of(done)
    assert document.verdict == done.verdict
    names = [picture.name for picture in document.pictures]
    assert names == ["funnel", "precision", "pca", "outliers", "standards", "references"]
    assert document.sections[0].blocks[0].name == "funnel"


def test_a_control_chart_shows_a_wrongly_spiked_injection(done):
    account = done.accounts[""]
    worst = controls.standard_charts(account.survey, account.corrected)[1]
    study = account.survey.study
    values = study.matrix.loc["IS1", study.samples["sampleType"] != "blank"]
    assert worst.name == MARKUP
    assert worst.rsds[0] == pytest.approx(values.std() / values.mean())
    assert study.matrix.columns[worst.injections[worst.levels[0].argmax()]] == "inj30"
    assert worst.beyond[0] >= 1


def test_the_files_hold_the_facts_and_the_figures_as_svg(done, tmp_path):
    done.write(tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert MARKUP not in page
    assert "48 study samples among 68 injections, in 2 batches of 33 injections" in page
    assert page.count("Save as SVG") == len([*tmp_path.glob("figures/*.svg")]) == 6
    assert MARKUP in ElementTree.parse(tmp_path / "figures/standards.svg").getroot().itertext()
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
