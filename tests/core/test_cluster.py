"""A real Dask scheduler and worker processes, on loopback."""

import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster
from support import EXAMPLE, simulated

import peaknorm
from peaknorm.engine import cluster as remote


def start(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


@pytest.fixture(scope="module")
def address():
    with start(2) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("method", ["serrf", "qc-loess", "combat", "gp-drift"])
def test_a_cluster_gives_the_local_numbers(address, method):
    study = simulated(n_features=1200 if method != "serrf" else 80)
    with Client(address, set_as_default=False) as watcher:
        before = watcher.run(lambda dask_worker: dask_worker.state.executed_count)
        result = peaknorm.normalize(study, method, scheduler=address)
        after = watcher.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(after.values()) > sum(before.values())
    assert result.provenance == peaknorm.normalize(study, method).provenance


def test_a_worker_killed_midway_changes_no_number(address):
    study = simulated(n_features=200)
    with Client(address, set_as_default=False) as watcher:
        victims = list(watcher.run(os.getpid).values())[:1]

    def kill(label, done, total):
        if done == 2 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    result = peaknorm.normalize(study, "serrf", scheduler=address, progress=kill)
    assert not victims
    assert result.matrix.equals(peaknorm.normalize(study, "serrf").matrix)


def test_a_worker_without_the_plugin_is_refused(address, install):
    install("def run(study, context):\n    return np.array(context.map(abs, study.values))")
    with Client(address, set_as_default=False) as watcher:
        watcher.wait_for_workers(2)
    with pytest.raises(peaknorm.InputError, match="worker lacks toy_0"):
        peaknorm.normalize(simulated(), "toy", scheduler=address)


def test_an_unreachable_scheduler_is_a_clear_error(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = cli("run", "serrf", EXAMPLE, "-o", tmp_path / "out", "--scheduler", address)
    assert done.exit_code == 2
    assert f"scheduler at '{address}' cannot be reached" in done.stderr


def test_a_cluster_without_workers_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(remote, "NO_WORKER_SECONDS", 0)
    with start(0) as empty, pytest.raises(peaknorm.InputError, match="no worker"):
        peaknorm.normalize(simulated(), "serrf", scheduler=empty.scheduler_address)


def test_a_scheduler_that_goes_away_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 1)
    with start(0) as doomed, pytest.raises(peaknorm.InputError, match="stopped responding"):
        peaknorm.normalize(
            simulated(),
            "serrf",
            scheduler=doomed.scheduler_address,
            progress=lambda *_: doomed.close(),
        )
