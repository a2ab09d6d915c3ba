"""`peaknorm compile`, and jobs that start with a new home folder in a read-only installation."""

import os
import shutil
import subprocess
import sys

import pytest
from support import EXAMPLE

PLUGIN = """
from peaknorm.numerics.compiled import compiled

@compiled
def doubled(x):
    return 2 * x

def run(study):
    return study.values * doubled(1.5)
"""
# Root may write anywhere, so it is told of a read-only folder in the way that any other user is.
JOB = """
import sys, tempfile
usual = tempfile.TemporaryFile
def refusing(*words, dir=None, **more):
    if str(dir).startswith(sys.argv[1]):
        raise PermissionError(13, "Permission denied")
    return usual(*words, dir=dir, **more)
tempfile.TemporaryFile = refusing
from toy_0.method import doubled
print(doubled(1.5))
"""


@pytest.fixture
def job(install, tmp_path):
    """Runs the plugin's kernel with a new home folder, and gives what was said."""
    package = install(PLUGIN)

    def run(home=tmp_path / "home", **more):
        shutil.rmtree(home, ignore_errors=True)
        settings = {"HOME": str(home), "PYTHONPATH": os.environ["PYTHONPATH"], **more}
        line = [sys.executable, "-c", JOB, package]
        done = subprocess.run(line, env=settings, capture_output=True, text=True, check=True)
        assert done.stdout == "3.0\n"
        return done.stderr

    run.package = package
    return run


def compile_toy(**settings):
    line = [sys.executable, "-m", "peaknorm", "compile", "toy"]
    done = subprocess.run(line, env=os.environ | settings, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_jobs_load_what_was_compiled_once(job, tmp_path):
    assert "`peaknorm compile`" in job()
    compile_toy(NUMBA_CACHE_DIR=str(tmp_path / "the administrator's own"))
    assert job() == ""
    assert job(home=EXAMPLE / "dataMatrix.tsv" / "cannot be made") == ""


def test_code_for_another_processor_or_an_older_source_is_not_loaded(job):
    compile_toy()
    assert "Compiling" in job(NUMBA_CPU_NAME="generic")
    compile_toy(NUMBA_CPU_NAME="generic")
    assert job(NUMBA_CPU_NAME="generic") == job() == ""
    source = job.package / "method.py"
    source.write_text(source.read_text().replace("2 * x", "x + x + 0"))
    assert "Compiling" in job()


def test_a_user_who_cannot_write_to_the_installation_is_refused(cli, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    done = cli("compile")
    assert (done.exit_code, "who installed" in done.stderr) == (2, True)
