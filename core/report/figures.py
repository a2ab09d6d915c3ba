"""The figures of a result's report, by name, as matplotlib figures."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

from peaknorm.errors import InputError
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.messages import did_you_mean, listed, quoted
from peaknorm.processing.processed import Processed
from peaknorm.report import biology_figures, comparison_figures, noise_figures, style
from peaknorm.report.canvas import Figure
from peaknorm.report.document import Block, Picture
from peaknorm.report.files import Result, document_of
from peaknorm.selection.auto import Choice
from peaknorm.selection.compare import Comparison

# By name, a function that gives a Picture if the study supports it.
Drawings: TypeAlias = dict[str, Callable[[], Block | None]]

_OF_EVALUATION = {
    "precision": "intensities whose RSD can be computed",
    "tests": "a design whose groups can be tested",
    "fold-changes": "a design and the true fold changes",
    "removed": "a correction that changed the table and kept its units",
}
# What the figures need that not every study has.
_NEEDS: dict[type, dict[str, str]] = {
    Evaluation: _OF_EVALUATION,
    Choice: _OF_EVALUATION | {"ranking": "methods that could be judged"},
    Comparison: {"findings": "a design, and features that differ after a reliable correction"},
    Processed: {
        "precision": "enough pooled QCs",
        "pca": "a larger table",
        "outliers": "a larger table",
        "standards": "internal standards",
        "references": "a reference material that was injected many times",
    },
}


def figure_names(result: Result) -> tuple[str, ...]:
    """In the order of the report. Only drawing a figure tells whether the study supports it."""
    return tuple(name for name, draw in _drawings(result).items() if isinstance(draw(), Picture))


def figure_of(result: Result, name: str) -> Figure:
    """Drawn anew, so that editing it changes neither a report nor a later figure."""
    draw = _drawings(result).get(name) if isinstance(name, str) else None
    if not isinstance(picture := draw() if draw else None, Picture):
        raise _refusal(result, str(name))
    figure = picture.figure
    figure.caption = picture.caption
    # matplotlib makes the ticks at the first rendering, which must have the report's style.
    style.to_png(figure)
    return figure


def _refusal(result: Result, name: str) -> InputError:
    names = result.figure_names
    if not names:
        return InputError(
            "This result has no figures, since its study is too small to judge.",
            "Its verdict gives the reason.",
        )
    choices = f"Choose from: {listed(names, 20)}."
    of_assays = [one for one in names if one.endswith(f"-{name}")]
    if name in (needs := _NEEDS[type(result)]) and not of_assays:
        cause = f"The figure {quoted(name)} cannot be drawn here: it needs {needs[name]}."
        return InputError(cause, choices)
    guess = did_you_mean(of_assays[0] if of_assays else name, names)
    return InputError(f"This result has no figure {quoted(name)}.", f"{guess} {choices}".strip())


def _drawings(result: Result) -> Drawings:
    if isinstance(result, Evaluation):
        return _of_evaluation(result)
    if isinstance(result, Choice):
        return _of_choice(result)
    pictures = document_of(result).pictures
    if isinstance(result, Comparison):
        return _drawn(zip(("ranking", "findings"), pictures, strict=False))
    return _drawn((picture.name, picture) for picture in pictures)


def _drawn(pictures: Iterable[tuple[str, Picture]]) -> Drawings:
    return {name: partial(lambda one: one, picture) for name, picture in pictures}


def _of_evaluation(evaluation: Evaluation) -> Drawings:
    drawings: Drawings = {"precision": partial(noise_figures.rsd_distribution, evaluation)}
    for number, tested in enumerate(evaluation.biology.comparisons, 1):
        name = "tests" if number == 1 else f"tests-{number}"
        drawings[name] = partial(biology_figures.tests, evaluation, tested)
    return drawings | {
        "fold-changes": partial(biology_figures.fold_changes, evaluation),
        "pca": partial(noise_figures.pca, evaluation),
        "rla": partial(noise_figures.rla, evaluation),
        "heatmap": partial(biology_figures.heatmap, evaluation),
        "drift": partial(noise_figures.drift, evaluation),
        "removed": partial(noise_figures.removed, evaluation),
    }


def _of_choice(choice: Choice) -> Drawings:
    if choice.by_assay:
        return {
            f"{assay}-{name}": draw
            for assay, own in choice.by_assay.items()
            for name, draw in _of_choice(own).items()
        }
    drawings: Drawings = {}
    if comparison := choice.comparison:
        drawings["ranking"] = lambda: comparison_figures.ranking(comparison)[0]
    return drawings | (_of_evaluation(choice.evaluation) if choice.evaluation else {})
