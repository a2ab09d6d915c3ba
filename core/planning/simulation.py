"""A study with known truth. Everything is built in natural logs, then unlogged."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import complete, simulation_options
from peaknorm.numerics import Floats, blocks

EFFECTS = {"none": 0.15, "monotone": 0.2, "block": 0.2, "mixed": 0.45}
MAX_CELLS = 200_000_000
_FAMILIES = 4  # stretches of the chromatogram whose features drift alike
_RUN_TIME = 900.0


def simulate(**settings: Any) -> Study:
    """Make a study; the settings are those of `peaknorm simulate`, with `_` for `-`.

    `tables["truth"]` is the matrix free of all technical variation, and `tables["technical"]`
    has each injection's ln dilution and hidden factors. `features` has `trueEffect` (none,
    monotone, block or mixed) and `trueFoldChange` (treated over control).
    """
    plan = SimpleNamespace(**complete(settings, simulation_options(), "simulate"))
    if plan.n_features * plan.n_batches * (plan.samples_per_batch + plan.n_blanks) > MAX_CELLS:
        raise InputError(f"That study would have over {MAX_CELLS:,} cells.", "Make it smaller.")
    # A stream for each part, so that turning one effect off leaves the others as they were.
    layout, kinds, biology, drift, injection, noise, limit = (
        np.random.default_rng([plan.seed, part]) for part in range(7)
    )
    samples, features = _injections(plan, layout), _features(plan, kinds)
    truth = _truth(plan, samples, features, biology)
    logs = _with_cross_contribution(plan, truth, features)
    _add_drift(logs, plan, samples, features, drift)
    technical = _add_injection_effects(logs, plan, features, injection)
    spread = plan.noise * noise.lognormal(0, 0.3, len(logs))
    for rows in blocks(len(logs), 1024):
        logs[rows] += spread[rows, None] * noise.normal(size=logs[rows].shape)
    _hide_non_detects(logs, plan, samples, features, limit)
    samples["volume"] = np.round(5 * np.exp(technical["loading"].to_numpy()), 4)
    study = Study(_unlogged(logs, features, samples), samples, features)
    study.tables["truth"] = _unlogged(truth, features, samples).rename_axis("feature")
    study.tables["technical"] = technical.set_axis(samples.index).round(6).rename_axis("sample")
    return study


def _injections(plan: SimpleNamespace, rng: np.random.Generator) -> pd.DataFrame:
    repeats = min(plan.n_replicates, plan.samples_per_batch // 2)
    fresh = plan.samples_per_batch - repeats
    treated = np.arange(plan.n_batches * fresh) % 2
    # Sorting by this key moves the treated towards the end as confounding nears 1.
    key = plan.confounding * treated + (1 - plan.confounding) * rng.random(len(treated))
    treated = treated[np.argsort(key, kind="stable")]
    age = rng.integers(20, 80, len(treated))
    rows: list[tuple[str, str, int | None]] = []
    for batch in range(plan.n_batches):
        name, own = f"B{batch + 1}", np.arange(batch * fresh, (batch + 1) * fresh)
        queue = (rng.permutation(own) if plan.confounded_with == "batch" else own).tolist()
        for turn, pick in enumerate(rng.permutation(own)[:repeats].tolist()):
            earlier = fresh if batch and turn % 2 == 0 else 0
            queue.insert(rng.integers(len(queue) + 1), pick - earlier)
        rows += [("blank", name, None)] * plan.n_blanks
        for place, specimen in enumerate(queue):
            if plan.pool_every and place % plan.pool_every == 0:
                rows.append(("pool", name, None))
            rows.append(("sample", name, specimen))
        if plan.pool_every:
            rows.append(("pool", name, None))
    kinds, batches, specimens = zip(*rows, strict=True)
    groups = ("control", "treated")
    table = {
        "sampleType": kinds,
        "injectionOrder": np.arange(1, len(rows) + 1),
        "batch": batches,
        "class": [None if at is None else groups[treated[at]] for at in specimens],
        "age": pd.array([None if at is None else age[at] for at in specimens], dtype="Int64"),
        "specimen": [None if at is None else f"P{at + 1:03d}" for at in specimens],
    }
    return pd.DataFrame(table, index=_ids("inj", len(rows)))


def _features(plan: SimpleNamespace, rng: np.random.Generator) -> pd.DataFrame:
    total = plan.n_features
    standards = min(plan.n_standards, total // 2)
    analytes = total - standards
    standard = np.arange(total) >= analytes
    retention = rng.uniform(0, _RUN_TIME, total)
    retention[standard] = (np.arange(standards) + 0.5) * _RUN_TIME / max(standards, 1)
    effect = rng.choice(list(EFFECTS), total, p=list(EFFECTS.values()))
    effect[standard] = "mixed"
    shuffled = rng.permutation(analytes)
    changed, stable = np.split(shuffled, [round(plan.changed * analytes)])
    fold = np.ones(total)
    # A quotient is the same on every processor, and a power of -1 is not.
    fold[changed] = np.where(np.arange(len(changed)) % 2, 1 / plan.fold_change, plan.fold_change)
    control = standard | np.isin(np.arange(total), stable[: analytes // 4])
    table = {
        "mz": np.round(rng.uniform(80, 900, total), 4),
        "rt": np.round(retention + 30, 1),
        "internalStandard": standard.astype(int),
        "control": control.astype(int),
        "trueEffect": effect,
        "trueFoldChange": fold,
    }
    return pd.DataFrame(table, index=[*_ids("M", analytes), *_ids("IS", standards)])


def _truth(
    plan: SimpleNamespace, samples: pd.DataFrame, features: pd.DataFrame, rng: np.random.Generator
) -> Floats:
    total, standard = len(features), features["internalStandard"].to_numpy() == 1
    specimen, names = pd.factorize(samples["specimen"])
    treated = np.zeros(len(names))
    treated[specimen[(samples["class"] == "treated").to_numpy()]] = 1
    level = np.where(standard, 13.0, rng.normal(11.5, 1.2, total))
    spread = np.where(standard, 0, plan.biology * rng.lognormal(0, 0.3, total))
    modules = rng.normal(size=(max(2, total // 10), len(names)))
    module, shared = rng.integers(len(modules), size=total), rng.uniform(0.3, 0.8, total)
    shared *= rng.choice([-1, 1], total, p=[0.25, 0.75])
    change = np.log(features["trueFoldChange"].to_numpy())
    background = np.where(standard, 0, np.log(rng.uniform(0.002, 0.05, total)))
    kind = samples["sampleType"].to_numpy()
    truth = np.empty((total, len(samples)))
    for rows in blocks(total, 1024):
        own = rng.normal(size=(rows.stop - rows.start, len(names)))
        own *= np.sqrt(1 - shared[rows, None] ** 2)
        own += shared[rows, None] * modules[module[rows]]
        people = level[rows, None] + spread[rows, None] * own + change[rows, None] * treated
        truth[rows] = people[:, specimen]
        truth[rows, kind == "pool"] = np.log(np.exp(people).mean(axis=1, keepdims=True))
        truth[rows, kind == "blank"] = (level + background)[rows, None]
    return truth


def _with_cross_contribution(
    plan: SimpleNamespace, truth: Floats, features: pd.DataFrame
) -> Floats:
    """Part of each standard's peak is really the changed feature that elutes nearest to it."""
    logs, retention = truth.copy(), features["rt"].to_numpy()
    changed = np.flatnonzero(features["trueFoldChange"].to_numpy() != 1)
    for standard in np.flatnonzero(features["internalStandard"]) if len(changed) else ():
        source = truth[changed[np.abs(retention[changed] - retention[standard]).argmin()]]
        share = plan.cross_contribution
        logs[standard] += np.log(1 - share + share * np.exp(source - np.median(source)))
    return logs


