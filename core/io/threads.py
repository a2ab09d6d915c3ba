"""Convert the blocks of a file side by side."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from peaknorm.cores import granted_cores

Given = TypeVar("Given")
Made = TypeVar("Made")

_MOST = 4


def in_turn(work: Callable[[Given], Made], items: Iterable[Given]) -> Iterator[Made]:
    """Map over threads, only a few items ahead so that memory stays bounded."""
    pieces = list(items)
    threads = min(granted_cores(), _MOST, len(pieces))
    if threads < 2:
        yield from map(work, pieces)
        return
    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[Made]] = deque()
        for piece in pieces:
            waiting.append(pool.submit(work, piece))
            if len(waiting) >= 4 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def for_each(work: Callable[[Given], None], items: Iterable[Given]) -> None:
    """In any order. The calling thread works too, so that none has to be woken for each item."""
    waiting = deque(items)

    def serve() -> None:
        try:
            while True:
                try:
                    item = waiting.popleft()
                except IndexError:
                    return
                work(item)
        finally:
            waiting.clear()  # After an error or an interrupt, the others stop too.

    with ThreadPoolExecutor(_MOST) as pool:
        others = [pool.submit(serve) for _ in range(min(granted_cores(), _MOST, len(waiting)) - 1)]
        serve()
        for other in others:
            other.result()
