"""Today's code keeps what each release offered. surface.py says how a release is recorded."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from compatibility import surface

import peaknorm

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/commands.txt"))
PARTS = ("commands", "methods", "python", "results", "galaxy", "knime")
# What today's code has broken, as (release, part, "owner: item"). Mend it, then take it out.
BROKEN = []
# These models go through an upgrade: the most that they may move, as the mean of |ln ratio|.
# gp-drift gets new curves, which move this small study by 0.07; its correction is 0.41.
UPGRADED = {("0.1.0", "gp-drift"): 0.1}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
studies = cache(surface.studies)


def python_names(release):
    stored = surface.load(release / "python.txt")
    return {module: [name for name in own if "." not in name] for module, own in stored.items()}


@cache
def breaks(release, part):
    today = {
        "python": lambda: surface.python(python_names(release)),
        "results": lambda: surface.results(studies(release)[0]),
    }.get(part) or getattr(surface, part)
    return surface.breaks(surface.load(release / f"{part}.txt"), today())


def assert_same(now, then):
    pd.testing.assert_frame_equal(
        now, then, rtol=1e-7, atol=1e-12, check_dtype=False, check_names=False,
        check_index_type=False, check_column_type=False,
    )  # fmt: skip


def test_there_is_a_release_to_keep():
    assert "0.1.0" in [release.name for release in RELEASES]


@each_release
@pytest.mark.parametrize("part", PARTS)
def test_nothing_is_removed_or_changed(release, part):
    found = breaks(release, part).items()
    new = [f"{key} {how}" for key, how in found if (release.name, part, key) not in BROKEN]
    assert not new, "\n".join(new)


if BROKEN:

    @pytest.mark.xfail(strict=True, raises=AssertionError, reason="broken since its release")
    @pytest.mark.parametrize(("version", "part", "key"), BROKEN)
    def test_what_is_known_to_be_broken(version, part, key):
        assert key not in breaks(Path(__file__).with_name(version), part)


@each_release
def test_all_keeps_its_names(release):
    assert set(python_names(release)["peaknorm"]) <= set(peaknorm.__all__)


@each_release
@pytest.mark.parametrize(
    "way",
    [
        "import {module}; {module}.{name}",
        "from {module} import {name}",
        "from {parent} import {last}; {last}.{name}",
    ],
)
def test_a_plugin_can_import_in_every_way(release, way):
    """In a new process, where no earlier import has put an alias in place."""
    lines = []
    for module, names in python_names(release).items():
        parent, _, last = module.rpartition(".")
        for name in ("__name__", *names) if parent else ():
            if (release.name, "python", f"{module}: {name}") not in BROKEN:
                lines.append(way.format(module=module, parent=parent, last=last, name=name))
    script = "import sys\nfor line in sys.stdin:\n    exec(line, {})"
    done = subprocess.run(
        [sys.executable, "-c", script], input="\n".join(lines), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def with_models():
    """From the commands, so that a model that was never stored is missed."""
    for release in RELEASES:
        for command, flags in surface.load(release / "commands.txt").items():
            if command.startswith("peaknorm run ") and "--save-model" in flags:
                method = command.split()[-1]
                yield pytest.param(release, method, id=f"{release.name}-{method}")


@pytest.mark.parametrize(("release", "method"), list(with_models()))
def test_a_saved_model_gives_what_it_gave(release, method):
    path, later = release / "models" / f"{method}.json", studies(release)[2]
    assert peaknorm.Model.load(path).method == method
    now, then = peaknorm.apply(path, later).matrix, surface.table(path.with_suffix(".tsv"))
    if (most := UPGRADED.get((release.name, method))) is None:
        assert_same(now, then)
    else:
        assert_same(now.isna(), then.isna())
        moved, corrected_by = (np.nanmean(np.abs(np.log(t / then))) for t in (now, later.matrix))
        assert moved < most < corrected_by / 2


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def plugin(request, tmp_path_factory):
    """The folders of what the release's plugin gives today, and of what it gave."""
    out = tmp_path_factory.mktemp("out")
    surface.with_plugin(request.param, tmp_path_factory.mktemp("site"), out)
    return out, request.param / "plugin-results"


def test_a_plugins_methods_model_and_reader_give_what_they_gave(plugin):
    now, then = plugin
    for name in {path.name for folder in plugin for path in folder.glob("*.tsv")}:
        assert_same(surface.table(now / name), surface.table(then / name))
    assert (now / "said.json").read_text() == (then / "said.json").read_text()


def test_a_plugin_still_conforms(plugin):
    now, then = (json.loads((folder / "checks.json").read_text()) for folder in plugin)
    assert then.keys() <= now.keys()
    assert {name: found for name, found in now.items() if found != "passed"} == {}
