"""Run an executor's pieces on a Dask cluster. Only this module knows of Dask."""

import pickle
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any

from peaknorm.cores import one_blas_thread
from peaknorm.errors import InputError
from peaknorm.manifests.registry import installed
from peaknorm.messages import quoted

CONNECT_SECONDS = 10
# Long enough for a killed worker to be restarted, or for a queued one to get its node.
NO_WORKER_SECONDS = 300


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask, which is not installed.",
                "Install peaknorm with its dask extra, or leave --scheduler out.",
            ) from None
        self._name = f"The Dask scheduler at {quoted(address, 60)}"
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"{self._name} cannot be reached.",
                "Give the address that `dask scheduler` printed, such as tcp://node1:8786.",
                str(error),
            ) from None
        weakref.finalize(self, self._client.close)

    def results(self, function: Callable[[Any], Any], pieces: list[Any]) -> Iterator[Any]:
        import cloudpickle
        from distributed import KilledWorker

        client = self._client
        try:
            # A task, unlike scattered data, is computed again when its worker is lost.
            ready = client.submit(_unpacked, cloudpickle.dumps(function), _versions(), pure=False)
            futures = [
                client.submit(_called, ready, cloudpickle.dumps(piece), pure=False)
                for piece in pieces
            ]
            while futures:
                yield self._result(futures.pop(0))
        except KilledWorker:
            raise InputError(
                "Several Dask workers crashed on the same task.", "Give the workers more memory."
            ) from None
        except Exception:
            if client.status == "running" and client.scheduler is not None:
                raise
            raise self._lost() from None

    def _result(self, future: Any) -> Any:
        alone_since = time.monotonic()
        while True:
            try:
                return future.result(timeout=2)
            except TimeoutError:
                if future.done():
                    return future.result()
            if self._client.status != "running":
                raise self._lost()
            if self._client.nthreads():
                alone_since = time.monotonic()
            elif time.monotonic() - alone_since > NO_WORKER_SECONDS:
                raise InputError(
                    f"{self._name} has had no worker for {NO_WORKER_SECONDS} seconds.",
                    "Start some with `dask worker ADDRESS`.",
                )

    def _lost(self) -> InputError:
        return InputError(
            f"{self._name} stopped responding during the run.", "Restart it, and run again."
        )


def _versions() -> dict[str, str]:
    return {origin.package: origin.version for origin in installed().origins}


def _unpacked(function: bytes, versions: dict[str, str]) -> Any:
    here = _versions()
    for package, version in versions.items():
        if here.get(package) != version:
            raise InputError(
                f"A Dask worker lacks {package} {version}, so its numbers could differ.",
                "Start the workers from the environment that runs peaknorm.",
            )
    return pickle.loads(function)


def _called(function: Callable[[Any], Any], piece: bytes) -> Any:
    """As a local thread would call it."""
    import numpy as np

    item = pickle.loads(piece)
    with one_blas_thread, np.errstate(all="ignore"):
        return function(item)
