"""Time reading and writing beside pandas' read_csv and to_csv. `make benchmark` runs it."""

import argparse
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from studies import add_data_option, study_folder
from timing import best_times

import peaknorm

PUBLIC = ("mix", "plasma", "arabidopsis", "lipids", "heart")
TABLES = ("dataMatrix.tsv", "sampleMetadata.tsv", "variableMetadata.tsv")


def studies(data: Path, large: bool) -> Iterator[tuple[str, peaknorm.Study]]:
    for name in PUBLIC:
        yield name, peaknorm.read(study_folder(data, name))
    # Batches of 250 injections.
    for features, batches in ((5000, 8), (20_000, 20))[: 1 + large]:
        layout = {"n_batches": batches, "samples_per_batch": 227, "pool_every": 11}
        yield "simulated", peaknorm.simulate(n_features=features, **layout)


def read_csv(file: Path) -> pd.DataFrame:
    return pd.read_csv(file, sep="\t", index_col=0)


def races(study: peaknorm.Study, scratch: Path) -> Iterator[list[float]]:
    """Our time and pandas' to write, to read the matrix, and to read all three tables."""
    folder = scratch / "study"
    matrix = folder / TABLES[0]
    yield best_times(
        lambda: study.write(folder), lambda: study.matrix.to_csv(scratch / "pandas.tsv", sep="\t")
    )
    yield best_times(lambda: peaknorm.read(matrix), lambda: read_csv(matrix))
    # pandas has no counterpart to checking the matrix against its provenance.
    (folder / "provenance.json").unlink()
    yield best_times(lambda: peaknorm.read(folder), lambda: [read_csv(folder / t) for t in TABLES])
    if not peaknorm.read(folder).matrix.equals(study.matrix):
        raise SystemExit("A number changed on its way through the file.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_option(parser)
    parser.add_argument("--quick", action="store_true", help="leave out 20,000 x 5,000")
    options = parser.parse_args()
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    print("| Study | Write, s | Ratio | Read the matrix, s | Ratio | Read all three, s | Ratio |")
    print("|---" * 7 + "|")
    for name, raw in studies(options.data, not options.quick):
        # As a method leaves the numbers, with all their digits.
        study = peaknorm.normalize(raw, "median")
        study.tables.clear()
        with tempfile.TemporaryDirectory() as scratch:
            times = list(races(study, Path(scratch)))
        cells = " | ".join(f"{ours:.3g} | {theirs / ours:.2f}" for ours, theirs in times)
        print(f"| {name}, {len(study.features)} x {len(study.samples)} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
