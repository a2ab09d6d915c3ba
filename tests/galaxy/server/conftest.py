import json
import signal
import subprocess
import tempfile
from contextlib import nullcontext
from pathlib import Path

import galaxy_server
import pytest
from session import Session


def pytest_addoption(parser):
    parser.addoption("--job-venv", type=Path, help="where peaknorm and the example plugin are")
    parser.addoption("--running", type=Path, help="the folder of a server that is up already")


def pytest_configure(config):
    """Install the tools first: the tests to run are read from them."""
    # So that a run that is terminated still stops its server.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = config.option.running
    if not folder:
        scratch = tempfile.TemporaryDirectory(prefix="galaxy-", ignore_cleanup_errors=True)
        config.add_cleanup(scratch.cleanup)
        folder = Path(scratch.name)
    config.tools = folder / "tools"
    galaxy_server.install(config.option.job_venv.absolute(), folder)


@pytest.fixture(scope="session")
def tools(pytestconfig):
    return pytestconfig.tools


@pytest.fixture(scope="session")
def server(pytestconfig, tools):
    folder = tools.parent
    if pytestconfig.option.running:
        manager = nullcontext(json.loads((folder / "server.json").read_text()))
    else:
        manager = galaxy_server.running(folder)
    with manager as address:
        yield address


@pytest.fixture(scope="session")
def galaxy(server):
    return Session(**server, name="peaknorm")


@pytest.fixture(scope="session")
def study(galaxy, tools):
    return galaxy.upload_study(tools / "test-data")


@pytest.fixture(scope="session")
def job_bin(pytestconfig):
    return pytestconfig.option.job_venv.absolute() / "bin"


@pytest.fixture(scope="session")
def python_gives(job_bin, tools):
    """The matrices from the Python API: python_gives({"method": "pqn"}, {"recipe": path})."""

    def ask(*requests):
        text = json.dumps([{"study": tools / "test-data", **one} for one in requests], default=str)
        script = [job_bin / "python", "-P", Path(__file__).with_name("api_numbers.py")]
        done = subprocess.run(script, input=text, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return [
            {(name, at): cell for name, row in matrix.items() for at, cell in row.items()}
            for matrix in json.loads(done.stdout)
        ]

    return ask
