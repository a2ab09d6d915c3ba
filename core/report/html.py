"""A document as one HTML file."""

import base64
import hashlib
from importlib import resources

import jinja2

from peaknorm.report.document import LEVELS, Document
from peaknorm.version import __version__


def _asset(name: str) -> str:
    return resources.files("peaknorm.report").joinpath("templates", name).read_text("utf-8")


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def render(document: Document) -> bytes:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"base64": _base64, "kind": lambda block: type(block).__name__}
    script = _asset("lookup.js")
    page = environment.from_string(_asset("report.html")).render(
        document=document,
        sections=[section for section in document.sections if section.blocks],
        levels=LEVELS,
        version=__version__,
        css=_asset("report.css"),
        script=script,
        # The page's policy lets this one script run, and nothing be fetched.
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )
    return page.encode(errors="replace")
