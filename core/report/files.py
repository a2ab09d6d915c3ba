"""The files of evaluate, compare, auto and process: tables, verdict and reports.

matplotlib, Jinja and ReportLab take a second to load, so each is imported when a report needs it.
"""

from collections.abc import Collection
from pathlib import Path
from typing import Any, TypeAlias

from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.io.writers.outputs import write_outputs
from peaknorm.io.writers.study import write
from peaknorm.processing.processed import Processed
from peaknorm.report.document import Document
from peaknorm.selection.auto import Choice
from peaknorm.selection.compare import Comparison

Result: TypeAlias = Evaluation | Comparison | Choice | Processed


def files_of(result: Result, names: Collection[str] | None = None) -> dict[str, Any]:
    """By file name, a DataFrame or bytes: all files, or those among `names`."""
    files: dict[str, Any]
    if isinstance(result, Choice | Processed):
        files = {"recipe.yaml": result.recipe.to_yaml().encode()}
    elif isinstance(result, Comparison):
        files = {"ranking.tsv": result.ranking, "findings.tsv": result.findings}
    else:
        tables = {"metrics": result.metrics, **result.tables}
        files = {f"{name}.tsv": table for name, table in tables.items()}
    files["verdict.json"] = result.verdict.to_json().encode()
    forms = {"report.html": to_html, "report.pdf": to_pdf}
    if reports := [name for name in forms if names is None or name in names]:
        document = document_of(result)
        files |= {name: forms[name](document) for name in reports}
        if document.offers_svg:
            files |= {f"figures/{one.svg_file}": one.svg for one in document.pictures}
    if names is None:
        return files
    # Beside a report, the name of a folder stands for the files in it.
    return {name: item for name, item in files.items() if {name, name.split("/")[0]} & {*names}}


def write_result(result: Result, folder: Path) -> None:
    """All files or none, and never over an input."""
    if isinstance(result, Choice | Processed):
        write(result.result, folder, extra=files_of(result)).emit(stacklevel=4)
    else:
        files = {folder / name: item for name, item in files_of(result).items()}
        write_outputs(files, protect=result.sources)


def document_of(result: Result) -> Document:
    from peaknorm.report import choice, comparison, processed, sections

    if isinstance(result, Processed):
        return processed.process_document(result)
    if isinstance(result, Choice):
        return choice.choice_document(result)
    if isinstance(result, Comparison):
        return comparison.comparison_document(result)
    return sections.document_of(result)


def to_html(document: Document) -> bytes:
    """One file that needs no network."""
    from peaknorm.report import html

    return html.render(document)


def to_pdf(document: Document) -> bytes:
    from peaknorm.report import pdf

    return pdf.render(document)
