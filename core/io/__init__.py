"""Reading and writing studies.

`Reader`, `Sheet` and `PeakTable` are for a plugin's own format. The other names in `__all__` are
for front ends; docs/python.md describes them.

`reading.read` takes a file along this way:

    folder.py           finds the files of a study
    cells/              opens text, a workbook or Parquet as Sheets of cells
    detection.py        chooses the sheet, and the Reader that recognises it
    formats/ or plain/  reads a program's export, or else a plain table, as a PeakTable
    metadata_table.py   reads the sample and feature tables that are given apart
    w4m_names.py        gives the columns W4M's names, after which all is joined as a Study

writers/ takes a Study back to files. reader.py has what all readers share, and headings.py what
a heading means.
"""

from peaknorm.data.assays import names as assays_of
from peaknorm.data.ids import as_text, made_unique
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.frames import (
    as_ids,
    history_of,
    is_role_column,
    listed_in,
    numbered_columns,
    restore_history,
)
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.io.reading import read
from peaknorm.io.several import read_several
from peaknorm.io.writers.atomic import check_paths
from peaknorm.io.writers.outputs import write_outputs
from peaknorm.io.writers.study import check_destination, write

__all__ = [
    "PeakTable", "Reader", "Sheet", "as_ids", "as_text", "assays_of", "check_destination",
    "check_paths", "history_of", "is_role_column", "listed_in", "made_unique",
    "numbered_columns", "read", "read_several", "restore_history", "write", "write_outputs",
]  # fmt: skip
