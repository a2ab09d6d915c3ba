"""The generator, without a server. tests/galaxy/server runs its output in a real Galaxy."""

import configparser
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import click
import pandas as pd
import pytest
import yaml

import peaknorm
from peaknorm.engine.executor import Executor
from peaknorm.tools.cli import cli as main
from peaknorm.tools.commands import commands
from peaknorm.tools.gained import GAINED
from peaknorm.tools.galaxy import datasets, wrappers

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "core/example"
SURFACE = runpy.run_path(str(ROOT / "tests/compatibility/surface.py"))
AWKWARD = ']]> <b>"it\'s"</b> & $(pwd) ${x} #if @TOOL_VERSION@ µ'


def built_in():
    return [method for method in peaknorm.methods().values() if method.origin.package == "peaknorm"]


def as_galaxy_reads(folder, tool):
    """With its tokens replaced, in the order of macros.xml."""
    text = (folder / f"peaknorm_{tool}.xml").read_text("utf-8")
    for token in ElementTree.parse(folder / "macros.xml").findall("token"):
        text = text.replace(token.get("name"), token.text)
    return ElementTree.fromstring(text)


def test_the_wrappers_are_not_stale():
    folder, fresh = ROOT / "galaxy_wrappers", wrappers(built_in())
    files = (path for path in folder.rglob("*") if path.is_file())
    kept = {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}
    stale = sorted(name for name in {*kept, *fresh} if kept.get(name) != fresh.get(name))
    assert not stale, "Run `make wrappers`."


