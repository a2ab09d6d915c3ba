"""CPU time of `peaknorm process` beside pi-metaboqc's pipeline, from files to tables and report.

pi-metaboqc runs with its shipped settings, in the environment that --peer-python names.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from studies import add_data_option, study_folder

HERE = Path(__file__).resolve().parent
TARGET = 20


def cpu_seconds(*words: object) -> float:
    """Of a command, and of the processes that it waited for."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*map(str, words)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{words[1]} failed:\n{done.stderr[-2000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--study", default="lipids")
    parser.add_argument("--peer-python", default=str(HERE.parent / ".venv-metaboqc/bin/python"))
    add_data_option(parser)
    options = parser.parse_args()
    study, program = study_folder(options.data, options.study), Path(sys.executable)
    with tempfile.TemporaryDirectory() as out:
        line = (program.with_name("peaknorm"), "process", study, "-o", Path(out, "ours"))
        cpu_seconds(*line)  # Compiles the kernels, if this is the first run.
        ours = [cpu_seconds(*line)]
        theirs = cpu_seconds(options.peer_python, HERE / "metaboqc.py", study, Path(out, "theirs"))
        ours.append(cpu_seconds(*line))
    mean = sum(ours) / 2
    print("| Study | pi-metaboqc, CPU s | `process`, CPU s | Ratio | Aim |\n|---|---|---|---|---|")
    print(f"| {options.study} | {theirs:.0f} | {mean:.1f} | {theirs / mean:.1f} | {TARGET} |")


if __name__ == "__main__":
    main()
