"""Time peaknorm beside its peers, on the same data in the same run. `make benchmark` runs it.

The peers get a clean matrix on their own scale. So does the computation that is set against them:
the method's own functions. `peaknorm.normalize` adds roles, logs, the guard and the provenance,
and is timed too.
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from studies import add_data_option, study_folder
from timing import best_time

import peaknorm
from peaknorm.engine.executor import Executor
from peaknorm.engine.run import Run
from peaknorm.plugins.serrf.method import Batch
from peaknorm.plugins.serrf.predictors import shared_best

HERE = Path(__file__).resolve().parent
FROM_PYPI = {"inmoose", "pyserrf"}


@dataclass(frozen=True)
class Case:
    method: str
    study: str
    peer: str
    target: int = 1
    settings: dict[str, Any] = field(default_factory=dict)
    features: int | None = None  # only the first few, for a very slow peer


CASES = [
    Case("serrf", "lipids", "ranger", 30),
    Case("serrf", "lipids", "pyserrf", features=20),
    Case("tiger", "lipids", "randomForest", 50, features=11),
    Case("gam", "lipids", "mgcv-scat", 20, features=64),
    Case("gam", "lipids", "mgcv-biweight", 20, {"variant": "rgam"}, features=64),
    Case("qc-spline", "heart", "smooth.spline", 30, {"robust": False}),
    Case("qc-loess", "heart", "loess", 30, {"span": 1, "robust": False}),
    Case("qc-svr", "lipids", "e1071", 3),
    Case("regression", "lipids", "lm"),
    Case("combat", "lipids", "ComBat", 3),
    Case("combat", "lipids", "inmoose"),
    Case("sva", "heart", "sva", 10, {"design": "class"}),
    Case("batch-median", "heart", "removeBatchEffect", settings={"estimate": "linear"}),
    Case("quantile", "lipids", "normalizeQuantiles"),
    Case("cyclic-loess", "lipids", "normalizeCyclicLoess"),
    Case("linear-baseline", "lipids", "normalize.constant"),
    Case("contrast", "lipids", "maffy.normalize"),
    Case("cubic-spline", "lipids", "normalize.qspline"),
    Case("li-wong", "lipids", "normalize.invariantset"),
]
Row = tuple[str, str, str, float, float, float, float]


def peer_time(case: Case, study: peaknorm.Study, python: str) -> float:
    tables = {"matrix": study.matrix.where(study.matrix > 0), "samples": study.samples}
    if case.peer == "ranger":
        tables |= forests_of(study)
    program = (
        [python, HERE / "peers.py"] if case.peer in FROM_PYPI else ["Rscript", HERE / "peers.R"]
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.tsv"), sep="\t", na_rep="NA", index_label="id")
        done = subprocess.run([*program, case.peer, folder], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{case.peer} failed:\n{done.stderr[-1000:]}")
    return float(done.stdout.split()[-1])


def forests_of(study: peaknorm.Study) -> dict[str, pd.DataFrame]:
    """The predictors of each of serrf's forests, so that ranger has only to fit and apply them."""
    pools = (study.samples["sampleType"] == "pool").to_numpy()
    standardized, chosen = study.matrix.copy(), []
    for name in study.samples["batch"].unique():
        inside = (study.samples["batch"] == name).to_numpy()
        batch = Batch.of(study.values[:, inside], pools[inside], ~pools[inside])
        standardized.loc[:, inside] = batch.standardized
        rows = slice(0, len(standardized))
        chosen.append(1 + shared_best(batch.pool_ranks, batch.sample_ranks, rows, 10))
    return {"standardized": standardized, "predictors": pd.DataFrame(np.vstack(chosen))}


def computation(case: Case, study: peaknorm.Study) -> Callable[[], object]:
    manifest = peaknorm.methods()[case.method]
    run = Run(study, manifest, case.settings, Executor())
    run.resolve(manifest.needs)
    run.prepare(run.fit_features())
    return lambda: run.call("apply", run.call("fit")) if manifest.freezable else run.call("run")


def command_time(*words: object) -> float:
    """From start to exit, files included."""
    with tempfile.TemporaryDirectory() as out:
        line = [Path(sys.executable).with_name("peaknorm"), *map(str, words), "-o", out]
        return best_time(lambda: subprocess.run(line, capture_output=True, check=True))


def command_rows(data: Path) -> Iterator[Row]:
    """Our other commands, with our own serrf as the peer."""
    serrf = command_time("run", "serrf", study_folder(data, "lipids"))
    for words, target in (("run gp-drift", 1), ("auto", 0.1), ("compare", 0)):
        whole = command_time(*words.split(), study_folder(data, "lipids"))
        yield f"{words}, whole command", "lipids", "run serrf", serrf, whole, whole, target


def method_rows(case: Case, data: Path, python: str) -> Iterator[Row]:
    study = peaknorm.read(study_folder(data, case.study))
    matrix = study.matrix.iloc[: case.features]
    if case.peer == "sva":  # R's takes no gaps, in the matrix or the design
        matrix = matrix.loc[:, study.samples["class"].notna()]
        matrix = matrix.T.fillna(matrix.median(axis=1)).T
    study = peaknorm.Study(
        matrix, study.samples.loc[matrix.columns], study.features.loc[matrix.index]
    )
    theirs = peer_time(case, study, python)
    peaknorm.normalize(study, case.method, **case.settings)
    ours = best_time(computation(case, study))
    in_all = best_time(lambda: peaknorm.normalize(study, case.method, **case.settings))
    name = case.study + (f", {case.features} features" if case.features else "")
    yield case.method, name, case.peer, theirs, ours, in_all, case.target
    if case.peer == "ranger":
        whole = command_time("run", "serrf", data / name)
        yield "serrf, whole command", name, case.peer, theirs, whole, whole, 15


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="methods, peers or `commands`; all by default")
    add_data_option(parser)
    parser.add_argument("--peer-python", default=str(HERE.parent / ".venv-peers/bin/python"))
    options = parser.parse_args()
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    sources = [
        method_rows(case, options.data, options.peer_python)
        for case in CASES
        if not options.only or {case.method, case.peer} & set(options.only)
    ]
    if not options.only or "commands" in options.only:
        sources.append(command_rows(options.data))
    print("| Ours | Study | Peer | Peer, s | Ours, s | Ratio | Aim | With the runner |")
    print("|---" * 8 + "|")
    for source in sources:
        for method, study, peer, theirs, ours, in_all, target in source:
            ratios = f"{theirs / ours:.3g} | {target or ''} | {theirs / in_all:.3g}"
            cells = f"{method} | {study} | {peer} | {theirs:.3g} | {ours:.3g} | {ratios}"
            print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main()
