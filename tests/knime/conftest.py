import importlib
import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner
from support import EXAMPLE, ROOT

from peaknorm.manifests.registry import installed
from peaknorm.tools.cli import cli as command

sys.path.append(str(Path(__file__).parent))
REAL = bool(os.environ.get("KNIME_PYTHON"))
BACKEND = importlib.import_module("real_backend" if REAL else "standin_backend")
sys.path += map(str, BACKEND.paths())


def pytest_report_header():
    return f"KNIME: {'its own back end' if REAL else 'the stand-in'}"


@contextmanager
def search_path(*folders):
    before = list(sys.path)
    sys.path[:0] = map(str, folders)
    installed.cache_clear()
    try:
        yield
    finally:
        sys.path[:] = before
        installed.cache_clear()


@pytest.fixture(scope="session")
def load(tmp_path_factory):
    """Write the extension for what is installed now, and load it."""

    def loaded():
        folder = tmp_path_factory.mktemp("extension")
        assert CliRunner().invoke(command, ["knime", "-o", str(folder)]).exit_code == 0
        sys.modules.pop("peaknorm_nodes", None)
        with search_path(folder / "src"):
            backend = BACKEND.Knime(yaml.safe_load((folder / "knime.yml").read_text()))
        backend.folder = folder
        return backend

    return loaded


@pytest.fixture(scope="module")
def example_plugin(tmp_path_factory):
    """`make test-knime` installs it with pip. Otherwise it is laid out here as pip would."""
    site = tmp_path_factory.mktemp("site")
    if "tmm" not in installed().methods:
        shutil.copytree(ROOT / "examples/peaknorm-tmm/peaknorm_tmm", site / "peaknorm_tmm")
        (about := site / "peaknorm_tmm-0.1.0.dist-info").mkdir()
        (about / "METADATA").write_text("Metadata-Version: 2.1\nName: peaknorm-tmm\nVersion: 0.1.0")
        (about / "entry_points.txt").write_text("[peaknorm]\npeaknorm_tmm = peaknorm_tmm\n")
    with search_path(site):
        yield


@pytest.fixture(scope="module")
def knime(example_plugin, load):
    return load()


@pytest.fixture(scope="module")
def study(knime):
    """The three ports of the example study."""
    return knime.run("read", path=str(EXAMPLE)).study
