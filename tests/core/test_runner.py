import json

import numpy as np
import pytest
from support import edited, simulated, status, study_of

import peaknorm
from peaknorm.data import documents, provenance

NAN = np.nan
DOUBLE = "def run(study):\n    return study.values * 2"
REQUIRED = {"required": True}


def test_a_missing_need_names_the_option_and_methods_that_work():
    study = simulated(pool_every=0)
    with pytest.raises(peaknorm.UnsuitableError) as refusal:
        peaknorm.normalize(study, "serrf")
    assert "pooled QCs" in str(refusal.value)[:250]
    assert "--qc-label" in str(refusal.value)[:250]
    assert "combat" in str(refusal.value)
    assert "qc-loess" not in str(refusal.value)


def test_pools_marked_in_another_column_are_suggested_but_not_guessed():
    study = study_of([[100, 200, 300]] * 2, group=["QC", "a", "b"])
    with pytest.raises(peaknorm.UnsuitableError, match="column 'group' marks them"):
        peaknorm.normalize(study, "serrf")


def test_blanks_are_never_seen_and_come_back_unchanged(install):
    install("def run(study):\n    return study.values / study.values.min()")
    study = study_of([[1, 100, 300]], sampleType=["Solvent blank", "sample", "QC"])
    assert peaknorm.normalize(study, "toy").values.tolist() == [[1, 1, 3]]


@pytest.mark.parametrize("gaps", ["native", "impute"])
def test_a_zero_comes_back_as_zero_and_a_gap_as_a_gap(install, gaps):
    code = "def run(study):\n    return np.nan_to_num(study.values, nan=9) + np.log(2)"
    install(code, works_on="log", missing_values=gaps)
    result = peaknorm.normalize(study_of([[0, NAN, 100, 400]]), "toy")
    np.testing.assert_allclose(result.values, [[0, NAN, 200, 800]])


def test_gaps_are_filled_with_the_batchs_median_for_the_fit(install):
    code = (
        "def run(study, context):\n    context.record(seen=study.values)\n    return study.values"
    )
    install(code, missing_values="impute", needs={"batch": REQUIRED})
    study = study_of([[100, 300, NAN, 900, NAN, 0]], batch=list("aaabbc"))
    seen = peaknorm.normalize(study, "toy").provenance[0]["findings"]["seen"]
    assert seen == [[100, 300, 200, 900, 900, 300]]


def test_untouched_cells_are_exact_on_any_scale(install):
    install(works_on="log")
    np.testing.assert_array_equal(peaknorm.normalize(simulated(), "toy").values, simulated().values)


def test_unfit_features_are_set_aside_and_flagged(install):
    install(DOUBLE)
    values = [[70, 70, 70, 70], [0, NAN, 0, 0], [NAN, NAN, 100, 200], [100, 200, 300, 400]]
    result = peaknorm.normalize(study_of(values, batch=list("aabb")), "toy")
    assert status(result).tolist() == [
        "unchanged: constant",
        "unchanged: never measured",
        "corrected: not measured in batch a",
        "corrected",
    ]
    np.testing.assert_array_equal(result.values, np.array(values) * [[1], [1], [2], [2]])


@pytest.mark.parametrize("bad", ["np.nan", "np.inf", "-1", "0"])
def test_a_feature_with_an_impossible_value_comes_back_unchanged(install, bad):
    install(f"def run(study):\n    new = study.values * 2\n    new[1, 0] = {bad}\n    return new")
    result = peaknorm.normalize(study_of([[100, 200]] * 3), "toy")
    assert result.values.tolist() == [[200, 400], [100, 200], [200, 400]]
    assert "1 feature left unchanged" in result.warnings[0]


@pytest.mark.parametrize(
    ("body", "error", "words"),
    [
        ("return study.values.T", peaknorm.PluginError, "shape"),
        ("return None", peaknorm.PluginError, "NoneType"),
        ("return study.matrix.iloc[::-1]", peaknorm.PluginError, "another order"),
        ("study.values[0, 0] = 1", peaknorm.PluginError, "read-only"),
        ("return 1 / 0", peaknorm.PluginError, "ZeroDivisionError"),
        ("context.table('x', study.matrix)", peaknorm.PluginError, "does not declare"),
        ("context.set_scale('ln')", peaknorm.PluginError, "against its manifest"),
        ("return -study.values", peaknorm.UnsuitableError, "2 of 2 features"),
    ],
)
def test_a_bad_result_is_refused(install, body, error, words):
    install(f"def run(study, context):\n    {body}")
    with pytest.raises(error, match=f"toy.*{words}"):
        peaknorm.normalize(study_of([[100, 200, 300]] * 2), "toy")


