"""Every node loads, yields its dialog, configures and executes, with the command line's numbers."""

import html
import json

import numpy as np
import pandas as pd
import pytest
from driving import NodeError, Run, frame_of, table_of
from support import EXAMPLE, ROOT

import peaknorm
from peaknorm.tools.knime.nodes import WITHOUT_PORT
from peaknorm.tools.wording import example_arguments

METHODS = sorted({*peaknorm.methods(), "tmm"})
COMMANDS = ["read", "table_to_study", "inspect", "auto", "compare", "evaluate", "apply"]
COMMANDS += ["merge", "process"]
HARD_TO_READ = {
    "plain": (
        "no,what,QC1,S1,grade\n1,ala,10.5,20.5,7.5\n2,gly,30.5,-999,8.5\n",
        {"header_row": "1", "id_column": "what", "value_columns": "C:D", "missing_word": "-999"},
    ),
    "long": (
        "vial,what,Area\nQC1,ala,10.5\nQC1,gly,30.5\nS1,ala,20.5\nS1,gly,lots\n",
        {"injection_column": "vial", "feature_column": "what", "too_high_word": "lots"},
    ),
}


def tsv(path):
    """As text, since pandas' own parser may round the last digit."""
    return pd.read_csv(path, sep="\t", index_col=0, dtype=str)


def assert_same_study(run, folder):
    samples, features, record = run.study
    expected, ours = peaknorm.read(folder), frame_of(samples)
    assert list(ours) == [*expected.samples, *expected.matrix.index]
    assert list(ours.index) == list(expected.matrix.columns)
    np.testing.assert_array_equal(ours[expected.matrix.index].to_numpy(float).T, expected.values)
    assert_same_table(features, folder / "variableMetadata.tsv")
    steps = json.loads(record.data)["provenance"]["steps"]
    for key in ("method", "parameters", "options", "findings", "output"):
        assert [step[key] for step in steps] == [step[key] for step in expected.provenance]


def assert_same_table(table, path):
    ours, expected = frame_of(table), tsv(path)
    if len(ours.columns) and list(ours.index) == list(expected.columns):
        ours = ours.T
    assert ours.shape == expected.shape
    for (name, mine), (_, theirs) in zip(ours.items(), expected.items(), strict=True):
        if mine.dtype.kind in "fi":
            np.testing.assert_array_equal(mine, [float(cell) for cell in theirs], err_msg=name)
        else:
            assert texts(mine) == texts(theirs), name


def assert_same_verdict(run, path):
    expected = json.loads(path.read_text())
    assert json.loads(run.flow_variables["peaknorm_verdict_json"]) == expected
    assert run.flow_variables["peaknorm_verdict_level"] == expected["level"]
    assert run.flow_variables["peaknorm_verdict_headline"] == expected["headline"]
    assert run.announced == dict.fromkeys(run.flow_variables, "")


def texts(column):
    return ["" if pd.isna(cell) else str(cell) for cell in column]


def title(name):
    return name.replace("_", " ").capitalize()


def typed_in(dialog, example):
    """A manifest's example, as a user would enter it."""

    def entry(name, value):
        if dialog[name].kind != "string":
            return value
        return "\n".join(map(str, value)) if isinstance(value, list) else str(value)

    return {name: entry(name, value) for name, value in example.items() if value is not None}


def test_there_is_a_node_for_each_command_and_method(knime):
    assert set(knime.nodes) == {*COMMANDS, *(f"run_{m.replace('-', '_')}" for m in METHODS)}
    assert len({node["name"] for node in knime.nodes.values()}) == len(knime.nodes)
    assert all((knime.folder / node["icon_path"]).is_file() for node in knime.nodes.values())
    assert knime.nodes["run_tmm"]["category"] == "/community/peaknorm/per-sample"


@pytest.mark.parametrize("method", METHODS)
def test_a_method_and_its_model(knime, study, cli, tmp_path, method):
    manifest, node = peaknorm.methods()[method], f"run_{method.replace('-', '_')}"
    dialog = knime.dialog(node, *study)
    assert {item.name for item in (*manifest.parameters, *manifest.options)} <= set(dialog)
    run = knime.run(node, *study, **typed_in(dialog, manifest.example))
    out, model = tmp_path / "out", tmp_path / "model.json"
    saving = ["--save-model", model] if manifest.freezable else []
    done = cli("run", method, EXAMPLE, "-o", out, *example_arguments(manifest), *saving)
    assert done.exit_code == 0
    assert_same_study(run, out)
    assert bool(run.warning) == ("Warning:" in done.stderr)
    for output in manifest.outputs:
        path = out / f"{output.name}.tsv"
        if output.name in WITHOUT_PORT.get(node, ()):
            assert all(name in run.view for name in tsv(path).index)
        elif path.exists():
            assert_same_table(run.outputs[title(output.name)], path)
        else:
            assert run.outputs[title(output.name)].num_rows == 0
    if manifest.freezable:
        assert run.outputs["Model"].data == model.read_bytes()
        assert cli("apply", model, EXAMPLE, "-o", tmp_path / "later").exit_code == 0
        assert_same_study(knime.run("apply", run.outputs["Model"], *study), tmp_path / "later")


