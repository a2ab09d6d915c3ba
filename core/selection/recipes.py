"""A candidate as a recipe, which runs it as it was judged."""

from collections.abc import Sequence

from peaknorm.inspection.survey import Survey
from peaknorm.manifests.parameters import is_unset, shared_options
from peaknorm.manifests.recipes import Recipe, Step
from peaknorm.manifests.registry import installed
from peaknorm.trials.setups import Setup


def recipe_of(
    setups: Sequence[Setup], survey: Survey, description: str, assay: str | None = None
) -> Recipe:
    """Defaults are written out, so that the recipe outlives a change to one of them."""
    steps, used = [], {"scale"}
    for setup in setups:
        manifest = installed().method(setup.method)
        defaults = {p.name: p.default for p in manifest.parameters if not is_unset(p.default)}
        steps.append(Step(manifest.id, defaults | dict(setup.parameters), assay))
        used |= {option.name for option in manifest.options}
    values = {
        option.name: survey.columns.get(option.name, survey.settings[option.name])
        for option in shared_options()
        if option.name in used
        and (option.name == "seed" or survey.settings[option.name] != option.default)
    }
    return Recipe(tuple(steps), values, description)
