"""What KNIME's own nodes, and KNIME's users, do to a study between our nodes."""

import json
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from driving import ROW_ID, Blob, NodeError, Run, SettingsError, frame_of, table_of
from support import EXAMPLE

import peaknorm

ODD = "Factor Value[µg] #1 \"$(x)\" <script>alert('x')</script>"


def own_table(**more):
    columns = {"name": ["001", "1e5", "NA"], "age": [31.5, 47.25, 52.0], "batch": [1, 1, 2]}
    columns |= {"a": [100.5, 201.0, 402.0], "b": [301.5, 603.0, 1206.0]}
    return table_of(pd.DataFrame(columns | more, index=["Row0", "Row1", "Row2"]))


def as_study(knime, table, features=None, **settings):
    return knime.run("table_to_study", table, features, **settings)


def test_no_column_is_a_feature_until_it_is_chosen(knime):
    assert "age" in knime.dialog("table_to_study", own_table(), None)["feature_columns"].choices
    with pytest.raises(NodeError, match='Choose the "Feature columns"'):
        as_study(knime, own_table())
    made = as_study(knime, own_table(), feature_columns=["a", "b"], id_column="name")
    assert made.warning == ""
    result = frame_of(knime.run("run_total", *made.study).study[0])
    assert list(result.index) == ["001", "1e5", "NA"]
    assert result["age"].tolist() == [31.5, 47.25, 52.0]
    np.testing.assert_allclose(result[["a", "b"]], [[201, 603]] * 3)


def test_metadata_among_the_chosen_features_is_never_silent(knime):
    with pytest.raises(NodeError, match="Metadata is among the features: 'batch'"):
        as_study(knime, own_table(), feature_columns=["a", "batch"])
    table = own_table(parity=[0, 2, 1])
    made = as_study(knime, table, feature_columns=["age", "a", "b", "parity"])
    assert "look like metadata: 'age', 'parity'." in made.warning


def test_a_feature_table_can_name_the_features(knime):
    features = table_of(pd.DataFrame({"id": ["b", "a"], "mz": [2.5, 1.5]}, ["Row0", "Row1"]))
    made = as_study(knime, own_table(), features)
    assert frame_of(made.study[1])["mz"].to_dict() == {"a": 1.5, "b": 2.5}
    assert (
        "not chosen: 'b'" in as_study(knime, own_table(), features, feature_columns=["a"]).warning
    )


def test_text_in_a_feature_column(knime):
    made = as_study(knime, own_table(c=["7.5", "n.d.", None]), feature_columns=["a", "c"])
    assert made.study[0]["c"].to_pylist() == [7.5, None, None]
    with pytest.raises(NodeError, match="holds 'high'"):
        as_study(knime, own_table(c=["7.5", "high", None]), feature_columns=["a", "c"])


def test_sample_ids_that_repeat_or_are_missing(knime):
    settings = {"feature_columns": ["a", "b"], "id_column": "name"}
    made = as_study(knime, own_table(name=["x", "y", "x"]), **settings)
    assert frame_of(made.study[0])["a"].to_dict() == {"x": 100.5, "y": 201.0, "x_2": 402.0}
    assert "Repeated" in made.warning
    with pytest.raises(NodeError, match="no id in row 'Row1'"):
        as_study(knime, own_table(name=["x", None, "z"]), **settings)


def test_a_declared_scale_reaches_the_next_node(knime):
    table = own_table(a=[10.5, 11.5, 12.5], b=[12.5, 13.5, 14.5])
    made = as_study(knime, table, feature_columns=["a", "b"], scale="log2")
    result = frame_of(knime.run("run_total", *made.study).study[0])
    np.testing.assert_allclose(result[["a", "b"]], [[11.5, 13.5]] * 3)


def test_added_metadata_is_used_and_keeps_its_type(knime, study):
    samples, *rest = study
    start = datetime(2024, 3, 1, 8)
    added = {
        "when": pa.array(
            [start + timedelta(hours=n) for n in samples["injectionOrder"].to_pylist()]
        ),
        "count": pa.array([None, 2**60 + 1] * 69),
        "weight": pa.array(np.linspace(50, 90, 138)),
        "smoker": pa.array([True, None] * 69),
    }
    for name, column in added.items():
        samples = samples.append_column(name, column)
    run = knime.run("run_qc_loess", samples, *rest, order="when")
    assert all(run.study[0][name].combine_chunks() == column for name, column in added.items())
    assert run.study[0].drop_columns(list(added)) == knime.run("run_qc_loess", *study).study[0]
    assert "Provenance" not in run.warning


def test_a_feature_filtered_from_either_table_leaves_both(knime, study):
    samples, features, record = study
    whole = peaknorm.read(EXAMPLE)
    expected = peaknorm.normalize(peaknorm.Study(whole.matrix[1:], whole.samples), "total")
    by_row = knime.run("run_total", samples, features.slice(1), record)
    by_column = knime.run("run_total", samples.drop_columns("M01"), features, record)
    for run in (by_row, by_column):
        assert "M01" not in run.study[0].column_names + run.study[1][ROW_ID].to_pylist()
        np.testing.assert_array_equal(frame_of(run.study[0])["M02"], expected.matrix.loc["M02"])
        assert run.study[1]["mz"] == features.slice(1)["mz"]
    assert "A column that was renamed" in by_column.warning


