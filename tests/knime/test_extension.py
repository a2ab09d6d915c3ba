"""The folder that `peaknorm knime` writes, and what it makes of other people's methods."""

import json
import os
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import yaml
from PIL import Image
from support import EXAMPLE

from peaknorm import __version__

HERE = Path(__file__).parent


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def declared(kind, **more):
    return {"type": kind, "title": "A <b> & c", "description": "x < y & <script>", **more}


def test_it_is_the_same_every_time_and_needs_no_numpy(cli, tmp_path):
    script = """
import sys
from peaknorm.tools.cli import cli
cli(["knime", "-o", sys.argv[1]], standalone_mode=False)
assert not {"numpy", "pandas", "scipy", "pyarrow"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "a"], check=True, capture_output=True)
    assert cli("knime", "-o", tmp_path / "b").exit_code == 0
    differ = dict(contents(tmp_path / "a").items() ^ contents(tmp_path / "b").items())
    assert list(differ) == [Path("config.yml")]  # it holds the folder's path
    about = yaml.safe_load((tmp_path / "a/knime.yml").read_text())
    assert (about["group_id"], about["name"]) == ("org.peaknorm", "nodes")
    assert about["version"] == __version__
    assert "MIT" in (tmp_path / "a" / about["license_file"]).read_text()
    assert Image.open(tmp_path / "a/icons/peaknorm.png").convert("RGB").size == (16, 16)


def test_the_line_for_knime_ini_leads_to_the_folder_and_is_no_debug_mode(cli, tmp_path):
    folder = tmp_path / "my nodes: #1 µ"
    setting, _, path = cli("knime", "-o", folder).stdout.splitlines()[-1].partition("=")
    assert setting == "-Dknime.python.extension.config"
    about = yaml.safe_load((folder / "knime.yml").read_bytes())
    assert yaml.safe_load(Path(path).read_bytes()) == {
        f"{about['group_id']}.{about['name']}": {
            "src": str(folder),
            "conda_env_path": f"{folder}/.pixi/envs/default",
            "debug_mode": False,
        }
    }


def test_pixi_fetches_the_dependencies_and_never_our_packages(cli, install, tmp_path):
    site = install().parent
    needs = ["peaknorm>=0.1", "NumPy<3", "Scikit_Image[data] (>=0.2, <1)", 'x; extra == "test"']
    with (site / "toy_0-1.2.dist-info/METADATA").open("a") as file:
        file.writelines(f"Requires-Dist: {n}\n" for n in [*needs, 'w; os_name == "nt"'])
    done = cli("knime", "-o", tmp_path / "out")
    pixi = tomllib.loads((tmp_path / "out/pixi.toml").read_text())
    assert pixi["pypi-dependencies"] == {
        "scikit-image": {"version": ">=0.2,<1", "extras": ["data"]}
    }
    assert pixi["dependencies"]["numpy"].startswith("<3,>=")
    assert {"knime-extension", "numba"} <= set(pixi["dependencies"])
    assert not {"peaknorm", "toy-0", "pytest"} & set(pixi["dependencies"])
    assert "os_name" in done.stderr


def test_it_replaces_only_its_own_files(cli, install, tmp_path, monkeypatch):
    install()
    out = tmp_path / "out"
    cli("knime", "-o", out)
    assert (out / "src/packages/toy_0/method.yaml").exists()
    (out / "pixi.lock").write_text("mine")
    monkeypatch.setenv("PEAKNORM_BLOCK", "toy_0")
    install(id="Not an id")
    done = cli("knime", "-o", out)
    assert "toy_1 is refused" in done.stderr
    assert not list((out / "src").rglob("toy_0*"))
    assert (out / "pixi.lock").read_text() == "mine"
    before = contents(tmp_path / "site")
    for place in (tmp_path / "site", out / "pixi.lock"):
        assert cli("knime", "-o", place).exit_code == 2
    assert contents(tmp_path / "site") == before


def test_any_kind_of_parameter_reaches_a_plugin(install, load):
    parameters = {
        "execute": declared("integer", default=3, minimum=0.5, maximum=2**40),
        "huge": declared("integer", default=2**40),
        "needed": declared("number"),
        "maybe": declared("boolean", default=None),
        "mode": declared("string", enum=["a b", "true"]),
        "words": declared("array", default=["x, y"]),
        "notes": declared("array", format="feature-column", default=None),
        "amount": declared("string", format="sample-column", default="volume"),
    }
    install(
        """
        def run(study, context, **given):
            context.record(**given)
            context.table("listed", pd.DataFrame({" n": [1, 2], "n": ["a", 3]}, ["k", "k"]))
            return study.values
        """,
        parameters=parameters,
        outputs=[{"name": "listed", "title": "<A> & b"}, {"name": "unmade", "title": "None"}],
        example={"needed": 1, "mode": "true"},
        docs={"description": "<script>alert(1)</script> & a < b"},
    )
    knime = load()
    study = knime.run("read", path=str(EXAMPLE)).study
    assert knime.dialog("run_toy", *study)["mode"].choices == ["<not set>", "a b", "true"]
    assert "<script>" not in knime.nodes["run_toy"].get("full_description", "")
    typed = {"needed": "1e-3", "maybe": "false", "mode": "true", "notes": ["mz", "rt"]}
    run = knime.run("run_toy", *study, execute_=5, **typed)
    assert json.loads(run.study[2].data)["provenance"]["steps"][0]["findings"] == {
        **typed,
        **{"execute": 5, "huge": 2**40, "needed": 0.001, "maybe": False},
        **{"words": ["x, y"], "amount": "volume"},
    }
    assert run.outputs["Listed"].to_pylist()[1] == {
        "<RowID>": "Row1",
        **{"index": "k", "n": 2, "n_2": "3"},
    }
    assert run.outputs["Unmade"].shape == (0, 1)


def test_the_extension_runs_where_peaknorm_is_not_installed(knime, tmp_path):
    # KNIME's environment has the libraries, but neither peaknorm nor the example plugin.
    sites = [sysconfig.get_path("purelib"), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    for library in (path for site in filter(None, sites) for path in Path(site).glob("*")):
        if "peaknorm" not in library.name and not (tmp_path / library.name).exists():
            (tmp_path / library.name).symlink_to(library.absolute())
    backend = sys.modules[type(knime).__module__]
    path = [tmp_path, HERE, knime.folder / "src", *backend.paths()]
    script = f"""
import sys, {backend.__name__} as backend
knime = backend.Knime({{"group_id": "a", "name": "b", "version": "1.0.0"}})
assert "numba" not in sys.modules
study = knime.run("read", path=sys.argv[1]).study
print(knime.run("run_tmm", *study).outputs["Factors"].num_rows)
print(sys.modules["peaknorm"].__file__, sys.modules["peaknorm_tmm"].__file__, sep="\\n")
"""
    printed = subprocess.check_output(
        [sys.executable, "-S", "-P", "-c", script, EXAMPLE],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))},
        text=True,
    )
    rows, *files = printed.splitlines()
    assert int(rows) > 100
    assert [Path(file).is_relative_to(knime.folder) for file in files] == [True, True]
