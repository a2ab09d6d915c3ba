"""Reading and writing studies. `Reader`, `Sheet` and `PeakTable` are for a plugin's own format."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.io.reading import read
from peaknorm.io.writers.study import check_destination, write

__all__ = ["PeakTable", "Reader", "Sheet", "check_destination", "read", "write"]
