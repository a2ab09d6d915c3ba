"""Time reading and writing a large table beside pandas. `make benchmark` runs it.

The target: reading takes at most 1.5 times as long as pandas' read_csv.
"""

import argparse
import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import peaknorm

TARGET = 1.5
ROUNDS = 5
READ, READ_CSV, READ_PARQUET = "`peaknorm.read`", "`read_csv`", "`peaknorm.read`, Parquet"
WRITE, TO_CSV = "`Study.write`", "`to_csv`"


def in_new_process(function: Callable[..., Any], *arguments: object) -> Any:
    """A process keeps its peak memory for life, so each measurement needs its own."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return pool.submit(function, *arguments).result()


def prepare(folder: Path, features: int, batches: int) -> None:
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    # Batches of 250 injections, with all the digits that a method leaves.
    layout = {"n_batches": batches, "samples_per_batch": 227, "pool_every": 11}
    study = peaknorm.normalize(peaknorm.simulate(n_features=features, **layout), "median")
    study.tables.clear()
    for form in ("w4m", "parquet"):
        study.write(folder / form, output_format=form)
        if not peaknorm.read(folder / form).matrix.equals(study.matrix):
            raise ValueError("A number changed on its way through the file.")


def measure(task: str, folder: Path) -> tuple[float, float, float]:
    """CPU seconds, wall seconds, and the peak megabytes of the whole process."""
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    read, matrix = peaknorm.read, folder / "w4m" / "dataMatrix.tsv"
    study = read(folder / "w4m") if task in (WRITE, TO_CSV) else None
    work = {
        READ: lambda: read(matrix),
        READ_CSV: lambda: pd.read_csv(matrix, sep="\t", index_col=0),
        READ_PARQUET: lambda: read(folder / "parquet" / "dataMatrix.parquet"),
        WRITE: lambda: study.write(folder / "written"),
        TO_CSV: lambda: study.matrix.to_csv(folder / "pandas.tsv", sep="\t"),
    }[task]
    cpu, wall = time.process_time(), time.perf_counter()
    work()
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return cpu, wall, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--features", type=int, default=5000)
    parser.add_argument("--batches", type=int, default=8, help="of 250 injections each")
    options = parser.parse_args()
    runs: dict[str, list[tuple[float, float, float]]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        in_new_process(prepare, Path(scratch), options.features, options.batches)
        # The rivals take turns, so that a slow spell of the machine hits both.
        for task in [READ, READ_CSV] * ROUNDS + [READ_PARQUET, WRITE, TO_CSV]:
            runs.setdefault(task, []).append(in_new_process(measure, task, Path(scratch)))
    best = {task: np.min(results, axis=0) for task, results in runs.items()}
    print("| Task | CPU, s | Wall, s | Peak memory, MB |\n|---|---|---|---|")
    for task, (cpu, wall, memory) in best.items():
        print(f"| {task} | {cpu:.2f} | {wall:.2f} | {memory:.0f} |")
    cpu, wall, _ = best[READ] / best[READ_CSV]
    print(f"Reading over read_csv: {cpu:.2f} in CPU, {wall:.2f} in wall time. Target: {TARGET}.")


if __name__ == "__main__":
    main()
