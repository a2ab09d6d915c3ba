"""The rules of timing, for us and for the peers. peers.R has the first too."""

import time
from collections.abc import Callable


def best_time(work: Callable[[], object]) -> float:
    """The least wall time of five runs, or of as many as start within ten seconds."""
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 10:
        seconds.append(_seconds(work))
    return min(seconds)


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
