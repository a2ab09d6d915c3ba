"""The one rule for a failed injection, against planted truth."""

import numpy as np
import pandas as pd
import pytest
from support import edited, simulated, study_of

import peaknorm
from peaknorm.inspection.survey import Survey


def urines(seed, samples=108, dilution=0.7, standards=0, batches=3):
    """Logs with a log-normal dilution that spares the standards, and the batch of each sample."""
    rng = np.random.default_rng(seed)
    batch = np.arange(samples) % batches
    logs = rng.normal(12, 1.5, (80, 1)) + rng.normal(0, 0.3, (80, batches))[:, batch]
    logs[:standards] += rng.normal(0, 0.08, (standards, samples))
    logs[standards:] += rng.normal(0, 0.5, (80 - standards, samples))
    logs[standards:] += rng.normal(0, dilution, samples)
    return logs, batch


def study_from(logs, batch, standards=0):
    marked = {"internalStandard": (np.arange(len(logs)) < standards) * 1}
    return study_of(np.exp(logs), marked, batch=batch)


def failed(study):
    roles = Survey.of(study, {}, "inspect").roles
    return {name: why for name, why in zip(study.matrix, roles.failures, strict=True) if why}


@pytest.mark.parametrize("standards", [0, 5])
@pytest.mark.parametrize("dilution", [0.1, 0.7, 1.2])
def test_dilution_is_no_failure(dilution, standards):
    for seed in range(10):
        assert not failed(study_from(*urines(seed, 108, dilution, standards), standards))


def test_each_kind_of_failure_is_found_among_dilute_samples():
    logs, batch = urines(0, standards=5)
    logs[:, 0] -= np.log(8)
    logs[5:, 1] -= np.log(1000)
    logs[4:, 2] = np.nan
    logs[5:, 3] = np.random.default_rng(0).normal(10, 1.5, 75)
    logs[20:, 4] = np.nan
    logs[5:, 5] -= np.median(logs[5:, 5] - np.nanmedian(logs[5:], axis=1)) + np.log(8)  # dilute
    assert failed(study_from(logs, batch, 5)) == {
        "s1": "internal standards lost with the signal",
        "s2": "signal far from that of the other samples",
        "s3": "nearly empty",
        "s4": "weak signal, mostly noise",
        "s5": "nearly empty",
    }


def test_standards_tell_a_small_sample_and_a_missed_spike_from_a_short_injection():
    logs, batch = urines(1, dilution=0.05, standards=5)
    logs[:, 0] -= np.log(5)
    logs[5:, 1] -= np.log(5)
    logs[:5, 2] -= np.log(50)
    assert set(failed(study_from(logs, batch, 5))) == {"s1"}
    assert set(failed(study_from(logs[5:], batch))) == {"s1", "s2"}


def test_a_low_group_or_batch_has_not_failed():
    logs, batch = urines(2, dilution=0.05)
    logs[:, :15] -= np.log(5)
    batch[-2:] = 3
    logs[:, batch >= 2] -= np.log(50)
    assert not failed(study_from(logs, batch))


@pytest.mark.parametrize("size", [2, 3, 4])
def test_tiny_batches(size):
    for seed in range(5):
        assert not failed(study_from(*urines(seed, 6 * size, batches=6)))
        logs, batch = urines(seed, 6 * size, dilution=0.1, batches=6)
        logs[:, 0] -= np.log(50)
        assert set(failed(study_from(logs, batch))) == {"s1"}


def test_neither_order_nor_feature_ids_count():
    rng = np.random.default_rng(3)
    logs = rng.normal(12, 1, (1200, 1)) + rng.normal(0, 0.3, (1200, 60))
    # These lie so close to the limit that the choice of features decides.
    logs[:, :12] -= np.log(10) + 0.095
    study = study_of(np.exp(logs))
    assert 0 < len(failed(study)) < 12
    matrix = study.matrix.iloc[rng.permutation(1200), rng.permutation(60)]
    matrix.index = pd.Index([f"other{row}" for row in range(1200)])
    assert failed(peaknorm.Study(matrix)) == failed(study)


def test_every_command_names_the_same_injections_once():
    study = simulated(loading=0.6, n_features=40)
    kinds, matrix = study.samples["sampleType"], study.matrix.copy()
    names = [kinds.index[kinds == "pool"][4], kinds.index[kinds == "sample"][20]]
    matrix[names] /= 300
    study = edited(study, matrix)
    facts = peaknorm.inspect(study).facts
    assert {item["id"] for item in facts["failed_injections"]} == set(names)
    verdict = peaknorm.auto(study, jobs=1).verdict
    runs = [peaknorm.normalize(study, one) for one in ("combat", "dilution", "nomis", "median")]
    said = [
        facts["warnings"],
        [*verdict.warnings, *verdict.more_warnings],
        peaknorm.compare(study, candidates=["qc-ratio"], jobs=1).warnings,
        peaknorm.evaluate(study, runs[0].matrix).warnings,
        *(run.warnings for run in runs),
    ]
    naming = [[text for text in texts if any(name in text for name in names)] for texts in said]
    assert len(naming[0]) == 1 and naming == naming[:1] * len(said)


def test_dilution_corrects_the_whole_spread_and_leaves_a_failed_injection():
    logs, batch = urines(4, dilution=1.2, standards=5)
    logs[:, 0] -= np.log(1e4)
    table = peaknorm.normalize(study_from(logs, batch, 5), "dilution", always=True).tables[
        "factors"
    ]
    assert table["factor"].iloc[0] == 1
    assert (np.abs(np.log(table["factor"])) > np.log(10)).sum() >= 2
    np.testing.assert_allclose(table["factor"].iloc[1:], table["estimate"].iloc[1:])


@pytest.mark.parametrize(
    ("name", "expected"),
    [("plasma", ["inj252"]), ("sacurine", ["inj0112"]), ("fabry", []), ("ralps", [])],
)
def test_public_studies(shared, name, expected):
    assert list(failed(peaknorm.read(shared / "data" / name))) == expected
