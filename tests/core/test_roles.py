import numpy as np
import pytest
from support import edited, simulated, study_of

import peaknorm
from peaknorm.data.roles import ROLES
from peaknorm.manifests.parameters import complete, shared_options
from peaknorm.messages import Messages
from peaknorm.roles.resolve import Resolver


def resolved(study, **options):
    said = Messages()
    return Resolver(study, complete(options, shared_options(), "test"), said, ROLES).roles, said


def roles_of(columns, **options):
    size = len(next(iter(columns.values())))
    return resolved(study_of([np.arange(size) + 100], **columns), **options)


def test_usual_spellings_are_found_and_said():
    roles, said = roles_of(
        {
            "Sample Type": ["QC", "Pooled QC", "case", "Extraction blank", "pool4"],
            "Plate": [10, 10, 2, 2, 2],
            "run_order": [5, 4, 3, 2, 1],
        }
    )
    assert (roles.pools * 1 + roles.samples * 2 + roles.blanks * 3).tolist() == [1, 1, 2, 3, 0]
    assert (roles.batch_names, roles.batch.tolist()) == (("2", "10"), [1, 1, 0, 0, 0])
    assert all(
        any(name in note for note in said.notes) for name in ("Sample Type", "Plate", "run_")
    )


def test_a_label_that_may_mean_a_pool_is_queried():
    columns = {"sampleType": ["QC", "sample", "Lab_QC"]}
    assert "'Lab_QC'" in roles_of(columns)[1].warnings[0]
    roles, _ = roles_of(columns, qc_label="lab_qc")
    assert (roles.pools.tolist(), roles.samples.tolist()) == ([0, 0, 1], [0, 1, 0])
    with pytest.raises(peaknorm.InputError, match="No injection has 'ref'"):
        roles_of(columns, qc_label="ref")


@pytest.mark.parametrize("given", ["lot", "LOT", 3, "3"])
def test_a_column_is_chosen_by_name_or_number(given):
    assert roles_of({"batch": [1, 1], "lot": ["a", "b"]}, batch=given)[0].batch_names == ("a", "b")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"order": [1, 2, 9, 20]}, [1, 2, 9, 20]),
        ({"order": [1, 3, 1, 2], "batch": ["B10", "B10", "B9", "B9"]}, [3, 5, 1, 2]),
        (
            {
                "order": [1, 2, 1, 2],
                "batch": list("aabb"),
                "date": ["2024-05-01"] * 2 + ["2024-04-01"] * 2,
            },
            [3, 4, 1, 2],
        ),
        ({"order": ["2024-02-01 9:00", "2024-01-31 23:00", "2024-02-01 10:00"]}, [2, 1, 3]),
        ({"order": ["13/01/2024 9:00", "02/02/2024 9:00", "03/01/2024 9:00"]}, [2, 3, 1]),
        ({"order": ["1/13/2024 1:00 PM", "1/13/2024 9:00 AM", "1/2/2024 9:00 AM"]}, [3, 2, 1]),
        ({"order": ["01.02.2024 9:00", "02.01.2024 9:00"]}, [2, 1]),
        ({"order": [1, 2, 2, 3, 4]}, [1, 2, 2.5, 3, 4]),
    ],
)
def test_the_order_runs_through_the_study(columns, expected):
    assert roles_of(columns)[0].order.tolist() == expected


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"order": ["01/02/2024 9:00", "02/01/2024 9:00"]}, "day first or month first"),
        ({"order": [1, 2, 1, 2]}, "--batch"),
        ({"order": [1, None, 3]}, "no injection order for 1 injection .'s2'"),
        ({"order": ["1", "late", "3"]}, "holds 'late' for 's2'"),
        ({"batch": ["a", "NA"]}, "no batch for 1 injection"),
    ],
)
def test_an_order_or_batch_that_cannot_be_trusted_is_refused(columns, words):
    with pytest.raises(peaknorm.InputError, match=words):
        roles_of(columns)


def test_a_blank_needs_no_batch_or_order():
    study = study_of(
        [[1, 100, 50, 100]],
        sampleType=["blank", "pool", "sample", "pool"],
        batch=[None, 1, 1, 1],
        injectionOrder=[None, 1, 2, 3],
    )
    assert peaknorm.normalize(study, "qc-loess").values.tolist() == [[1, 100, 50, 100]]


def test_design_columns_of_text_and_numbers_with_gaps():
    columns = {"class": [None, "b", "a", "b", "a", "a"], "age": [None, 20, 40, 35, 60, 45]}
    roles, said = roles_of(columns, design=["class", "age"])
    assert roles.design.names == ("class: no value", "class: b", "age")
    assert roles.design.matrix[:3].tolist() == [[1, 0, 40], [0, 1, 20], [0, 0, 40]]
    assert roles.design.groups.tolist() == [-1, 1, 0, 1, 0, 0]
    assert any("'age' is taken as a quantity" in note for note in said.notes)


def test_numbers_that_may_be_group_codes_are_queried():
    columns = {"diet": [1, 2, 3, 1, 2, 3]}
    assert "--categorical" in roles_of(columns, design="diet")[1].warnings[0]
    assert roles_of(columns, design="diet", categorical="diet")[0].design.names == (
        "diet: 2",
        "diet: 3",
    )


def test_full_confounding_is_refused_with_the_counts():
    study = simulated(n_batches=2, confounding=1, n_replicates=0)
    with pytest.raises(peaknorm.UnsuitableError, match="B1: 36 control; batch B2: 36 treated"):
        peaknorm.normalize(study, "combat", design="class")


@pytest.mark.parametrize("given", [["f2", "f3"], "f2, f3", "mark", 2])
def test_standards_by_ids_or_by_column(given):
    study = study_of([[100, 200]] * 3, features={"mark": ["no", "TRUE", 1]})
    assert resolved(study, standards=given)[0].standards.tolist() == [False, True, True]


@pytest.mark.parametrize("pools_kept", [9, 3, 2, 1])
def test_only_the_failed_pool_is_left_out(pools_kept):
    study = simulated(batch_effect=1)
    own = study.samples.query("sampleType == 'pool' and batch == 'B2'").index
    matrix = study.matrix.drop(columns=own[pools_kept:])
    matrix.loc[:, study.samples["batch"] == "B3"] *= 20
    matrix[own[0]] /= 50
    broken = edited(study, matrix)
    marked = broken.samples["sampleType"] == "pool"
    assert list(matrix.columns[marked & ~resolved(broken)[0].pools]) == [own[0]]
    assert resolved(broken, keep_failed_pools=True)[0].pools.tolist() == marked.tolist()


def test_each_of_many_pools_is_set_against_its_neighbours_in_the_run():
    # The signal fades 400-fold, so only the pools around can tell that two have failed.
    order = np.random.default_rng(0).permutation(150)
    level = np.exp(-0.04 * order) * np.where(np.isin(order, [20, 140]), 5, 1)
    study = study_of(np.outer([1e6, 2e6, 3e6], level), sampleType=["pool"] * 150, order=order + 1)
    assert sorted(order[~resolved(study)[0].pools]) == [20, 140]
