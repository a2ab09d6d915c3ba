import pytest
from support import EXAMPLE, simulated

import peaknorm
from peaknorm.manifests.registry import installed

NUMBER = {"type": "number", "title": "T", "description": "D"}
BROKEN = {
    "an unknown key": ({"colour": "red"}, "colour"),
    "a newer schema": ({"schema_version": 2}, "Upgrade peaknorm"),
    "a reserved parameter": ({"parameters": {"batch": NUMBER | {"default": 1}}}, "reserved"),
    "a bad default": ({"parameters": {"k": NUMBER | {"default": "x"}}}, "--k cannot be"),
    "a bad example": ({"example": {"k": 1}}, "no setting 'k'"),
    "an undeclared alternative": (
        {"needs": {"replicates": {"required": False, "or": "qc"}}},
        "not another role",
    ),
    "a useless alternative": (
        {"needs": {"replicates": {"required": True, "or": "qc"}, "qc": {"required": False}}},
        "has no effect",
    ),
    "an import error": ({"hooks": "import no_such_module"}, "no_such_module"),
    "an exit": ({"hooks": "raise SystemExit(3)"}, "SystemExit"),
    "a misspelt hook": (
        {"hooks": "import peaknorm\n@peaknorm.hookimpl\ndef peaknorm_manifest(): ..."},
        "unknown hook",
    ),
    "our own id": ({"id": "pqn"}, "more than once"),
}


def test_a_new_package_is_found_and_run_with_no_edit(install):
    install("def run(study):\n    return study.values * 2")
    result = peaknorm.normalize(simulated(), "toy")
    assert result.matrix.iloc[0, 1] == 2 * simulated().matrix.iloc[0, 1]
    assert [result.provenance[0][key] for key in ("package", "version")] == ["toy_0", "1.2"]


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_plugin_is_named_and_harms_no_other(fault, install, cli, tmp_path):
    keys, words = BROKEN[fault]
    install(**keys)
    install(id="sound")
    listing = cli("list")
    assert listing.exit_code == 0
    assert "toy_0" in listing.stderr
    assert words in listing.stderr
    assert "sound" in listing.stdout
    assert peaknorm.methods()["pqn"].origin.package == "peaknorm"
    assert cli("run", "pqn", EXAMPLE, "-o", tmp_path / "out").exit_code == 0


def test_between_two_strangers_with_one_id_nobody_wins(install):
    install()
    install()
    with pytest.raises(peaknorm.PluginError, match="toy_0 and toy_1"):
        peaknorm.normalize(simulated(), "toy")


def test_code_is_imported_only_to_run_it(install):
    install("import no_such_module")
    assert "toy" in peaknorm.methods()
    with pytest.raises(peaknorm.PluginError, match="toy of the package toy_0 cannot be loaded"):
        peaknorm.normalize(simulated(), "toy")


def test_an_entry_point_can_be_blocked(install, monkeypatch):
    monkeypatch.setenv("PEAKNORM_BLOCK", "other, toy_0")
    install(hooks="raise SystemExit(3)")
    assert installed().failures == []


def test_a_misspelt_method_gets_a_suggestion():
    with pytest.raises(peaknorm.InputError, match="Did you mean 'serrf'"):
        peaknorm.normalize(simulated(), "serf")
