"""The public functions' signatures, docstrings and examples."""

import ast
import doctest
import inspect
import re
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT, simulated

import peaknorm
from peaknorm.tools.api import modules

FUNCTIONS = [name for name in peaknorm.__all__ if name.islower() and name != "hookimpl"]
each_function = pytest.mark.parametrize("name", FUNCTIONS)


def keywords(name):
    parameters = inspect.signature(getattr(peaknorm, name)).parameters.values()
    return {item.name for item in parameters if item.kind is item.KEYWORD_ONLY}


def written_arguments(name):
    """As the implementation's own source has them, which `inspect.signature` does not show."""
    function = getattr(peaknorm, name)
    tree = ast.parse(Path(function.__code__.co_filename).read_text())
    return next(node.args for node in tree.body if getattr(node, "name", "") == name)


def test_the_generated_modules_are_current():
    stored = {path.name: path.read_text("utf-8") for path in ROOT.glob("core/api/[a-z]*.py")}
    assert stored == modules(), "Run `make pages`."
    assert sorted(stored) == sorted(f"{name}.py" for name in FUNCTIONS)


@each_function
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(
        getattr(peaknorm, name).__doc__, {}, name, None, 0
    )
    with peaknorm.limit_cores(1):
        failed, attempted = doctest.DocTestRunner().run(example)
    assert failed == 0
    assert attempted > 1


@each_function
def test_every_parameter_is_documented(name):
    function = getattr(peaknorm, name)
    documented = re.findall(r"^\**(\w+) : .*\n +\S", inspect.getdoc(function), re.MULTILINE)
    assert documented == list(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"limit_cores"}))
def test_the_signature_agrees_with_the_implementation(name):
    written = written_arguments(name)
    declared = inspect.signature(getattr(peaknorm, name)).parameters.values()

    def of_kind(kind):
        return [item.name for item in declared if item.kind.name == kind]

    assert of_kind("POSITIONAL_ONLY") == [item.arg for item in written.posonlyargs]
    assert of_kind("POSITIONAL_OR_KEYWORD") == [item.arg for item in written.args]
    assert set(of_kind("KEYWORD_ONLY")) >= {item.arg for item in written.kwonlyargs}
    assert bool(of_kind("VAR_POSITIONAL")) == bool(written.vararg)
    assert bool(of_kind("VAR_KEYWORD")) == bool(written.kwarg)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"limit_cores", "methods", "normalize"}))
def test_the_keywords_are_the_options_that_the_function_accepts(name, tmp_path):
    """The refusal of an unknown keyword lists those that would have been taken."""
    study = simulated()
    (tmp_path / "list.csv").write_text("id,class\na,case\nb,control\n")
    arguments = {
        "apply": lambda: [peaknorm.normalize(study, "qc-ratio").model, study],
        "evaluate": lambda: [study, study],
        "merge": lambda: [study, study],
        "read": lambda: [tmp_path / "list.csv"],
        "run_recipe": lambda: [{"steps": [{"method": "pqn"}]}, study],
        "sequence": lambda: [pd.DataFrame(index=["a", "b"])],
        "simulate": list,
        "write_sequence": lambda: [tmp_path / "list.csv", tmp_path / "run.csv"],
    }.get(name, lambda: [study])()
    with pytest.raises(peaknorm.InputError) as refusal:
        getattr(peaknorm, name)(*arguments, no_such_option=1)
    accepted = set(refusal.value.detail.partition(": ")[2].rstrip(".").split(", "))
    assert keywords(name) == accepted | {item.arg for item in written_arguments(name).kwonlyargs}


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(peaknorm.InputError, match="Did you mean 'design'"):
        peaknorm.auto(simulated(), desing="class")


def test_only_an_option_that_is_given_overrides_a_recipe():
    recipe = {"options": {"seed": 7}, "steps": [{"method": "pqn"}]}
    assert peaknorm.run_recipe(recipe, simulated()).provenance[-1]["seed"] == 7
    assert peaknorm.run_recipe(recipe, simulated(), seed=0).provenance[-1]["seed"] == 0


def test_a_warning_points_at_the_caller():
    with pytest.warns(peaknorm.PeaknormWarning) as caught:
        peaknorm.normalize(simulated(), "total", retention="rt")
    assert {warning.filename for warning in caught} == {__file__}
