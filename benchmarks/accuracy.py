"""Measure `peaknorm auto` for docs/accuracy.md and the README. `make accuracy` runs it.

layouts      the referee's scores of the command on the public studies
planted      false positives in those studies, beside a planted change
simulations  false positives and fold changes against a known truth

Each study or scenario replaces its own rows in benchmarks/results as soon as it is done.
doc_tables.py then makes the docs' tables from them.
"""

import argparse
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import layouts
import planted
import simulations
import stored
from corrections import AUTO
from stored import Row
from studies import SCORED, add_data_option, study_folder

PARTS = tuple(stored.COLUMNS)


def on_study(folder: Path, parts: list[str], method: str, draws: int) -> dict[str, list[Row]]:
    rows, plain = {}, None
    if "layouts" in parts:
        rows["layouts"], plain = layouts.score(folder, method)
    if "planted" in parts:
        rows["planted"] = planted.score(folder, method, draws, plain)
    return rows


def on_scenario(name: str, method: str, repeats: int) -> dict[str, list[Row]]:
    return {"simulations": simulations.score(name, method, repeats)}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="all by default")
    add("--studies", nargs="+", choices=SCORED, default=SCORED, metavar="NAME", help="all twelve")
    add("--draws", type=int, default=4, help="of random groups in each study; 4 by default")
    add("--simulations", type=int, default=30, help="studies for each scenario; 30 by default")
    add("--method", default=AUTO, help="measure this method in place of auto; needs --results")
    add("--results", type=Path, metavar="DIR", help="benchmarks/results by default")
    add("--processes", type=int, default=2, help="2 by default, on one core each")
    add_data_option(parser)
    options = parser.parse_args()
    if options.method != AUTO and options.results is None:
        parser.error("benchmarks/results is for auto. Name another folder with --results.")
    options.results = options.results or stored.FOLDER
    return options


def main() -> None:
    options, start, failed = parse(), time.perf_counter(), []
    real = [part for part in options.parts if part != "simulations"]
    folders = [study_folder(options.data, name) for name in options.studies] if real else []
    # The largest first, so that the processes finish together.
    folders.sort(key=lambda folder: -(folder / "dataMatrix.tsv").stat().st_size)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the processes spawned below
    with ProcessPoolExecutor(options.processes, multiprocessing.get_context("spawn")) as pool:
        jobs = {
            pool.submit(on_study, folder, real, options.method, options.draws): (folder.name, real)
            for folder in folders
        }
        for name in simulations.SCENARIOS if "simulations" in options.parts else ():
            job = pool.submit(on_scenario, name, options.method, options.simulations)
            jobs[job] = name, ["simulations"]
        for job in as_completed(jobs):
            (name, parts), error = jobs[job], job.exception()
            for part in parts:
                # After a failure, the rows of an earlier run must not pass for today's.
                stored.replace(options.results, part, name, [] if error else job.result()[part])
            if error:
                failed.append(name)
                print(f"{name} failed: {error!r}\n{error.__cause__ or ''}", file=sys.stderr)
            else:
                print(f"{time.perf_counter() - start:4.0f} s  {name}", flush=True)
    if failed:
        raise SystemExit(f"No results for: {'; '.join(failed)}.")


if __name__ == "__main__":
    main()
