"""Pieces of HTML for a notebook. Each takes plain text, which it shortens and escapes.

Styles are inline, so they reach nothing else on the page. Text keeps the colour of the notebook's
theme, and backgrounds are translucent, so both light and dark themes read well.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from html import escape

from peaknorm.data.verdict import Verdict
from peaknorm.messages import counted
from peaknorm.report.document import LEVELS

_CELL, _SENTENCE, _MOST_ITEMS = 48, 700, 10
_COLOURS = {"good": "#009e73", "caution": "#e69f00", "bad": "#d55e00"}
_RULE = "1px solid rgba(128,128,128,0.35)"


def text(value: object, width: int = _SENTENCE) -> str:
    shown = str(value)
    shown = shown if len(shown) <= width else shown[: width - 1] + "…"
    return escape("".join(sign if sign.isprintable() else " " for sign in shown))


def card(*pieces: str) -> str:
    # Without these classes, MathJax would set whatever stands between two $ as a formula.
    return (
        '<div class="peaknorm tex2jax_ignore mathjax_ignore" '
        f'style="max-width:60em;line-height:1.4;overflow-wrap:break-word">{"".join(pieces)}</div>'
    )


def line(label: str, words: object = "") -> str:
    return f'<div style="margin:0.4em 0"><b>{text(label)}</b> {text(words)}</div>'


def remark(words: str) -> str:
    """Small print, with `code` between backticks."""
    marked = re.sub("`(.+?)`", r"<code>\1</code>", text(words))
    return f'<div style="margin:0.4em 0;opacity:0.75;font-size:0.92em">{marked}</div>'


def bullets(items: Sequence[str], most: int = _MOST_ITEMS) -> str:
    shown = [*items[:most], *([f"And {len(items) - most:,} more."] if len(items) > most else [])]
    rows = "".join(f"<li>{text(item)}</li>" for item in shown)
    return f'<ul style="margin:0.3em 0;padding-left:1.4em">{rows}</ul>' if rows else ""


def folded(title: str, content: str) -> str:
    """`content` is other pieces. The reader opens it with a click, which needs no script."""
    summary = f'<summary style="cursor:pointer;display:list-item">{text(title)}</summary>'
    return f'<details style="margin:0.4em 0">{summary}{content}</details>' if content else ""


def warnings(worst_first: Sequence[str], in_view: int = 3) -> str:
    if not worst_first:
        return ""
    rest = worst_first[in_view:]
    more = folded(counted(len(rest), "more warning"), bullets(rest))
    return line("Warnings") + bullets(worst_first[:in_view]) + more


def verdict(found: Verdict) -> str:
    colour, sign = _COLOURS[found.level], LEVELS[found.level][0]
    return (
        f'<div style="border-left:5px solid {colour};background:{colour}22;padding:0.3em 0.9em">'
        + line(f"{sign} {found.level.capitalize()}: {found.headline}")
        + bullets(found.reasons)
        + "</div>"
        + warnings([*found.warnings, *found.more_warnings])
    )


def table(
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    left: Collection[int] = (0,),
    width: int = _CELL,
) -> str:
    """All columns but those in `left` are set right. The caller bounds the rows."""

    def row(cells: Sequence[object], tag: str) -> str:
        inside = "".join(
            f'<{tag} style="text-align:{"left" if at in left else "right"};padding:0.2em 0.7em;'
            f'max-width:none;border-bottom:{_RULE}">{text(cell, width)}</{tag}>'
            for at, cell in enumerate(cells)
        )
        return f'<tr style="background:none">{inside}</tr>'

    body = "".join(row(cells, "td") for cells in rows)
    return (
        '<div style="overflow-x:auto"><table style="border-collapse:collapse;margin:0.4em 0;'
        f'table-layout:auto;color:inherit"><thead>{row(header, "th")}</thead><tbody>{body}</tbody>'
        "</table></div>"
    ) * bool(body)
