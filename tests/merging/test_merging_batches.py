import numpy as np
import openpyxl
import pandas as pd
import pytest
from merging.picked_apart import picked_apart, score
from support import EXAMPLE

import peaknorm
from peaknorm import InputError


def table(injections, rows=("alanine", "serine"), features=None, level=100, scale=None, **samples):
    random = np.random.default_rng(sum(map(ord, "".join(injections))) + len(samples) + level)
    values = level * random.uniform(1, 2, (len(rows), len(injections)))
    return peaknorm.Study(
        pd.DataFrame(values, list(rows), list(injections)),
        pd.DataFrame(samples, list(injections)),
        pd.DataFrame(features or {}, list(rows)),
        scale=scale,
    )


def assert_split_and_merged_is_the_original(folder, cli, tmp_path):
    study = peaknorm.read(folder)
    study.write(tmp_path / "whole")
    batches = study.samples["batch"]
    for name in batches.unique():
        study.select(injections=batches == name).write(tmp_path / name)
    done = cli("merge", *(tmp_path / name for name in batches.unique()), "-o", tmp_path / "out")
    assert done.exit_code == 0, done.stderr
    for name in ("dataMatrix.tsv", "sampleMetadata.tsv", "variableMetadata.tsv"):
        assert (tmp_path / "out" / name).read_text() == (tmp_path / "whole" / name).read_text()
    assert peaknorm.read(tmp_path / "out").provenance[-1]["findings"]["kind"] == "batches"


def test_the_example_split_and_merged_is_the_original(cli, tmp_path):
    assert_split_and_merged_is_the_original(EXAMPLE, cli, tmp_path)


def test_sperfect_split_and_merged_is_the_original(shared, cli, tmp_path):
    assert_split_and_merged_is_the_original(shared / "data/sperfect", cli, tmp_path)


@pytest.mark.parametrize("options", [{}, {"keep": "all"}, {"mz_da": 0.008, "rt_tolerance": 5}])
def test_tables_that_were_picked_apart_have_no_wrong_pair(options):
    tables = picked_apart()
    merged = peaknorm.merge(tables, **options)
    wrong, found = score(tables, merged)
    assert (wrong, found > 0.9) == (0, True)
    assert any("b2 are in minutes" in note for note in merged.notes)
    origins = merged.tables["feature_ids"]
    for name, part in tables.items():
        own = origins[name].dropna()
        assert np.array_equal(
            merged.matrix.loc[own.index, part.matrix.columns], part.matrix.loc[own]
        )
        listed = pd.concat([merged.tables["unmatched"], merged.tables["ambiguous"]])
        assert {*own, *listed.index[listed["table"] == name]} == set(part.matrix.index)


def test_isomers_within_the_tolerance_are_listed_and_not_guessed():
    first = table(["a"], "123", {"mz": [200, 200, 300], "rt": [100, 103, 400]})
    second = table(["b"], "12", {"mz": [300.001, 200], "rt": [401, 100]})
    merged = peaknorm.merge(first, second, rt_tolerance=5)
    assert merged.tables["feature_ids"].to_numpy().tolist() == [["3", "1"]]
    assert merged.tables["ambiguous"]["rt"].tolist() == [100, 103, 100]
    assert set(merged.tables["ambiguous"]["group"]) == {1}


def test_row_numbers_are_never_matched_by_id():
    tables = picked_apart(features=200, parts=2)
    with pytest.raises(InputError, match="not the same features"):
        peaknorm.merge(tables, match_by="id")
    bare = [peaknorm.Study(part.matrix.iloc[: 100 + n]) for n, part in enumerate(tables.values())]
    with pytest.raises(InputError, match="row numbers"):
        peaknorm.merge(bare)


def test_row_numbers_give_way_to_names():
    first = table(["a"], "12", {"name": ["alanine", "serine"]})
    second = table(["b"], "12", {"name": ["serine", "alanine"]})
    assert peaknorm.merge(first, second).matrix.loc["1", "b"] == second.matrix.loc["2", "b"]


def test_a_name_that_a_table_repeats_is_ambiguous():
    merged = peaknorm.merge(table(["a"], ["x", "PC", "PC"]), table(["b"], ["x", "PC"]))
    assert list(merged.matrix.index) == ["x"]
    assert list(merged.tables["ambiguous"].index) == ["PC", "PC_2", "PC"]


