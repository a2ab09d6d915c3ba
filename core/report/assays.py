"""The reports of several assays as one document."""

from collections.abc import Mapping

from peaknorm.data.verdict import Verdict
from peaknorm.report.document import (
    WARNINGS,
    Document,
    DriftLookup,
    KeyFigures,
    Paragraph,
    Section,
    warnings_section,
)


def joint_document(documents: Mapping[str, Document], verdict: Verdict) -> Document:
    """It opens with the worst verdict, and then gives each assay's sections in turn."""
    sections = [warnings_section(verdict)]
    for name, document in documents.items():
        lead = Section(f"Assay {name}", [Paragraph(document.subtitle, "note")])
        lead.blocks += [Paragraph(document.verdict.headline)] if document.verdict else []
        lead.blocks += [KeyFigures(document.key_figures)] if document.key_figures else []
        sections.append(lead)
        for section in document.sections:
            if section.title != WARNINGS:
                # A page can hold one search box only.
                blocks = [block for block in section.blocks if not isinstance(block, DriftLookup)]
                sections.append(Section(f"{name}: {section.title}", [*blocks]))
    title = next(iter(documents.values())).title
    return Document(title, verdict, sections, f"Assays: {', '.join(documents)}")
