import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from support import EXAMPLE, edited, simulated, true_error

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.trials import trial
from peaknorm.trials.holdout import Effort, Holdout
from peaknorm.trials.setups import Setup

HONEST = "qc-loess"
POOLS = {"qc": {"required": True}}
DESIGN = {"design": {"required": True}}
CHEATS = {
    "constant-pools": (
        POOLS,
        "y[:, roles.pools] = np.nanmean(y[:, roles.pools], axis=1, keepdims=True)",
        "It looks better on the QCs that it was fitted to: their RSD is 0.0%",
    ),
    "flatten": (
        {},
        "y[:] = np.nanmean(y, axis=1, keepdims=True)",
        "It erases 100% of a planted fold change.",
    ),
    "group-means": (
        DESIGN,
        "y[:] = pd.DataFrame(y.T).groupby(roles.design.groups).transform('mean').to_numpy().T",
        "It invents group differences",
    ),
    "shrink": (
        POOLS,
        "y[:] = 0.3 * y + 0.7 * np.nanmean(y[:, roles.pools], axis=1, keepdims=True)",
        "It shrinks every value: only 30% of a small change survives.",
    ),
}
# Finds the hidden pools by their likeness to the visible ones, and makes them all agree.
SNAP = """
    pool = np.nanmean(y[:, roles.pools], axis=1, keepdims=True)
    distance = np.nanmean((y - pool) ** 2, axis=0)
    alike = distance < 2 * distance[roles.pools].max()
    y[:, alike] = pool
"""


@pytest.fixture
def method(install):
    def add(name, body, needs=None, **keys):
        code = f"def run(study):\n    y, roles = study.values.copy(), study.roles\n    {body}"
        keys = {"works_on": "log", "needs": needs or {}, **keys}
        return install(code + "\n    return y", id=name, **keys)

    return add


def ranking_of(study, *candidates, **options):
    return peaknorm.compare(study, candidates=list(candidates), **options).ranking


def test_cheats_rank_below_an_honest_method_and_the_report_says_why(method, cli, tmp_path):
    for name, (needs, body, _) in CHEATS.items():
        method(name, body, needs)
    names = ",".join([HONEST, *CHEATS])
    done = cli("compare", EXAMPLE, "--design", "class", "--candidates", names, "-o", tmp_path / "o")
    assert done.exit_code == 0
    table = pd.read_csv(tmp_path / "o" / "ranking.tsv", sep="\t", index_col=0)
    assert table.index[0] == HONEST
    assert (table["score"][list(CHEATS)] > 0.99 * table["score"]["no correction"]).all()
    page = (tmp_path / "o" / "report.html").read_text()
    for name, (*_, reason) in CHEATS.items():
        assert reason in table["remarks"][name]
        assert reason in page
    assert (tmp_path / "o" / "report.pdf").read_bytes().startswith(b"%PDF")


def test_a_cheat_gains_nothing_on_top_of_an_honest_method(method):
    method("snap", SNAP.strip(), POOLS)
    method("shrink", *CHEATS["shrink"][1::-1])
    method("stretch", "y += y - np.nanmean(y, axis=1, keepdims=True)")
    halfway = "y += 2 * pd.DataFrame(y.T).groupby(roles.design.groups).transform('mean').values.T"
    method("part", halfway.replace("y.T", "(y - np.nanmean(y, axis=1)[:, None]).T"), DESIGN)
    denoise = (
        "level = np.nanmean(y, axis=1, keepdims=True); "
        "u, s, v = np.linalg.svd(np.nan_to_num(y - level), full_matrices=False); "
        "y = level + u[:, :15] * s[:15] @ v[:15]"
    )
    method("denoise", denoise)
    chains = [f"{HONEST}+{cheat}" for cheat in ("snap", "shrink", "stretch", "part", "denoise")]
    table = ranking_of(simulated(n_replicates=0), HONEST, *chains, design="class")
    # Each of these would win if the RSD of the hidden pools were all that counted.
    flattered = table["held_out_rsd"][[chains[0], chains[1], chains[4]]]
    assert (flattered < table["held_out_rsd"][HONEST]).all()
    assert (table["score"][chains] > 1.2 * table["score"][HONEST]).all()


@pytest.mark.parametrize("needs", [{}, {**POOLS, **DESIGN, "replicates": {"required": False}}])
def test_a_candidate_cannot_read_what_is_hidden(install, needs):
    code = "SEEN = []\ndef run(study):\n    SEEN.append(study)\n    return study.values"
    package = install(code, needs=needs)
    study = peaknorm.read(EXAMPLE)
    peaknorm.compare(study, candidates="toy", design="class", jobs=1)
    seen = sys.modules[f"{package.name}.method"].SEEN
    pools = (study.samples["sampleType"] == "pool").sum()
    # Noise is measured in the first runs. Those that follow the layout hide no injection.
    scored = seen[: 3 if needs else 2]
    for view in seen:
        assert not view.sources
        assert view.features.empty
        assert not set(view.samples.index) & set(study.samples.index)
        declared = {"specimen", "design1"} if needs else set()
        assert set(view.samples) == {"sampleType", "batch", "injectionOrder", *declared}
    for view in scored:
        assert (view.samples["sampleType"] == "pool").sum() == pools - 7
        if needs:
            posing = view.samples[view.samples["sampleType"] == "sample"]
            assert posing["design1"].notna().all()
            assert posing["specimen"].nunique() in (7, 8)  # of 11


