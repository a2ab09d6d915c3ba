"""Notes go to standard output and warnings to standard error."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import click

from peaknorm.data.verdict import MOST_WARNINGS, Verdict
from peaknorm.messages import Messages, counted

if TYPE_CHECKING:
    from peaknorm.data.study import Study


def show(*sources: Messages | Study) -> None:
    """Print each message once, with the warnings last, where they are seen."""
    said = Messages()
    for source in sources:
        said.extend(Messages(source.notes, source.warnings))
    for note in said.notes:
        click.echo(note)
    for warning in said.warnings:
        click.echo(f"Warning: {warning}", err=True)


def show_verdict(verdict: Verdict, written: Collection[str], late: Sequence[str] = ()) -> None:
    """Print its few warnings, and then the verdict.

    `written` names the outputs. `late` warnings arose while they were written, and are in none.
    """
    known = [*verdict.warnings, *verdict.more_warnings]
    homes = ["the report"] * any(name.endswith(("html", "pdf")) for name in written)
    homes += ["verdict.json"] * ("verdict" in written)
    room = max(MOST_WARNINGS - len(late), 1) if homes else len(known)
    show(Messages([], [*known[:room], *late]))
    if rest := len(known[room:]):
        verb = "is" if rest == 1 else "are"
        click.echo(f"{counted(rest, 'more warning')} {verb} in {homes[0]}.", err=True)
    click.echo(f"\n{verdict}")


def show_notes(*sources: Messages | Study) -> None:
    show(*(Messages(source.notes) for source in sources))
