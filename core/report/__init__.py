"""Reports: a neutral document, its figures, and its HTML and PDF forms."""

from peaknorm.report.document import Document
from peaknorm.report.files import document_of, to_html, to_pdf

__all__ = ["Document", "document_of", "to_html", "to_pdf"]
