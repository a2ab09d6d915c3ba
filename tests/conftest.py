import importlib
import json
import os
import sys
import textwrap
from importlib import metadata
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from peaknorm.manifests.registry import installed
from peaknorm.tools.cli import cli as command

SHARED = Path(__file__).resolve().parents[2] / "shared"
HOOKS = """
from pathlib import Path
from peaknorm import hookimpl

@hookimpl
def peaknorm_manifests():
    return [Path(__file__).with_name("method.yaml")]
"""
MANIFEST = {
    "schema_version": 1,
    "id": "toy",
    "name": "Toy",
    "category": "per-sample",
    "summary": "A method for tests.",
    "run": ".method:run",
    "works_on": "intensity",
    "missing_values": "native",
    "example": {},
}

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real studies in ../shared")
    return SHARED


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Install a plugin package for one test: install(code, id="toy", **manifest keys)."""
    site = tmp_path / "site"
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)

    def add(code="def run(study):\n    return study.values", *, hooks=HOOKS, **keys):
        package = f"toy_{len(list(site.glob('*.dist-info')))}"
        (site / package).mkdir()
        (site / package / "__init__.py").write_text(hooks)
        imports = "import numpy as np\nimport pandas as pd\nimport peaknorm\n"
        (site / package / "method.py").write_text(imports + textwrap.dedent(code))
        manifest = {key: value for key, value in (MANIFEST | keys).items() if value is not None}
        (site / package / "method.yaml").write_text(json.dumps(manifest))
        about = site / f"{package}-1.2.dist-info"
        about.mkdir()
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
        (about / "entry_points.txt").write_text(f"[peaknorm]\n{package} = {package}\n")
        importlib.invalidate_caches()
        metadata.MetadataPathFinder().invalidate_caches()
        installed.cache_clear()
        return site / package

    yield add
    for name in [name for name in sys.modules if name.startswith("toy_")]:
        del sys.modules[name]
    installed.cache_clear()


@pytest.fixture
def cli():
    """Run the command in this process: cli("run", "pqn", study, "-o", out)."""
    return lambda *words: CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)
