"""A simulated study as peak tables that were picked batch by batch, with the truth beside them."""

import numpy as np
import pandas as pd

import peaknorm


def picked_apart(features=1500, parts=3, seed=0, absent=0.1, apart=(10, 40), ppm=1.5, jitter=1.0):
    """A fifth of the features are isomers of another, `apart` seconds from it. The run takes 900 s.

    Each table has its own row numbers, m/z offset and bent retention axis, and the second is in
    minutes. The column `truth` names the real feature.
    """
    random = np.random.default_rng(seed)
    mz, rt = random.uniform(80, 1000, features), random.uniform(30, 860, features)
    pairs = features // 5
    mz[:pairs], rt[:pairs] = mz[-pairs:], rt[-pairs:] + random.uniform(*apart, pairs)
    levels, tables = random.lognormal(10, 1, features), {}
    for part in range(parts):
        rows = random.permutation(np.flatnonzero(random.random(features) > absent))
        errors = random.normal(2 * (part % 3), ppm, len(rows)) * 1e-6
        shift = (part % 3) * (8 + 0.01 * rt[rows] + 3 * np.sin(rt[rows] / 200))
        times = (rt[rows] + shift + random.normal(0, jitter, len(rows))) / (60 if part == 1 else 1)
        ids, names = [str(n + 1) for n in range(len(rows))], [f"S{part}_{n}" for n in range(4)]
        values = levels[rows, None] * random.lognormal(0, 0.1, (len(rows), 4))
        about = {"mz": mz[rows] * (1 + errors), "rt": times, "truth": rows}
        tables[f"b{part + 1}"] = peaknorm.Study(
            pd.DataFrame(values, ids, names), None, pd.DataFrame(about, ids)
        )
    return tables


def score(tables, merged):
    """The number of wrong matches, and the share of the features in all tables that were found."""
    origins = merged.tables["feature_ids"]
    truths = pd.DataFrame({n: origins[n].map(t.features["truth"]) for n, t in tables.items()})
    wrong = truths.nunique(axis=1) > 1
    everywhere = set.intersection(*(set(table.features["truth"]) for table in tables.values()))
    return int(wrong.sum()), (truths.notna().all(axis=1) & ~wrong).sum() / len(everywhere)
