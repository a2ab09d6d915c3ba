"""Time courses and paired designs: --subject and --time."""

import numpy as np
import pandas as pd
import pytest
from support import edited, oracle, study_of

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.numerics import noreva
from peaknorm.trials.holdout import QUICK, Holdout

pytestmark = pytest.mark.filterwarnings("ignore::peaknorm.PeaknormWarning")
BOTH = {"subject": "person", "time": "visit"}


def feature_tests(study, **options):
    return peaknorm.evaluate(study, study.matrix, **options).tables["feature_tests"]


def p_of(table, column):
    return table.loc[table["column"] == column, "p_after"].to_numpy()


def r_study(keep=slice(None)):
    r = oracle("subjects")
    person, visit, arm = (r[name][keep].astype(int) for name in ("subject", "time", "arm"))
    columns = {"person": person, "visit": visit, "arm": arm, "drug": visit > 2, "hour": visit % 2}
    return r, study_of(np.exp(r["y"][:, keep]), **columns)


def course(subjects=20, visits=4, features=60, run="random", rise=0.0, seed=0):
    """Strong subject effects, a QC at every fifth place, two batches, and a `rise` in a third."""
    rng = np.random.default_rng(seed)
    person, visit = np.divmod(np.arange(subjects * visits), visits)
    keys = {"random": rng.random(len(visit)), "visit": visit + rng.random(len(visit))}
    queue = np.argsort(keys.get(run, np.arange(len(visit))))
    at = np.concatenate([[-1, *four] for four in queue.reshape(-1, 4)] + [[-1]])
    biology = rng.normal(0, 0.6, (features, subjects))[:, person]
    biology += rng.normal(0, 0.2, biology.shape)
    biology[: features // 3] += rise * visit
    drift = np.cumsum(rng.normal(0, 0.02, (features, len(at))), axis=1)
    logs = 12 + np.where(at >= 0, biology[:, at], 0) + drift + rng.normal(0, 0.04, drift.shape)
    labels = {"person": person, "visit": visit, "arm": person % 2}
    return study_of(
        np.exp(logs),
        sampleType=np.where(at >= 0, "sample", "pool"),
        batch=1 + (np.arange(len(at)) > len(at) // 2),
        injectionOrder=np.arange(len(at)) + 1,
        **{name: [f"{name}{v[n]}" if n >= 0 else None for n in at] for name, v in labels.items()},
    )


def with_columns(study, **columns):
    return edited(study, samples=study.samples.assign(**columns))


def holdout_of(study, **options):
    survey = Survey.of(study, options, "compare")
    return Holdout.of(survey, QUICK, survey.layouts)


def test_pairs_give_the_paired_t_test_of_r():
    r, study = r_study(oracle("subjects")["time"] <= 2)
    table = feature_tests(study, subject="person", design="visit")
    assert table["p_after"].to_numpy() == pytest.approx(r["paired_p"], rel=1e-7)
    assert table["log2_effect_after"].to_numpy() * np.log(2) == pytest.approx(r["paired_effect"])
    assert "within 12 subjects" in table["test"].iloc[0]


def test_time_is_the_effect_and_agrees_with_r_despite_missing_values():
    r, study = r_study()
    assert p_of(feature_tests(study, **BOTH), "visit") == pytest.approx(r["time_p"], rel=1e-7)
    as_quantity = feature_tests(study, design="visit", **BOTH)
    assert p_of(as_quantity, "visit") == pytest.approx(r["slope_p"], rel=1e-7)


def test_an_arm_is_tested_between_subjects_and_its_interaction_within():
    r, study = r_study()
    table = feature_tests(study, design="arm", **BOTH)
    assert table["column"].unique().tolist() == ["arm", "visit", "arm x visit"]
    for column, name in (("arm", "arm_p"), ("arm x visit", "interaction_p")):
        assert p_of(table, column) == pytest.approx(r[name], rel=1e-7)
        assert p_of(table, column)[:2] == pytest.approx(r[f"aov_{name}"], rel=1e-7)
    assert p_of(table, "visit") == pytest.approx(r["time_p"], rel=1e-7)
    assert "between 12 subjects" in table["test"].iloc[0]


def test_a_crossover_counts_each_period_once():
    r, study = r_study()
    table = feature_tests(study, design="drug", subject="person", time="hour")
    assert p_of(table, "drug")[:2] == pytest.approx(r["drug_p"], rel=1e-7)
    assert p_of(table, "drug x hour") == pytest.approx(r["drug_hour_p"], rel=1e-7, nan_ok=True)


def test_repeat_injections_and_samples_without_a_subject_add_nothing():
    r, study = r_study([*range(48), 0, 1, 2, 5, 9])
    person = study.samples["person"].astype(object)
    person.iloc[-2:] = None
    table = feature_tests(with_columns(study, person=person), **BOTH)
    assert p_of(table, "visit") == pytest.approx(r["time_p"], rel=1e-7)


def test_false_positives_are_5_percent_where_the_plain_test_is_far_off():
    study = course(features=1000)
    values = study.matrix.mask(np.random.default_rng(1).random(study.matrix.shape) < 0.15)
    study, unordered = edited(study, values), {"order": "none", "batch": "none", "design": "arm"}
    plain, ours = (
        feature_tests(study, time="visit", **unordered),
        feature_tests(study, **BOTH, **unordered),
    )
    assert (p_of(plain, "arm") < 0.05).mean() > 0.2
    assert (p_of(plain, "visit") < 0.05).mean() < 0.01
    for column in ("arm", "visit", "arm x visit"):
        assert 0.03 < (p_of(ours, column) < 0.05).mean() < 0.07


def test_visits_that_follow_the_run_are_widened_and_keep_the_power_of_pairing():
    study = course(visits=2, features=150, run="visit", rise=0.5)
    drift = np.cumsum(np.random.default_rng(2).normal(0, 0.05, study.matrix.shape), axis=1)
    study = edited(study, study.matrix * np.exp(drift))
    table = feature_tests(study, **BOTH)
    assert "within 20 subjects" in table["test"].iloc[0] and "widened" in table["test"].iloc[0]
    assert (table["p_plain_after"][50:] < 0.05).mean() > 0.3
    assert (table["p_after"][50:] < 0.05).mean() < 0.07
    unpaired = feature_tests(study, time="visit")
    assert (table["p_after"][:50] < 0.05).mean() > (unpaired["p_after"][:50] < 0.05).mean()


def test_the_verdict_claims_no_test_where_each_visit_is_a_batch_without_qcs():
    study = course(features=12, run="visit")
    study = edited(study, study.matrix.loc[:, study.samples["sampleType"] == "sample"])
    study = with_columns(study, batch=study.samples["visit"])
    verdict = peaknorm.evaluate(study, study.matrix, **BOTH).verdict
    assert "allows no test of 'visit'" in str(verdict)


def test_no_subject_is_in_both_halves(monkeypatch):
    seen, original = [], noreva.halvings

    def recorded(groups, seed, subjects):
        seen.extend((subjects, half) for half in original(groups, seed, subjects))
        return original(groups, seed, subjects)

    monkeypatch.setattr(noreva, "halvings", recorded)
    feature_tests(course(), design="arm", **BOTH)
    assert len(seen) == 2 * noreva.SPLITS
    assert not any({*subjects[half]} & {*subjects[~half]} for subjects, half in seen)


def test_subjects_alone_do_not_pass_for_markers_of_an_arm():
    study = course(subjects=12, visits=8, features=200)
    plain, ours = (
        peaknorm.evaluate(study, study.matrix, design="arm", subject=name).figures("auc")[1]
        for name in (None, "person")
    )
    assert plain > 0.9 and ours < 0.7


def test_replicates_of_a_subject_are_held_out_in_one_fold():
    study = course()
    visit = study.samples["visit"].map({"visit0": "a", "visit1": "a", "visit2": "b", "visit3": "b"})
    study = with_columns(study, visit=visit, tube=study.samples["person"] + visit)
    holdout = holdout_of(study, replicates="tube", qc_label="none", **BOTH)
    folds = pd.Series(holdout.fold).groupby(study.samples["person"].to_numpy()).nunique()
    assert holdout.folds > 1 and folds.max() == 1


@pytest.mark.parametrize("options", [{"design": "arm"}, {"time": "visit"}])
def test_planted_changes_and_permutations_respect_subjects(options):
    study = course()
    holdout, table = holdout_of(study, subject="person", **options), study.samples
    people = table["person"].to_numpy()
    treated = pd.Series(holdout.treated).groupby(people).mean()
    false = table.iloc[holdout.shuffled_groups()].set_axis(table.index)
    if "design" in options:
        assert {*treated} == {0, 1}
        assert false.groupby(people)["arm"].nunique().max() == 1
        assert (false["arm"] != table["arm"])[holdout.samples].any()
    else:
        assert {*treated} == {0.5}
        assert false["person"].equals(table["person"])
        assert false.groupby(people)["visit"].nunique().min() == 4
        assert (false["visit"] != table["visit"])[holdout.samples].any()


@pytest.mark.parametrize("options", [{"subject": "specimen"}, BOTH, {"subject": "person"}])
def test_visits_are_no_replicates_even_under_the_name_specimen(options):
    study = course()
    study = with_columns(study, specimen=study.samples["person"])
    assert holdout_of(study).held_replicates.any()
    assert not holdout_of(study, **options).held_replicates.any()
    found = peaknorm.evaluate(study, study.matrix, **options)
    assert "replicate_rsd" not in found.metrics.index


def test_a_correction_that_took_visits_for_replicates_is_not_judged_on_them():
    study = course(features=30)
    study = with_columns(study, specimen=study.samples["person"])
    after = peaknorm.normalize(study, "ruv3", replicates="specimen")
    found = peaknorm.evaluate(study, after, subject="person", design="arm", jobs=1)
    assert "replicate_rsd" not in found.metrics.index
    assert "although the correction used them" in " ".join(found.warnings)


def test_a_flattened_time_course_is_seen_and_a_sound_correction_is_not_blamed():
    study = course(rise=0.2)
    logs, people = np.log(study.matrix).T, study.samples["person"]
    means = logs.groupby(people).transform("mean").fillna(logs)
    flat = peaknorm.evaluate(study, np.exp(0.3 * logs + 0.7 * means).T, **BOTH)
    before, after = flat.figures("within_subject_rsd")
    assert after / before == pytest.approx(0.3, abs=0.02)
    sound = peaknorm.evaluate(study, peaknorm.normalize(study, "qc-loess").matrix, **BOTH)
    for name in ("time_course_kept", "within_subject_kept"):
        assert flat.figures(name)[1] == pytest.approx(0.3, abs=0.06)
        assert sound.figures(name)[1] == pytest.approx(1, abs=0.06)
    assert flat.verdict.level == "bad" and "The clear time courses keep" in str(flat.verdict)
    assert "'visit' is tested within 20 subjects" in str(sound.verdict)
    assert b"repeated-measures" in sound.files(["report.html"])["report.html"]


def test_inspect_tells_how_subjects_lie_over_the_run():
    scattered = peaknorm.inspect(course(), **BOTH)
    table = course().samples
    split = (table.groupby("person")["batch"].nunique() > 1).sum()
    assert scattered.facts["subjects"]["split_across_batches"] == split > 10
    assert scattered.facts["subjects"]["order_explained"] == {"visit": 0}
    assert "split across batches" in " ".join(scattered.facts["warnings"])
    in_turn = peaknorm.inspect(course(run="subject"), **BOTH)
    assert in_turn.facts["subjects"]["split_across_batches"] == 0
    assert in_turn.facts["subjects"]["order_explained"]["visit"] == pytest.approx(1)
    assert "randomize the order of each subject's samples" in " ".join(str(in_turn).split())


def test_inspect_suggests_a_subject_column_and_does_not_use_it():
    facts = peaknorm.inspect(course()).facts
    assert "subjects" not in facts and "--subject 'person'" in " ".join(facts["notes"])


def test_compare_finds_a_time_course_that_only_pairing_shows():
    study, options = course(rise=0.1), {"candidates": ["qc-loess", "combat"], "jobs": 1}
    paired = peaknorm.compare(study, **BOTH, **options)
    real = paired.findings.index.isin(study.matrix.index[:20])
    assert real.sum() >= 16 and (~real).sum() <= 4
    assert len(peaknorm.compare(study, time="visit", **options).findings) < 4
    assert "within 20 subjects" in str(paired.verdict)


def test_auto_and_process_keep_visits_from_methods_that_use_replicates():
    study = course(features=30, run="visit")
    study = with_columns(study, specimen=study.samples["person"])
    choice = peaknorm.choose(study, jobs=1, **BOTH)
    done = peaknorm.process(study, jobs=1, **BOTH)
    for found in (choice, done):
        assert "within 20 subjects" in str(found.verdict)
        assert not any("replicates" in step.get("roles", ()) for step in found.result.provenance)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"subject": "persn"}, "Did you mean 'person'"),
        ({"time": "day"}, "no column 'day' for --time"),
        ({"subject": "injectionOrder"}, "No two study samples share"),
        ({"subject": "sampleType"}, "has one value"),
        ({"time": "sampleType"}, "has 1 distinct value"),
        ({"subject": "person", "time": "person"}, "both name"),
        ({"subject": "person", "design": "person"}, "Leave it out of --design"),
        ({"subject": "person", "replicates": "person"}, "not technical replicates"),
        ({"time": "visit", "replicates": "person"}, "not technical replicates"),
    ],
)
def test_a_bad_column_is_refused(options, words):
    study = course(features=12)
    with pytest.raises(peaknorm.InputError, match=words):
        peaknorm.inspect(study, **options)
    with pytest.raises(peaknorm.InputError, match=words):
        feature_tests(study, **options)
