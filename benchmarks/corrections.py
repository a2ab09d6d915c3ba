"""Correct a study with `auto` or with one method, as a command or in this process."""

import json
import shlex
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import referee

import peaknorm

AUTO = "auto"


@dataclass(frozen=True)
class Outcome:
    matrix: pd.DataFrame
    method: str
    level: str | None  # of verdict.json, which `peaknorm run` does not write
    seconds: float


def by_command(method: str, *tables: pd.DataFrame) -> Outcome:
    """As a user runs it, from files to files. One core, since studies run side by side."""
    program = Path(sys.executable).with_name("peaknorm")
    words = [str(program), *([AUTO] if method == AUTO else ["run", method]), "--jobs", "1"]
    with referee.output_of(shlex.join(words) + " {study} -o {out}", *tables) as (out, seconds):
        steps = json.loads((out / "provenance.json").read_text("utf-8"))["steps"]
        verdict = json.loads((out / "verdict.json").read_text("utf-8")) if method == AUTO else {}
        chain = _chain(steps)
        return Outcome(referee.read(out, "dataMatrix"), chain, verdict.get("level"), seconds)


def in_process(method: str, study: peaknorm.Study) -> peaknorm.Study:
    """The same numbers without the start-up, the files and the reports."""
    with warnings.catch_warnings(action="ignore", category=peaknorm.PeaknormWarning):
        if method == AUTO:
            return peaknorm.auto(study, jobs=1)
        return peaknorm.normalize(study, method, jobs=1)


def method_of(result: peaknorm.Study) -> str:
    return _chain(result.provenance)


def _chain(steps: list[dict]) -> str:
    return "+".join(step["method"] for step in steps) or "no correction"
