"""What the layer check (import-linter, in pyproject.toml) cannot see."""

import ast
import importlib
import io
import re
import shutil
import subprocess
import sys
import tokenize

import pytest
from support import ROOT

import peaknorm


def imports(path):
    """The names that a file imports from peaknorm by absolute path, or reads from such a module."""
    nodes = [*ast.walk(ast.parse(path.read_text()))]
    found = {
        alias.asname or alias.name: f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and not node.level and "peaknorm" in node.module
        for alias in node.names
    }
    for node in nodes:
        name = found.get(getattr(getattr(node, "value", None), "id", None))
        if isinstance(node, ast.Attribute) and name in sys.modules:
            yield f"{name}.{node.attr}"
    yield from found.values()


def test_a_built_in_plugin_imports_only_what_the_toolkit_page_offers():
    """So that a copy of its folder works as a third party's plugin, in every later release."""
    offered = {f"peaknorm.{name}" for name in peaknorm.__all__}
    for line in (ROOT / "docs" / "toolkit.md").read_text().splitlines():
        if row := re.match(r"\| `([a-z_.]+)` \|(.*)", line):
            module = importlib.import_module(f"peaknorm.{row[1]}")
            names = re.findall(r"`(\w+)`", row[2])
            assert [name for name in names if not hasattr(module, name)] == []
            offered |= {module.__name__, *(f"{module.__name__}.{name}" for name in names)}
    used = {name for path in (ROOT / "plugins").glob("*/*.py") for name in imports(path)}
    assert len(used) > 50
    assert sorted(used - offered) == []


@pytest.mark.parametrize("method", ["dilution", "impute", "qc-ratio", "ruv-random-cluster"])
def test_a_copy_of_a_built_in_plugin_gives_its_numbers(install, method):
    folder = install()
    shutil.copytree(ROOT / "plugins" / method.replace("-", "_"), folder, dirs_exist_ok=True)
    manifest = folder / "method.yaml"
    manifest.write_text(manifest.read_text().replace(f"id: {method}\n", "id: copied\n"))
    study, settings = peaknorm.simulate(), peaknorm.methods()[method].example
    copied, own = (peaknorm.normalize(study, name, **settings) for name in ("copied", method))
    assert copied.provenance[0]["package"] != "peaknorm"
    assert copied.matrix.equals(own.matrix)


def methods_named_in(source):
    """In any string or comment. Ids that are plain words of the field count only after `run`."""
    words = {"mean", "median", "range", "level", "total", "center", "impute", "filter", "l2"}
    words |= {"transform", "dilution", "regression", "quantile", "contrast", "concentration"}
    ids = "|".join(sorted(set(peaknorm.methods()) - words))
    pattern = rf"(?<![\w-])(?:{ids})(?![\w-])|(?<=peaknorm run )[a-z][\w-]+"
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    texts = (token.string for token in tokens if token.type not in (tokenize.NAME, tokenize.OP))
    # A doctest, which is its prompts and their output up to an empty line, must name what it runs.
    texts = (re.sub(r"^ *>>> .*(\n *\S.*)*", "", text, flags=re.MULTILINE) for text in texts)
    return [name for text in texts for name in re.findall(pattern, text)]


def test_the_core_names_no_method():
    # A file format may share its name with a method, and api/ only repeats the options' help.
    paths = (ROOT / "core").rglob("*.py")
    paths = (path for path in paths if path.parent.name not in ("formats", "api"))
    named = {str(path.relative_to(ROOT)): methods_named_in(path.read_text()) for path in paths}
    assert {path: names for path, names in named.items() if names} == {}


def test_a_method_is_noticed_inside_a_sentence():
    source = 'warn(f"{name} is far off: run pqn first.")  # or `peaknorm run total`\n'
    assert methods_named_in(source) == ["pqn", "total"]


def test_a_method_is_overlooked_in_a_doctest_only():
    source = '"""Not serrf.\n\n>>> run("pqn")\n<after pqn>\n\nNor combat."""\n'
    assert methods_named_in(source) == ["serrf", "combat"]


def test_listing_and_help_import_no_numeric_library():
    script = """
import sys
from click.testing import CliRunner
from peaknorm import methods
from peaknorm.tools.cli import COMMANDS, cli
lines = [["list"], ["list", "--json"], ["--help"], *([name, "--help"] for name in COMMANDS)]
for line in [*lines, *(["run", method, "--help"] for method in methods())]:
    assert CliRunner().invoke(cli, line).exit_code == 0, line
print(sorted({"numpy", "pandas", "scipy", "numba", "pyarrow", "matplotlib"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize("name", peaknorm.__all__)
def test_every_public_name_is_documented(name):
    assert name == "hookimpl" or getattr(peaknorm, name).__doc__
    assert f"`{name}" in (ROOT / "docs" / "python.md").read_text()
