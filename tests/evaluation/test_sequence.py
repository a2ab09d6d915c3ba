import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import peaknorm


def sample_list(*sizes):
    groups = [f"g{number}" for number, size in enumerate(sizes) for _ in range(size)]
    ids = [f"{place:03d}" for place in range(len(groups))]
    return pd.DataFrame({"class": groups, "age": np.arange(len(groups))}, index=ids)


@given(st.lists(st.integers(1, 40), min_size=1, max_size=4), st.integers(1, 50), st.integers(1, 9))
def test_every_plan_is_complete_and_balanced(sizes, batch_size, every):
    samples = sample_list(*sizes)
    plan = peaknorm.sequence(samples, design="class", batch_size=batch_size, pool_every=every)
    assert plan.index.is_unique
    assert plan["injectionOrder"].tolist() == list(range(1, len(plan) + 1))
    firsts = plan.loc[samples.index]
    assert firsts["class"].tolist() == samples["class"].tolist()
    counts = pd.crosstab(firsts["batch"], firsts["class"])
    assert (counts.max() - counts.min()).max() <= 1
    assert counts.sum(axis=1).max() <= batch_size
    for _, kinds in plan.groupby("batch")["sampleType"]:
        letters = "".join(kind[0] for kind in kinds)
        assert letters.startswith("bcccccps")
        assert letters.endswith("spb")
        assert max(map(len, letters[7:-2].split("p"))) <= every


def test_replicates_link_injections_within_and_across_batches():
    plan = peaknorm.sequence(
        sample_list(30, 30), batch_size=20, replicates_within=3, replicates_across=2
    )
    samples = plan[plan["sampleType"] == "sample"]
    home = samples.groupby("specimen")["batch"].transform("first")
    again = samples["specimen"].duplicated()
    links = (home + samples["batch"])[again].value_counts().to_dict()
    assert links == {"B1B1": 3, "B2B2": 3, "B3B3": 3, "B1B2": 2, "B2B3": 2}


def test_a_sorted_list_comes_out_unconfounded_and_is_a_sample_table():
    for seed in range(5):
        plan = peaknorm.sequence(sample_list(50, 40), design=["class"], batch_size=45, seed=seed)
        values = np.random.default_rng(0).lognormal(10, 0.1, (3, len(plan)))
        study = peaknorm.Study(pd.DataFrame(values, columns=plan.index), plan)
        found = peaknorm.inspect(study, design="class").facts
        assert max(item["share"] for item in found["confounding"]) == 0
        assert found["study"]["samples"] == 96
        assert not found["warnings"]


def test_a_quantity_is_balanced_by_thirds():
    samples = sample_list(90)
    plan = peaknorm.sequence(samples, design="age", batch_size=30).loc[samples.index]
    assert (pd.crosstab(plan["batch"], plan["age"].astype(int) // 30) == 10).all(axis=None)


def test_the_seed_decides_the_order():
    orders = [list(peaknorm.sequence(sample_list(20), seed=seed).index) for seed in (1, 1, 2)]
    assert orders[0] == orders[1] != orders[2]


def test_the_command_keeps_ids_and_columns_to_the_letter(cli, tmp_path):
    listing, out = tmp_path / "list.csv", tmp_path / "run.tsv"
    listing.write_text("name,batch,type\n001,x,sample\nNA,y,sample\nblank_1,z,sample\nq,z,QC\n")
    options = ["--replicates-within", 0, "--n-conditioning", 0]
    done = cli("sequence", listing, "-o", out, *options)
    plan = pd.read_csv(out, sep="\t", index_col=0, dtype=str, keep_default_na=False)
    assert plan.index.is_unique
    listed = plan[plan["sampleType"] == "sample"]["listed_batch"].to_dict()
    assert listed == {"001": "x", "NA": "y", "blank_1": "z"}
    assert "new values for 'batch'" in done.stderr


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,class\na,x\na,y\n", [], "more than one row for 'a'"),
        ("id,class\n", [], "lists no samples"),
        ("id,class\na,x\n", ["--design", "clas"], "Did you mean 'class'?"),
        ("id,class\na,x\n", ["--batch-size", 0], "--batch-size cannot be"),
    ],
)
def test_refusals(cli, tmp_path, text, options, message):
    (tmp_path / "list.csv").write_text(text)
    done = cli("sequence", tmp_path / "list.csv", "-o", tmp_path / "run.tsv", *options)
    assert done.exit_code == 2
    assert message in done.stderr
