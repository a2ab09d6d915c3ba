"""Compile hot loops with numba, keep the machine code, and say so when there is a wait."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger("peaknorm")
# Whether each kernel's machine code can be kept.
_kernels: dict[object, bool] = {}


class _Notice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, started: Any) -> None:
        cached = _kernels.get(started.data["dispatcher"])
        if cached is None or self.said:
            return
        self.said = True
        later = (
            "Later runs start at once."
            if cached
            else "Set NUMBA_CACHE_DIR to a writable folder, or every run will do this."
        )
        _log.warning(
            "Compiling this method for your processor, which takes some seconds. %s", later
        )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def compiled(function: Function) -> Function:
    """A kernel that releases the GIL, so that threads run it side by side.

    numba keeps the code beside the source or, if that is read-only, in the user's cache folder.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        kernel, cached = numba.njit(cache=True, **options)(function), True
    except RuntimeError:
        kernel, cached = numba.njit(**options)(function), False
    _kernels[kernel] = cached
    return kernel
