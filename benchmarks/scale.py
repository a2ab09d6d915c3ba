"""Time and peak memory at biobank size, from file to file, and how both grow.

Each command also runs on a tenth of the features and on a tenth of the batches. The large study
needs 5 GB of memory and 6 GB in the temporary folder. `--long` measures a long, narrow run instead.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

PEAKNORM = Path(sys.executable).with_name("peaknorm")
METHODS = ("combat", "qc-loess", "gp-drift", "serrf")
# 227 samples, 22 pools and a blank make a batch of 250 injections.
LAYOUT, BATCH = ["--samples-per-batch", "227", "--pool-every", "11"], 250
# 84 samples, 8 pools and a blank make a plate of 93 injections.
PLATE_LAYOUT, PLATE = ["--samples-per-batch", "84", "--pool-every", "12"], 93
ON_LONG_RUNS = ("inspect", "auto", "process", "evaluate")


class Cost(NamedTuple):
    seconds: float  # by the clock
    memory: float  # peak resident bytes
    cpu: float  # seconds


def measured(*words: object) -> Cost:
    """The cost of one peaknorm command."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([PEAKNORM, *map(str, words)], stdout=log, stderr=log)
        _, code, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if code:
            log.seek(0)
            raise SystemExit(f"peaknorm {words[:2]} failed:\n{log.read()[-1000:]}")
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, memory, usage.ru_utime + usage.ru_stime)


def on_one_size(features: int, batches: int, names: list[str]) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as folder:
        study, out = Path(folder, "study"), Path(folder, "out")
        measured("simulate", "--n-features", features, "--n-batches", batches, *LAYOUT, "-o", study)
        (study / "truth.tsv").unlink()
        figures = {
            name: measured("run", name, study, "-o", out) for name in names if name in METHODS
        }
        if "evaluate" in names:
            after, report = out if figures else study, Path(folder, "report")
            figures["evaluate"] = measured(
                "evaluate", study, after, "--design", "class", "-o", report
            )
    return figures


def on_plates(features: int, plates: int, names: list[str]) -> dict[str, Cost]:
    """`evaluate` judges the result of `auto`."""
    with tempfile.TemporaryDirectory() as folder:
        study, costs = Path(folder, "study"), {}
        size = ("--n-features", features, "--n-batches", plates)
        measured("simulate", *size, *PLATE_LAYOUT, "-o", study)
        (study / "truth.tsv").unlink()
        for name in ON_LONG_RUNS:
            if name in names or (name == "auto" and "evaluate" in names):
                after = [Path(folder, "auto")] if name == "evaluate" else []
                out = [] if name == "inspect" else ["-o", Path(folder, name)]
                costs[name] = measured(name, study, *after, *out)
    return costs


def long_run(features: int, plates: int, names: list[str]) -> None:
    on_plates(40, 2, ["auto"])  # compiles the kernels
    short, full = (on_plates(features, number, names) for number in (plates // 10, plates))
    limit = 5 * 8 * features * plates * PLATE + 5e8
    print(f"{features} features x {plates * PLATE} injections. The limit is {limit / 1e9:.2f} GB.")
    print("| Command | CPU, s | Memory, GB | Growth of CPU | Growth of memory |")
    print("|---|---|---|---|---|")
    for name, cost in full.items():
        growth = f"{cost.cpu / short[name].cpu:.1f} | {cost.memory / short[name].memory:.1f}"
        print(f"| {name} | {cost.cpu:.0f} | {cost.memory / 1e9:.2f} | {growth} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--long", action="store_true", help="by default 200 features x 1000 plates")
    parser.add_argument("--features", type=int)
    parser.add_argument("--batches", type=int)
    options = parser.parse_args()
    if options.long:
        long_run(options.features or 200, options.batches or 1000, options.names or [*ON_LONG_RUNS])
        return
    features, batches = options.features or 20_000, options.batches or 20
    names = options.names or [*METHODS, "evaluate"]
    on_one_size(100, 2, names)  # compiles the kernels
    narrow, short, full = (
        on_one_size(*size, names)
        for size in ((features // 10, batches), (features, batches // 10), (features, batches))
    )
    print(f"{features} features x {batches * BATCH} injections. Growth is time, then memory.")
    print("| Command | Seconds | Memory, GB | Over the matrix | 10 x features | 10 x batches |")
    print("|---|---|---|---|---|---|")
    for name, (seconds, memory, _) in full.items():
        growth = (f"{seconds / s[name][0]:.1f}, {memory / s[name][1]:.1f}" for s in (narrow, short))
        share = memory / (8 * features * batches * BATCH)
        print(
            f"| {name} | {seconds:.0f} | {memory / 1e9:.2f} | {share:.1f} | {' | '.join(growth)} |"
        )


if __name__ == "__main__":
    main()
