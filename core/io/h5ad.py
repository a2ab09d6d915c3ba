"""Read AnnData's .h5ad file. Only the matrix, obs, var and our own record are read."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm.errors import InputError
from peaknorm.io import anndata_objects
from peaknorm.io.anndata_objects import UNS_KEY, anndata_library
from peaknorm.io.cells import limits
from peaknorm.io.cells.opening import HDF5_SIGNATURE
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.io.reader import PeakTable, Reader

_MOST_PARTS = 100_000


class H5adSheet(Sheet):
    """It has no cells. Once read, it knows which layer was chosen and what `uns` recorded."""

    def __init__(self, path: Path, context: ReadContext) -> None:
        super().__init__(path, context)
        self.layer: str | None = None
        self.record: object = None


def is_hdf5(path: Path) -> bool:
    # HDF5 is read by seeking, which a pipe does not allow.
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE


def _read(sheet: Sheet) -> PeakTable:
    assert isinstance(sheet, H5adSheet)
    library = anndata_library()
    import h5py

    try:
        # Through a stream, so that HDF5 takes no lock, which shared disks may refuse.
        with sheet.path.open("rb") as stream, h5py.File(stream, "r") as file:
            sizes = _sizes(file, sheet)
            place = _chosen_matrix(sizes, sheet)
            wanted = [name for name in (place, "obs", "var", f"uns/{UNS_KEY}") if name in sizes]
            _check_size(file[place], sum(sizes[name] for name in wanted), sheet)
            matrix, obs, var, *record = (library.io.read_elem(file[name]) for name in wanted)
        if not isinstance(obs, pd.DataFrame) or not isinstance(var, pd.DataFrame):
            raise ValueError("obs and var are not tables.")
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        sheet.record = record[0] if record else None
        return anndata_objects.peak_table(matrix, obs, var, sheet.record, sheet.context.messages)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # anndata's errors have no common base
        raise InputError(
            f"{sheet.name} is damaged, or is an .h5ad file that this anndata cannot read.",
            "Write it again, or upgrade anndata.",
            f"{type(error).__name__}: {error}",
        ) from None


def _sizes(file: Any, sheet: Sheet) -> dict[str, int]:
    """The bytes that each part would take in memory, by its path. No values are read."""
    import h5py

    sizes: dict[str, int] = {}

    def measure(group: Any, name: str, path: str) -> int:
        limits.check(sheet.name, "parts", len(sizes), _MOST_PARTS)
        is_link = not isinstance(group.get(name, getlink=True), h5py.HardLink)
        part: Any = None if is_link else group[name]
        if is_link or (isinstance(part, h5py.Dataset) and (part.external or part.is_virtual)):
            raise InputError(
                f"{sheet.name} links to data that it does not hold itself.",
                "Write it again with AnnData's write_h5ad.",
            )
        if isinstance(part, h5py.Dataset):
            # A compressed chunk is unpacked whole, however little of it is used.
            cells = max(math.prod(part.shape or ()), math.prod(part.chunks or ()))
            sizes[path] = cells * part.dtype.itemsize
        else:
            sizes[path] = sum(measure(part, child, f"{path}/{child}") for child in part)
        return sizes[path]

    for name in {"X", "layers", "obs", "var", "uns"} & set(file):
        measure(file, name, name)
    return sizes


def _chosen_matrix(sizes: dict[str, int], sheet: H5adSheet) -> str:
    layers = [path for path in sizes if path.startswith("layers/") and path.count("/") == 1]
    places = {"X": "X"} if "X" in sizes else {}
    for path in layers:
        places.setdefault(path.removeprefix("layers/"), path)
    if not places or "obs" not in sizes or "var" not in sizes:
        raise InputError(
            f"{sheet.name} is an HDF5 file, but lacks AnnData's matrix, obs and var.",
            "Export the peak table as .h5ad, text, a workbook or Parquet.",
        )
    # Layers may differ in case alone, which `choose` overlooks.
    asked = sheet.context.options["quantity"]
    name = sheet.choose(sorted(places, key=lambda name: name != asked))
    sheet.layer = None if places[name] == "X" else name
    return places[name]


def _check_size(matrix: Any, stored: int, sheet: Sheet) -> None:
    rows, columns = map(int, matrix.shape if hasattr(matrix, "shape") else matrix.attrs["shape"])
    limits.check(sheet.name, "cells", rows * columns, limits.MAX_CELLS)
    # A sparse matrix grows when its zeros are filled in.
    limits.check_expansion(sheet.name, sheet.path.stat().st_size, max(stored, 8 * rows * columns))


READER = Reader("h5ad", "AnnData", lambda sheet: isinstance(sheet, H5adSheet), _read)
