"""Whatever is done to a study's tables gives the numbers of a fresh study, or a clear error."""

import numpy as np
import pandas as pd
import pytest

import peaknorm
from peaknorm import InputError, Study

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")
TABLES = ("matrix", "samples", "features")


@pytest.fixture
def study():
    return peaknorm.simulate(n_features=30)


def corrected(study):
    return peaknorm.normalize(study, "qc-ratio").matrix


def fresh(study, matrix):
    return Study(matrix, study.samples.copy(), study.features.copy())


def test_assigning_sorted_tables_changes_no_number(study):
    wanted = corrected(study)
    study.samples = study.samples.sort_values("class")
    study.features = study.features.iloc[::-1]
    assert study.samples.index.equals(study.matrix.columns)
    assert study.features.index.equals(study.matrix.index)
    pd.testing.assert_frame_equal(corrected(study), wanted)


def test_sorting_in_place_changes_no_number(study):
    wanted = corrected(study)
    study.samples.sort_values("class", inplace=True)
    study.matrix.sort_index(axis=1, ascending=False, inplace=True)
    pd.testing.assert_frame_equal(corrected(study)[wanted.columns], wanted)


def test_a_merge_that_moves_the_ids_into_a_column_changes_no_number(study):
    wanted = corrected(study)
    study.samples = study.samples.sort_values("class").rename_axis("id").reset_index()
    pd.testing.assert_frame_equal(corrected(study), wanted)


@pytest.mark.parametrize("in_place", [False, True])
def test_an_injection_dropped_from_the_matrix_is_left_out(study, in_place, tmp_path):
    injection, feature = study.matrix.columns[7], study.matrix.index[3]
    wanted = fresh(study, study.matrix.drop(index=feature, columns=injection))
    if in_place:
        study.matrix.drop(index=feature, columns=injection, inplace=True)
    else:
        study.matrix = study.matrix.drop(index=feature, columns=injection)
    result = peaknorm.normalize(study, "qc-ratio")
    pd.testing.assert_frame_equal(result.matrix, corrected(wanted))
    assert peaknorm.inspect(study).facts["batches"] == peaknorm.inspect(wanted).facts["batches"]
    pd.testing.assert_frame_equal(peaknorm.apply(result.model, study).matrix, result.matrix)
    assert peaknorm.evaluate(study, result).metrics.equals(
        peaknorm.evaluate(wanted, result).metrics
    )
    study.write(tmp_path)
    assert peaknorm.read(tmp_path).samples["batch"].tolist() == wanted.samples["batch"].tolist()


def test_both_tables_can_be_cut_one_after_the_other(study):
    wanted = corrected(fresh(study, study.matrix.iloc[:, 10:]))
    study.matrix = study.matrix.iloc[:, 10:]
    study.samples = study.samples.iloc[10:]
    pd.testing.assert_frame_equal(corrected(study), wanted)


@pytest.mark.parametrize(
    "use",
    [
        corrected,
        peaknorm.inspect,
        peaknorm.auto,
        peaknorm.compare,
        lambda study: peaknorm.evaluate(study, study.matrix),
        lambda study: peaknorm.run_recipe({"steps": []}, study),
        lambda study: study.select(),
        lambda study: study.write("never-written"),
    ],
)
def test_an_injection_without_a_row_is_refused(study, use):
    study.samples = study.samples.iloc[1:]
    with pytest.raises(InputError, match=r"no row for 1 .* study\.select"):
        use(study)


def test_row_numbers_are_never_taken_for_ids(study):
    numbers = [str(number) for number in range(len(study.samples))]
    study = Study(study.matrix.set_axis(numbers, axis=1), study.samples.set_axis(numbers))
    study.samples = study.samples.sort_values("class").reset_index(drop=True)
    with pytest.raises(InputError, match="lost its ids"):
        corrected(study)


def test_text_in_the_matrix_and_other_types_are_refused(study):
    with pytest.raises(InputError, match="`matrix` is a ndarray"):
        study.matrix = study.values
    study.matrix[study.matrix.columns[0]] = "high"
    with pytest.raises(InputError, match="holds 'high'"):
        corrected(study)


def test_select_takes_ids_or_masks(study):
    first = study.samples["batch"] == "B1"
    ids = study.matrix.index[[5, 2]]
    wanted = study.matrix.loc[ids[::-1], first]
    for injections in (first, first.iloc[::-1], first.to_numpy(), first.index[first]):
        part = study.select(injections, ids)
        pd.testing.assert_frame_equal(part.matrix, wanted)
        pd.testing.assert_frame_equal(part.samples, study.samples[first])
        pd.testing.assert_frame_equal(part.features, study.features.loc[wanted.index])


def test_select_keeps_the_scale_and_the_steps(study):
    part = peaknorm.normalize(study, "transform").select(features=study.matrix.index[0])
    assert part.scale != "intensity"
    assert [step["method"] for step in part.provenance] == ["transform"]


@pytest.mark.parametrize(
    ("injections", "words"),
    [
        (["nobody"], "no injection 'nobody'"),
        ([True], "1 values"),
        ([], "No injection"),
        ([0], "ids"),
    ],
)
def test_a_wrong_selection_is_refused(study, injections, words):
    with pytest.raises(InputError, match=words):
        study.select(injections)


@pytest.mark.parametrize(
    "make",
    [
        lambda study: peaknorm.run_recipe({"steps": []}, study),
        lambda study: peaknorm.normalize(study, "filter"),
        lambda study: peaknorm.auto(study, skip=list(peaknorm.methods())),
        lambda study: study.select(),
    ],
)
def test_no_result_shares_memory_with_its_input(study, make):
    study = peaknorm.normalize(study, "total")
    result = make(study)
    for name in TABLES:
        ours, theirs = (getattr(one, name).select_dtypes("number") for one in (study, result))
        assert getattr(study, name) is not getattr(result, name)
        assert not any(
            np.shares_memory(
                getattr(study, name)[c].to_numpy(), getattr(result, name)[c].to_numpy()
            )
            for c in ours.columns.intersection(theirs.columns)
        )
    result.provenance[0]["parameters"].clear()
    assert study.provenance[0]["parameters"]


def test_a_later_edit_does_not_reach_an_evaluation(study):
    evaluation = peaknorm.evaluate(study, corrected(study))
    wanted = study.values.copy()
    study.matrix.iloc[:, :] = 1.0
    np.testing.assert_array_equal(evaluation.pair.study.values, wanted)
