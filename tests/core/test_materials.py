"""QCs that are not one material, reference materials, and replicates that were only guessed."""

import numpy as np
import pytest
from support import ROOT, edited, simulated

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.registry import installed
from peaknorm.selection.protection import plan

CASES = ROOT / "tests" / "cases"


def survey_of(study, **options):
    return Survey.of(study, options, "auto")


def about_qcs(warnings):
    return [text for text in warnings if "one material" in text or "its own QC pool" in text]


def test_two_labels_of_different_materials():
    study = peaknorm.read(CASES / "two-qc-materials")
    (warning,) = about_qcs(peaknorm.normalize(study, "qc-loess").warnings)
    assert "--qc-label 'pool'" in warning
    assert warning in peaknorm.inspect(study).facts["warnings"]
    assert not about_qcs(peaknorm.normalize(study, "qc-loess", qc_label="pool").warnings)
    assert not about_qcs(peaknorm.normalize(study, "qc-loess", reference="samples").warnings)


@pytest.mark.parametrize(("fold", "others"), [(1, ()), (2, ("pool1",))])
def test_the_top_of_a_dilution_series(fold, others):
    study = simulated()
    samples, matrix = study.samples.copy(), study.matrix.copy()
    top = samples.index[samples["sampleType"] == "pool"][[3, 12]]
    samples.loc[top, "sampleType"] = "pool1"
    matrix[top] *= fold
    assert survey_of(edited(study, matrix, samples)).qc_materials.other_labels == others


def with_own_pools(study):
    matrix, rng = study.matrix.copy(), np.random.default_rng(0)
    for _, pools in study.samples[study.samples["sampleType"] == "pool"].groupby("batch"):
        matrix[pools.index] = matrix[pools.index].mul(rng.lognormal(0, 0.4, len(matrix)), axis=0)
    return edited(study, matrix)


def test_the_samples_show_a_pool_of_its_own_in_each_batch():
    study = with_own_pools(simulated())
    assert about_qcs(peaknorm.normalize(study, "qc-loess").warnings)
    assert not about_qcs(peaknorm.normalize(simulated(), "qc-loess").warnings)
    assert plan(survey_of(study)).settings_for(installed().method("qc-loess")) is None
    assert peaknorm.inspect(study).facts["advice"]["start"]["answer"] != "the pools"


def test_such_pools_cannot_tell_groups_from_batches():
    study = simulated(confounding=1, n_batches=2, n_replicates=0)
    assert plan(survey_of(study)).action == "qcs"
    found = plan(survey_of(with_own_pools(study)))
    assert found.action == "unsafe"
    assert "its own QC pool" in found.sentence


def test_samples_that_really_differ_between_batches_do_not_discredit_the_qcs():
    study = simulated(confounding=1, n_batches=2, changed=0.8, fold_change=3, n_replicates=0)
    assert not survey_of(study).qc_materials.differ_by_batch


def test_qcs_of_the_real_studies(shared):
    found = {
        folder.name: survey_of(peaknorm.read(folder))
        for folder in (shared / "data").iterdir()
        if folder.is_dir() and (folder / "dataMatrix.tsv").exists()
    }
    assert [name for name in found if found[name].qc_materials.differ_by_batch] == ["biodiva"]
    assert not [name for name in found if found[name].qc_materials.other_labels]
    # The series of sperfect was made from another material, and that of fabry from its QC.
    for name, is_qc in (("sperfect", False), ("fabry", True)):
        roles = found[name].roles
        assert set(roles.pools[roles.dilution == 1]) == {is_qc}
    said = peaknorm.inspect(found["biodiva"].study).facts["warnings"]
    assert any("its own QC pool" in text for text in said)
    assert not [text for one in found.values() for text in one.messages.warnings if "label" in text]


@pytest.mark.parametrize("label", ["LTR", "NIST SRM 1950", "Technical QC", "reference"])
def test_a_reference_material_is_a_replicate_group(label):
    study = simulated(n_replicates=0)
    samples = study.samples.drop(columns="specimen")
    chosen = samples.index.isin(samples.index[samples["sampleType"] == "pool"][1::2])
    samples.loc[chosen, "sampleType"] = label
    survey = survey_of(edited(study, samples=samples))
    assert ((survey.roles.replicates >= 0) == chosen).all()
    assert survey.roles.amount("replicates") == 1
    assert (survey.roles.references == chosen).all()
    assert not survey.messages.warnings


def test_a_group_of_samples_called_reference_is_not():
    study = simulated(n_replicates=0)
    samples = study.samples.copy()
    samples.loc[samples["class"] == "control", "sampleType"] = "reference"
    roles = survey_of(edited(study, samples=samples)).roles
    assert "replicates" not in roles.found and not roles.references.any()


def test_a_specimen_column_that_names_the_matrix_changes_no_number():
    study = peaknorm.read(CASES / "specimen-is-a-matrix")
    result = peaknorm.normalize(study, "gp-drift")
    assert any("'Specimen'" in text for text in result.warnings)
    assert result.matrix.equals(peaknorm.normalize(study, "gp-drift", replicates="none").matrix)
    assert "replicates" in survey_of(study, replicates="Specimen").roles.found


def test_without_qcs_a_matrix_is_still_no_replicate_group():
    study = simulated(pool_every=0, n_replicates=0)
    for labels in ("material A", study.samples["class"].map({"control": "Plasma"}).fillna("Urine")):
        labelled = edited(study, samples=study.samples.assign(specimen=labels))
        assert "replicates" not in survey_of(labelled).roles.found


def test_small_groups_are_checked_too():
    study = simulated(n_replicates=12)
    assert "replicates" in survey_of(study).roles.found
    is_sample = study.samples["sampleType"] == "sample"
    strangers = (is_sample.cumsum() // 2).where(is_sample)
    study = edited(study, samples=study.samples.assign(specimen=strangers))
    assert "replicates" not in survey_of(study).roles.found