def test_the_generator_imports_no_numeric_library_and_ignores_the_hash_seed(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    words = [sys.executable, "-X", "importtime", "-m", "peaknorm", "galaxy", "-o", tmp_path]
    report = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "yaml" in imported
    assert not imported & {"numpy", "pandas", "scipy"}
    for name, text in wrappers(list(peaknorm.methods().values())).items():
        assert (tmp_path / name).read_text("utf-8") == text


@pytest.mark.parametrize("command", commands(built_in()), ids=lambda command: command.id)
def test_every_field_and_dataset_is_an_option_of_its_command(command):
    real = main
    for word in command.words:
        real = real.get_command(click.Context(real), word)
    flags = {flag for option in real.params for flag in option.opts}
    files = (*datasets.taken(command), *datasets.given(command))
    assert {item.flag for item in (*command.parameters, *command.options, *files)} - {""} <= flags
    arguments = [item for item in real.params if isinstance(item, click.Argument)]
    assert len(arguments) == sum(not item.flag for item in datasets.taken(command))


def test_the_names_that_workflows_store_stay_as_they_are(cli, tmp_path):
    cli("galaxy", "-o", tmp_path)
    tool = as_galaxy_reads(tmp_path, "run_qc_loess")
    macros = {item.get("name"): item for item in ElementTree.parse(tmp_path / "macros.xml").iter()}

    def names(parent):
        for item in parent:
            name = item.get("name") or item.get("argument", "")[2:].replace("-", "_")
            if item.tag == "section":
                yield from (f"{name}|{inner}" for inner in names(item))
            else:
                yield from names(macros[item.get("macro")]) if item.tag == "expand" else [name]

    assert tool.get("id") == "peaknorm_run_qc_loess"
    assert {*names(tool.find("inputs")), *names(tool.find("outputs"))} >= {
        *("dataMatrix", "sampleMetadata", "variableMetadata", "provenance", "scale", "save_model"),
        *("method|span", "advanced|degree", "advanced|seed", "roles|batch", "by_name|batch"),
        *("dataMatrix_out", "sampleMetadata_out", "variableMetadata_out", "provenance_out"),
        *("model_out", "messages"),
    }


def test_a_column_of_a_later_release_is_typed_and_has_no_picker(cli, install, tmp_path):
    column = {"type": "string", "format": "sample-column", "default": None}
    column |= {"title": "Column", "description": "What it is for."}
    install(parameters={"first": column, "later": column | {"since": "1.2.0"}})
    cli("galaxy", "-o", tmp_path)
    tool = as_galaxy_reads(tmp_path, "run_toy")
    first, later = (tool.findall(f".//param[@argument='--{name}']") for name in ("first", "later"))
    assert [field.get("type") for field in first] == ["data_column", "text"]
    assert [field.get("type") for field in later] == ["text"]
    assert "What it is for." in later[0].get("help")


def test_the_exports_workflow_connects_only_fields_and_outputs_that_exist(fields):
    path = ROOT / "galaxy_wrappers/workflows/exports-to-report.gxwf.yml"
    workflow, tools = yaml.safe_load(path.read_bytes()), fields()
    steps = {label: tools[step["tool_id"]] for label, step in workflow["steps"].items()}
    sources = [output["outputSource"] for output in workflow["outputs"].values()]
    for label, step in workflow["steps"].items():
        assert {re.sub(r"_\d\|", "|", name) for name in step["in"]} <= set(steps[label])
        sources += step["in"].values()
    for source in set(sources) - set(workflow["inputs"]):
        label, _, output = source.rpartition("/")
        assert f"output {output}" in steps[label]


@pytest.fixture
def fields(cli, tmp_path):
    """Each tool's fields, as `section|name`, for what is installed at that moment."""

    def generated():
        assert cli("galaxy", "-o", tmp_path / "tools").exit_code == 0
        return SURFACE["galaxy"](tmp_path / "tools")

    return generated


def harm_to_saved_workflows(then, now):
    """A value is lost if its field has moved, and a step fails on a picker that is new."""
    harm = []
    for tool, old in then.items():
        harm += [f"{tool}: {name} has moved or gone" for name in old if name not in now[tool]]
        pickers = (name for name, facts in now[tool].items() if facts.get("type") == "data_column")
        harm += [f"{tool}: {name} is a new picker" for name in pickers if name not in old]
    return harm


def test_a_released_tool_keeps_each_field_in_its_section_and_gains_no_picker(fields):
    released = sorted(ROOT.glob("tests/compatibility/*/galaxy.txt"))
    assert released
    harm = [harm_to_saved_workflows(SURFACE["load"](path), fields()) for path in released]
    assert not any(harm), (
        f"{harm}: keep `advanced` as it was released. Give a new column `since`, and list the "
        "options of a role that a method has gained in tools/gained.py."
    )


def test_a_method_that_gains_a_role_is_noticed_and_can_be_mended(install, fields, monkeypatch):
    own = {"type": "integer", "title": "N", "description": "N.", "default": 1}
    manifest = install(parameters={"n": own}) / "method.yaml"
    released, keys = fields(), json.loads(manifest.read_text())

    def harm(**changes):
        manifest.write_text(json.dumps(keys | changes))
        peaknorm.manifests.registry.installed.cache_clear()
        return harm_to_saved_workflows(released, fields())

    moved = {"n": own | {"advanced": True}}
    assert harm(parameters=moved) == ["peaknorm_run_toy: method|n has moved or gone"]
    role = {"controls": {"required": False}}
    assert harm(needs=role) == ["peaknorm_run_toy: roles|controls is a new picker"]
    monkeypatch.setitem(GAINED, "run_toy", {"controls": "0.2.0"})
    assert harm(needs=role) == []
    assert "by_name|controls" in fields()["peaknorm_run_toy"]


def test_a_plugins_text_stays_text(cli, install, tmp_path):
    words = {"title": AWKWARD, "description": AWKWARD + "\x07", "default": AWKWARD}
    install(
        id="convert",
        name=AWKWARD,
        summary=AWKWARD,
        docs={"description": AWKWARD},
        outputs=[{"name": "messages", "title": AWKWARD}],
        parameters={
            "note": {"type": "string", **words},
            "pick": {"type": "string", "enum": [AWKWARD], **words},
        },
    )
    assert cli("galaxy", "-o", tmp_path).exit_code == 0
    tool = as_galaxy_reads(tmp_path, "run_convert")
    note, pick = tool.findall("inputs/section[@name='method']/param")
    assert tool.get("name") == f"peaknorm {AWKWARD}"
    assert note.get("label") == note.get("value") == pick.find("option").get("value") == AWKWARD
    assert "&lt;b&gt;" in note.get("help")
    assert AWKWARD in tool.findtext("help")
    templates = [tool.findtext("command"), *(data.get("label") for data in tool.iter("data"))]
    assert not any("pwd" in template for template in templates)
    assert (tool.get("version"), tool.findtext("expand/requirement")) == ("1.2+galaxy0", "toy_0")
    assert as_galaxy_reads(tmp_path, "convert").get("name") == "peaknorm Convert"


def test_a_removed_plugins_tool_goes_and_other_files_stay(cli, install, tmp_path, monkeypatch):
    install()
    out = tmp_path / "tools"
    cli("galaxy", "-o", out)
    assert "peaknorm_run_toy.xml" in (out / "tool_conf.xml").read_text()
    (out / "peaknorm_mine.xml").write_text("<tool/>")
    monkeypatch.setenv("PEAKNORM_BLOCK", "toy_0")
    peaknorm.manifests.registry.installed.cache_clear()
    cli("galaxy", "-o", out)
    assert not (out / "peaknorm_run_toy.xml").exists()
    assert (out / "peaknorm_mine.xml").exists()


def test_galaxys_own_tool_conf_is_never_replaced(cli, tmp_path):
    (tmp_path / "tool_conf.xml").write_text("<toolbox/>")
    done = cli("galaxy", "-o", tmp_path)
    assert (done.exit_code, "did not make it" in done.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["<toolbox/>"]


def test_the_launcher_runs_this_installation_with_no_path(cli, tmp_path):
    cli("galaxy", "-o", tmp_path / "tools", "--dependency-dir", tmp_path)
    launcher = tmp_path / "peaknorm" / peaknorm.__version__ / "bin/peaknorm"
    printed = subprocess.check_output([launcher, "--version"], env={}, text=True)
    assert printed.strip() == peaknorm.__version__


def test_a_job_keeps_to_its_slots(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setenv("GALAXY_SLOTS", "1")
    assert Executor().jobs == 1


def test_a_recipe_becomes_a_workflow(cli, tmp_path):
    recipe = {
        "format_version": 1,
        "options": {"scale": "log2", "batch": AWKWARD, "order": 3, "standards": ["1,2-DG", "IS2"]},
        "steps": [{"method": "qc-loess", "parameters": {"span": 1}}, {"method": "nomis"}],
    }
    (tmp_path / "r.yaml").write_text(json.dumps(recipe))
    assert cli("galaxy", "--recipe", tmp_path / "r.yaml", "-o", tmp_path).exit_code == 0
    first, second, *_ = yaml.safe_load((tmp_path / "r.gxwf.yml").read_bytes())["steps"].values()
    assert (first["state"]["scale"], first["state"]["method"]["span"]) == ("log2", 1)
    assert {k: v for k, v in first["state"]["by_name"].items() if v} == {"batch": AWKWARD}
    assert first["state"]["roles"] == {"type_column": None, "batch": None, "order": "3"}
    assert second["state"]["by_name"]["standards"] == "1,2-DG\nIS2"
    assert second["state"]["scale"] is None
    assert second["in"]["provenance"] == "1 qc-loess/provenance_out"


@pytest.fixture
def submit(cli, tmp_path):
    """Run crmn on a parameter file as Galaxy writes it."""

    def run(**sections):
        (tmp_path / "form").write_text(json.dumps(sections | {"save_model": False}))
        return cli("run", "crmn", EXAMPLE, "--params", tmp_path / "form", "-o", tmp_path / "out")

    return run


def test_a_form_gives_picked_columns_typed_lines_and_empty_fields(submit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = submit(
        roles={"type_column": [2], "design": [5, 6], "standards": [None]},
        by_name={"type_column": None, "design": "", "standards": "IS1\r\n IS3\n\nIS4\n"},
    )
    assert done.exit_code == 0, done.stderr
    options = peaknorm.read(tmp_path / "out").provenance[0]["options"]
    assert (options["type_column"], options["design"]) == ("sampleType", ["class", "age"])
    assert options["standards"] == ["IS1", "IS3", "IS4"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["form", "out"]


@pytest.mark.parametrize(
    "header",
    [
        ["batch", "class", "sampleMetadata", "sampleType", "age"],
        ["sampleMetadata", "", "sampleType", "class", "batch", "age"],
    ],
    ids=["ids in the middle", "an empty column"],
)
def test_a_picked_number_is_the_column_of_the_users_own_file(header, cli, tmp_path):
    table = pd.read_csv(EXAMPLE / "sampleMetadata.tsv", sep="\t").assign(**{"": None})
    table[header].to_csv(tmp_path / "samples", sep="\t", index=False)
    form = {"batch": [header.index("batch") + 1], "design": [header.index("class") + 1]}
    (tmp_path / "form").write_text(json.dumps(form))
    files = [EXAMPLE / "dataMatrix.tsv", "--samples", tmp_path / "samples"]
    done = cli("run", "combat", *files, "--params", tmp_path / "form", "-o", tmp_path / "out")
    assert done.exit_code == 0, done.stderr
    options = peaknorm.read(tmp_path / "out").provenance[0]["options"]
    assert (options["batch"], options["design"]) == ("batch", ["class"])


def test_a_column_both_picked_and_typed_is_refused(submit):
    done = submit(roles={"design": [5]}, by_name={"design": "age"})
    assert (done.exit_code, "--design is given twice" in done.stderr) == (2, True)


def test_the_conda_recipe_follows_setup_cfg():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    recipe = yaml.safe_load((ROOT / "tools/galaxy/conda/meta.yaml").read_bytes())
    listed = {line.replace("-base", "").replace(" ", "") for line in recipe["requirements"]["run"]}
    options = setup["options"]
    assert listed == {
        "python" + options["python_requires"],
        *options["install_requires"].lower().split(),
    }
    assert recipe["package"]["version"] == peaknorm.__version__
