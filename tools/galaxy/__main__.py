"""The wrappers of peaknorm's own methods: `python -m peaknorm.tools.galaxy galaxy_wrappers`."""

import sys
from pathlib import Path

from peaknorm.manifests import installed
from peaknorm.tools.galaxy import write_wrappers

own = [method for method in installed().methods.values() if method.origin.package == "peaknorm"]
write_wrappers(own, Path(sys.argv[1]))
