"""Write the public functions' signatures: `python -m peaknorm.tools.api core/api`."""

import sys
from pathlib import Path

from peaknorm.tools.api import modules

if __name__ == "__main__":
    for name, source in modules().items():
        Path(sys.argv[1], name).write_text(source, "utf-8")