def test_a_feature_that_a_table_lacks_is_left_out_or_missing_but_never_zero():
    parts = {"one": table(["a"]), "two": table(["b"], ["serine", "valine"])}
    merged = peaknorm.merge(parts)
    assert list(merged.matrix.index) == ["serine"]
    assert merged.tables["unmatched"]["reason"].tolist() == ["only in one", "only in two"]
    merged = peaknorm.merge(parts, keep="all")
    assert merged.matrix.isna().to_numpy().tolist() == [[0, 1], [0, 0], [1, 0]]
    assert merged.features["notMeasuredIn"].fillna("").tolist() == ["two", "", "one"]


def test_ids_batch_names_and_orders_that_restart_are_kept_apart():
    first = table(["QC1", "a", "b"], batch=[1, 1, 1], injectionOrder=[1, 3, 2])
    second = table(["QC1", "c", "d"], {"serine": 0, "alanine": 0}, Plate=[1, 1, 2], order=[1, 2, 1])
    merged = peaknorm.merge({"may": first, "june": second})
    assert list(merged.samples.index) == ["QC1_may", "a", "b", "QC1_june", "c", "d"]
    assert merged.samples["batch"].tolist() == [*["may"] * 3, "june_1", "june_1", "june_2"]
    assert merged.samples["injectionOrder"].tolist() == [1, 3, 2, 4, 5, 6]
    assert merged.matrix.loc["serine", "QC1_june"] == second.matrix.loc["serine", "QC1"]
    assert any("'QC1'" in warning for warning in merged.warnings)


def test_acquisition_times_put_the_tables_in_order():
    late = table(["a", "b"], injectionOrder=[1, 2], acquisitionTime=["2024-02-01", "2024-02-02"])
    early = table(["c", "d"], injectionOrder=[1, 2], acquisitionTime=["2024-01-01", "2024-01-02"])
    assert peaknorm.merge(late, early).samples["injectionOrder"].tolist() == [3, 4, 1, 2]


def test_no_run_order_is_made_up():
    merged = peaknorm.merge(table(["a", "b"], injectionOrder=[1, 2]), table(["c"]))
    assert merged.samples["injectionOrder"].isna().tolist() == [False, False, True]


def test_limits_stay_with_their_batch_and_their_injection():
    first = table(["s"], features={"lod": [1, 2], "aboveLimit": ["s", None]})
    second = table(["s"], level=120, features={"lod": [1, 3], "aboveLimit": ["s", "s"]})
    features = peaknorm.merge({"p": first, "q": second}, kind="batches").features
    assert features.to_dict("list") == {
        "lod_p": [1, 2],
        "lod_q": [1, 3],
        "aboveLimit": ["s_p;s_q", "s_q"],
    }


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (lambda: table(["b"], level=10, scale="log2"), "different scales"),
        (lambda: table(["b"], level=10), "as if only the first were logs"),
        (lambda: peaknorm.normalize(table(["b", "c"], level=10**5), "total"), "different steps"),
        (lambda: table(["b"], level=10**5, features={"unit": ["nM", "nM"]}), "several units"),
        (lambda: table(["a"], level=10**5), "--kind"),
    ],
)
def test_tables_that_do_not_fit_are_refused(second, cause):
    with pytest.raises(InputError, match=cause):
        peaknorm.merge(table(["a"], level=10**5, features={"unit": ["uM", "uM"]}), second())


def test_one_table_given_twice_is_refused():
    study = peaknorm.read(EXAMPLE)
    with pytest.raises(InputError, match="same values"):
        peaknorm.merge(study, study, kind="batches")


def test_each_sheet_of_a_workbook_is_a_batch(cli, tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, title in enumerate(["Plate A", "Plate B"]):
        sheet = book.create_sheet(title)
        sheet.append(["compound", "QC1", f"S{number}1", f"S{number}2"])
        for row, name in enumerate(["alanine", "serine", "valine"], 1):
            sheet.append([name, *(1000.5 * row + number + at for at in range(3))])
    book.save(tmp_path / "book.xlsx")
    done = cli("merge", tmp_path / "book.xlsx", "-o", tmp_path / "out")
    assert done.exit_code == 0, done.stderr
    merged = peaknorm.read(tmp_path / "out")
    assert merged.samples["batch"].tolist() == ["Plate A"] * 3 + ["Plate B"] * 3
    assert merged.matrix.loc["serine", "S12"] == 2004
