"""A real Galaxy on loopback. `python galaxy_server.py JOB_VENV FOLDER` keeps one up, to look at."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import requests
import yaml
from bioblend.galaxy import GalaxyInstance

USER, BOOTSTRAP_KEY = "dev@example.org", "local-bootstrap-key"
BIN = Path(sys.executable).parent
NO_OUTSIDE_REQUESTS = {
    "conda_auto_init": False,
    "conda_auto_install": False,
    "enable_mulled_containers": False,
    "involucro_auto_init": False,
    "biotools_use_api": False,
    "tool_training_recommendations": False,
    "gtn_database_refresh_interval": 0,
    "iwc_manifest_refresh_interval": 0,
}


def install(job_venv, folder):
    """The administrator's one command. The second path is Galaxy's default for dependencies."""
    places = ["-o", folder / "tools", "--dependency-dir", folder / "data/dependencies"]
    subprocess.run([job_venv / "bin/peaknorm", "galaxy", *places], check=True, capture_output=True)


def configure(folder, address):
    (folder / "tool_conf.xml").write_text(
        '<toolbox><tool file="data_source/upload.xml"/></toolbox>'
    )
    # The defaults of these two name outside servers.
    (folder / "tool_sheds_conf.xml").write_text("<tool_sheds/>")
    (folder / "tool_data_table_conf.xml").write_text("<tables/>")
    settings = {
        # The administrator's one line. The dependency resolvers are left as they come.
        "tool_config_file": f"{folder}/tool_conf.xml,{folder}/tools/tool_conf.xml",
        "data_dir": f"{folder}/data",
        "managed_config_dir": f"{folder}/data/config",
        "tool_sheds_config_file": f"{folder}/tool_sheds_conf.xml",
        "tool_data_table_config_path": f"{folder}/tool_data_table_conf.xml",
        "amqp_internal_connection": (
            f"sqlalchemy+sqlite:///{folder}/control.sqlite?isolation_level=IMMEDIATE"
        ),
        "database_connection": (
            f"sqlite:///{folder}/data/universe.sqlite?isolation_level=IMMEDIATE&timeout=120"
        ),
        "galaxy_infrastructure_url": f"http://{address}",
        "admin_users": USER,
        "bootstrap_admin_api_key": BOOTSTRAP_KEY,
        "id_secret": "local-test-only",
        # Without the worker, every job spends 12 s importing Galaxy.
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "log_level": "INFO",
        "job_config": {
            "runners": {
                "local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 3}
            },
            "execution": {
                "default": "local",
                # The shell that Galaxy uses in a container. On Debian it is dash.
                "environments": {"local": {"runner": "local", "shell": "/bin/sh"}},
            },
        },
        **NO_OUTSIDE_REQUESTS,
    }
    (folder / "galaxy.yml").write_text(yaml.safe_dump({"galaxy": settings}))


@contextmanager
def running(folder):
    """Gives the URL and a user's key. peaknorm is not on the PATH: the resolver must find it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    configure(folder, address)
    web = ["galaxy-web", "-c", folder / "galaxy.yml", "-b", address, "-s", USER]
    worker = ["celery", "--app", "galaxy.celery", "worker", "--pool", "threads"]
    worker += ["--concurrency", "2", "--queues", "celery,galaxy.internal,galaxy.external"]
    with ExitStack() as stack:
        url = f"http://{address}"
        stack.enter_context(_process(worker, folder))
        _wait_for(url, stack.enter_context(_process(web, folder)), folder / "galaxy-web.log")
        # The first page that is opened creates the single user.
        requests.get(url, timeout=600).raise_for_status()
        admin = GalaxyInstance(url, BOOTSTRAP_KEY)
        (user,) = (user for user in admin.users.get_users() if user["email"] == USER)
        yield {"url": url, "key": admin.users.create_user_apikey(user["id"])}


@contextmanager
def _process(words, folder):
    environment = os.environ | {
        "VIRTUAL_ENV": str(BIN.parent),
        "PATH": f"{BIN}:/usr/bin:/bin",
        "GALAXY_CONFIG_FILE": str(folder / "galaxy.yml"),
    }
    with (folder / f"{words[0]}.log").open("w") as log:
        process = subprocess.Popen(
            [BIN / words[0], *words[1:]],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            process_group=0,
        )
    try:
        yield process
    finally:
        for last_word in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                os.killpg(process.pid, last_word)
                process.wait(20)


def _wait_for(url, process, log, patience=1200):
    deadline = time.monotonic() + patience
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(requests.RequestException):
            if requests.get(f"{url}/api/version", timeout=60).ok:
                return
        time.sleep(2)
    raise RuntimeError(f"Galaxy did not start. The end of {log}:\n{log.read_text()[-3000:]}")


if __name__ == "__main__":
    job_venv, folder = (Path(word).absolute() for word in sys.argv[1:])
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    install(job_venv, folder)
    with suppress(KeyboardInterrupt), running(folder) as server:
        (folder / "server.json").write_text(json.dumps(server))
        print(f"Galaxy is at {server['url']}. Stop it with Ctrl-C.", flush=True)
        signal.pause()