def test_filter_shows_the_injections_that_it_dropped(knime, study):
    run = knime.run("run_filter", *study, drop_injections="inj003")
    assert frame_of(run.study[0])["injectionOrder"].tolist()[:3] == [1, 2, 4]
    assert "inj003\t" in run.view.partition("Dropped injections:")[2]
    assert run.warning.startswith("Dropped injections (1): 'inj003'.")


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("filter", {"drop_failed": True, "max_injection_missing": 0.02, "drop_duplicates": True}),
        ("filter", {"drop_injections": ["inj003"], "drop_features": ["M02"], "reason": "a clot"}),
        ("filter", {"max_pool_rsd": 0.3, "flag_only": True}),
        ("impute", {"fill": "qrilc", "within": "batch"}),
        ("impute", {"fill": "low-rank"}),
        ("impute", {"fill": "auto"}),
    ],
)
def test_the_options_that_a_step_gained(knime, study, tmp_path, method, settings):
    node = f"run_{method}"
    run = knime.run(node, *study, **typed_in(knime.dialog(node, *study), settings))
    peaknorm.normalize(peaknorm.read(EXAMPLE), method, **settings).write(tmp_path)
    assert_same_study(run, tmp_path)


def test_filter_by_linearity(knime, tmp_path):
    series = pd.DataFrame({"sampleType": ["pool8", "pool4", "pool2", "pool", "pool", "sample"]})
    series.index = list("abcdef")
    rows = {"linear": [10, 20, 40, 80, 81, 50], "flat": [50, 52, 49, 51, 48, 50]}
    peaknorm.Study(pd.DataFrame(rows, series.index, dtype=float).T, series).write(tmp_path)
    run = knime.run("run_filter", *knime.run("read", path=str(tmp_path)).study, min_linearity="0.7")
    assert list(frame_of(run.study[1]).index) == ["linear"]


def test_process(knime, study, tmp_path):
    assert "class" in knime.dialog("process", *study)["design"].choices
    settings = {"design": ["class"], "impute": "knn", "average_replicates": True}
    run = knime.run("process", *study, **settings)
    peaknorm.process(peaknorm.read(EXAMPLE), **settings).write(tmp_path)
    assert_same_study(run, tmp_path)
    for name in ("feature_quality", "injection_quality"):
        assert_same_table(run.outputs[title(name)], tmp_path / f"{name}.tsv")
    assert run.outputs["Recipe"]["recipe"].to_pylist() == [(tmp_path / "recipe.yaml").read_text()]
    assert run.flow_variables["peaknorm_verdict_headline"] in html.unescape(run.view)


def test_read(knime):
    assert knime.dialog("read")["layout"].advanced
    run = knime.run("read", path=str(EXAMPLE))
    assert_same_study(run, EXAMPLE)
    assert "80 features x 138 injections" in run.view


@pytest.mark.parametrize("case", HARD_TO_READ)
def test_read_takes_the_options_of_reading(knime, tmp_path, case):
    text, options = HARD_TO_READ[case]
    (tmp_path / "export.csv").write_text(text)
    run = knime.run("read", path=str(tmp_path / "export.csv"), **options)
    assert list(frame_of(run.study[1]).index) == ["ala", "gly"]
    found = frame_of(run.study[0]).loc[:, ["ala", "gly"]]
    assert list(found.index) == ["QC1", "S1"]
    np.testing.assert_array_equal(found, [[10.5, 30.5], [20.5, np.nan]])


def test_read_takes_an_old_workbook(knime):
    run = knime.run("read", path=str(ROOT / "tests/io/files/small.xls"))
    assert frame_of(run.study[0]).loc["QC1", "alanine"] == 1234.5


def test_a_model_normalizes_later_samples_from_their_own_rows(knime, study):
    samples, *rest = study
    fitted = knime.run("run_tmm", *study)
    inputs = fitted.outputs["Model"], samples.slice(100), *rest
    assert "batch" in knime.dialog("apply", *inputs)["batch"].choices
    later = knime.run("apply", *inputs)
    pd.testing.assert_frame_equal(frame_of(later.study[0]), frame_of(fitted.study[0].slice(100)))