def _add_drift(
    logs: Floats,
    plan: SimpleNamespace,
    samples: pd.DataFrame,
    features: pd.DataFrame,
    rng: np.random.Generator,
) -> None:
    """Monotone: one curve through the run. Block: a jump for each batch. Mixed: both kinds."""
    batch, total = pd.factorize(samples["batch"])[0], len(features)
    run = np.linspace(0, 1, len(samples))
    inside = (np.arange(len(samples)) % (len(samples) // plan.n_batches)) / (
        len(samples) // plan.n_batches
    )
    family = _family(features)
    effect = features["trueEffect"].to_numpy()[:, None]

    def by_batch() -> Floats:
        """A standard normal for each feature and batch, much of it shared within a family."""
        common = rng.normal(size=(_FAMILIES, plan.n_batches))[family]
        return 0.8 * common + 0.6 * rng.normal(size=(total, plan.n_batches))

    jump, slope, sine, cosine = by_batch(), by_batch() - 0.7, by_batch(), by_batch()
    size = rng.lognormal(0, 0.35, (total, 1))
    rate, sign = rng.uniform(0.3, 3, (total, 1)), rng.choice([-1, 1], (total, 1), p=[0.3, 0.7])
    for rows in blocks(total, 512):
        decay = np.exp(-rate[rows] * run)
        decay = (decay - decay.mean(axis=1, keepdims=True)) / decay.std(axis=1, keepdims=True)
        wave = sine[rows][:, batch] * np.sin(6 * inside) + cosine[rows][:, batch] * np.cos(
            6 * inside
        )
        curve = 2.5 * slope[rows][:, batch] * (inside - 0.5) + 0.4 * wave
        logs[rows] += size[rows] * (
            (effect[rows] == "monotone") * plan.drift * sign[rows] * decay
            + np.isin(effect[rows], ["block", "mixed"]) * plan.batch_effect * jump[rows][:, batch]
            + (effect[rows] == "mixed") * plan.drift * curve
        )


def _add_injection_effects(
    logs: Floats, plan: SimpleNamespace, features: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    loading = plan.loading * rng.normal(size=logs.shape[1])
    factors = rng.normal(size=(plan.n_hidden, logs.shape[1]))
    common = rng.normal(size=(_FAMILIES, plan.n_hidden))[_family(features)]
    weights = plan.hidden * (0.8 * common + 0.6 * rng.normal(size=common.shape))
    for rows in blocks(len(logs), 1024):
        logs[rows] += loading + weights[rows] @ factors
    named = {f"hidden{number}": factor for number, factor in enumerate(factors, 1)}
    return pd.DataFrame({"loading": loading, **named})


def _hide_non_detects(
    logs: Floats,
    plan: SimpleNamespace,
    samples: pd.DataFrame,
    features: pd.DataFrame,
    rng: np.random.Generator,
) -> None:
    """Each feature has a limit of its own, so the missing values are its lowest values."""
    real = (samples["sampleType"] != "blank").to_numpy()
    if plan.missing == 0:
        return
    share = np.minimum(rng.beta(2 * plan.missing, 2 * (1 - plan.missing), len(logs)), 0.95)
    share[features["internalStandard"].to_numpy() == 1] = 0
    for row in np.flatnonzero(share * real.sum() >= 1):
        limit = np.sort(logs[row, real])[int(share[row] * real.sum())]
        logs[row, logs[row] < limit] = np.nan


def _family(features: pd.DataFrame) -> Any:
    return np.minimum((features["rt"].to_numpy() - 30) * _FAMILIES // _RUN_TIME, 3).astype(int)


def _ids(prefix: str, number: int) -> list[str]:
    return [f"{prefix}{place:0{len(str(number))}d}" for place in range(1, number + 1)]


def _unlogged(logs: Floats, features: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    """In place, to seven digits, as an instrument's software would print them."""
    for rows in blocks(len(logs), 1024):
        power = 10.0 ** np.maximum(6 - np.floor(logs[rows] / np.log(10)), 0)
        logs[rows] = np.round(np.exp(logs[rows]) * power) / power
    return pd.DataFrame(logs, index=features.index, columns=samples.index, copy=False)
