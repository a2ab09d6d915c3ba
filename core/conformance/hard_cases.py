"""Studies on which normalization tools are known to fail."""

import numpy as np

from peaknorm.conformance.trial import Trial, checks, expect, status


def dead_features(trial: Trial) -> None:
    """A feature that is constant, zero or missing (everywhere, in a batch, or in a batch's QCs)
    is flagged, and spoils no other."""
    batch = trial.samples["batch"] == "B2"
    places = [batch | True, batch, *([batch & trial.pools] if "qc" in trial.manifest.needs else [])]
    cases = [(place, value) for place in places for value in (5000.0, 0.0, np.nan)]
    dead = trial.analytes[-len(cases) :]
    for name, (place, value) in zip(dead, cases, strict=True):
        trial.matrix.loc[name, place] = value
    result = trial.run()
    trial.expect_unspoiled(result, apart_from=dead)
    column = status(result)
    silent = [name for name in dead if column.get(name) in ("corrected", "kept")]
    expect(not silent, f"The status of {silent} says nothing.")
    lost = set(trial.usual.matrix.index) - set(dead) - set(result.matrix.index)
    expect(not lost, f"Usable features were dropped: {sorted(lost)}.")


def tiny_studies(trial: Trial) -> None:
    """One feature, one batch, a batch of one injection, and three injections either work or are
    refused with an InputError."""
    matrix, batch = trial.matrix, trial.samples["batch"]
    standards = trial.features["internalStandard"] == 1
    lone = trial.samples.index[(batch == "B3") & ~trial.pools & ~trial.blanks][0]
    trial.refusal(trial.study(matrix.loc[trial.analytes[:1]]))
    trial.refusal(trial.study(matrix.loc[standards | (matrix.index == trial.analytes[0])]))
    trial.refusal(trial.study(matrix.loc[:, batch == "B1"]))
    trial.refusal(trial.study(matrix.loc[:, (batch != "B3") | (matrix.columns == lone)]))
    trial.refusal(trial.study(matrix.iloc[:, 1:4]))


def few_pools(trial: Trial) -> None:
    """A batch with 0, 1 or 2 QCs, and samples beyond them, gets a simpler fit and loses nothing."""
    own = trial.samples.index[trial.pools & (trial.samples["batch"] == "B2")]
    for kept in ([], [4], [3, 5]):
        trial.expect_unspoiled(trial.run(trial.study(trial.matrix.drop(columns=own.delete(kept)))))


def failed_pool(trial: Trial) -> None:
    """A QC that is 50 times too low is named, and its neighbours barely move."""
    place = int(np.flatnonzero(trial.pools)[12])
    pool, near = trial.matrix.columns[place], trial.matrix.columns[[place - 1, place + 1]]
    trial.matrix[pool] /= 50
    result = trial.run()
    expect(any(pool in warning for warning in result.warnings), f"No warning names {pool}.")
    usual = trial.usual.matrix
    near = near.intersection(usual.columns).intersection(result.matrix.columns)
    if near.empty:
        return
    size = usual.abs().median(axis=1) if result.scale == "intensity" else 3 * usual.std(axis=1)
    moved = (result.matrix[near] - usual[near]).abs().div(size, axis=0).median().max()
    expect(
        moved < 0.1,
        f"The injections next to the failed QC moved by {moved:.0%}. Fit only on "
        "study.roles.pools.",
    )


def confounding(trial: Trial) -> None:
    """Groups that are fully confounded with batch are refused, with their counts."""
    groups = trial.samples["batch"].map(lambda name: "control" if name == "B1" else "treated")
    trial.samples["class"] = groups.where(trial.samples["class"].notna())
    expect("36 control" in (trial.refusal(design=["class"]) or ""), "They were not.")


def design_columns(trial: Trial) -> None:
    """A design of text and numbers, with missing values, works or is refused with an InputError."""
    trial.samples.loc[trial.samples.index[2:4], "age"] = None
    for design in (["age"], ["class", "age"]):
        trial.refusal(design=design)


def too_many_components(trial: Trial) -> None:
    """More components than the data can hold are refused, naming the limit."""
    expect(any(map(str.isdigit, trial.refusal(components=5000) or "")), "5000 were accepted.")


def gaps_in_standards(trial: Trial) -> None:
    """Incomplete standards or controls spoil no feature, or are refused with an InputError."""
    marked = trial.features.index[trial.features["control"] == 1]
    for place, name in enumerate(marked):
        trial.matrix.loc[name, trial.matrix.columns[5 + place]] = np.nan
    if not trial.refusal():
        trial.expect_unspoiled(trial.run())


def odd_ids(trial: Trial) -> None:
    """Ids are kept to the letter."""
    odd = ["001", "1e5", "NA", "5'-AMP", "#3", "µ-1", "=A1", "<script>", '$(x) "y"']
    rows = dict(zip(trial.analytes[-len(odd) :], odd, strict=True))
    # A combined group takes the first of its ids, which renaming would change.
    combined = trial.usual.provenance[-1]["output"].get("combined_injections", {})
    single = [name for name in trial.matrix.columns[2:] if name not in combined]
    columns = dict(zip(single, odd, strict=False))
    trial.matrix = trial.matrix.rename(index=rows, columns=columns)
    trial.samples, trial.features = trial.samples.rename(columns), trial.features.rename(rows)
    result = trial.run()
    wanted = trial.usual.matrix.rename(index=rows, columns=columns)
    expect(result.matrix.columns.equals(wanted.columns), "The injections' ids changed.")
    expect(result.matrix.index.equals(wanted.index), "The features' ids changed.")


CHECKS = checks(
    dead_features,
    tiny_studies,
    (few_pools, lambda manifest: "qc" in manifest.needs),
    (failed_pool, lambda m: "qc" in m.needs or m.category in ("batch", "hidden-factors")),
    (confounding, lambda manifest: {"batch", "design"} <= set(manifest.needs)),
    (design_columns, lambda manifest: "design" in manifest.needs),
    (too_many_components, lambda manifest: "components" in {p.name for p in manifest.parameters}),
    (gaps_in_standards, lambda manifest: bool({"standards", "controls"} & set(manifest.needs))),
    odd_ids,
)
