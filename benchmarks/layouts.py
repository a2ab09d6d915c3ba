"""The referee's scores of one study, beside what each run chose and how it judged itself."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import referee
from corrections import Outcome, by_command
from stored import Row

# These hide few QCs, so their noise and recovery are means over seeds, as in peer-scores.tsv.
SEEDS = dict.fromkeys(("sacurine", "fabry", "prometis"), (0, 1, 2))


def score(folder: Path, method: str) -> tuple[list[Row], pd.DataFrame]:
    """A row for each seed and layout, and the corrected matrix of seed 0 with nothing planted."""
    rows, plains = [], []
    for seed in SEEDS.get(folder.name, (0,)):
        study = referee.blind(folder, seed)
        matrix, samples, features, specimen = study
        plain = by_command(method, matrix, samples, features)
        raw, _ = referee.score(matrix, matrix, samples, specimen)
        noise, lost = referee.score(matrix, plain.matrix, samples, specimen)
        scores = [{"layout": "unchanged", "raw": raw, "noise": noise, "lost": lost} | _about(plain)]
        scores += _recoveries(study, seed, method, plain)
        rows += [{"study": folder.name, "seed": seed} | row for row in scores]
        plains.append(plain.matrix)
    return rows, plains[0]


def _recoveries(study: referee.Blinded, seed: int, method: str, plain: Outcome) -> Iterator[Row]:
    matrix, samples, features, specimen = study

    def trial(layout: str, planted: referee.Planted, table: pd.DataFrame, before: Outcome) -> Row:
        after = by_command(method, planted.matrix, table, features)
        kept = referee.kept(before.matrix, after.matrix, *planted[1:])
        # Recovery compares two runs. If they chose different methods, that is part of it.
        return {"layout": layout, "kept": kept, **_about(after), "method_unchanged": before.method}

    yield trial("random", referee.plant(matrix, samples, specimen, seed), samples, plain)
    if seed == 0:
        in_runs, late = referee.plant_in_layouts(matrix, samples, specimen, seed)
        yield trial("runs", in_runs, samples, plain)
        labelled = referee.with_class(samples, late)
        yield trial("sorted", late, labelled, by_command(method, matrix, labelled, features))


def _about(outcome: Outcome) -> Row:
    return {"method": outcome.method, "level": outcome.level, "seconds": round(outcome.seconds, 1)}
