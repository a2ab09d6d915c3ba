"""Read a sample list that has no peak table yet, and write its run order."""

from contextlib import closing
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.opening import open_file
from peaknorm.io.cells.sheet import ReadContext
from peaknorm.io.metadata_table import MetadataSheet
from peaknorm.io.reader import metadata
from peaknorm.io.writers import delimited
from peaknorm.manifests.parameters import complete, read_options
from peaknorm.messages import Messages, quoted


def read_list(path: Path, messages: Messages) -> pd.DataFrame:
    with closing(ReadContext(complete({}, read_options(), "Reading"), messages)) as job:
        sheets = [sheet for sheet in open_file(path, job)[0] if len(sheet) > 1]
        if not sheets:
            raise InputError(
                f"{quoted(path.name)} lists no samples.",
                "Give a header, and a row for each sample.",
            )
        own = [sheet for sheet in sheets if sheet.title == headings.W4M["sample"]]
        page = MetadataSheet((own or sheets)[0])
        (heading, names), *rest = zip(page.header, page.columns, strict=True)
        messages.note(f"Read {page.sheet.name}; the ids are under {quoted(heading)}.")
        return metadata(page.sheet, names, rest)


def write_plan(plan: pd.DataFrame, separator: str, stream: BinaryIO) -> None:
    stream.write(delimited.line([headings.W4M["sample"], *plan.columns], separator) + b"\n")
    delimited.write_rows(plan, separator, stream)
