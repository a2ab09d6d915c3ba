"""The error of each fill on values that were removed from complete features. docs/imputation.md."""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import peaknorm

FILLS = ("half-minimum", "median", "knn", "qrilc", "low-rank", "auto")
STUDIES = ("lipids", "heart", "sacurine", "amide", "fabry")
KINDS = ("sharp limit", "blurred limit", "at random")


def damaged(study: peaknorm.Study) -> tuple[peaknorm.Study, np.ndarray, np.ndarray]:
    """The complete features of the study samples, the cells to remove, and each feature's kind."""
    study = study.select(injections=study.samples["sampleType"] == "sample")
    study = study.select(features=study.matrix.index[study.detected.all(axis=1)][:400])
    rng, logs = np.random.default_rng(0), np.log(study.values)
    kinds = rng.choice(4, len(logs), p=[0.2, 0.2, 0.2, 0.4])
    blur = rng.normal(size=logs.shape)
    order = np.select(
        [kinds[:, None] == 0, kinds[:, None] == 1],
        [logs, logs + 0.5 * logs.std(axis=1, keepdims=True) * blur],
        blur,
    )
    shares = rng.uniform(0.05, 0.4, len(logs)) * (kinds < 3)
    return study, order.argsort().argsort() < (shares * logs.shape[1]).round()[:, None], kinds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path(__file__).with_name("data"))
    folder = parser.parse_args().data
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    studies = {"simulated": peaknorm.simulate(n_features=400, missing=0)}
    studies |= {name: peaknorm.read(folder / name) for name in STUDIES}
    print(f"| Study | Removed | {' | '.join(FILLS)} | Cause identified |\n{'|---' * 9}|")
    for name, whole in studies.items():
        truth, removed, kinds = damaged(whole)
        study = peaknorm.Study(truth.matrix.mask(removed))
        results = [peaknorm.normalize(study, "impute", fill=fill) for fill in FILLS]
        low = (results[-1].tables["filled"]["kind"] == "below detection").to_numpy()
        for code, kind in enumerate(KINDS):
            cells = removed & (kinds == code)[:, None]
            misses = (np.log(one.values[cells] / truth.values[cells]) for one in results)
            errors = pd.Series([np.sqrt(np.mean(miss**2)) for miss in misses]).map("{:.2f}".format)
            right = (low == (code < 2))[kinds == code].mean()
            print(f"| {name} | {kind} | {' | '.join(errors)} | {right:.0%} |")


if __name__ == "__main__":
    main()
