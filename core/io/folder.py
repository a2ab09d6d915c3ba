"""Find the files of a study in its folder."""

from pathlib import Path

from peaknorm.errors import InputError
from peaknorm.io.headings import W4M, key
from peaknorm.messages import listed, quoted

WORKBOOK, METABOANALYST, PROVENANCE = "study.xlsx", "metaboanalyst.csv", "provenance.json"
H5AD = "study.h5ad"
_TABLES = (".tsv", ".tabular", ".txt", ".csv", ".dat", ".gz", ".xlsx", ".xls", ".parquet")


def files_in(folder: Path) -> dict[str, Path]:
    """By "matrix", "sample", "feature" and "provenance", as far as they are there."""
    try:
        files = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(
            f"{quoted(folder, 120)} cannot be opened: {error.strerror}.", "Check the path."
        ) from None
    tables = [path for path in files if path.suffix.lower() in _TABLES or path.name == H5AD]
    found = {"provenance": folder / PROVENANCE} if folder / PROVENANCE in files else {}
    for part, name in W4M.items():
        ours = (WORKBOOK, METABOANALYST, H5AD) if part == "matrix" else ()
        exact = [path for path in tables if key(path.name.split(".")[0]) == key(name)]
        exact += [path for path in tables if path.name in ours]
        # Galaxy's downloads are named like Galaxy1-[dataMatrix.tsv].tabular.
        matches = exact or [path for path in tables if key(name) in key(path.name)]
        if len(matches) > 1:
            raise InputError(
                f"The folder has more than one {name}: {listed((p.name for p in matches), 3)}.",
                "Remove the others, or name the files, with --samples and --features.",
            )
        found.update((part, path) for path in matches)
    if "matrix" not in found:
        raise InputError(
            f"The folder {quoted(folder, 100)} has no dataMatrix.tsv.",
            "Give a folder of W4M tables, or the file of the peak table itself.",
        )
    return found
