"""Let Galaxy's own dependency resolver find this environment.

By default Galaxy looks for a requirement in NAME/VERSION under its tool_dependency_dir, and puts
the `bin` there on a job's PATH. That holds only our command, so it hides no other program.
"""

import shlex
import sys
from collections.abc import Iterable

from peaknorm import __version__
from peaknorm.manifests import Manifest, Origin
from peaknorm.tools.galaxy.markup import NOTICE


def launchers(manifests: Iterable[Manifest]) -> dict[str, str]:
    """A script for peaknorm and for each plugin's package, by its path in that folder."""
    # -P keeps a job's own files from being imported.
    script = f'#!/bin/sh\n# {NOTICE}\nexec {shlex.quote(sys.executable)} -P -m peaknorm "$@"\n'
    origins = [Origin("peaknorm", __version__), *(manifest.origin for manifest in manifests)]
    return {f"{origin.package}/{origin.version}/bin/peaknorm": script for origin in origins}
