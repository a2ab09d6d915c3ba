"""The figures of docs/feature-tests.md: false positives and power of the report's own tests.

    python benchmarks/feature_tests.py --studies benchmarks/data/{amide,udn}

Each cell is the percentage of features with p < 0.05, as plain test / report's test. A real
study is a folder of W4M tables. It gets made-up classes, and a planted change in some features.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import peaknorm
from peaknorm.cores import one_blas_thread
from peaknorm.engine import prepare
from peaknorm.evaluation.biology import Biology
from peaknorm.evaluation.pairing import Pair
from peaknorm.manifests.parameters import command_options, complete, shared_options
from peaknorm.messages import Messages

CORRECTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "qc-loess": ("qc-loess", {}),
    "combat, design": ("combat", {"design": "class"}),
    "gp-drift": ("gp-drift", {}),
    "gp-drift, design": ("gp-drift", {"design": "class"}),
}
SORTED = {"confounding": 1, "confounded_with": "order"}
SCENARIOS: dict[str, dict[str, Any]] = {
    "randomized": {},
    "batch 0.3": {"confounding": 0.3},
    "order 0.3": {"confounding": 0.3, "confounded_with": "order"},
    "batch 1": {"confounding": 1},
    "sorted": SORTED,
    "sorted, no effect": SORTED | {"changed": 0},
    "sorted, 60% changed": SORTED | {"changed": 0.6},
    "sorted, QC every 2": SORTED | {"pool_every": 2},
    "sorted, QC every 18": SORTED | {"pool_every": 18},
    "a batch for each group": {"confounding": 1, "n_batches": 2, "n_replicates": 0},
    "order 0.3, no QCs": {"confounding": 0.3, "confounded_with": "order", "pool_every": 0},
    "sorted, no QCs": SORTED | {"pool_every": 0},
    "sorted, no QCs, 4 batches": SORTED | {"pool_every": 0, "n_batches": 4, "n_replicates": 0},
}
LAYOUTS = ("randomized", "blocks", "sorted", "by batch", "two batches")
FEATURES, FOLD_CHANGE, BLOCK = 150, 1.5, 8


def with_classes(study: peaknorm.Study, layout: str, seed: int) -> peaknorm.Study:
    """Some of a real study's features, of which every tenth is changed in a made-up group."""
    rng = np.random.default_rng(seed)
    samples = study.samples.sort_values("injectionOrder", key=pd.to_numeric)
    samples = samples.filter(["sampleType", "injectionOrder", "batch", "specimen"])
    if layout == "two batches":
        batches = samples["batch"].unique()
        first = seed % (len(batches) - 1)
        samples = samples[samples["batch"].isin(batches[first : first + 2])].copy()
    ours = samples[samples["sampleType"] == "sample"]
    specimen = ours["specimen"].astype(object).fillna(ours.index.to_series())
    # Reference materials belong to no group, and a specimen has the class of its first injection.
    specimen = specimen[specimen.map(specimen.value_counts()) <= 10]
    place, names = pd.factorize(specimen)
    if layout == "sorted":
        treated = place >= len(names) * (0.5, 0.4, 0.6, 0.3, 0.7)[seed % 5]
    else:
        batch = pd.factorize(ours["batch"][specimen.index].groupby(place).transform("first"))[0]
        part = {
            "randomized": place,
            "blocks": place // BLOCK,
        }.get(layout, batch)
        treated = rng.permutation(part.max() + 1)[part] % 2 == 1
    samples["class"] = pd.Series(np.where(treated, "treated", "control"), specimen.index)
    rows = np.sort(rng.permutation(len(study.matrix))[:FEATURES])
    matrix = study.matrix.iloc[rows][samples.index].astype(float)
    features = study.features.iloc[rows].filter(["internalStandard"])
    fold = np.ones(len(rows))
    fold[::20], fold[10::20] = FOLD_CHANGE, 1 / FOLD_CHANGE
    fold = np.where(features.get("internalStandard", 0) == 1, 1, fold)
    matrix[specimen.index[treated]] *= fold[:, None]
    return peaknorm.Study(matrix, samples, features.assign(trueFoldChange=fold))


def corrected(study: peaknorm.Study, correction: str, cache: Path | None) -> pd.DataFrame | None:
    """None where the method refuses the study."""
    if cache and cache.exists():
        return pd.read_pickle(cache)
    method, settings = CORRECTIONS[correction]
    blind = peaknorm.Study(
        study.matrix,
        study.samples if settings else study.samples.drop(columns="class"),
        study.features.filter(["internalStandard"]),
    )
    try:
        matrix = peaknorm.normalize(blind, method, **settings).matrix
    except peaknorm.UnsuitableError:
        return None
    if cache:
        matrix.to_pickle(cache)
    return matrix


def rates(study: peaknorm.Study, after: pd.DataFrame) -> list[float]:
    """False positives and power, each by the plain test and by the report's."""
    # The table feature_tests of `evaluate`, without the time that the rest of it takes.
    options, messages = (*command_options("evaluate"), *shared_options()), Messages()
    settings = complete({"design": "class"}, options, "evaluate")
    before = prepare.checked(study, None, settings["negatives"], messages)
    with one_blas_thread:
        pair = Pair(before, peaknorm.Study(after), "intensity", settings, messages)
        tests = Biology(pair, settings, messages).table().join(study.features)
    if "internalStandard" in tests:
        tests = tests[tests["internalStandard"] != 1]
    changed = tests["trueFoldChange"].astype(float) != 1
    return [
        100 * (tests.loc[which, column].dropna() < 0.05).mean()
        for which in (~changed, changed)
        for column in ("p_plain_after", "p_after")
    ]


def cases(options: argparse.Namespace) -> Iterator[tuple[str, list[peaknorm.Study]]]:
    for name, settings in SCENARIOS.items() if options.simulations else ():
        seeds = range(options.simulations)
        yield name, [peaknorm.simulate(seed=s, n_features=FEATURES, **settings) for s in seeds]
    for folder in options.studies:
        study = peaknorm.read(folder)
        for layout in LAYOUTS if study.samples["batch"].nunique() > 1 else LAYOUTS[:3]:
            seeds = range(options.layouts)
            yield f"{folder.name}, {layout}", [with_classes(study, layout, s) for s in seeds]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--simulations", type=int, default=8, help="studies for each scenario")
    parser.add_argument("--studies", type=Path, nargs="*", default=[], help="real studies")
    parser.add_argument("--layouts", type=int, default=3, help="of each kind, for a real study")
    parser.add_argument("--corrections", nargs="+", choices=CORRECTIONS, default=[*CORRECTIONS])
    parser.add_argument("--cache", type=Path, help="a folder that keeps the corrected tables")
    options = parser.parse_args()
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    print("study\tcorrection\tfalse positives\tpower")
    for name, studies in cases(options):
        for correction in options.corrections:
            found = []
            for seed, study in enumerate(studies):
                cache = options.cache and options.cache / f"{name} {seed} {correction}.pickle"
                if (after := corrected(study, correction, cache)) is not None:
                    found.append(rates(study, after))
            if found:
                cells = "{:.1f} / {:.1f}\t{:.0f} / {:.0f}".format(*np.mean(found, axis=0))
                print(f"{name}\t{correction}\t{cells.replace('nan', '-')}", flush=True)


if __name__ == "__main__":
    main()
