"""Workflows that an earlier extension saved still open.

stored/VERSION.json holds each node's ports, and its default settings as KNIME's back end saved them
in that release. Add a file for each release, and never regenerate one.
"""

import json
from pathlib import Path

import pytest
from driving import SettingsError
from support import EXAMPLE

import peaknorm
from peaknorm.manifests.registry import installed
from peaknorm.tools.knime import versions
from peaknorm.tools.knime.nodes import nodes

RELEASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted(Path(__file__).with_name("stored").glob("*.json"))
}
HOW = (
    'Give a new parameter `since: "X.Y.0"`. If the node gained a shared option that is older, as '
    "when its method reads one more role, list that in GAINED of tools/gained.py."
)
CODE = """
def run(study, context, **given):
    context.record(**given)
    return study.values
"""


def number(default, **more):
    return {"type": "integer", "title": "N", "description": "N.", "default": default, **more}


def upgrade(package, **keys):
    manifest = package / "method.yaml"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | keys))
    installed.cache_clear()


@pytest.mark.parametrize("release", RELEASES)
def test_every_node_keeps_its_ports(load, release):
    knime = load()
    for node, stored in RELEASES[release].items():
        for side in ("input", "output"):
            assert knime.nodes[node][side] == stored[side], node


@pytest.mark.parametrize("release", RELEASES)
def test_saved_settings_load_and_later_ones_get_their_defaults(load, release):
    knime, refused = load(), {}
    for node, stored in RELEASES[release].items():
        saved, defaults = stored["settings"], knime.defaults(node)
        try:
            assert knime.loaded(node, saved, release) == defaults | saved, node
        except SettingsError as error:
            refused[node] = str(error), sorted(defaults.keys() - saved.keys())
    assert not refused, HOW


def test_saved_nodes_give_the_numbers_of_python(load):
    knime, stored = load(), RELEASES["0.1.0"]

    def run(node, *inputs, **changes):
        saved = knime.loaded(node, stored[node]["settings"] | changes, "0.1.0")
        return knime.run(node, *inputs, saved=saved).study

    samples, *_ = run("run_pqn", *run("read", path=str(EXAMPLE)), reference="samples")
    expected = peaknorm.normalize(peaknorm.read(EXAMPLE), "pqn", reference="samples")
    assert samples["M01"].to_pandas().tolist() == pytest.approx(
        expected.matrix.loc["M01"].tolist(), rel=1e-12, nan_ok=True
    )


def test_our_own_settings_come_with_a_minor_release():
    """The extension's last number also counts what plugins have added."""
    own = [method for method in peaknorm.methods().values() if method.origin.package == "peaknorm"]
    declared = {item.since for node in nodes(own) for item in node.parameters if item.since}
    declared |= {since for gained in versions.GAINED.values() for since in gained.values()}
    assert all(since.endswith(".0") for since in declared)


@pytest.mark.parametrize("since", ["0.0.2", "7.1.0"], ids=["below ours", "above ours"])
def test_a_plugin_that_is_upgraded_alone_opens_its_saved_nodes(install, load, since):
    parameters = {"first": number(1)}
    package = install(CODE, parameters=parameters)
    workflows = []
    for name in ("second", "third"):
        old = load()
        workflows.append((old.defaults("run_toy") | dict.fromkeys(parameters, 9), old.version))
        parameters[name] = number(2, since=since)
        upgrade(package, parameters=parameters)
    knime = load()
    study = knime.run("read", path=str(EXAMPLE)).study
    found = []
    for workflow in workflows:
        run = knime.run("run_toy", *study, saved=knime.loaded("run_toy", *workflow))
        found.append(json.loads(run.study[2].data)["provenance"]["steps"][0]["findings"])
    assert found == [{"first": 9, "second": 2, "third": 2}, {"first": 9, "second": 9, "third": 2}]


def test_a_new_parameter_without_since_is_refused(install, load):
    package = install(CODE)
    saved = load().defaults("run_toy")
    upgrade(package, parameters={"later": number(2)})
    with pytest.raises(SettingsError, match="later"):
        load().loaded("run_toy", saved, "0.1.0")


def test_a_node_can_gain_an_older_shared_option(install, load, monkeypatch):
    package = install(CODE)
    saved = load().defaults("run_toy")
    upgrade(package, needs={"controls": {"required": False}})
    monkeypatch.setitem(versions.GAINED, "run_toy", {"controls": "0.2.0"})
    loaded = load().loaded("run_toy", saved, "0.1.0")
    assert loaded.keys() - saved.keys() == {"controls", "controls__ids"}


@pytest.mark.parametrize(
    "parameter",
    [
        number(1, since="0.2"),
        number(1, since=0.2),
        {"type": "integer", "title": "N", "description": "N.", "since": "0.2.0"},
    ],
    ids=["two numbers", "not text", "no default"],
)
def test_a_since_that_knime_could_not_use_refuses_the_manifest(install, parameter):
    install(CODE, parameters={"later": parameter}, example={"later": 1})
    (failure,) = installed().failures
    assert "since" in str(failure)
