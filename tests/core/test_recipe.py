import pytest
from support import edited, simulated

import peaknorm
from peaknorm.manifests.recipes import Recipe, Step, load_recipe

STEPS = [{"method": "qc-loess", "parameters": {"span": 0.75}}, {"method": "combat"}]


def test_a_recipe_is_its_steps_in_order():
    study = simulated()
    first = peaknorm.normalize(study, "qc-loess", span=0.75)
    expected = peaknorm.normalize(first, "combat", design="class")
    result = peaknorm.run_recipe({"steps": STEPS, "options": {"design": "class"}}, study)
    assert result.matrix.equals(expected.matrix)
    assert result.provenance == expected.provenance
    assert result.warnings == []


def test_the_scale_describes_only_the_input():
    steps = [{"method": "transform"}, {"method": "pqn"}]
    result = peaknorm.run_recipe({"steps": steps}, edited(simulated()), scale="intensity")
    assert (result.scale, result.warnings, list(result.tables)) == ("log2", [], ["step2_factors"])


def test_a_slip_in_any_step_is_found_before_the_study_is_touched():
    steps = [*STEPS, {"method": "pqn", "parameters": {"referense": "pools"}}]
    with pytest.raises(peaknorm.InputError, match=r"Step 3: .*Did you mean 'reference'"):
        peaknorm.run_recipe({"steps": steps}, None)


def test_text_that_looks_like_a_number_survives_the_file(tmp_path):
    recipe = Recipe(
        (Step("combat", {"reference_batch": "1e5"}),), {"design": ["no", "010", "µ #1"]}
    )
    (tmp_path / "recipe.yaml").write_text(recipe.to_yaml(), "utf-8")
    assert load_recipe(tmp_path / "recipe.yaml") == recipe


@pytest.mark.parametrize("as_text", [False, True])
def test_a_standard_that_one_step_drops_is_not_asked_of_the_next(as_text):
    study = simulated()
    ids = study.features.index[study.features["internalStandard"] == 1][:2].tolist()
    steps = [{"method": "average-is", "parameters": {"drop_standards": True}}, {"method": "filter"}]
    result = peaknorm.run_recipe(
        {"steps": steps}, study, standards=",".join(ids) if as_text else ids
    )
    assert set(study.matrix.index) - set(result.matrix.index) == set(ids)