def test_a_third_party_method_takes_part_and_a_failure_is_listed(method):
    method("idle", "pass")
    method("broken", "1 / 0")
    others = [
        name for name in peaknorm.methods() if name not in ("idle", "broken", "ruv2", "range")
    ]
    table = peaknorm.compare(simulated(), skip=others).ranking
    assert table["status"].to_dict() == {
        "no correction": "ranked",
        "idle": "ranked",
        "broken": "failed",
        "range": "not comparable",
        "ruv2": "not run",
    }
    assert "ZeroDivisionError" in table["remarks"]["broken"]
    assert "needs the biological design" in table["remarks"]["ruv2"]
    assert table["ties_with"]["idle"] == "no correction"


def test_noise_and_kept_against_planted_truth(method):
    method("halve", "y = (y + np.nanmean(y, axis=1, keepdims=True)) / 2")
    quiet = dict.fromkeys(("drift", "batch_effect", "loading", "hidden", "missing", "changed"), 0)
    study = simulated(n_features=200, noise=0.1, biology=0.3, **quiet)
    table = ranking_of(study, "halve")
    raw, halved = table.loc["no correction"], table.loc["halve"]
    assert raw["noise"] == pytest.approx(0.1 / np.hypot(0.1, 0.3), rel=0.07)
    assert raw["held_out_rsd"] == pytest.approx(0.1, rel=0.07)
    assert (raw["kept"], halved["kept"]) == pytest.approx((1, 0.5), abs=0.005)
    assert halved["noise"] == pytest.approx(raw["noise"], rel=0.02)
    assert halved["score"] == pytest.approx(2 * raw["score"], rel=0.02)


def test_the_ranking_agrees_with_the_true_error():
    study = simulated(seed=3)
    names = ["gp-drift", HONEST, "regression", "combat", "nomis", "pqn", "single-is", "l2"]
    scores = ranking_of(study, *names)["score"][names]
    errors = pd.Series({n: true_error(peaknorm.normalize(study, n), study) for n in names})
    assert scores.corr(errors, method="spearman") > 0.85


def test_the_numbers_do_not_depend_on_jobs_sorting_or_scale():
    study, names = simulated(), (HONEST, "combat+pqn")
    plain = ranking_of(study, *names, design="class", jobs=1)
    turned = edited(study, study.matrix.iloc[::-1, ::-1])
    pd.testing.assert_frame_equal(plain, ranking_of(turned, *names, design="class", jobs=3))
    logged = edited(study, np.log2(study.matrix), scale="log2")
    pd.testing.assert_frame_equal(plain, ranking_of(logged, *names, design="class"), atol=1e-3)


def test_a_trial_can_be_sent_to_another_process():
    survey = Survey.of(simulated(), {}, "compare")
    holdout = Holdout.of(survey, Effort(10, 10**6), survey.layouts)
    work = trial.Trial(holdout, {("pqn",): (Setup("pqn"),)})
    sent = pickle.loads(pickle.dumps(trial.run_trial(pickle.loads(pickle.dumps(work)))))
    np.testing.assert_array_equal(sent["pqn",].squares, trial.run_trial(work)["pqn",].squares)


def test_findings_that_hold_are_the_true_ones():
    study = simulated(confounding=0.4, fold_change=2.5, cross_contribution=0)
    table = peaknorm.compare(
        study, candidates=[HONEST, "qc-spline", "regression"], design="class"
    ).findings
    true = study.features.index[study.features["trueFoldChange"] != 1]
    firm = table.index[table["holds"] == "with every method"]
    assert set(true) <= set(firm)
    assert len(firm) <= len(true) + 5
    spurious = table.index[table["holds"] == "only uncorrected"]
    assert len(spurious) >= 5
    assert not set(spurious) & set(true)


def test_with_nothing_to_hold_out_the_ranking_says_that_it_is_weak():
    found = peaknorm.compare(simulated(pool_every=0, n_replicates=0), candidates="combat")
    assert found.verdict.level == "caution"
    assert any("no QCs, replicates or groups" in text for text in found.warnings)


@pytest.mark.parametrize("options", [{}, {"design": "class"}, {"replicates": "class"}])
def test_ruv_random_beats_the_single_standard_on_multisite(shared, options):
    study = peaknorm.read(shared / "data" / "multisite")
    table = ranking_of(study, "ruv-random", "single-is", not_biology="temperature", **options)
    assert list(table.index) == ["ruv-random", "single-is", "no correction"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--candidates", "pqm"], "Did you mean 'pqn'?"),
        (["--candidates", "pqn+"], "is not a chain"),
        (["--candidates", "ruv2"], "needs the biological design"),
        (["--skip", "nothing"], "There is no method 'nothing'"),
    ],
)
def test_refusals(cli, tmp_path, options, message):
    done = cli("compare", EXAMPLE, "-o", tmp_path / "out", *options)
    assert done.exit_code == 2
    assert message in done.stderr
    assert not (tmp_path / "out").exists()
