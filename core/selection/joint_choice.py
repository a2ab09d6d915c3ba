"""One verdict and one recipe for merged assays, from those of each assay."""

from collections.abc import Mapping

from peaknorm.data import assays
from peaknorm.data.verdict import Verdict
from peaknorm.manifests.recipes import Recipe, Step
from peaknorm.manifests.registry import installed

_WORST_FIRST = ("bad", "caution", "good")


def worst_verdict(verdicts: Mapping[str, Verdict]) -> Verdict:
    """The level and headline are the worst assay's. The reasons are those of all."""
    ranked = dict(sorted(verdicts.items(), key=lambda item: _WORST_FIRST.index(item[1].level)))
    name, worst = next(iter(ranked.items()))
    reasons = [
        f"Assay {assay} ({verdict.level}): {' '.join([verdict.headline, *verdict.reasons])}"
        for assay, verdict in ranked.items()
    ]
    first = assays.labelled({assay: verdict.warnings for assay, verdict in ranked.items()})
    rest = assays.labelled({assay: verdict.more_warnings for assay, verdict in ranked.items()})
    alike = all(verdict.headline == worst.headline for verdict in ranked.values())
    headline = f"{'Every assay' if alike else f'Assay {name}'}: {worst.headline}"
    return Verdict(worst.level, headline, tuple(reasons)).with_warnings([*first, *rest])


def joint_recipe(recipes: Mapping[str, Recipe]) -> Recipe:
    """Each step names its assay. An option in which the assays differ goes into their steps."""
    every = [recipe.options for recipe in recipes.values()]
    common = {
        name: value
        for name, value in every[0].items()
        if all(name in options and options[name] == value for options in every)
    }
    steps = []
    for assay, recipe in recipes.items():
        for step in recipe.steps:
            used = {option.name for option in installed().method(step.method).options}
            own = {k: v for k, v in recipe.options.items() if k in used and k not in common}
            steps.append(Step(step.method, own | dict(step.parameters), assay))
    about = " ".join(f"Assay {assay}: {recipe.description}" for assay, recipe in recipes.items())
    return Recipe(tuple(steps), common, about)