def test_undeclared_roles_are_neutral(install):
    code = """
    def run(study):
        roles = study.roles
        assert not roles.pools.any() and not roles.standards.any() and not roles.batch.any()
        assert roles.found == {"replicates"} and roles.samples.all()
        return study.values
    """
    install(code, needs={"replicates": REQUIRED})
    result = peaknorm.normalize(simulated(), "toy", design="class")
    assert result.warnings == ["toy makes no use of --design."]


def test_logs_that_are_not_declared_get_a_warning():
    logged = edited(simulated(), np.log2(simulated().matrix))
    with pytest.warns(peaknorm.PeaknormWarning, match="look like logs"):
        peaknorm.normalize(logged, "pqn")
    assert peaknorm.normalize(logged, "pqn", scale="log2").warnings == []
    concentrations = edited(simulated(), simulated().matrix / simulated().matrix.max().max() * 30)
    assert peaknorm.normalize(concentrations, "pqn").warnings == []


def test_intensities_declared_as_logs_are_refused():
    with pytest.raises(peaknorm.InputError, match="look like intensities"):
        peaknorm.normalize(simulated(), "pqn", scale="log2")


def test_negative_values_name_the_cell_and_the_options(install):
    install(DOUBLE)
    study = study_of([[100, -3, 200]])
    with pytest.raises(peaknorm.InputError, match=r"'f1' in 's2'.*--scale.*--negatives zero"):
        peaknorm.normalize(study, "toy")
    assert peaknorm.normalize(study, "toy", negatives="zero").values.tolist() == [[200, 0, 400]]


def test_a_log_of_zero_is_a_value_where_logs_run_through_zero(install):
    install(DOUBLE)
    assert peaknorm.normalize(study_of([[-1, 0, 1]], scale="log2"), "toy").values.tolist() == [
        pytest.approx([0, 1, 2])
    ]


def test_rescaled_values_are_refused_by_a_method_that_needs_intensities():
    rooted = peaknorm.normalize(simulated(), "transform", function="sqrt")
    with pytest.raises(peaknorm.UnsuitableError, match="Run pqn before"):
        peaknorm.normalize(rooted, "pqn")


def test_provenance_grows_and_links_its_steps():
    first = peaknorm.normalize(simulated(), "qc-loess", span=0.5, seed=3)
    second = peaknorm.normalize(first, "qc-loess")
    document = json.loads(provenance.to_json(second))
    documents.validate(document, "provenance", "test")
    one, two = document["steps"]
    assert (one["parameters"]["span"], one["seed"], one["options"]["batch"]) == (0.5, 3, "batch")
    assert one["citations"][0]["doi"] == "10.1038/nprot.2011.335"
    assert one["input"]["matrix_sha256"] != one["output"]["matrix_sha256"]
    assert one["output"]["matrix_sha256"] == two["input"]["matrix_sha256"]
    assert list(second.features)[-2:] == ["status_qc_loess", "status_qc_loess_2"]
    assert len(first.provenance) == 1


def test_progress_is_reported_and_can_cancel(install):
    seen = []
    install("def run(study, context):\n    return np.array(context.map(abs, study.values, 'Rows'))")
    study = study_of([[100, 200]] * 2)
    peaknorm.normalize(study, "toy", progress=lambda *step: seen.append(step))
    assert seen == [("Rows", 0, 2), ("Rows", 1, 2), ("Rows", 2, 2)]

    def cancel(*step):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        peaknorm.normalize(study, "toy", progress=cancel)


def test_the_default_number_of_jobs_respects_a_scheduler(monkeypatch):
    from peaknorm.engine.executor import Executor

    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert Executor().jobs == 1
    assert Executor(3).jobs == 3


def test_zeros_among_negative_logs_are_said_to_count():
    study = study_of([[-1, 2, 0], [3, 4, 5], [6, 8, 7]], scale="log2")
    assert any("zeros count as" in text for text in peaknorm.normalize(study, "median").warnings)


def test_a_failed_pool_can_be_kept_for_a_method_that_uses_no_pools(install):
    install(DOUBLE, category="batch")
    study = study_of([[100, 2, 110, 90]], sampleType=["pool", "pool", "pool", "sample"])
    assert peaknorm.normalize(study, "toy").values[0, 1] == 2
    assert peaknorm.normalize(study, "toy", keep_failed_pools=True).values[0, 1] == 4
