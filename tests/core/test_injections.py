"""The runner's guard over methods that drop or combine injections, or change the units."""

import numpy as np
import pytest
from support import simulated, study_of

import peaknorm
from peaknorm.conformance import check

POWERS = {"drops_injections": True, "combines_injections": True, "unfit_features": "include"}
COMBINE = "context.combine_injections(np.array([0, 0, -1, -1]))"
DROP = "context.drop_injections(np.arange(4) == {}, 'bad')"


def run(install, *lines, returns="np.ones(study.values.shape)", **keys):
    install("\n    ".join(["def run(study, context):", *lines, f"return {returns}"]), **keys)
    study = study_of(
        [[1, 3, 5, 7], [np.nan, 2, 4, 6]],
        {"aboveLimit": ["s2;s3;s4", "s4"]},
        subject=["a", "a", "b", "c"],
        day=[1, 2, 3, 4],
    )
    return peaknorm.normalize(study, "toy")


def test_every_injection_is_accounted_for(install, tmp_path):
    result = run(install, COMBINE, DROP.format(3), **POWERS)
    assert list(result.matrix.columns) == list(result.samples.index) == ["s1", "s3"]
    assert (result.values == 1).all()
    assert list(result.samples["subject"]) == ["a", "b"]
    assert list(result.samples["day"].isna()) == [True, False]
    assert list(result.features["aboveLimit"].fillna("")) == ["s1;s3", ""]
    assert result.tables["dropped_injections"]["reason"].to_dict() == {"s4": "bad"}
    assert result.tables["combined_injections"]["into"].to_dict() == {"s1": "s1", "s2": "s1"}
    result.write(tmp_path / "out")
    output = peaknorm.read(tmp_path / "out").provenance[0]["output"]
    assert output["dropped_injections"] == {"s4": "bad"}
    assert output["combined_injections"] == {"s1": "s1", "s2": "s1"}


@pytest.mark.parametrize(
    ("lines", "keys", "words"),
    [
        ([DROP.format(0)], {}, "needs `drops_injections`"),
        ([COMBINE], {}, "needs `combines_injections`"),
        (["context.remove_values(study.detected)"], {}, "needs `removes_values`"),
        (["context.set_units(['uM'] * 2)"], {}, "needs `changes_units`"),
        (["context.drop_injections(np.arange(4), 'bad')"], POWERS, "a mask"),
        (["context.drop_injections(np.arange(4) == 0, '')"], POWERS, "without a reason"),
        ([COMBINE, DROP.format(0)], POWERS, "both dropped"),
        ([COMBINE], POWERS | {"returns": "study.values"}, "different values"),
        ([COMBINE, "context.set_aside(np.arange(2) == 0, 'hard')"], POWERS, "no result"),
        (
            ["context.set_units(['uM'] * 2)", "context.set_aside(np.arange(2) == 0, 'hard')"],
            {"changes_units": True, "blanks": "include", "unfit_features": "include"},
            "no result",
        ),
    ],
)
def test_faults_of_a_plugin(install, lines, keys, words):
    with pytest.raises(peaknorm.PluginError, match=words):
        run(install, *lines, **keys)


@pytest.mark.parametrize(
    ("name", "line", "keys"),
    [
        ("injections-accounted", "context.combine_injections(np.arange(135) // 2)", POWERS),
        (
            "values-removed",
            "context.remove_values(np.eye(*study.values.shape) > 0)",
            {"removes_values": True},
        ),
        (
            "new-units",
            "pass",
            {"changes_units": True, "blanks": "include", "unfit_features": "include"},
        ),
    ],
)
def test_conformance_notices_misuse(install, name, line, keys):
    install(f"def run(study, context):\n    {line}\n    return np.ones(study.values.shape)", **keys)
    with pytest.raises(AssertionError, match=r"Found: (Different|The status|A feature)"):
        check("toy", name)


def test_a_recipe_goes_on_with_fewer_injections():
    study = simulated()
    steps = [
        {"method": "filter", "parameters": {"drop_injections": ["inj004"]}},
        {"method": "blank-subtract"},
        {"method": "qc-ratio"},
        {"method": "average-replicates"},
        {"method": "pqn"},
    ]
    result = peaknorm.run_recipe({"steps": steps}, study)
    kept = study.samples.drop(index="inj004")
    assert (
        result.matrix.shape[1]
        == 27 + kept.loc[kept["sampleType"] == "sample", "specimen"].nunique()
    )
    assert result.samples.index.equals(result.matrix.columns)
