"""Which columns of a sample table could be biology, and what auto is to do about them."""

import numpy as np
import pandas as pd
import pytest
from support import study_of

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.registry import installed
from peaknorm.selection.protection import plan

PLACE = np.arange(96)
SORTED = np.where(PLACE < 40, "control", "case")
BY_BATCH = np.where(PLACE < 48, "control", "case")


def run_of(columns, qcs=True, batches=4, of_qcs=None):
    """96 samples in run order with these columns, and a QC before every fourth."""
    table = pd.DataFrame({"sampleType": "sample", "batch": PLACE // (96 // batches), **columns})
    if qcs:
        pools = pd.DataFrame({"sampleType": "pool", "batch": table["batch"][::4], **(of_qcs or {})})
        table = pd.concat([pools, table]).sort_index(kind="stable")
    values = np.random.default_rng(0).lognormal(10, 0.1, (12, len(table)))
    cells = {name: table[name].tolist() for name in table}
    return study_of(values, injectionOrder=range(len(table)), **cells)


def plan_of(study, **options):
    return plan(Survey.of(study, options, "auto"))


def shuffled(values, seed=0):
    return np.random.default_rng(seed).permutation(values)


def ids(codes):
    return [f"P{code}" for code in codes]


@pytest.mark.parametrize(
    "values",
    [
        SORTED,
        np.where(PLACE % 24 < 12, "a", "b"),
        np.where((PLACE % 24 < 12) == (PLACE < 48), "a", "b"),
        np.where(PLACE // 4 % 2, "a", "b"),
        np.where(PLACE % 5 == 0, None, SORTED),
        np.round(PLACE / 3 + np.random.default_rng(1).normal(40, 8, 96), 1),
    ],
    ids=["sorted", "in each batch", "both ways", "blocks", "some missing", "a number"],
)
def test_a_column_that_follows_the_run_is_protected_whatever_its_name(values):
    found = plan_of(run_of({"xyz": values, "sex": shuffled(SORTED)}))
    assert (found.action, found.design) == ("design", ("xyz",))
    assert "'xyz'" in found.sentence


def test_group_codes_are_categorical_beside_the_declared_design():
    study = run_of({"arm": PLACE // 8 % 3, "sex": shuffled(SORTED)})
    assert plan_of(study, design="sex").options == {
        "design": ["sex", "arm"],
        "categorical": ["arm"],
    }


def test_randomized_columns_are_rarely_flagged():
    kinds = [SORTED, PLACE % 6, np.sqrt(PLACE), ids(PLACE // 3), np.minimum(PLACE // 3, 2)]
    columns = {f"x{seed}": shuffled(kinds[seed % 5], seed) for seed in range(500)}
    layouts = Survey.of(run_of(columns), {}, "auto").layouts
    assert len(layouts) == 500
    assert sum(bool(layout.along) for layout in layouts) <= 5


@pytest.mark.parametrize(
    "name", ["Plate ID", "wellRow", "Operator", "acquisition_date", "injection volume", "LC column"]
)
def test_technical_names_are_left_out(name):
    assert plan_of(run_of({name: SORTED})).action == "none"
    assert plan_of(run_of({name: SORTED}), design=name).action == "design"


@pytest.mark.parametrize("name", ["leaf position", "platelets", "injection", "treatment batch"])
def test_names_that_only_sound_technical_are_not(name):
    assert plan_of(run_of({name: SORTED})).columns == (name,)


def test_technical_columns_are_known_by_their_values():
    columns = {"a": ids(PLACE), "b": PLACE + 1, "c": SORTED, "d": 20 + np.sin(PLACE / 30)}
    study = run_of(columns, of_qcs={name: columns[name][::4] for name in "cd"})
    assert plan_of(study).action == "none"
    # A pool of each group does not make the groups technical.
    assert plan_of(run_of({"class": SORTED}, of_qcs={"class": SORTED[::4]})).action == "design"
    assert plan_of(run_of({"c": SORTED}, of_qcs={"c": "QC"})).action == "design"


def test_a_time_course_in_run_order_is_no_copy_of_the_order():
    assert plan_of(run_of({"hours": PLACE})).design == ("hours",)
    assert plan_of(run_of({"hours": PLACE}, of_qcs={"hours": PLACE[::4]})).action == "none"


def test_a_few_repeats_side_by_side_do_not_count():
    assert plan_of(run_of({"specimen": ids(PLACE - (PLACE % 12 == 1))})).action == "none"


@pytest.mark.parametrize(
    ("values", "batches", "with_qcs", "without"),
    [
        (BY_BATCH, 4, "qcs", "unsafe"),
        (ids(PLACE // 3), 4, "qcs", "batch-levels"),
        (ids(PLACE // 24 * 6 + PLACE % 6), 4, "qcs", "batch-levels"),
        (ids(PLACE // 3 % 16), 2, "qcs", "design"),
        (ids(PLACE // 3), 1, "qcs", "design"),
        (700 + 3 * (PLACE // 3), 4, "qcs", "batch-levels"),
    ],
    ids=["the batches", "triplicates", "nested", "crossed", "one batch", "numbered subjects"],
)
def test_what_the_design_cannot_hold_rests_on_qcs(values, batches, with_qcs, without):
    for qcs, action in ((True, with_qcs), (False, without)):
        found = plan_of(run_of({"xyz": values}, qcs, batches))
        assert found.action == action
        assert "'xyz'" in found.sentence


def test_a_declared_design_that_is_the_batches_is_withheld():
    found = plan_of(run_of({"class": BY_BATCH}), design="class")
    assert (found.action, found.options["design"]) == ("qcs", None)


def test_the_user_can_say_that_a_column_is_not_biology():
    study = run_of({"freezer": BY_BATCH}, qcs=False)
    assert "--not-biology" in plan_of(study).sentence
    assert plan_of(study, not_biology="freezer").action == "none"
    with pytest.raises(peaknorm.InputError, match="no column 'fridge'"):
        plan_of(study, not_biology="fridge")
    with pytest.raises(peaknorm.InputError, match="both name 'freezer'"):
        plan_of(study, not_biology="freezer", design="freezer")


@pytest.mark.parametrize(
    ("values", "qcs", "allowed"),
    [
        (shuffled(SORTED), True, {"combat", "serrf", "qc-loess", "waveica2", "nomis"}),
        (SORTED, True, {"combat", "qc-loess"}),
        (BY_BATCH, True, {"qc-loess", "nomis"}),
        (ids(PLACE // 3), False, {"combat", "serrf", "qc-loess"}),
        (BY_BATCH, False, set()),
    ],
)
def test_methods_that_keep_to_a_plan(values, qcs, allowed):
    found = plan_of(run_of({"xyz": values}, qcs))
    names = ("combat", "serrf", "qc-loess", "waveica2", "nomis")
    settings = {name: found.settings_for(installed().method(name)) for name in names}
    assert {name for name in names if settings[name] is not None} == allowed
    if found.action == "qcs":
        assert settings["nomis"] == {"reference": "pools"}


@pytest.mark.parametrize(
    ("name", "action", "columns"),
    [
        *((name, "none", ()) for name in ("amide", "arabidopsis", "heart", "plasma", "udn")),
        ("fabry", "design", ("sex",)),
        ("ralps", "design", ("specimen", "class", "dilutionFactor")),
        ("sperfect", "qcs", ("subject",)),
    ],
)
def test_real_sample_tables(shared, name, action, columns):
    found = plan_of(peaknorm.read(shared / "data" / name))
    assert (found.action, found.columns) == (action, columns)


def test_auto_does_not_warn_of_erasing_what_is_not_biology():
    study = peaknorm.simulate(n_features=30)
    study.samples["temperature"] = np.where(study.samples["batch"] == "B1", "warm", "cold")
    study = study.select(study.samples.index[study.samples["sampleType"] == "sample"])
    result = peaknorm.auto(study, not_biology="temperature", jobs=1)
    assert "auto chose gp-drift" in result.notes[-1]
    assert any("temperature" in text for text in peaknorm.normalize(study, "gp-drift").warnings)
    said = [*result.warnings, *result.verdict.warnings, *result.verdict.more_warnings]
    assert not any("temperature" in text for text in said)
