import false_positives
import layouts
import numpy as np
import pandas as pd
import planted
import pytest
import referee
import simulations
import stored
from corrections import Outcome, by_command, in_process
from scipy import stats

import peaknorm


def test_the_t_test_is_scipys_and_counts_a_specimen_once():
    logs = pd.DataFrame(np.random.default_rng(0).normal(size=(2000, 20)))
    logs[logs < -1.5] = np.nan
    p = stats.ttest_ind(logs.iloc[:, :10], logs.iloc[:, 10:], axis=1, nan_policy="omit").pvalue
    once = false_positives.by_t_test(np.exp(logs), logs.columns[:10], logs.columns[10:])
    assert once == np.mean(p < 0.05)
    specimen = pd.Series(np.repeat(logs.columns, 3))
    thrice = np.exp(logs[specimen]).set_axis(specimen.index, axis=1)
    groups = thrice.columns[:30], thrice.columns[30:]
    assert false_positives.by_t_test(thrice, *groups, specimen) == once
    assert false_positives.by_t_test(thrice, *groups) > 0.2


def test_the_command_and_the_call_give_the_same_result(folder):
    tables = referee.blind(folder, 0)[:3]
    outcome, result = by_command("auto", *tables), in_process("auto", peaknorm.Study(*tables))
    np.testing.assert_allclose(outcome.matrix, result.matrix, rtol=1e-6)
    assert outcome.level == result.verdict.level
    assert outcome.method == "+".join(step["method"] for step in result.provenance)


def test_each_layout_has_the_referees_score_and_its_own_verdict(folder, monkeypatch):
    def correct(matrix, samples, features):
        return in_process("batch-median", peaknorm.Study(matrix, samples, features)).matrix

    def command(method, *tables):
        return Outcome(correct(*tables), method, "bad" if "class" in tables[1] else "good", 0)

    monkeypatch.setattr(layouts, "by_command", command)
    rows, plain = layouts.score(folder, "auto")
    rows, study = pd.DataFrame(rows).set_index("layout"), referee.blind(folder, 0)
    assert (*rows.kept[["runs", "sorted"]],) == referee.kept_in_layouts(correct, plain, study, 0)
    assert rows.kept["random"] > 0.9
    assert rows.noise["unchanged"] < rows.raw["unchanged"]
    assert list(rows.level) == ["good", "good", "good", "bad"]


def test_a_planted_change_that_leaks_is_seen(folder, monkeypatch):
    def leaking(method, study):
        leak = (study.matrix / referee.blind(folder, 0).matrix).max() ** 5
        return peaknorm.Study(study.matrix * leak, study.samples, study.features)

    sound = pd.DataFrame(planted.score(folder, "batch-median", 4)).query("layout == 'random'")
    assert len({*zip(sound.share, sound.labelled, strict=True)}) == 4
    assert sound.t_test.mean() < 0.15
    # This method treats each feature alone, so the unchanged ones cannot feel the change.
    assert list(sound.t_test) == list(sound.unplanted)
    monkeypatch.setattr(planted, "in_process", leaking)
    leaky = planted.score(folder, "auto", 1)[0]
    assert leaky["t_test"] > 0.8
    assert leaky["unplanted"] == leaky["raw"] == sound.raw[0]


def test_simulations_show_the_bias_of_scaling_to_the_total():
    sound, biased = (
        pd.DataFrame(simulations.score("Randomized, 3-fold, no class column", method, 3)).mean(
            numeric_only=True
        )
        for method in ("qc-loess", "total")
    )
    assert sound.kept == pytest.approx(1, abs=0.03)
    assert sound.truth == biased.truth == pytest.approx(0.05, abs=0.03)
    assert biased.t_test > 2 * sound.t_test


def test_the_reports_tests_are_read_where_groups_follow_the_run():
    (row,) = simulations.score("All controls first", "qc-loess", 1)
    assert row["raw"] > 0.4
    assert 0 <= row["report"] < row["raw"]


def test_a_run_replaces_only_its_own_rows(tmp_path):
    for name, noises in (("udn", [1, 2]), ("amide", [3]), ("udn", [4])):
        stored.replace(tmp_path, "layouts", name, [{"study": name, "noise": n} for n in noises])
    table = stored.read(tmp_path, "layouts")
    assert table[["study", "noise"]].to_numpy().tolist() == [["amide", 3], ["udn", 4]]
