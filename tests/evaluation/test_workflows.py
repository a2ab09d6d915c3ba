"""compare --workflows."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import edited, simulated

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.selection import candidates, workflows
from peaknorm.trials import steps, trial
from peaknorm.trials.holdout import THOROUGH, Holdout
from peaknorm.trials.ranking import rank
from peaknorm.trials.setups import Setup

pytestmark = pytest.mark.filterwarnings("ignore::peaknorm.PeaknormWarning")
STAGES = ("imputations", "corrections", "transforms", "normalizations")


@pytest.fixture(scope="module")
def study():
    """With a twentieth of the values missing. Without groups, it needs few trials."""
    whole = simulated(n_features=40)
    matrix = whole.matrix.where(whole.matrix > 0).T.ffill().bfill().T.dropna()
    missing = np.random.default_rng(0).random(matrix.shape) < 0.05
    return edited(whole, matrix.mask(missing), whole.samples[["sampleType", "injectionOrder"]])


def scanned(study, **options):
    return peaknorm.compare(study, jobs=1, **dict.fromkeys(STAGES, "none") | options)


def holdout_of(study):
    survey = Survey.of(study, {}, "compare")
    return Holdout.of(survey, THOROUGH, survey.layouts)


@pytest.fixture(scope="module")
def scan(study):
    return scanned(
        study,
        corrections="none,qc-loess",
        transforms="none,transform:log2,transform:cbrt",
        normalizations="none,pqn,autoscale",
    )


def test_the_usual_stages_make_more_workflows_than_noreva():
    found = workflows.entrants(Survey.of(simulated(), {"workflows": True}, "compare"))
    assert len(found.chains) > 168
    assert not found.left_out


def test_shared_first_steps_run_once(study, monkeypatch):
    calls, real = Counter(), steps.corrected
    monkeypatch.setattr(steps, "corrected", lambda v, s: calls.update([s.method]) or real(v, s))
    chains = [
        ("impute", *second, *third)
        for third in ((), ("pqn",), ("total",))
        for second in (("qc-loess",), ("qc-ratio",), ())
    ]
    work = trial.Trial(holdout_of(study), {c: tuple(map(Setup, c)) for c in chains}, "unchanged")
    together = trial.run_trial(work)
    assert calls == {"impute": 1, "qc-loess": 1, "qc-ratio": 1, "pqn": 3, "total": 3}
    for chain, setups in work.candidates.items():
        alone = trial.run_trial(replace(work, candidates={chain: setups}))[chain]
        np.testing.assert_allclose(np.concatenate(together[chain]), np.concatenate(alone))


def test_a_shared_step_that_fails_is_run_once(study, install, monkeypatch):
    install("def run(study):\n    raise ValueError('no luck')")
    calls, real = Counter(), steps.corrected
    monkeypatch.setattr(steps, "corrected", lambda v, s: calls.update([s.method]) or real(v, s))
    chains = [("toy", "pqn"), ("toy",), ("toy", "total")]
    found = trial.run_trial(
        trial.Trial(holdout_of(study), {c: tuple(map(Setup, c)) for c in chains})
    )
    assert calls == {"toy": 1}
    assert all("no luck" in found[chain] for chain in chains)


def test_a_change_of_scale_earns_nothing(scan):
    table = scan.ranking
    for step in ("transform:log2", "transform:cbrt", "autoscale", "transform:cbrt+autoscale"):
        assert table.loc[step, "same_as"] == "no correction"
        assert table.loc[f"qc-loess+{step}", "same_as"] == "qc-loess"
        assert table.loc[f"qc-loess+{step}", "rank"] == table.loc["qc-loess", "rank"]
    assert table.loc["qc-loess+transform:log2+pqn", "same_as"] == "qc-loess+pqn"
    distinct = table[table["same_as"].isna() & (table["status"] == "ranked")]
    assert set(distinct.index) == {"no correction", "pqn", "qc-loess", "qc-loess+pqn"}
    assert list(distinct["rank"]) == [1, 2, 3, 4]
    row = table.loc["qc-loess+transform:log2+pqn", "imputation":"normalization"]
    assert list(row) == ["none", "qc-loess", "transform:log2", "pqn"]


def test_an_order_that_cannot_run_is_left_out_with_its_reason(scan):
    left = scan.ranking[scan.ranking["status"] != "ranked"]
    assert set(left.index) == {"transform:cbrt+pqn", "qc-loess+transform:cbrt+pqn"}
    assert set(left["status"]) == {"not run"}
    assert left["remarks"].str.contains("an earlier step rescales").all()
    assert "why 2 more could not be ranked" in scan.ranking_text


def test_a_scaling_without_an_inverse_is_not_ranked():
    step = "autoscale:per-batch=true"
    table = scanned(simulated(n_features=40), normalizations=step).ranking
    assert table.loc[step, "status"] == "not comparable"


def test_imputed_cells_are_not_scored(study):
    table = scanned(study, imputations="impute:median,impute:half-minimum").ranking
    assert list(table["same_as"].iloc[1:]) == ["no correction"] * 2


def test_an_imputation_counts_by_what_it_does_to_later_steps(study):
    """Low values among the QCs pull a least-squares line away from the drift."""
    found = scanned(study, imputations="none,impute:half-minimum", corrections="regression")
    scores = found.ranking["score"]
    assert scores["impute:half-minimum+regression"] > 1.02 * scores["regression"]


def test_an_imputation_with_nothing_to_fill_ties(study):
    full = edited(study, study.matrix.T.ffill().bfill().T)
    found = scanned(full, imputations="none,impute:knn", normalizations="pqn")
    assert found.ranking.loc["impute:knn+pqn", "same_as"] == "pqn"
    assert any("no missing values" in note for note in found.notes)


def test_the_luckiest_of_many_useless_workflows_does_not_beat_no_correction(study):
    """Each has the uncorrected noise, times a chance factor for each held-out injection."""
    holdout, rng = holdout_of(study), np.random.default_rng(0)
    raw = trial.run_trial(trial.Trial(holdout, {(): ()}))[()]
    raw = replace(raw, squares=np.ones(raw.squares.shape))
    wins = Counter()
    for _ in range(10):
        luck = rng.gamma(5, 1 / 5, (168, raw.squares.shape[1]))
        outcomes = {(str(n),): replace(raw, squares=raw.squares * x) for n, x in enumerate(luck)}
        allowing = rank(holdout, outcomes | {(): raw}, picked_from=168)
        naive = replace(allowing, critical_t=rank(holdout, {(): raw}).critical_t)
        for name, ranked in {"naive": naive, "allowing": allowing}.items():
            wins[name] += ranked.beats(ranked.standings[0], ranked.uncorrected)
    assert wins["naive"] >= 8
    assert wins["allowing"] <= 2


def test_the_verdict_allows_for_the_number_of_distinct_results(scan):
    assert scan.ranked.critical_t == pytest.approx(
        stats.t.isf(0.025 / 3, scan.holdout.unit.max()), rel=1e-6
    )
    assert "the best of 4 distinct results" in scan.verdict.reasons[-1]


def test_the_recipe_repeats_the_winner(study, cli, tmp_path):
    study.write(tmp_path / "study")
    lists = ["--imputations", "none", "--corrections", "qc-loess:span=0.6"]
    lists += ["--transforms", "none", "--normalizations", "none"]
    recipe = tmp_path / "best.yaml"
    done = cli("compare", tmp_path / "study", *lists, "--out-recipe", recipe, "--jobs", 1)
    assert done.exit_code == 0, done.stderr
    expected = peaknorm.normalize(study, "qc-loess", span=0.6).matrix
    pd.testing.assert_frame_equal(peaknorm.run_recipe(recipe, study).matrix, expected)


def test_the_report_shows_the_distinct_results_and_the_stages(scan):
    page = scan.files(["report.html"])["report.html"].decode()
    assert "16 workflows · 4 distinct results" in page
    assert "The stages" in page
    assert "qc-loess+transform:log2" not in page


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ("impute:nearest", "does not name one setting of impute"),
        ("impute:neighbours=many", "--neighbours cannot be 'many'"),
        ("imputer", "imputer"),
        ("impute+", "is not a chain"),
    ],
)
def test_a_wrong_step_is_refused(study, step, said):
    with pytest.raises(peaknorm.InputError, match=said):
        scanned(study, imputations=step)


def test_skipped_and_unsuitable_steps(study):
    given = {"corrections": "combat,qc-loess:span=0.6,qc-ratio", "skip": "qc-loess"}
    given["imputations"] = "none,impute:within=sampleType"
    settings = dict.fromkeys(STAGES, "none") | given
    found = workflows.entrants(Survey.of(study, settings, "compare"))
    assert found.chains == [("qc-ratio",)]
    assert "batches" in found.left_out["combat",]
    assert "is hidden" in found.left_out["impute:within=sampleType", "qc-ratio"]


def test_a_costly_method_is_tried_only_if_it_is_named(study, install):
    install(selection={"costly": True, "leads": True}, category="pools")
    found = candidates.everything(Survey.of(study, {}, "compare"))
    assert not any("toy" in chain for chain in found.chains)
    assert "Name it with --candidates" in found.left_out["toy",]
    assert candidates.everything(Survey.of(study, {"candidates": "toy"}, "compare")).chains


def test_a_cluster_gives_the_local_ranking(study):
    distributed = pytest.importorskip("distributed")
    lists = {"imputations": "impute:median", "normalizations": "none,pqn,total"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        remote = scanned(study, scheduler=cluster.scheduler_address, **lists)
        with distributed.Client(cluster.scheduler_address, set_as_default=False) as watcher:
            counts = watcher.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(counts.values()) > 2
    pd.testing.assert_frame_equal(remote.ranking, scanned(study, **lists).ranking)
