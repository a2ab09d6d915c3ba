"""Is the manifest true?"""

import inspect
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.conformance.trial import Trial, checks, expect, status
from peaknorm.data.model import Model
from peaknorm.engine.executor import Executor
from peaknorm.engine.saved_model import execute_model
from peaknorm.manifests.parameters import role_options
from peaknorm.messages import listed
from peaknorm.roles.columns import labels

# Where the bundled study keeps each role. The design is never found unasked.
COLUMNS = {
    "batch": "batch",
    "order": "injectionOrder",
    "replicates": "specimen",
    "standards": "internalStandard",
    "controls": "control",
    "retention": "rt",
}


def example(trial: Trial) -> None:
    """The manifest's example runs on the bundled study, and gives every declared table."""
    trial.expect_unspoiled(trial.usual)
    absent = {output.name for output in trial.manifest.outputs} - set(trial.usual.tables)
    expect(not absent, f"No table {listed(sorted(absent))} was handed to context.table.")


def parameters(trial: Trial) -> None:
    """The code takes every declared parameter, and each choice either works or is refused."""
    manifest = trial.manifest
    signatures = [inspect.signature(manifest.function(name)) for name in manifest.functions]
    taken = [item for signature in signatures for item in signature.parameters.values()]
    if not any(item.kind is item.VAR_KEYWORD for item in taken):
        names = {item.name for item in taken} | {"drop_standards"}
        unused = [item.name for item in manifest.parameters if item.name not in names]
        expect(not unused, f"No function has an argument {listed(unused)}, so it would be ignored.")
    settings = manifest.settings(manifest.example)
    for item in manifest.parameters:
        choices: tuple[Any, ...] = (True, False) if item.type == "boolean" else item.choices
        for choice in choices:
            if choice != settings[item.name]:
                trial.refusal(**{item.name: choice})


def needs(trial: Trial) -> None:
    """A study without a required role is refused, and one without an optional role is not."""
    settings = trial.manifest.settings(trial.manifest.example)
    for role, need in trial.manifest.needs.items():
        without = Trial(trial.manifest)
        if role == "qc":
            without.samples.loc[trial.pools, "sampleType"] = "sample"
        without.samples = without.samples.drop(columns=COLUMNS.get(role, []), errors="ignore")
        without.features = without.features.drop(columns=COLUMNS.get(role, []), errors="ignore")
        unset: dict[str, Any] = {option.name: None for option in role_options()[role]}
        refusal = without.refusal(**unset)
        if need.binds(settings):
            expect(refusal, f"The method ran without the required role {role}.")
        else:
            expect(not refusal, f"Without the optional role {role}: {refusal} Declare it required.")


def only_declared_roles(trial: Trial) -> None:
    """Columns that the manifest does not ask for make no difference. Use study.roles."""
    values = trial.manifest.example.values()
    named = {
        str(one) for value in values for one in (value if isinstance(value, list) else [value])
    }
    kept = {"sampleType", *named, *(COLUMNS.get(role) for role in trial.manifest.needs)}
    trial.samples = trial.samples[[name for name in trial.samples if name in kept]]
    trial.features = trial.features[[name for name in trial.features if name in kept]]
    trial.expect_same(trial.run().matrix, trial.usual.matrix)


def gaps(trial: Trial) -> None:
    """Missing values and zeros spoil no feature. Declare `missing_values: impute` if the code
    cannot take them."""
    draws = np.random.default_rng(0).random(trial.matrix.shape)
    draws[~trial.matrix.index.isin(trial.analytes[::2])] = 1
    trial.matrix = trial.matrix.mask(draws < 0.1).mask((draws >= 0.1) & (draws < 0.13), 0.0)
    result = trial.run()
    trial.expect_unspoiled(result)
    expect(np.isfinite(result.values).any(axis=1).all(), "A feature came back empty.")


def input_unchanged(trial: Trial) -> None:
    """The study that was given is as it was."""
    study, before = trial.study(), trial.study()
    trial.run(study)
    for name in ("matrix", "samples", "features"):
        expect(getattr(study, name).equals(getattr(before, name)), f"Its {name} changed.")


def injections_accounted(trial: Trial) -> None:
    """Each injection is in the result, dropped with a reason, or combined into one that is."""
    result, ids = trial.usual, trial.matrix.columns
    nothing = pd.DataFrame(columns=["reason", "into"])
    dropped = result.tables.get("dropped_injections", nothing)["reason"]
    into = result.tables.get("combined_injections", nothing)["into"]
    lost = ids.difference([*result.matrix.columns, *dropped.index, *into.index])
    expect(lost.empty, f"No message mentions {listed(lost)}.")
    expect(into.isin(result.matrix.columns).all(), "A combined group is not in the result.")
    expect(result.samples.index.equals(result.matrix.columns), "The sample table is not aligned.")
    kinds = trial.samples.loc[into.index, ["sampleType", "class"]].astype(str).groupby(into)
    mixed = kinds.nunique().max(axis=1) > 1
    expect(not mixed.any(), f"Different samples were combined into {listed(mixed.index[mixed])}.")


def values_removed(trial: Trial) -> None:
    """A feature that loses values has a remark in the status column. Call context.flag."""
    trial.matrix.loc[trial.analytes[0], trial.blanks] = trial.matrix.loc[trial.analytes[0]].median()
    trial.matrix.loc[trial.features["internalStandard"] == 1, trial.matrix.columns[5]] = np.nan
    result = trial.run()
    before = trial.matrix.loc[result.matrix.index, result.matrix.columns].to_numpy()
    lost = ((before > 0) & ~result.detected).any(axis=1)
    silent = result.matrix.index[lost & status(result).isin(["corrected", "kept"]).to_numpy()]
    expect(silent.empty, f"The status of {listed(silent)} says nothing.")


def new_units(trial: Trial) -> None:
    """Every feature of the result has its unit. Call context.set_units."""
    features = trial.usual.features
    expect("unit" in features and all(labels(features["unit"])), "A feature has none.")


def saved_model(trial: Trial) -> None:
    """A saved model repeats the run on its own study, in any order of features, and can be used
    on one later batch, and on a study that lacks a feature."""
    assert trial.usual.model is not None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        trial.usual.model.save(path)
        model = Model.load(path)
    again = execute_model(model, trial.study(trial.matrix.iloc[::-1]), {}, Executor(1))
    trial.expect_same(again.matrix, trial.usual.matrix, 1e-12)
    last = trial.samples["batch"] == trial.samples["batch"].iloc[-1]
    for later in (trial.matrix.loc[:, last], trial.matrix.drop(index=trial.analytes[0])):
        trial.expect_unspoiled(execute_model(model, trial.study(later), {}, Executor(1)))


CHECKS = checks(
    example,
    parameters,
    (needs, lambda manifest: bool(manifest.needs)),
    only_declared_roles,
    gaps,
    input_unchanged,
    (injections_accounted, lambda m: m.drops_injections or m.combines_injections),
    (values_removed, lambda manifest: manifest.removes_values),
    (new_units, lambda manifest: manifest.changes_units),
    (saved_model, lambda manifest: manifest.freezable),
)
