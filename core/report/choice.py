"""The report of auto: an evaluation of the result, led by what was chosen and why."""

from dataclasses import replace

from peaknorm.inspection.effects import CLASSES
from peaknorm.messages import counted
from peaknorm.report import comparison as ranking
from peaknorm.report import comparison_figures, trials
from peaknorm.report.assays import joint_document
from peaknorm.report.document import (
    WARNINGS,
    Block,
    Document,
    Paragraph,
    Section,
    warnings_section,
)
from peaknorm.report.sections import PROCEDURE, document_of
from peaknorm.selection.auto import Choice


def choice_document(choice: Choice) -> Document:
    if choice.by_assay:
        documents = {name: choice_document(one) for name, one in choice.by_assay.items()}
        return joint_document(documents, choice.verdict)
    evaluation = choice.evaluation
    document = document_of(evaluation) if evaluation else Document("Normalization report")
    document.verdict = verdict = choice.verdict
    others = (s for s in document.sections if s.title not in (WARNINGS, PROCEDURE))
    document.sections = [
        warnings_section(verdict),
        Section("What was chosen, and why", _why(choice)),
        *others,
    ]
    if comparison := choice.comparison:
        document.sections.insert(-1, trials.judged(comparison.holdout))
        for section in document.sections:
            section.blocks = [_with_choice(block, choice) for block in section.blocks]
    return document


def _why(choice: Choice) -> list[Block]:
    counts = choice.facts["effects"]["counts"]
    effects = ", ".join(f"{counts[name]} {name}" for name in CLASSES)
    blocks: list[Block] = [
        Paragraph(f"{choice.headline} {choice.explanation}"),
        Paragraph(
            f"Features by their technical effect before correction: {effects}. Monotone is a "
            "steady drift, block is a jump between batches, and mixed is any other curve. No "
            "feature or injection was dropped, and no missing value was filled. The command "
            "peaknorm recipe repeats this result from recipe.yaml."
        ),
    ]
    if comparison := choice.comparison:
        blocks += [
            *comparison_figures.ranking(comparison),
            ranking.ranking_table(comparison),
            ranking.recovery_table(comparison),
            *ranking.remarks(comparison.ranked.standings),
            *ranking.not_ranked(comparison),
        ]
    return blocks


def _with_choice(block: Block, choice: Choice) -> Block:
    """A paper's methods must say that the method was picked from several."""
    if not (isinstance(block, Paragraph) and block.kind == "quote" and choice.comparison):
        return block
    comparison = choice.comparison
    sentence = (
        f"The choice was made by peaknorm auto among "
        f"{counted(len(comparison.ranked.standings), 'candidate')}, no correction included, which "
        f"were judged on {comparison.holdout.scored_on} and on planted fold changes."
    )
    return replace(block, text=f"{block.text} {sentence}")
