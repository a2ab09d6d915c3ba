"""Notes and warnings for the user, and the phrasing that they share."""

import difflib
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from peaknorm.errors import PeaknormWarning


class Marked(str):
    """A message that says what the shell shows of it without --verbose. A plain note is not shown.

    It is still text, so the mark lasts through any list that the message is copied into.
    """

    brief = ""  # what is shown, if anything
    role = ""  # if set, `brief` is this role's part of the line about the columns
    assay = ""


def _marked(text: str, brief: str, role: str = "", assay: str = "") -> Marked:
    marked = Marked(text)
    marked.brief, marked.role, marked.assay = brief, role, assay
    return marked


def essential(text: str) -> Marked:
    """A note that is always shown, since it could reveal a wrong guess or a loss of data."""
    return _marked(text, text)


def detail(text: str) -> Marked:
    """A message that waits for --verbose, even where those around it are shown."""
    return _marked(text, "")


def prefixed(prefix: str, text: str, assay: str = "") -> str:
    """The message under the name of its step, table or assay, with the same mark."""
    if not isinstance(text, Marked):
        return f"{prefix}: {text}"
    brief = f"{prefix}: {text.brief}" if text.brief and not text.role else text.brief
    return _marked(f"{prefix}: {text}", brief, text.role, assay or text.assay)


@dataclass
class Messages:
    """A note says what was done. A warning says why a result may mislead."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_essential(self, text: str) -> None:
        self.note(essential(text))

    def note_detail(self, text: str) -> None:
        self.note(detail(text))

    def note_role(self, role: str, column: str, found: str, text: str) -> None:
        """Say which column plays a role. `found` is a few words, such as '3 batches'."""
        self.note(_marked(text, f"{quoted(column)} ({found})", role))

    def mark_essential(self) -> None:
        """Have every note so far shown, except those that were made as details."""
        self.notes[:] = [t if isinstance(t, Marked) else essential(t) for t in self.notes]

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def extend(self, other: "Messages") -> None:
        for text in other.notes:
            self.note(text)
        for text in other.warnings:
            self.warn(text)

    def emit(self, stacklevel: int = 3) -> None:
        """Raise the warnings as Python warnings, at the caller of a public function."""
        for text in self.warnings:
            warnings.warn(text, PeaknormWarning, stacklevel=stacklevel)


def quoted(text: object, width: int = 40) -> str:
    """User text, short enough to leave room for the fix, with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= width else text[: width - 3] + "...")


def listed(items: Iterable[object], most: int = 5) -> str:
    """'a, b, c and 12 more'."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(number: int, noun: str) -> str:
    """'1 batch', '3 batches'."""
    ending = "" if number == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number} {noun}{ending}"


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A question that names the closest known word, or nothing."""
    by_case = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word)[:100].casefold(), by_case, n=1)
    return f"Did you mean {quoted(by_case[close[0]])}?" if close else ""


def percent(share: float) -> str:
    return f"{share:.1%}" if 0 < abs(share) < 0.0995 else f"{share:z.0%}"


def moved(before: float, after: float, show: Callable[[float], str] = percent) -> str:
    """'fell from 28% to 8.4%'."""
    old, new = show(before), show(after)
    if old == new:
        return f"stayed at {old}"
    return f"{'fell' if after < before else 'rose'} from {old} to {new}"


def aligned(rows: Sequence[Sequence[object]], left: Iterable[int] = (0,)) -> list[str]:
    """Rows as lines, with all columns but those in `left` flush right."""
    cells = [["-" if cell is None else _printable(str(cell)) for cell in row] for row in rows]
    widths, left = [max(map(len, column)) for column in zip(*cells, strict=True)], set(left)
    return [
        "  ".join(
            cell.ljust(widths[at]) if at in left else cell.rjust(widths[at])
            for at, cell in enumerate(row)
        ).rstrip()
        for row in cells
    ]


def _printable(text: str) -> str:
    return text if text.isprintable() else repr(text)