def test_ports_that_do_not_belong_together(knime, study):
    samples, features, record = study
    logged = knime.run("run_transform", *study, function="log2").study[0]
    warning = knime.run("run_total", logged, features, record).warning
    assert "come from different nodes" in warning
    assert 'give "Scale of the input" log2' in warning
    with pytest.raises(NodeError, match="Connect Samples and Features in that order"):
        knime.run("run_total", features, samples, record)
    with pytest.raises(NodeError, match="0 injections"):
        knime.run("run_total", samples.slice(0, 0), features, record)
    newer = json.dumps(json.loads(record.data) | {"format_version": 2}).encode()
    with pytest.raises(NodeError, match="newer peaknorm"):
        knime.run("run_total", samples, features, Blob(record.id, newer))


def test_read_types_the_metadata_and_keeps_names_apart(knime, tmp_path):
    (tmp_path / "m.tsv").write_text("id\ts1\ts2\nlactate\t100\t200\nala\t5\t6\n<RowID>\t300\t400\n")
    (tmp_path / "s.tsv").write_text(
        "id\tlactate\tplate\tcode\tn\ns1\t0.50\t1.1\t001\t3\ns2\t2\t1.10\t002\tNA\n"
    )
    run = knime.run("read", path=str(tmp_path / "m.tsv"), samples=str(tmp_path / "s.tsv"))
    assert run.study[0].to_pydict() == {
        ROW_ID: ["s1", "s2"],
        "lactate_2": [0.5, 2],
        "plate": ["1.1", "1.10"],
        "code": ["001", "002"],
        "n": [3, None],
        "lactate": [100, 200],
        "ala": [5, 6],
        "<RowID>_2": [300, 400],
    }
    assert "'lactate' to 'lactate_2'" in run.warning
    assert "Provenance" not in knime.run("run_total", *run.study).warning
    with pytest.raises(NodeError, match="absent"):
        knime.run("read", path=str(tmp_path / "absent"))


def test_users_text_stays_text(knime):
    made = as_study(knime, own_table(**{ODD: [1.0, 2.0, 4.0]}), feature_columns=["a", "b"])
    assert ODD in knime.dialog("run_by_column", *made.study)["column"].choices
    run = knime.run("run_by_column", *made.study, column=ODD)
    assert ODD in run.study[0].column_names
    assert frame_of(run.study[0])["a"].nunique() == 1
    markup = as_study(knime, own_table(**{"<img src=x>": [1.5] * 3}), feature_columns=["a"])
    assert "&lt;img src=x&gt;" in markup.view
    assert "<img" not in markup.view


def test_pickers_list_their_own_table(knime, study):
    dialog = knime.dialog("run_nearest_is", *study)
    assert dialog["type_column"].choices[:2] == ["sampleType", "injectionOrder"]
    assert dialog["retention"].choices == [*study[1].column_names[1:], "<none>"]
    assert "IS1" in dialog["standards__ids"].choices


def test_standards_by_name(knime, study):
    run = knime.run("run_nomis", *study, standards__ids=["IS1", "IS2"])
    expected = peaknorm.normalize(peaknorm.read(EXAMPLE), "nomis", standards=["IS1", "IS2"])
    np.testing.assert_array_equal(frame_of(run.study[0])["M02"], expected.matrix.loc["M02"])


@pytest.mark.parametrize(
    ("node", "settings", "message"),
    [
        ("run_by_column", {}, 'This node needs "'),
        ("run_combat", {"batch": "Batch"}, "no column 'Batch' for \"Batch column\". Did you mean"),
        ("run_combat", {"design": ["class", "gone"]}, "no column 'gone'"),
        ("run_qc_loess", {"span": "0,5"}, "cannot be '0,5'"),
        ("run_qc_loess", {"span": "-1"}, "cannot be '-1'"),
        ("run_total", {"scale": "log3"}, "one of intensity, log2"),
        ("run_nomis", {"standards": "control", "standards__ids": ["IS1"]}, "Keep one of them"),
    ],
)
def test_bad_settings_are_refused_before_the_run(knime, study, node, settings, message):
    with pytest.raises(SettingsError, match=message):
        knime.run(node, *study, **settings)


def test_a_refusal_names_the_dialogs_setting(knime):
    made = as_study(knime, own_table(), feature_columns=["a", "b"])
    with pytest.raises(NodeError, match='"Sample type column"'):
        knime.run("run_qc_ratio", *made.study)


def test_progress_and_cancel(knime, study):
    whole = knime.run("run_serrf", *study, jobs="1").progress
    assert any(0 < share < 1 for share, _ in whole)
    stopped = Run(cancel_after=2)
    with pytest.raises(NodeError, match=r"^Canceled$"):
        knime.run("run_serrf", *study, jobs="1", context=stopped)
    assert stopped.progress == whole[:2]
