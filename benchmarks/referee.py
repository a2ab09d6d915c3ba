"""Score a normalization on replicates that it cannot see.

    python benchmarks/referee.py benchmarks/data/lipids --run 'peaknorm run serrf {study} -o {out}'

{study} is a folder of three W4M tables. The command must write {out}/dataMatrix.tsv
on the intensity scale. It sees sample type, injection order, batch and the internal
standards, under neutral sample names. It never sees `specimen` or `class`, and where
a study has few replicated specimens, every third pooled QC poses as a study sample.

noise  median over features of SD(hidden replicates) / SD(study samples of one batch),
       pooled, in logs. Lower is better. Shrinking a feature does not help. A feature
       that loses more than 2% of its measured cells is scored as if uncorrected, and so
       is a study whose samples come out 1.5 times as far apart as they were.
       Failed injections (3-fold off their batch) go to the method but are not scored.
kept   share of a planted 1.5-fold change that survives: planted in half of the
       specimens, in blocks of correlated features. 1 is ideal. Needs a second run.
lost   share of measured cells that came back missing, infinite or not positive.

--layouts plants the same change twice more, as many real runs are ordered:

runs   kept, where eight samples in a row share a group, as when one subject's visits are
       injected together. Nothing in the sample table says so.
sorted kept, where all controls are run first. The sample table has a `class` column that
       says so, and the command is not told to use it.

peer-scores.tsv was scored this way, so a change to the scoring makes it void.
"""

import argparse
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

TABLES = ("dataMatrix", "sampleMetadata", "variableMetadata")
FOLD_CHANGE = 1.5
RUN_LENGTH = 8
HIDDEN_QC = "hidden pool"


class Blinded(NamedTuple):
    """The three tables that a method may see, and each injection's specimen, which it may not."""

    matrix: pd.DataFrame
    samples: pd.DataFrame
    features: pd.DataFrame
    specimen: pd.Series


class Planted(NamedTuple):
    """A matrix in which the `changed` features are higher in the `treated` injections."""

    matrix: pd.DataFrame
    changed: list[str]
    treated: pd.Index
    controls: pd.Index


