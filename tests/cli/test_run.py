import json
import os
import pty
import shutil
import subprocess
import sys
import termios

import pytest
from support import EXAMPLE

import peaknorm
from peaknorm.tools.wording import example_arguments

TABLES = {"dataMatrix.tsv", "sampleMetadata.tsv", "variableMetadata.tsv", "provenance.json"}


@pytest.mark.parametrize("method", peaknorm.methods())
def test_the_shell_gives_pythons_numbers(cli, tmp_path, method):
    manifest = peaknorm.methods()[method]
    done = cli("run", method, EXAMPLE, "-o", tmp_path, *example_arguments(manifest))
    assert done.exit_code == 0, done.stderr
    expected = peaknorm.normalize(peaknorm.read(EXAMPLE), method, **manifest.example)
    written = peaknorm.read(tmp_path)
    assert written.matrix.equals(expected.matrix)
    assert written.provenance == expected.provenance
    extra = {f"{output.name}.tsv" for output in manifest.outputs}
    assert {path.name for path in tmp_path.iterdir()} == TABLES | extra


@pytest.mark.parametrize(
    ("words", "cause", "fix"),
    [
        (["serf"], "no method 'serf'", "Did you mean 'serrf'"),
        (["qc-loess", "--span", "-1"], "--span cannot be", "above 0"),
        (["qc-loess", "--span", "wide"], "'wide' is not a valid", "--help"),
        (["qc-loess", "--spam", "1"], "No such option", "--span"),
        (["qc-loess", "--batch", "bach"], "no column 'bach'", "Did you mean 'batch'"),
        (["qc-loess", "--jobs", "0"], "--jobs cannot be", "1 or more"),
        (["crmn"], "needs the biological design", "--design"),
        (["pqn", "--params", "absent.json"], "cannot be opened", "Check the path"),
    ],
)
def test_bad_input_exits_2_with_cause_and_fix_and_writes_nothing(cli, tmp_path, words, cause, fix):
    done = cli("run", *words, EXAMPLE, "-o", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr[:250]
    assert fix in done.stderr[:250]
    assert not (tmp_path / "out").exists()


def test_an_input_is_never_replaced(cli, tmp_path):
    study = shutil.copytree(EXAMPLE, tmp_path / "study")
    done = cli("run", "pqn", study, "-o", study)
    assert (done.exit_code, "replace an input" in done.stderr) == (2, True)
    assert (study / "dataMatrix.tsv").read_bytes() == (EXAMPLE / "dataMatrix.tsv").read_bytes()


def test_a_parameter_file_fills_what_the_command_line_leaves_out(cli, tmp_path):
    settings = {"span": 0.5, "degree": None, "more": {"robust": False, "batch": 4, "order": ""}}
    (tmp_path / "p.json").write_text(json.dumps(settings | {"out": str(tmp_path / "out")}))
    done = cli("run", "qc-loess", EXAMPLE, "--params", tmp_path / "p.json", "--span", "0.9")
    assert done.exit_code == 0, done.stderr
    (step,) = peaknorm.read(tmp_path / "out").provenance
    assert [step["parameters"][key] for key in ("span", "degree", "robust")] == [0.9, 2, False]
    assert step["options"]["batch"] == "batch"


def test_steps_chain_through_folders_and_keep_the_scale(cli, tmp_path):
    cli("run", "transform", EXAMPLE, "-o", tmp_path / "a")
    done = cli("run", "pqn", tmp_path / "a", "-o", tmp_path / "b", "--save-model", tmp_path / "m")
    assert done.stderr == ""
    cli("apply", tmp_path / "m", tmp_path / "a", "-o", tmp_path / "c")
    ran, applied = (peaknorm.read(tmp_path / name) for name in "bc")
    assert (ran.scale, [step["method"] for step in ran.provenance]) == (
        "log2",
        ["transform", "pqn"],
    )
    assert applied.matrix.equals(ran.matrix)


def test_list_as_json(cli):
    methods = {entry["id"]: entry for entry in json.loads(cli("list", "--json").stdout)}
    assert methods["combat"]["needs"]["batch"]["required"] is True
    assert set(methods) == set(peaknorm.methods())


def test_long_work_shows_a_bar_on_a_terminal(install, tmp_path):
    code = """
    import time
    def run(study, context):
        context.map(time.sleep, [0.2] * 5, "Waiting")
        return study.values
    """
    install(code)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    line = [
        sys.executable,
        "-m",
        "peaknorm",
        "run",
        "toy",
        EXAMPLE,
        "-o",
        tmp_path / "out",
        "--jobs",
        "1",
    ]
    subprocess.run(line, stderr=terminal, check=True)
    os.write(terminal, b"end")
    assert b"Waiting 100%" in os.read(screen, 10000)


@pytest.mark.parametrize("writable_home", [True, False])
def test_a_kernel_runs_from_a_read_only_install_and_says_when_it_compiles(tmp_path, writable_home):
    # Root may write anywhere, so a file stands where each cache folder would be made.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "kernel.py").write_text(
        "from peaknorm.numerics.compiled import compiled\nprint(compiled(lambda x: x + 1)(1))"
    )
    home = tmp_path / ("home" if writable_home else "__pycache__")
    environment = {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}
    first, second = (
        subprocess.run(
            [sys.executable, tmp_path / "kernel.py"],
            env=environment,
            capture_output=True,
            text=True,
        )
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "2\n"
    assert "Compiling" in first.stderr
    assert second.stderr == "" if writable_home else "NUMBA_CACHE_DIR" in second.stderr
