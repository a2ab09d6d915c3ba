"""A document as a PDF, set by ReportLab: no browser and no system library."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from peaknorm.data.verdict import Verdict
from peaknorm.report import glyphs
from peaknorm.report.document import (
    LEVELS,
    Block,
    Bullets,
    Document,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Picture,
    Table,
)
from peaknorm.version import __version__

_REGULAR, _BOLD = "peaknorm-regular", "peaknorm-bold"
_INK, _SOFT, _BLUE, _PALE = "#1f2933", "#52606d", "#0072b2", "#f5f7fa"
_MARGIN = 42
_WIDTH = A4[0] - 2 * _MARGIN
_CELL_SIZE, _CELL_PADDING = 7.5, 5
_LONGEST_CELL = 600  # a row cannot be split between pages


@cache
def _register_fonts() -> None:
    pdfmetrics.registerFont(TTFont(_REGULAR, str(glyphs.REGULAR)))
    pdfmetrics.registerFont(TTFont(_BOLD, str(glyphs.BOLD)))


@contextmanager
def _binary_streams() -> Iterator[None]:
    """By default ReportLab turns each image into ASCII, in Python, which takes seconds."""
    earlier, rl_config.useA85 = rl_config.useA85, 0
    try:
        yield
    finally:
        rl_config.useA85 = earlier


def render(document: Document) -> bytes:
    _register_fonts()
    story = [
        _text(document.title, 18, bold=True, spaceAfter=2),
        _text(document.subtitle, 9, _SOFT, spaceAfter=12),
        *([_verdict(document.verdict)] if document.verdict else []),
        *_key_figures(document.key_figures),
    ]
    for section in document.sections:
        if parts := [parts for block in section.blocks if (parts := _flowables(block))]:
            heading = _text(section.title, 13, bold=True, spaceBefore=16)
            rule = platypus.HRFlowable("100%", 1.2, color=_BLUE, spaceBefore=2, spaceAfter=7)
            parts[0] = [heading, rule, *parts[0]]
            story += [platypus.KeepTogether(together) for together in parts]
    stream = io.BytesIO()
    pages = platypus.BaseDocTemplate(
        stream,
        pagesize=A4,
        invariant=True,  # no date and no random id
        title=glyphs.printable(document.title),
        author="",
        creator=f"peaknorm {__version__}",
        initialFontName=_REGULAR,
    )
    frame = platypus.Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
    pages.addPageTemplates(platypus.PageTemplate(frames=[frame], onPage=_footer))
    with _binary_streams():
        pages.build(story)
    return stream.getvalue()


def _footer(canvas: Canvas, _: object) -> None:
    canvas.setFont(_REGULAR, 7)
    canvas.setFillColor(_SOFT)
    canvas.drawString(_MARGIN, 24, f"peaknorm {__version__}")
    canvas.drawRightString(_MARGIN + _WIDTH, 24, str(canvas.getPageNumber()))


def _text(
    text: str, size: float = 8.8, colour: str = _INK, bold: bool = False, **style: Any
) -> Any:
    font = _BOLD if bold else _REGULAR
    look = ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.38 * size, textColor=HexColor(colour), **style
    )
    return platypus.Paragraph(escape(glyphs.printable(text), quote=False), look)


def _bullets(items: Sequence[str]) -> list[Any]:
    style = {"leftIndent": 11, "bulletText": "•", "bulletFontName": _REGULAR, "spaceAfter": 3}
    return [_text(item, **style) for item in items]  # type: ignore[arg-type]


def _box(content: Sequence[Any], edge: str, background: str) -> Any:
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, -1), background),
        ("LINEBEFORE", (0, 0), (0, -1), 3, edge, "butt"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 11) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 7) for side in ("TOP", "BOTTOM")),
    ]
    return platypus.Table([[list(content)]], [_WIDTH], style=style, spaceAfter=7, splitInRow=1)


def _verdict(verdict: Verdict) -> Any:
    sign, colour, background = LEVELS[verdict.level]
    headline = _text(f"{sign} {verdict.headline}", 12, colour, bold=True, spaceAfter=6)
    return _box([headline, *_bullets(verdict.reasons)], colour, background)


def _key_figures(figures: Sequence[KeyFigure]) -> list[Any]:
    if not figures:
        return []
    across = len(figures) if len(figures) <= 4 else 3
    cells: list[Any] = [
        [
            _text(figure.label, 7.2, bold=True),
            _text(figure.value, 11, _SOFT if figure.muted else _BLUE, bold=not figure.muted),
            _text(figure.note, 6.8, _SOFT),
        ]
        for figure in figures
    ]
    style: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP")]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM")]
    for place, figure in enumerate(figures):
        at = (place % across, place // across)
        style += [("BOX", at, at, 0.5, "#cbd2d9")]
        style += [("BACKGROUND", at, at, _PALE)] if figure.muted else []
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    return [platypus.Table(rows, _WIDTH / across, style=style, spaceBefore=4, spaceAfter=6)]


def _column_widths(rows: Sequence[Sequence[str]]) -> list[float]:
    """Narrow columns get what they need, and the wide ones share the rest and wrap."""
    wanted = [
        max(
            pdfmetrics.stringWidth(cell, _REGULAR if row else _BOLD, _CELL_SIZE)
            for row, cell in enumerate(column)
        )
        + 2 * _CELL_PADDING
        + 1
        for column in zip(*rows, strict=True)
    ]
    widths, left = list(wanted), _WIDTH
    for done, column in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[column] = min(wanted[column], left / (len(wanted) - done))
        left -= widths[column]
    return [width * _WIDTH / sum(widths) for width in widths]


def _table(table: Table) -> Any:
    rows = [[_clipped(cell) for cell in row] for row in (table.header, *table.rows)]
    cells = [
        [
            _text(cell, _CELL_SIZE, bold=not row, alignment=2 if column in table.numeric else 0)
            for column, cell in enumerate(texts)
        ]
        for row, texts in enumerate(rows)
    ]
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("BACKGROUND", (0, 0), (-1, 0), _PALE),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, "#d5dbe1"),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
    ]
    return platypus.Table(cells, _column_widths(rows), style=style, repeatRows=1, spaceBefore=4)


def _clipped(cell: str) -> str:
    text = glyphs.printable(cell)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"


def _caption(text: str) -> Any:
    return _text(text, 7.6, _SOFT, spaceBefore=3, spaceAfter=10)


def _flowables(block: Block) -> list[Any]:
    """The parts of a block, which stay on one page if they fit on one."""
    match block:
        case Paragraph(text, "plain"):
            return [_text(text, spaceAfter=6)]
        case Paragraph(text, "note"):
            return [_caption(text)]
        case Paragraph(text, "warning"):
            return [_box([_text(text)], "#e69f00", LEVELS["caution"][2])]
        case Paragraph(text, "quote"):
            return [_box([_text(text)], "#9aa5b1", _PALE)]
        case Bullets(items):
            return _bullets(items)
        case KeyFigures(figures):
            return _key_figures(figures)
        case Table():
            return [_table(block), _caption(block.caption)]
        case Picture(figure, caption):
            wide, high = figure.get_size_inches()
            scale = min(_WIDTH / wide, 0.8 * A4[1] / high)
            image = platypus.Image(io.BytesIO(block.png), scale * wide, scale * high)
            return [image, _caption(caption)]
    return []
