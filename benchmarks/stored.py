"""The stored results: one TSV for each part of accuracy.py, with a row for each run."""

from pathlib import Path
from typing import Any

import pandas as pd

FOLDER = Path(__file__).resolve().parent / "results"
# The first column says which study or scenario a row belongs to. README.md explains the others.
COLUMNS = {
    "layouts": "study seed layout raw noise lost kept level method method_unchanged seconds",
    "planted": "study layout seed share labelled raw unplanted t_test report method",
    "simulations": "scenario seed raw truth t_test report kept sd_over_true method",
}
Row = dict[str, Any]


def read(folder: Path, part: str) -> pd.DataFrame:
    """With no rows, if that part was never run."""
    file = folder / f"{part}.tsv"
    if not file.is_file():
        return pd.DataFrame(columns=COLUMNS[part].split())
    return pd.read_csv(file, sep="\t")


def replace(folder: Path, part: str, name: str, rows: list[Row]) -> None:
    """Put these rows in place of those of one study or scenario, and keep the rest."""
    columns = COLUMNS[part].split()
    others = [row for row in read(folder, part).to_dict("records") if row[columns[0]] != name]
    table = pd.DataFrame(others + rows, columns=columns).sort_values(columns[0], kind="stable")
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(
        folder / f"{part}.tsv", sep="\t", index=False, float_format="%.5g", lineterminator="\n"
    )
