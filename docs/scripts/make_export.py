"""Make the tutorial's export and sample sheet: python docs/scripts/make_export.py FOLDER

The study is simulated. It is written as MZmine's "export for GNPS" lays out a feature list.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import peaknorm

SEED = 1
N_CONTAMINANTS, N_RARE, N_NOISY = 12, 10, 8
FAILED = "S047.mzML"


def example() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The export, the sample sheet, and what was planted in each feature."""
    study = peaknorm.simulate(
        n_features=150,
        samples_per_batch=24,
        pool_every=4,
        n_blanks=2,
        n_standards=0,
        n_replicates=0,
        biology=0.35,
        seed=SEED,
    )
    sheet = sample_sheet(study.samples)
    areas = study.matrix.set_axis(sheet["File name"], axis=1).copy()
    truth = study.features[["mz", "rt", "trueFoldChange"]].copy()
    truth["planted"] = spoil(areas, sheet, truth)
    # A peak picker numbers its rows by retention time, and writes 0 where it found no peak.
    truth = truth.sort_values("rt")
    areas = areas.loc[truth.index].fillna(0).round().astype(int).add_suffix(" Peak area")
    about = pd.DataFrame(
        {"row m/z": truth["mz"], "row retention time": (truth["rt"] / 60).round(3)}
    )
    ids = pd.RangeIndex(1, len(truth) + 1, name="row ID")
    return about.join(areas).set_axis(ids), sheet, truth.set_axis(ids)


def sample_sheet(samples: pd.DataFrame) -> pd.DataFrame:
    kinds = samples["sampleType"].map({"pool": "QC", "blank": "Blank", "sample": "Sample"})
    numbers = kinds.groupby(kinds).cumcount() + 1
    names = [
        f"S{number:03d}.mzML" if kind == "Sample" else f"{kind}{number:02d}.mzML"
        for kind, number in zip(kinds, numbers, strict=True)
    ]
    columns = {
        "File name": names,
        "Sample type": kinds,
        "Batch": samples["batch"],
        "Injection order": samples["injectionOrder"],
        "Group": samples["class"],
    }
    return pd.DataFrame(columns)


def spoil(areas: pd.DataFrame, sheet: pd.DataFrame, truth: pd.DataFrame) -> pd.Series:
    """Add the faults of a real run to `areas`, and name each feature's."""
    rng = np.random.default_rng(SEED)
    unchanged = rng.permutation(truth.index[truth["trueFoldChange"] == 1].to_numpy())
    contaminants, rare, noisy, _ = np.split(unchanged, np.cumsum([N_CONTAMINANTS, N_RARE, N_NOISY]))
    blanks = sheet.loc[sheet["Sample type"] == "Blank", "File name"]
    injections = areas.shape[1]
    for feature in contaminants:
        areas.loc[feature] = areas.loc[feature].median() * rng.lognormal(0, 0.15, injections)
    for feature in rare:
        areas.loc[feature] = areas.loc[feature].where(rng.random(injections) < 0.15)
        areas.loc[feature, blanks] = np.nan
    for feature in noisy:
        areas.loc[feature] *= rng.lognormal(0, 0.6, injections)
    # The needle drew air: a fiftieth of the signal, and most peaks were not found.
    areas[FAILED] = (areas[FAILED] / 50).where(rng.random(len(areas)) < 0.3)
    planted = pd.Series("", index=truth.index)
    planted[contaminants], planted[rare], planted[noisy] = "contaminant", "rare", "noisy"
    return planted


if __name__ == "__main__":
    export, sheet, _ = example()
    export.to_csv(Path(sys.argv[1], "export.csv"), lineterminator="\n")
    sheet.to_csv(Path(sys.argv[1], "sheet.csv"), index=False, lineterminator="\n")
