"""Judging steps that drop or combine injections."""

import pytest
from support import simulated

import peaknorm


def after(method):
    study = simulated()
    return study, peaknorm.normalize(study, method, **peaknorm.methods()[method].example)


def test_averaged_injections_are_not_passed_off_as_less_noisy():
    with pytest.raises(peaknorm.InputError, match="average-replicates has combined"):
        peaknorm.evaluate(*after("average-replicates"))


@pytest.mark.parametrize("method", ["blank-subtract", "concentration"])
def test_a_step_that_cannot_be_replayed_is_judged_by_its_tables(method):
    evaluation = peaknorm.evaluate(*after(method))
    assert evaluation.trials is None
    assert evaluation.verdict.level != "good"


def test_compare_gives_the_reason_for_leaving_such_a_step_out():
    found = peaknorm.compare(simulated(), candidates=["median", "blank-subtract"], jobs=1)
    assert "cannot be scored" in found.ranking.loc["blank-subtract"].to_json()
