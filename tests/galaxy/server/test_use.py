"""Tools used together: workflows, chains, models, collections, and awkward names."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from session import TABLES, chained, close_to, reference

RECIPES = Path(__file__).parents[3] / "tools/galaxy/recipes"
STORED = Path(__file__).parents[1] / "stored"
READY = ("pools", "internal-standards", "no-pools")
# Commands in these would only leave a file in the test's own folder.
AWKWARD = {
    "sampleType": "Factor Value[µg] #1",
    "batch": 'it\'s the "plate"',
    "class": "$(touch {mark}); `touch {mark}` ${{on_string}} <b>&",
}


@pytest.mark.parametrize("name", READY)
def test_a_ready_workflow_gives_the_numbers_of_its_recipe(name, galaxy, study, tools, python_gives):
    groups = {} if name == "no-pools" else {"groups": "class"}
    outputs = galaxy.invoke(tools / f"workflows/{name}.gxwf.yml", study | groups)
    options = galaxy.job(outputs["report"])["params"]["by_name"]
    assert (json.loads(options)["design"] or None) == groups.get("groups")
    (expected,) = python_gives({"recipe": RECIPES / f"{name}.yaml"})
    assert galaxy.cells(outputs["normalized dataMatrix"]) == close_to(expected)
    # What Galaxy will not display, it sends as plain text or as a download.
    shown = galaxy.preview(outputs["report"])
    assert (shown.headers["content-type"], shown.content[:5]) == ("application/pdf", b"%PDF-")
    assert "attachment" not in shown.headers.get("content-disposition", "")
    assert galaxy.details(outputs["verdict"])["extension"] == "json"
    assert json.loads(galaxy.text(outputs["verdict"]))["level"] in ("good", "caution", "bad")


@pytest.mark.ci
def test_the_workflow_from_exports_merges_and_processes_as_python_does(
    galaxy, study, tools, python_gives
):
    exports = ("first-batch.tsv", "later-batches.csv")
    first, second = (galaxy.upload(tools / "test-data" / name) for name in exports)
    inputs = {"first export": first, "second export": second, "groups": "class"}
    inputs["sample table"] = study["sampleMetadata"]
    outputs = galaxy.invoke(tools / "workflows/exports-to-report.gxwf.yml", inputs)
    merged, processed = python_gives(
        {"exports": exports}, {"exports": exports, "process": {"design": ["class"]}}
    )
    job = galaxy.job(outputs["report"])
    assert galaxy.cells(reference(job["inputs"]["dataMatrix"])) == close_to(merged, rel=0)
    assert galaxy.cells(outputs["processed dataMatrix"]) == close_to(processed)
    assert galaxy.preview(outputs["report"]).content[:5] == b"%PDF-"
    assert len(galaxy.text(outputs["feature quality"]).splitlines()) == 81
    # The job had a new home folder, and found the code from `peaknorm compile`.
    assert "Compiling" not in job["tool_stderr"]


@pytest.mark.parametrize("name", [pytest.param(READY[0], marks=pytest.mark.ci), *READY[1:]])
def test_a_workflow_of_the_first_release_still_runs(name, galaxy, study, python_gives):
    # Galaxy asks for consent before it gives a tool's newer fields their defaults.
    path, inputs = STORED / f"{name}-0.1.0.gxwf.yml", study | {"groups": "class"}
    outputs = galaxy.invoke(path, inputs, allow_tool_state_corrections=True)
    (expected,) = python_gives({"recipe": RECIPES / f"{name}.yaml"})
    assert galaxy.cells(outputs["normalized dataMatrix"]) == close_to(expected)
    assert "RSD" in galaxy.text(outputs["metrics"])


@pytest.fixture(scope="module")
def awkward(galaxy, tools, tmp_path_factory):
    """The study with three columns renamed: its folder, its datasets, and the new names."""
    folder = shutil.copytree(tools / "test-data", tmp_path_factory.mktemp("awkward") / "study")
    names = {old: new.format(mark=folder / "mark") for old, new in AWKWARD.items()}
    header, body = (folder / "sampleMetadata.tsv").read_text().split("\n", 1)
    header = "\t".join(names.get(name, name) for name in header.split("\t"))
    (folder / "sampleMetadata.tsv").write_text(f"{header}\n{body}", "utf-8")
    yield folder, galaxy.upload_study(folder), names
    assert not (folder / "mark").exists()


@pytest.mark.parametrize("how", ["roles", pytest.param("by_name", marks=pytest.mark.ci)])
def test_an_awkward_column_name_arrives_unchanged(how, awkward, galaxy, python_gives):
    _, datasets, names = awkward
    typed = dict(zip(("type_column", "batch", "design"), names.values(), strict=True))
    values = typed if how == "by_name" else {"type_column": "2", "batch": "4", "design": ["5"]}
    outputs = galaxy.run("run_combat", datasets | {f"{how}|{k}": v for k, v in values.items()})
    options = galaxy.steps(outputs["provenance_out"])[0]["options"]
    assert {key: options[key] for key in typed} == typed | {"design": [typed["design"]]}
    (expected,) = python_gives({"method": "combat"})
    assert galaxy.cells(outputs["dataMatrix_out"]) == close_to(expected)
    line = galaxy.job(outputs["dataMatrix_out"])["command_line"]
    assert not any(word in line for word in ("Factor", "plate", "touch"))


def test_an_exported_recipe_keeps_its_names_ids_and_scale(
    awkward, galaxy, job_bin, python_gives, tmp_path
):
    folder, datasets, names = awkward
    recipe = {
        "format_version": 1,
        "options": {"type_column": names["sampleType"], "batch": names["batch"], "order": 3},
        "steps": [
            {"method": "transform", "parameters": {"function": "log10"}},
            {"method": "qc-loess", "parameters": {"span": 0.9, "robust": False}},
            {
                "method": "crmn",
                "parameters": {"standards": ["IS1", "IS3", "IS4"], "design": [5, 6]},
            },
            {"method": "combat", "parameters": {"design": [names["class"], "age"]}},
        ],
    }
    (path := tmp_path / "mine.yaml").write_text(json.dumps(recipe))
    subprocess.run([job_bin / "peaknorm", "galaxy", "--recipe", path, "-o", tmp_path], check=True)
    outputs = galaxy.invoke(tmp_path / "mine.gxwf.yml", datasets)
    (expected,) = python_gives({"study": folder, "recipe": path})
    assert galaxy.cells(outputs["normalized dataMatrix"]) == close_to(expected)
    steps = galaxy.steps(outputs["normalized provenance"])
    assert [step["input"]["scale"] for step in steps] == ["intensity", *["log10"] * 3]


def test_a_saved_model_is_applied_by_another_tool(galaxy, study):
    logged = chained(galaxy.run("run_transform", study))
    fitted = galaxy.run("run_qc_loess", logged | {"save_model": True})
    applied = galaxy.run("apply", logged | {"model": fitted["model_out"]})
    expected = galaxy.cells(fitted["dataMatrix_out"])
    assert galaxy.cells(applied["dataMatrix_out"]) == close_to(expected)
    assert [s["method"] for s in galaxy.steps(applied["provenance_out"])] == [
        "transform",
        "qc-loess",
    ]


def test_logs_without_their_provenance_earn_a_warning_in_the_history(galaxy, study):
    logged = chained(galaxy.run("run_transform", study))
    outputs = galaxy.run("run_pqn", {table: logged[table] for table in TABLES})
    shown = galaxy.details(galaxy.finished(outputs["dataMatrix_out"]))["misc_info"].strip()
    assert shown.startswith("Warning:")
    assert "--scale" in shown
    assert shown[:100] in galaxy.text(outputs["messages"])


@pytest.mark.ci
def test_a_method_takes_a_workbook_with_no_sample_table(galaxy, study, python_gives):
    inputs = {"export": study["dataMatrix"], "samples": study["sampleMetadata"]}
    workbook = galaxy.run("convert", inputs | {"output_format": "xlsx"})["workbook_out"]
    outputs = galaxy.run("run_combat", {"dataMatrix": workbook, "by_name|design": "class"})
    (expected,) = python_gives({"method": "combat"})
    assert galaxy.cells(outputs["dataMatrix_out"]) == close_to(expected)


def test_one_table_given_twice_is_refused_with_the_cause(galaxy, study):
    outputs = galaxy.run("run_pqn", dict.fromkeys(TABLES[:2], study["dataMatrix"]))
    details = galaxy.details(outputs["dataMatrix_out"])
    assert details["state"] == "error"
    assert "given again as the sample table" in details["misc_info"][:250]


def test_a_tool_is_mapped_over_a_collection(galaxy, study, python_gives):
    other = galaxy.run("run_qc_loess", study)["dataMatrix_out"]
    members = [{"name": "raw", **study["dataMatrix"]}, {"name": "corrected", **other}]
    collection = galaxy.api.histories.create_dataset_collection(
        galaxy.history,
        {"collection_type": "list", "name": "matrices", "element_identifiers": members},
    )
    batch = {"batch": True, "values": [{"src": "hdca", "id": collection["id"]}]}
    made = galaxy.api.tools.run_tool(
        galaxy.history, "peaknorm_run_pqn", study | {"dataMatrix": batch}
    )
    (mapped,) = (c for c in made["implicit_collections"] if c["output_name"] == "dataMatrix_out")
    elements = galaxy.api.dataset_collections.show_dataset_collection(mapped["id"])["elements"]
    recipes = ([{"method": "pqn"}], [{"method": "qc-loess"}, {"method": "pqn"}])
    expected = python_gives(*({"recipe": {"steps": steps}} for steps in recipes))
    assert [item["element_identifier"] for item in elements] == ["raw", "corrected"]
    for item, cells in zip(elements, expected, strict=True):
        assert galaxy.cells(reference(item["object"])) == close_to(cells)


@pytest.mark.ci
def test_galaxys_own_resolver_finds_peaknorm_and_the_plugin(galaxy):
    resolved = galaxy.api.tools.requirements("peaknorm_run_tmm")
    found = {item["name"]: item["dependency_type"] for item in resolved}
    assert found == {"peaknorm": "galaxy_package", "peaknorm-tmm": "galaxy_package"}


def test_the_recipe_from_auto_repeats_its_result(galaxy, study):
    chosen = galaxy.run("auto", study)
    again = galaxy.run("recipe", study | {"recipe": chosen["recipe_out"]})
    expected = galaxy.cells(chosen["dataMatrix_out"])
    assert galaxy.cells(again["dataMatrix_out"]) == close_to(expected)


@pytest.mark.parametrize(
    ("form", "output"),
    [
        ("parquet", "dataMatrix_parquet"),
        ("xlsx", "workbook_out"),
        ("metaboanalyst", "metaboanalyst_out"),
    ],
)
def test_convert_reads_back_what_it_wrote(form, output, galaxy, study):
    inputs = {"export": study["dataMatrix"], "samples": study["sampleMetadata"]}
    written = galaxy.run("convert", inputs | {"output_format": form})[output]
    again = galaxy.run("convert", {"export": written})["dataMatrix_out"]
    # Nothing is computed on the way, so not even the last digit may change.
    assert galaxy.cells(again) == close_to(galaxy.cells(study["dataMatrix"]), rel=0)
