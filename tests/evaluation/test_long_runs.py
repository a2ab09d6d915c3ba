"""Runs of hundreds of batches: bounded trials, linear memory, and output that can be read."""

import tracemalloc

import numpy as np
import pytest
from support import edited, findings, simulated, status, study_of

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.numerics import blocks, groups_of, linear, summaries, variation
from peaknorm.report import axes
from peaknorm.roles.design import confounded
from peaknorm.trials.holdout import QUICK, Holdout
from peaknorm.trials.long_runs import Part

BATCHES, INJECTIONS = 500, 8000


def long_study():
    return simulated(n_features=24, n_batches=BATCHES, samples_per_batch=12, pool_every=6)


def part_of(study, **options):
    survey = Survey.of(study, options, "auto")
    return Part.of(survey, survey.layouts)


def peak_bytes(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("command", ["inspect", "evaluate"])
def test_no_array_of_batches_by_injections_is_made(command):
    study = long_study()
    after = [study.matrix * study.samples["volume"]] * (command == "evaluate")

    run = getattr(peaknorm, command)
    small = simulated()
    run(*[small] * (1 + len(after)), design=["class"])  # imports are not counted
    assert peak_bytes(lambda: run(study, *after, design=["class"])) < 8 * BATCHES * INJECTIONS


def test_inspect_sums_up_many_batches_and_keeps_them_all_in_its_facts():
    found = peaknorm.inspect(long_study())
    worst = max(found.facts["batches"], key=lambda batch: batch["pool_rsd"])
    lines = str(found).splitlines()
    assert len(found.facts["batches"]) == BATCHES and len(lines) < 110
    first = next(at for at, line in enumerate(lines) if "(highest)" in line) + 1
    assert lines[first].split()[0] == worst["name"]


def test_an_ordinary_study_is_tried_whole():
    part = part_of(simulated())
    assert not part.extent and len(part.injections) == simulated().matrix.shape[1]


def test_the_trials_of_a_long_run_use_whole_batches_from_all_over_it():
    study = long_study()
    survey = Survey.of(study, {}, "auto")
    holdout = Holdout.of(survey, QUICK, survey.layouts)
    at = holdout.injections
    assert 3000 <= len(at) < 3200 and set(at * 4 // INJECTIONS) == {0, 1, 2, 3}
    assert set(study.samples["batch"].iloc[at].value_counts()) == {INJECTIONS // BATCHES}
    np.testing.assert_allclose(holdout.logs, np.log(study.values[np.ix_(holdout.rows, at)]))
    assert f"{len(at):,} of the 8,000 injections" in holdout.scored_on
    assert all(len(one.draws[0]) == INJECTIONS for one in holdout.whole_arrangements)


def test_a_group_in_one_batch_is_in_the_part():
    study = long_study()
    samples = study.samples.astype({"class": object})
    rare = samples.index[(samples["batch"] == "B100") & samples["class"].notna()][:5]
    samples.loc[rare, "class"] = "rare"
    part = part_of(edited(study, samples=samples), design=["class"])
    assert part.extent and rare.isin(part.survey.study.matrix.columns).all()


def test_a_part_is_not_confounded_if_the_whole_run_is_not():
    study = long_study()
    samples = study.samples.astype({"class": object})
    early = np.arange(INJECTIONS) < INJECTIONS // 2 + 8  # only one batch has both groups
    samples["class"] = np.where(samples["class"].isna(), None, np.where(early, "a", "b"))
    roles = part_of(edited(study, samples=samples), design=["class"]).survey.roles
    assert not confounded(roles.design, roles.batch)


def test_the_stretches_of_one_long_batch_are_not_joined_end_to_end():
    study = long_study()
    roles = part_of(edited(study, samples=study.samples.drop(columns="batch"))).survey.roles
    assert len(roles.batch) < INJECTIONS and "batch" in roles.found
    assert all((np.diff(roles.order[inside]) == 1).all() for inside in roles.batches())


def test_evaluate_replays_a_correction_on_a_part_and_says_so():
    study = long_study()
    found = peaknorm.evaluate(study, peaknorm.normalize(study, "batch-median"), jobs=1)
    assert found.trials and "of the 8,000 injections" in found.verdict.reasons[0]
    assert any("The run is long" in note for note in found.notes)
    colouring = axes.colourings(found.pair.without_blanks)[0]
    assert [colouring.names[0], colouring.names[-1]] == ["B1 to B50", "B451 to B500"]


def test_gp_drift_says_that_samples_and_qcs_disagree_only_where_they_part():
    rng, batch = np.random.default_rng(0), np.repeat(np.arange(400), 15)
    qcs = np.arange(len(batch)) % 15 % 7 == 0
    logs = rng.normal(size=(12, len(batch))) * np.where(qcs, 0.03, 0.2)
    logs += 0.3 * rng.normal(size=(12, 400))[:, batch]
    # Every feature's samples stray a little and come back. Only the first two part for good.
    logs += 0.1 * np.sin(batch / 3 + np.arange(12)[:, None]) * ~qcs
    logs[:2] += 0.6 * (batch >= 200) * ~qcs
    kinds, order = np.where(qcs, "pool", "sample"), np.arange(len(batch)) + 1
    study = study_of(np.exp(10 + logs), sampleType=kinds, batch=batch, injectionOrder=order)
    result = peaknorm.normalize(study, "gp-drift", technical_factors=False, jobs=1)
    assert status(result).str.contains("disagree").tolist() == [True] * 2 + [False] * 10
    assert findings(result)["features_on_pools"] == 2


@pytest.mark.parametrize("axis", [0, 1])
def test_summaries_of_a_long_run_are_numpys_and_make_no_copy_of_it(axis):
    values = np.random.default_rng(0).normal(size=(40, 100_000))
    values[::3, ::7] = np.nan
    found = []
    assert peak_bytes(lambda: found.append(summaries.median(values, axis))) < values.nbytes / 2
    np.testing.assert_allclose(found[0][:20], _first(np.nanmedian, values, axis))
    np.testing.assert_allclose(summaries.mean(values, axis)[:20], _first(np.nanmean, values, axis))


def _first(summary, values, axis):
    return summary(values[:20] if axis else values[:, :20], axis=axis)


def test_the_grams_of_a_long_run_are_summed_in_parts():
    rng = np.random.default_rng(0)
    x, present = rng.normal(size=(12_001, 3)), rng.random((2, 12_001)) < 0.8
    np.testing.assert_allclose(linear.gram_stack(present, x), [x[at].T @ x[at] for at in present])


def test_groups_stretches_and_blocks_worked_by_hand():
    assert [own.tolist() for own in groups_of(np.array([5, -1, 2, 5]))] == [[2], [0, 3]]
    batch = np.array([1] * 6 + [0] * 3 + [1] * 6)
    assert variation.stretches(batch).tolist() == [8] * 6 + [0] * 3 + [9] * 6
    assert [len(blocks(200, 512, injections)) for injections in (5000, 100_000)] == [1, 13]
