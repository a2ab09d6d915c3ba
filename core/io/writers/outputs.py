"""Write the files of a result that is not a study, whole or not at all."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from peaknorm.data.study import Study
from peaknorm.io.writers import atomic, names
from peaknorm.io.writers.delimited import write_tsv
from peaknorm.messages import Messages


def write_outputs(files: Mapping[Path, pd.DataFrame | bytes], protect: Iterable[Path] = ()) -> None:
    """A table is written as TSV. No file in `protect` is written over."""
    contents: dict[Path, atomic.Content] = {
        path: item if isinstance(item, bytes) else partial(write_tsv, item, str(item.index.name))
        for path, item in files.items()
    }
    atomic.write_files(contents, protect)


def name_warnings(
    study: Study, output_format: str | None = None, safe_names: bool | None = None
) -> list[str]:
    """What `write` will say of the study's names, for a report that is made before."""
    said = Messages()
    if output_format in (None, "w4m") and not safe_names:
        names.warn_of_unsafe(study, said)
    return said.warnings
