"""The technical variation of a pair of tables: feature by feature, then all features together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from peaknorm.evaluation.metrics import METRICS, Found
from peaknorm.evaluation.pairing import SIDES, Pair
from peaknorm.numerics import Floats, Ints, Mask, patterns, variation
from peaknorm.numerics.components import Components, pca
from peaknorm.numerics.summaries import count, d_ratio, mean, median, ratio, rsd

_FEWEST_PAIRS = 4
_HEATMAP_SAMPLES, _HEATMAP_FEATURES = 200, 150
_HARM = 0.25  # of a feature's variance, newly due to batch and run order


@dataclass(frozen=True)
class Overview:
    """One table as a whole, over the injections that are not blanks."""

    pca: Components
    rla_across: Floats
    rla_within: Floats | None


@dataclass(frozen=True)
class Heatmap:
    """Autoscaled logs, with features and samples in the order of Ward's clustering."""

    values: Floats
    injections: Ints
    links: Floats  # of the samples' dendrogram: links x 4 corners x (column, height up to 1)


def feature_noise(pair: Pair) -> pd.DataFrame:
    """Columns NAME_before and NAME_after for each metric that the roles allow."""
    different, same = _neighbour_pairs(pair)
    recovery = "spread_kept" if len(same[0]) else "variation_kept"
    parts = []
    for _, logs in pair.in_blocks():
        sides = [_per_feature(side, pair) for side in logs]
        columns = {
            f"{name}_{side}": values[name]
            for name in sides[0]
            for side, values in zip(SIDES, sides, strict=True)
        }
        if pair.has_units:
            columns[recovery] = variation.spread_recovery(*logs, different, same)
        parts.append(pd.DataFrame(columns, range(len(logs[0]))))
    table = pd.concat(parts).set_axis(pair.features.rename("feature"))
    before, after = (_systematic(table, side) for side in SIDES)
    # A share also rises when other variation is taken away, which does no harm.
    grew = table["sample_rsd_after"] > table["sample_rsd_before"] if pair.has_units else False
    return table.assign(harmed=((after > before + _HARM) & grew).astype(int))


def _systematic(table: pd.DataFrame, side: str) -> Floats:
    """Each feature's share of variance that goes with batch or run order."""
    causes = [f"batch_variance_{side}", f"drift_variance_{side}"]
    return np.nansum(table.reindex(columns=causes).to_numpy(dtype=np.float64), axis=1)


def harmed_features(table: pd.DataFrame) -> pd.Index:
    """Their ids, the worst first."""
    harmed = table[table["harmed"] == 1]
    growth = _systematic(harmed, "after") - _systematic(harmed, "before")
    return harmed.index[np.argsort(-growth, kind="stable")]


