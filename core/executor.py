"""Spread independent pieces of work over the cores, and report how far it has come."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from peaknorm.errors import InputError
from peaknorm.messages import quoted

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Called with what is being done, the pieces finished, and their total. Raise to cancel."""

# Set by a front end's --jobs, so that reading and writing keep to it too.
core_limit: ContextVar[int | None] = ContextVar("core_limit", default=None)
_GRANTS = ("GALAXY_SLOTS", "SLURM_CPUS_PER_TASK", "NSLOTS", "PBS_NP", "LSB_DJOB_NUMPROC")


def granted_cores() -> int:
    """The cores that this process may use, by its affinity, its container and its scheduler."""
    if limit := core_limit.get():
        return limit
    affinity = getattr(os, "sched_getaffinity", None)
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    limits += [int(value) for name in _GRANTS if (value := os.environ.get(name, "")).isdecimal()]
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        limits.append(-(-int(quota) // int(period)))
    return max(1, min(limits))


class Executor:
    """Threads, since numpy and the compiled kernels let go of the interpreter lock; or, given the
    address of a Dask `scheduler`, that cluster's workers."""

    def __init__(
        self,
        jobs: int | None = None,
        progress: Progress | None = None,
        scheduler: str | None = None,
    ) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"--jobs cannot be {quoted(jobs)}.", "Give a whole number from 1.")
        self.jobs = jobs or granted_cores()
        self.progress = progress
        # What the caller's own callback raises is no fault of the method that was running.
        self.cancelled = False
        self._cluster = None
        if scheduler:
            from peaknorm.cluster import Cluster

            self._cluster = Cluster(scheduler)

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], label: str
    ) -> list[Result]:
        pieces, results = list(items), []
        with self._reporting(label, len(pieces)) as report:
            for result in self._results(function, pieces):
                results.append(result)
                report(len(results))
        return results

    def _results(self, function: Callable[[Item], Result], pieces: list[Item]) -> Iterator[Result]:
        if self._cluster and len(pieces) > 1:
            yield from self._cluster.results(function, pieces)
            return
        if self.jobs == 1 or len(pieces) < 2:
            yield from map(function, pieces)
            return
        import numpy as np

        state: Any = np.geterr()

        def work(piece: Item) -> Result:
            # numpy keeps its handling of overflow and 0/0 for each thread.
            with np.errstate(**state):
                return function(piece)

        pool = ThreadPoolExecutor(self.jobs)
        try:
            yield from pool.map(work, pieces)
        finally:
            pool.shutdown(cancel_futures=True)

    @contextmanager
    def _reporting(self, label: str, total: int) -> Iterator[Callable[[int], object]]:
        if progress := self.progress:

            def report(done: int) -> None:
                try:
                    progress(label, done, total)
                except BaseException:
                    self.cancelled = True
                    raise

            report(0)
            yield report
        elif sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            shape = "{desc} {percentage:3.0f}% |{bar}| {remaining} left"
            with tqdm(desc=label, total=total, delay=0.5, leave=False, bar_format=shape) as bar:
                yield lambda done: bar.update()
        else:
            yield lambda done: None


class _OneBlasThread:
    """BLAS sums in another order with more threads, and would compete with ours for the cores.

    The limit is process-wide, so overlapping runs share one, and the last to leave lifts it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limits: list[Any] = []
        self._modules = 0
        self._libraries: Any = None

    def __enter__(self) -> None:
        from threadpoolctl import ThreadpoolController

        with self._lock:
            # Finding the libraries takes long, but an import may have brought another BLAS.
            if imported := len(sys.modules) != self._modules:
                self._libraries, self._modules = ThreadpoolController(), len(sys.modules)
            if imported or not self._users:
                self._limits.append(self._libraries.limit(limits=1))
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            while not self._users and self._limits:
                self._limits.pop().restore_original_limits()


one_blas_thread = _OneBlasThread()
