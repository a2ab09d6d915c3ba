import importlib.util

import numpy as np
import pandas as pd
import pytest
import referee
from studies import SCORED


def batch_means(matrix, samples, features=None):
    logs = referee.logs(matrix).T
    return np.exp(logs - logs.groupby(samples.batch).transform("mean")).T


def test_noise_is_the_replicates_sd_over_the_samples():
    matrix = pd.DataFrame(np.exp([[5, 5.2, 5.4, 4.9, 5.6, 6]]))
    samples = pd.DataFrame({"sampleType": ["sample"] * 6, "batch": 1})
    specimen = pd.Series([referee.HIDDEN_QC] * 3 + [None] * 3)
    expected = 0.2 / np.std([4.9, 5.6, 6], ddof=1)
    assert referee.score(matrix, matrix, samples, specimen) == pytest.approx((expected, 0))
    assert referee.score(matrix, matrix**0.1, samples, specimen)[0] == pytest.approx(expected)
    spoiled = matrix.mask(matrix == matrix[0][0])
    assert referee.score(matrix, spoiled, samples, specimen) == pytest.approx((expected, 1 / 6))


def test_centring_batches_erases_a_change_that_is_a_batch(folder):
    study = referee.blind(folder, 0)
    assert referee.kept_in_layouts(lambda m, *_: m, study.matrix, study, 0) == pytest.approx((1, 1))
    runs, late = referee.kept_in_layouts(batch_means, batch_means(*study[:2]), study, 0)
    assert runs > 0.7
    # The second batch is all cases. Only its QCs and blank hold its mean back.
    assert late == pytest.approx(1 - referee.is_study_sample(study.samples, study.specimen).mean())


# Between them: hidden QCs, replicated specimens, reference materials and a failed injection.
@pytest.mark.parametrize("name", ["fabry", "sacurine", "devset", "plasma"])
def test_it_scores_as_the_referee_that_scored_the_peers(shared, name):
    spec = importlib.util.spec_from_file_location("first_referee", shared / "referee.py")
    first = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(first)
    seed = SCORED.index(name) % 3
    ours, theirs = (module.blind(shared / "data" / name, seed) for module in (referee, first))
    assert all(a.equals(b) for a, b in zip(ours, theirs, strict=True))
    matrix, samples, _, specimen = ours
    plain = batch_means(matrix, samples)

    def scores(module, *study):
        planted, *where = module.plant(matrix, samples, specimen, seed)
        return [
            *module.score(matrix, plain, samples, specimen),
            module.kept(plain, batch_means(planted, samples), *where),
            *module.kept_in_layouts(batch_means, plain, *study, seed),
        ]

    assert scores(referee, ours) == scores(first, *theirs)
    shown = []
    first.kept_in_layouts(lambda m, s, f: shown.append((m, s)) or m, plain, *theirs, seed)
    in_runs, late = referee.plant_in_layouts(matrix, samples, specimen, seed)
    assert shown[0][0].equals(in_runs.matrix)
    assert shown[2][0].equals(late.matrix)
    assert shown[2][1].equals(referee.with_class(samples, late))
