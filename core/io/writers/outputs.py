"""Write the files of a result that is not a study, whole or not at all."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from peaknorm.io.writers import atomic
from peaknorm.io.writers.delimited import write_tsv


def write_outputs(files: Mapping[Path, pd.DataFrame | bytes], protect: Iterable[Path] = ()) -> None:
    """A table is written as TSV. No file in `protect` is written over."""
    contents: dict[Path, atomic.Content] = {
        path: item if isinstance(item, bytes) else partial(write_tsv, item, str(item.index.name))
        for path, item in files.items()
    }
    atomic.write_files(contents, protect)
