"""The pluggy hooks.

A package joins in with an entry point in the group `peaknorm` that names a module of hook
implementations. That module is imported at every start, also for `--help`, so it should
import nothing heavy.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pluggy

PROJECT = "peaknorm"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def peaknorm_manifests() -> Iterable[Path]:
    """Return the paths of the package's method manifests. Called once, at discovery.

    A relative `run: .method:normalize` is looked up in the manifest's own folder, which must
    be the folder of the implementing module or lie below it.
    """
    raise NotImplementedError


@hookspec
def peaknorm_readers() -> Iterable[Any]:
    """Return a `peaknorm.io.Reader` for each file format that the package adds.

    Called when a file is read, so import `peaknorm.io` inside the function.
    """
    raise NotImplementedError