def read(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(Path(folder) / f"{name}.tsv", sep="\t", index_col=0)


def blind(folder: Path, seed: int) -> Blinded:
    matrix, samples, features = (read(folder, name) for name in TABLES)
    samples = samples.sort_values("injectionOrder")
    specimen = samples.get("specimen", pd.Series(None, samples.index)).astype(object)
    if specimen.dropna().duplicated().sum() < 30:
        for _, pools in samples[samples.sampleType == "pool"].groupby("batch"):
            hidden = pools.index[1:-1][(seed + 1) % 3 :: 3]
            samples.loc[hidden, "sampleType"] = "sample"
            specimen[hidden] = HIDDEN_QC
    matrix = matrix[samples.index]
    samples = samples[["sampleType", "injectionOrder", "batch"]]
    names = [f"S{i + 1:04d}" for i in range(len(samples))]
    matrix.columns = samples.index = specimen.index = names
    return Blinded(matrix, samples, features, specimen)


def logs(matrix: pd.DataFrame) -> pd.DataFrame:
    return np.log(matrix.where(np.isfinite(matrix) & (matrix > 0)))


def is_study_sample(samples: pd.DataFrame, specimen: pd.Series) -> pd.Series:
    return (samples.sampleType == "sample") & (specimen != HIDDEN_QC)


def pooled_sd(y: pd.DataFrame, labels: pd.Series) -> pd.Series:
    groups = y.groupby(labels)
    degrees = (groups.count() - 1).clip(lower=0).sum()
    squares = ((y - groups.transform("mean")) ** 2).sum()
    # A small study has few replicates to hide: average its score over seeds 0, 1 and 2.
    return np.sqrt(squares / degrees).where(degrees >= min(8, degrees.max()))


def spread(matrix: pd.DataFrame, samples: pd.DataFrame, specimen: pd.Series) -> pd.Series:
    return pooled_sd(logs(matrix).T, samples.batch.where(is_study_sample(samples, specimen)))


def noise_by_feature(matrix: pd.DataFrame, samples: pd.DataFrame, specimen: pd.Series) -> pd.Series:
    return pooled_sd(logs(matrix).T, specimen) / spread(matrix, samples, specimen)


def score(
    raw: pd.DataFrame, corrected: pd.DataFrame, samples: pd.DataFrame, specimen: pd.Series
) -> tuple[float, float]:
    """Return `noise` and `lost`."""
    y = logs(raw).T
    failed = (y - y.groupby(samples.batch).transform("median")).median(axis=1).abs() > np.log(3)
    raw = raw.loc[:, ~failed]
    measured = logs(raw).notna()
    corrected = corrected.reindex(index=raw.index, columns=raw.columns).where(measured)
    lost = measured & logs(corrected).isna()
    before = noise_by_feature(raw, samples, specimen)
    after = noise_by_feature(corrected, samples, specimen)
    spoiled = (lost.sum(axis=1) > 0.02 * measured.sum(axis=1)) | ~np.isfinite(after)
    widening = spread(corrected, samples, specimen) / spread(raw, samples, specimen)
    spoiled |= widening.median() > 1.5
    noise = after.mask(spoiled, before)[np.isfinite(before)].median()
    return noise, lost.to_numpy().sum() / measured.to_numpy().sum()


def random_half(study: pd.Index, specimen: pd.Series, rng: np.random.Generator) -> pd.Index:
    """The injections of half of the specimens. Replicates stay together."""
    owner = specimen[study].fillna(study.to_series())
    owners = owner.unique()
    return study[owner.isin(rng.choice(owners, len(owners) // 2, replace=False))]


def correlated_features(
    matrix: pd.DataFrame, batch: pd.Series, share: float, rng: np.random.Generator
) -> list[str]:
    """This share of the well detected features, in blocks of five, as a pathway would change."""
    y = logs(matrix)
    y = y[y.notna().mean(axis=1) > 0.8]
    y = (y - y.T.groupby(batch).transform("mean").T).fillna(0)
    unit = y.div(np.linalg.norm(y, axis=1) + 1e-12, axis=0)
    changed: set[str] = set()
    while len(changed) < share * len(unit):
        changed.update((unit @ unit.iloc[rng.integers(len(unit))]).nlargest(5).index)
    return sorted(changed)


def with_change(
    matrix: pd.DataFrame, changed: list[str], treated: pd.Index, controls: pd.Index
) -> Planted:
    planted = matrix.astype(float)
    planted.loc[changed, treated] *= FOLD_CHANGE
    return Planted(planted, changed, treated, controls)


def plant(matrix: pd.DataFrame, samples: pd.DataFrame, specimen: pd.Series, seed: int) -> Planted:
    rng = np.random.default_rng(seed)
    study = samples.index[is_study_sample(samples, specimen)]
    treated = random_half(study, specimen, rng)
    changed = correlated_features(matrix[study], samples.batch, 0.1, rng)
    return with_change(matrix, changed, treated, study.difference(treated))


def group_members(samples: pd.DataFrame, specimen: pd.Series) -> pd.Index:
    """The study samples. Reference materials are in no group, unless the study has little else."""
    study = samples.index[is_study_sample(samples, specimen)]
    reference = (specimen.map(specimen.value_counts()) > 5)[study]
    return study[~reference] if (~reference).sum() >= 2 * RUN_LENGTH else study


def plant_in_layouts(
    matrix: pd.DataFrame, samples: pd.DataFrame, specimen: pd.Series, seed: int
) -> tuple[Planted, Planted]:
    """The change that `plant` chooses, in the groups of `runs` and in those of `sorted`."""
    changed = plant(matrix, samples, specimen, seed).changed
    study = group_members(samples, specimen)
    place = np.arange(len(study))
    runs = place // RUN_LENGTH
    order = np.random.default_rng(seed).permutation(runs.max() + 1)
    in_runs, late = np.isin(runs, order[: len(order) // 2]), place >= len(study) // 2
    return (
        with_change(matrix, changed, study[in_runs], study[~in_runs]),
        with_change(matrix, changed, study[late], study[~late]),
    )


def with_class(samples: pd.DataFrame, planted: Planted) -> pd.DataFrame:
    groups = [pd.Series("control", planted.controls), pd.Series("case", planted.treated)]
    return samples.assign(**{"class": pd.concat(groups)})


def kept(
    plain: pd.DataFrame,
    planted: pd.DataFrame,
    changed: list[str],
    treated: pd.Index,
    controls: pd.Index,
) -> float:
    """Fold-change recovery, from a method's results without the change and with it."""
    shift = (logs(planted) - logs(plain)).reindex(changed)
    effect = shift[treated].mean(axis=1) - shift[controls].mean(axis=1)
    return effect.fillna(0).mean() / np.log(FOLD_CHANGE)


def kept_in_layouts(
    correct: Callable[..., pd.DataFrame], plain: pd.DataFrame, study: Blinded, seed: int
) -> tuple[float, float]:
    """Return `runs` and `sorted`. `correct` takes the three tables and returns a matrix."""
    matrix, samples, features, specimen = study
    in_runs, late = plant_in_layouts(matrix, samples, specimen, seed)
    runs = kept(plain, correct(in_runs.matrix, samples, features), *in_runs[1:])
    labelled = with_class(samples, late)
    before, after = (correct(table, labelled, features) for table in (matrix, late.matrix))
    return runs, kept(before, after, *late[1:])


@contextmanager
def output_of(command: str, *tables: pd.DataFrame) -> Iterator[tuple[Path, float]]:
    """Run the command on the three tables. Gives its {out} folder and its wall seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        study, out = Path(scratch, "study"), Path(scratch, "out")
        study.mkdir()
        for name, table in zip(TABLES, tables, strict=True):
            table.to_csv(study / f"{name}.tsv", sep="\t", index_label=name, na_rep="NA")
        line = command.replace("{study}", shlex.quote(str(study)))
        line = line.replace("{out}", shlex.quote(str(out)))
        start = time.perf_counter()
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise SystemExit(f"exit {done.returncode}: {done.stderr.strip()[-400:]}")
        yield out, seconds


def run(command: str, *tables: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    with output_of(command, *tables) as (out, seconds):
        corrected = read(out, "dataMatrix")
    if not tables[0].columns.isin(corrected.columns).any():
        raise SystemExit("the output does not carry the input's sample names")
    return corrected, seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("studies", nargs="+", type=Path)
    parser.add_argument("--run", required=True, help="command with {study} and {out}")
    parser.add_argument("--seed", type=int, default=0, help="which QCs hide, where to plant")
    parser.add_argument("--no-plant", action="store_true", help="skip the second run")
    parser.add_argument("--layouts", action="store_true", help="also give `runs` and `sorted`")
    args = parser.parse_args()
    print("study\traw\tnoise\tkept\tlost\tseconds" + "\truns\tsorted" * args.layouts)
    for folder in args.studies:
        study = blind(folder, args.seed)
        matrix, samples, features, specimen = study
        corrected, seconds = run(args.run, matrix, samples, features)
        raw, _ = score(matrix, matrix, samples, specimen)
        noise, lost = score(matrix, corrected, samples, specimen)
        share = float("nan")
        if not args.no_plant:
            planted, *where = plant(matrix, samples, specimen, args.seed)
            share = kept(corrected, run(args.run, planted, samples, features)[0], *where)
        row = f"{raw:.3f}\t{noise:.3f}\t{share:.2f}\t{lost:.4f}\t{seconds:.1f}"
        if args.layouts:
            shares = kept_in_layouts(lambda *t: run(args.run, *t)[0], corrected, study, args.seed)
            row += "".join(f"\t{share:.2f}" for share in shares)
        print(f"{folder.name}\t{row}", flush=True)


if __name__ == "__main__":
    main()
