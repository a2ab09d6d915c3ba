"""How many cores this process may use, and keeping BLAS to one of them."""

import os
import sys
import threading
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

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
