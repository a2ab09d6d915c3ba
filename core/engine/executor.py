"""Spread independent pieces of work over the cores, and report how far it has come."""

import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from peaknorm.cores import granted_cores
from peaknorm.errors import InputError
from peaknorm.messages import quoted

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Called with what is being done, the pieces finished, and their total. Raise to cancel."""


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
            raise InputError(f"--jobs cannot be {quoted(jobs)}.", "Give a whole number, 1 or more.")
        self.jobs = jobs or granted_cores()
        self.progress = progress
        # What the caller's own callback raises is no fault of the method that was running.
        self.cancelled = False
        self._cluster = None
        if scheduler:
            from peaknorm.engine.cluster import Cluster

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