def test_a_chain_keeps_its_scale_and_its_steps_for_the_report(knime, study, cli, tmp_path):
    logged = knime.run("run_transform", *study, function="log2")
    corrected = knime.run("run_qc_loess", *logged.study, span="0.75")
    cli("run", "transform", EXAMPLE, "-o", tmp_path / "1", "--function", "log2")
    cli("run", "qc-loess", tmp_path / "1", "-o", tmp_path / "2", "--span", "0.75")
    assert_same_study(corrected, tmp_path / "2")
    assert "log2, after transform &gt; qc-loess" in corrected.view
    first = json.loads(corrected.study[2].data)["provenance"]["steps"][0]
    assert "dataMatrix.tsv" in [file["name"] for file in first["input"]["files"]]

    inputs = *study, *corrected.study, None
    assert "class" in knime.dialog("evaluate", *inputs)["design"].choices
    run = knime.run("evaluate", *inputs, design=["class"])
    cli("evaluate", EXAMPLE, tmp_path / "2", "-o", tmp_path / "3", "--design", "class")
    for name in ("metrics", "feature_noise", "feature_tests", "sample_scores"):
        assert_same_table(run.outputs[title(name)], tmp_path / "3" / f"{name}.tsv")
    assert 'id="verdict"' in run.view
    assert_same_verdict(run, tmp_path / "3/verdict.json")
    assert not corrected.flow_variables
    assert "then by QC-RLSC" in run.view


def test_evaluate_another_tools_table_beside_a_second_platform(knime, study, cli, tmp_path):
    matrix = peaknorm.read(EXAMPLE).matrix
    after, second = matrix / matrix.median(), matrix.iloc[:30] ** 0.5
    foreign = knime.run(
        "table_to_study", table_of(after.T), None, feature_columns=list(after.index)
    )
    run = knime.run("evaluate", *study, *foreign.study, table_of(second.T), design=["class"])
    for name, frame in {"after": after, "second": second}.items():
        peaknorm.Study(frame).write(tmp_path / name)
    more = "--second-platform", tmp_path / "second", "--out-metrics", tmp_path / "metrics.tsv"
    assert cli("evaluate", EXAMPLE, tmp_path / "after", "--design", "class", *more).exit_code == 0
    assert_same_table(run.outputs["Metrics"], tmp_path / "metrics.tsv")
    assert "name the method" in run.view


def test_inspect(knime, study, cli):
    assert knime.dialog("inspect", *study)["confirmatory"].kind == "boolean"
    run = knime.run("inspect", *study, design=["class"])
    facts = json.loads(cli("inspect", EXAMPLE, "--design", "class", "--json").stdout)
    expected = pd.DataFrame(facts["effects"]["features"]).set_index("feature")
    assert frame_of(run.outputs["Effects"]).to_csv(index_label="feature") == expected.to_csv()
    assert "Advice" in run.view


def test_compare(knime, study, cli, tmp_path):
    assert "class" in knime.dialog("compare", *study)["design"].choices
    settings = {"candidates": "tmm\n qc-loess+pqn \n", "design": ["class"]}
    run = knime.run("compare", *study, **settings)
    words = ["--candidates", "tmm", "--candidates", "qc-loess+pqn", "--design", "class"]
    words += ["--out-ranking", tmp_path / "ranking", "--out-findings", tmp_path / "findings"]
    assert cli("compare", EXAMPLE, *words, "--out-verdict", tmp_path / "verdict").exit_code == 0
    assert_same_verdict(run, tmp_path / "verdict")
    for name in ("ranking", "findings"):
        assert_same_table(run.outputs[title(name)], tmp_path / name)
    assert {"tmm", "qc-loess+pqn"} < set(frame_of(run.outputs["Ranking"]).index)
    assert 'id="verdict"' in run.view
    with pytest.raises(NodeError, match=r"^Canceled$"):
        knime.run("compare", *study, **settings, context=Run(cancel_after=2))


def test_auto(knime, study, cli, tmp_path):
    assert knime.dialog("auto", *study)["skip"].advanced
    run = knime.run("auto", *study, design=["class"])
    assert cli("auto", EXAMPLE, "-o", tmp_path, "--design", "class").exit_code == 0
    assert_same_study(run, tmp_path)
    assert_same_table(run.outputs["Ranking"], tmp_path / "ranking.tsv")
    assert_same_verdict(run, tmp_path / "verdict.json")
    assert run.outputs["Recipe"]["recipe"].to_pylist() == [(tmp_path / "recipe.yaml").read_text()]
    assert 'id="verdict"' in run.view


def test_auto_that_can_choose_nothing_says_so_on_the_node(knime, study):
    samples, *rest = study
    frame = frame_of(samples).query("sampleType == 'sample'")
    table = table_of(frame.assign(batch=frame["class"]))
    run = knime.run("auto", table, *rest, design=["class"])
    assert "confounded" in run.warning
    assert run.flow_variables["peaknorm_verdict_level"] in ("caution", "bad")
    assert run.study[0] == table
    assert run.outputs["Ranking"].num_rows == 0