def example_features(pair: Pair, table: pd.DataFrame) -> dict[str, int]:
    """The median feature and the worst ones, by their variation with batch and run order."""
    before, after = (_systematic(table, side)[pair.panel] for side in SIDES)
    ranked = pair.panel[np.argsort(before, kind="stable")]
    chosen = {"Typical": int(ranked[len(ranked) // 2])}
    for title, row in (("Worst before", ranked[-1]), ("Worst after", pair.panel[after.argmax()])):
        if (before.any() or after.any()) and row not in chosen.values():
            chosen[title] = int(row)
    return chosen


def log2_over_median(logs: tuple[Floats, Floats], injections: Ints | Mask) -> Floats:
    """Before and after, as sides x features x injections."""
    sides = np.stack([side[:, injections] for side in logs])
    return (sides - median(sides)[:, :, None]) / np.log(2)


def _per_feature(logs: Floats, pair: Pair) -> dict[str, Floats]:
    roles = pair.roles
    samples, batch = logs[:, roles.samples], roles.batch[roles.samples]
    kinds = {"pool_rsd": roles.pools, "sample_rsd": roles.samples, "blank_rsd": roles.blanks}
    # Rescaled values cannot be turned back into intensities, and get only a D-ratio.
    values = np.exp(logs) if pair.has_units else logs
    found = {
        name: rsd(values[:, mask])
        for name, mask in kinds.items()
        if pair.has_units and mask.sum() >= variation.FEWEST
    }
    if roles.pools.sum() >= variation.FEWEST:
        found["d_ratio"] = d_ratio(values[:, roles.pools], values[:, roles.samples])
    if pair.repeated.any():
        noise = variation.within_variance(logs[:, pair.repeated], roles.replicates[pair.repeated])
        if pair.has_units:
            found["replicate_rsd"] = variation.lognormal_rsd(noise)
        noise_share = variation.share(noise, variation.variance(samples))
        found["repeatability"] = np.maximum(1 - noise_share, 0)
    if len(np.unique(batch)) > 1:
        found["batch_variance"] = variation.explained(samples, batch)
    if "order" in roles.found:
        found["order_correlation"] = variation.correlation(samples, roles.order[roles.samples])
        both = variation.explained(samples, variation.stretches(batch))
        found["drift_variance"] = np.maximum(both - found.get("batch_variance", 0), 0)
    return found


def _neighbour_pairs(pair: Pair) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints]]:
    """Neighbours inside a batch: different samples, and QCs or replicates if there are enough."""
    roles = pair.roles
    order = np.arange(len(roles.batch)) if "order" in roles.found else pair.shuffled
    first, second = variation.neighbours(order[roles.samples[order]], roles.batch)
    distinct = (roles.replicates[first] != roles.replicates[second]) | (roles.replicates[first] < 0)
    same = variation.neighbours(order[roles.pools[order]], roles.batch)
    if len(same[0]) < _FEWEST_PAIRS:
        group_in_batch = roles.replicates * len(roles.batch_names) + roles.batch
        same = variation.neighbours(order[pair.repeated[order]], group_in_batch)
    if len(same[0]) < _FEWEST_PAIRS:
        same = same[0][:0], same[1][:0]
    return (first[distinct], second[distinct]), same


def summaries(pair: Pair, table: pd.DataFrame) -> Found:
    """Each metric of single features, as the median over the analytes."""

    def both(name: str, features: Mask) -> Floats:
        return table[[f"{name}_{side}" for side in SIDES]].to_numpy()[features].T

    found: Found = {
        name: median(np.abs(both(name, pair.analytes))).tolist()
        for name in METRICS
        if f"{name}_after" in table
    }
    if "pool_rsd" in found:
        qcs = both("pool_rsd", pair.analytes)
        found["pool_rsd_under_20"] = mean(np.where(np.isnan(qcs), np.nan, qcs < 0.2)).tolist()
    if pair.has_units:
        found["standard_rsd"] = median(both("sample_rsd", pair.roles.standards)).tolist()
    for name in {"spread_kept", "variation_kept"}.intersection(table.columns):
        recovery = table[name].to_numpy()[pair.analytes]
        # It is NaN where noise exceeds biology, and the few others may not be representative.
        if count(recovery) >= 0.1 * len(recovery):
            found[name] = [1.0, float(median(recovery))]
    return found


def overview(logs: Floats, pair: Pair) -> tuple[Overview, dict[str, float]]:
    """The multivariate summaries and metrics of one side's panel of features."""
    roles = pair.roles
    repeats = variation.neighbours(pair.shuffled[pair.repeated[pair.shuffled]], roles.replicates)
    apart = [variation.distance(logs, pairs) for pairs in (repeats, _neighbour_pairs(pair)[0])]
    found = {"replicate_distance": float(ratio(*apart))}
    blanks = logs[:, roles.blanks]
    if (count(blanks) >= variation.FEWEST).sum() > 1:
        found["blank_structure"] = pca(patterns.filled(blanks)).shares[0]
    logs, roles = logs[:, ~roles.blanks], pair.without_blanks
    components = pca(patterns.autoscaled(logs))
    leading = components.scores[:, :5]
    found["pool_pca_spread"] = patterns.relative_spread(leading, roles.pools, roles.samples)
    plane = leading[roles.samples, :2]
    found["batch_distance"] = patterns.bhattacharyya(plane, roles.batch[roles.samples])
    across = patterns.relative_log_abundance(logs, np.zeros(logs.shape[1], np.int64))
    groups = np.where(roles.pools, -2, roles.design.groups)
    within = patterns.relative_log_abundance(logs, groups) if roles.design.group_names else None
    return Overview(components, across, within), found


def heatmaps(pair: Pair) -> list[Heatmap]:
    """Before and after. Both have AFTER's order of features, so that their rows match."""
    from scipy.cluster.hierarchy import dendrogram, leaves_list

    samples = pair.shuffled[pair.roles.samples[pair.shuffled]][:_HEATMAP_SAMPLES]
    features = patterns.thinned(pair.panel, _HEATMAP_FEATURES)
    sides, found = [patterns.autoscaled(side) for side in pair.logs_at(features, samples)], []
    rows = leaves_list(patterns.ward_tree(sides[1])) if len(features) > 1 else [0]
    for values in sides:
        tree = dendrogram(patterns.ward_tree(values.T), no_plot=True)
        # scipy sets the leaves 10 apart.
        links = np.dstack([tree["icoord"], tree["dcoord"]]) / [10, np.max(tree["dcoord"]) or 1]
        found.append(Heatmap(values[rows][:, tree["leaves"]], samples[tree["leaves"]], links))
    return found


def sample_scores(pair: Pair, overviews: list[Overview]) -> pd.DataFrame:
    columns: dict[str, Floats] = {}
    for side, view in zip(SIDES, overviews, strict=True):
        low, middle, high = view.rla_across / np.log(2)
        columns |= {f"pc{n + 1}_{side}": view.pca.scores[:, n] for n in range(2)}
        if pair.has_units:
            columns |= {f"rla_median_{side}": middle, f"rla_iqr_{side}": high - low}
    real = ~pair.roles.blanks
    table = pd.DataFrame(columns, pair.injections[real].rename("sample"))
    return table.iloc[np.argsort(pair.places[real])]
