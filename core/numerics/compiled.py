"""Compile hot loops with numba, keep the machine code, and say so when there is a wait.

numba keeps machine code in `__pycache__` beside the source, and ignores a folder that it cannot
write to. So in a read-only installation it would never find what `peaknorm compile` left there.
That code is therefore copied to the folder that numba does use. numba itself checks that it is for
this source, this release of numba and this processor, and compiles again if it is not.
"""

import atexit
import glob
import inspect
import logging
import shutil
import tempfile
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_KEPT = "The result is kept in the installation."
# Galaxy gives each job a new home folder, so what is kept there may not last.
_KEPT_ELSEWHERE = "An administrator can do this once for all, with `peaknorm compile`."
_NOT_KEPT = "To keep the result, run `peaknorm compile`, or set NUMBA_CACHE_DIR to a folder."

_log = logging.getLogger("peaknorm")
# For each kernel, what the notice says about later runs.
_outlooks: dict[object, str] = {}


class _Notice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, started: Any) -> None:
        outlook = _outlooks.get(started.data["dispatcher"])
        if outlook and not self.said:
            self.said = True
            _log.warning("Compiling for this processor, which takes some seconds. %s", outlook)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def compiled(function: Function) -> Function:
    """A kernel that releases the GIL, so that threads run it side by side."""
    source = Path(inspect.getfile(function))
    installed = source.with_name("__pycache__")
    try:
        kernel, outlook = numba.njit(cache=True, **_OPTIONS)(function), _KEPT_ELSEWHERE
    except RuntimeError:
        kernel, outlook = _with_scratch_folder(function), _NOT_KEPT
    folder = getattr(getattr(kernel, "stats", None), "cache_path", None)  # NUMBA_DISABLE_JIT: none
    if folder and Path(folder) == installed:
        outlook = _KEPT
    elif folder:
        name = f"{source.stem}.{function.__qualname__}".replace("<", "").replace(">", "")
        with suppress(OSError):  # it is then compiled, and the notice says so
            _copy_machine_code(name, installed, Path(folder))
    _outlooks[kernel] = outlook
    return kernel


def _with_scratch_folder(function: Function) -> Function:
    """Where even the home folder is read-only, as in some containers."""
    usual = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = _scratch().name
        return numba.njit(cache=True, **_OPTIONS)(function)
    except (OSError, RuntimeError):
        return numba.njit(**_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="peaknorm-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    return folder


def _copy_machine_code(kernel: str, installed: Path, folder: Path) -> None:
    """An index (.nbi) refers to its code (.nbc) by number, so the files of two caches never mix."""
    for index in installed.glob(f"{glob.escape(kernel)}-*.nbi"):
        if (folder / index.name).exists():
            continue
        # The index goes last, and each file appears whole: other jobs may share the folder.
        for path in (*installed.glob(f"{glob.escape(index.stem)}.*.nbc"), index):
            draft = folder / f"{uuid.uuid4().hex}.part"
            shutil.copyfile(path, draft)
            draft.replace(folder / path.name)
