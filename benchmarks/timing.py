"""The rules of timing, for us and for the peers. peers.R has the first too."""

import time
from collections.abc import Callable


def best_time(work: Callable[[], object]) -> float:
    """The least wall time of five runs, or of as many as start within ten seconds."""
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 10:
        seconds.append(_seconds(work))
    return min(seconds)


def best_times(*works: Callable[[], object]) -> list[float]:
    """For rivals in one process. They take turns, so that a slow spell of the machine hits all.

    The least wall time of each in 30 rounds, or in as many as start within a minute.
    """
    rounds: list[list[float]] = []
    while len(rounds) < 30 and sum(map(sum, rounds)) < 60:
        rounds.append([_seconds(work) for work in works])
    return [min(seconds) for seconds in zip(*rounds, strict=True)]


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
