"""False positives and power with and without --subject, for the table in docs/subjects.md."""

import warnings

import numpy as np
import pandas as pd

import peaknorm

FEATURES, CHANGED, SUBJECTS, STUDIES = 200, 40, 24, 4
# The order of injection, the number of visits, the share of missing values, and the correlation
# of successive visits beyond the subject's own level.
DESIGNS = {
    "Randomized": ("random", 4, 0, 0),
    "Randomized, 20% missing": ("random", 4, 0.2, 0),
    "Randomized, serial correlation 0.7": ("random", 4, 0, 0.7),
    "Run visit by visit": ("visit", 4, 0, 0),
    "Run visit by visit, pairs": ("visit", 2, 0, 0),
    "Run arm by arm": ("arm", 4, 0, 0),
}


def study_of(seed: int, run: str, visits: int, missing: float, serial: float) -> peaknorm.Study:
    """Three batches with a QC after every fourth sample, drift, and batch effects."""
    rng = np.random.default_rng(seed)
    subject, visit = np.divmod(np.arange(SUBJECTS * visits), visits)
    noise = rng.normal(0, 0.15, (FEATURES, SUBJECTS, visits))
    for at in range(1, visits):
        noise[..., at] = serial * noise[..., at - 1] + np.sqrt(1 - serial**2) * noise[..., at]
    biology = rng.normal(0, 0.5, (FEATURES, SUBJECTS))[:, subject] + noise.reshape(FEATURES, -1)
    biology[:CHANGED] += np.log(1.3) * (visit >= visits / 2)
    biology[CHANGED : 2 * CHANGED] += np.log(2) * (subject % 2)
    biology[rng.random(biology.shape) < missing] = np.nan
    key = {"random": 0, "visit": visit, "arm": subject % 2}[run] + rng.random(len(visit))
    rows = []
    for batch, own in enumerate(np.array_split(np.argsort(key), 3)):
        rows.append((batch, -1))
        for four in np.array_split(own, len(own) // 4):
            rows += [*((batch, at) for at in four), (batch, -1)]
    batch, at = np.array(rows).T
    drift = np.cumsum(rng.normal(0, 0.03, (FEATURES, len(at))), axis=1)
    drift += rng.normal(0, 0.3, (FEATURES, 3))[:, batch]
    logs = 12 + np.where(at >= 0, biology[:, at], 0) + drift + rng.normal(0, 0.08, drift.shape)
    labels = {"subject": subject, "visit": visit, "arm": subject % 2}
    samples = pd.DataFrame(
        {name: [f"{name}{v[n]}" if n >= 0 else None for n in at] for name, v in labels.items()}
    ).assign(sampleType=np.where(at >= 0, "sample", "pool"), batch=batch)
    samples = samples.assign(injectionOrder=np.arange(len(at)) + 1).rename(index="s{}".format)
    matrix = pd.DataFrame(np.exp(logs), columns=samples.index).rename(index="f{}".format)
    return peaknorm.Study(matrix, samples)


def main() -> None:
    warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
    print("| Design | Arm | Time | Arm x time |\n|---|---|---|---|")
    changed = {"arm": slice(CHANGED, 2 * CHANGED), "visit": slice(CHANGED), "arm x visit": slice(0)}
    for title, design in DESIGNS.items():
        hits: dict[tuple[str, str], list[np.ndarray]] = {}
        for seed in range(STUDIES):
            study = study_of(seed, *design)
            after = peaknorm.normalize(study, "qc-loess", jobs=1).matrix
            for subject in ("none", "subject"):
                found = peaknorm.evaluate(study, after, design="arm", time="visit", subject=subject)
                for column, table in found.tables["feature_tests"].groupby("column"):
                    hits.setdefault((column, subject), []).append(table["p_after"] < 0.05)
        cells = []
        for column, own in changed.items():
            sides = [np.array(values) for key, values in hits.items() if key[0] == column]
            false = " / ".join(f"{100 * np.delete(side, own, 1).mean():.1f}" for side in sides)
            power = " / ".join(f"{100 * side[:, own].mean():.0f}" for side in sides if own.stop)
            cells.append(f"{false} ({power})" if power else false)
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
