"""What a command prints: a few lines as a rule, and everything with --verbose."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import click

from peaknorm.messages import Marked, Messages, counted, listed
from peaknorm.tools.actions import REPORTS, Outcome, together

_MOST_WARNINGS = 3


def show(said: Messages) -> None:
    """Notes go to standard output, and then warnings to standard error, where they are seen."""
    for note in said.notes:
        click.echo(note)
    for warning in said.warnings:
        click.echo(f"Warning: {warning}", err=True)


def routine(notes: Iterable[str]) -> list[str]:
    """The essential notes, with one line for all the roles where the first of them stood."""
    shown = [note for note in notes if isinstance(note, Marked) and note.brief]
    lines = [_roles_line(shown, note.assay) if note.role else note.brief for note in shown]
    return list(dict.fromkeys(lines))


def _roles_line(notes: Iterable[Marked], assay: str) -> str:
    parts: dict[str, str] = {}
    for note in notes:
        # Each step of a recipe finds the roles again. The first describes the input.
        if note.role and note.assay == assay:
            parts.setdefault(note.role, note.brief)
    return f"Columns used{f' in {assay}' if assay else ''}: {', '.join(parts.values())}."


def tell(
    outcome: Outcome,
    of_writing: Messages,
    places: Mapping[str, Path],
    folder: Path | None,
    verbose: bool,
) -> None:
    """`places` has the place of every file that was written, by its usual name."""
    if outcome.text and not outcome.verdict:
        click.echo(outcome.text, nl=False)
        return
    of_writing = _with_advice_as_notes(of_writing, outcome.for_w4m)
    said = together(outcome.messages, of_writing)
    in_full = verbose or outcome.shows_all
    show(Messages(said.notes if in_full else routine(said.notes)))
    click.echo(outcome.text, nl=False)
    if verdict := outcome.verdict:
        known = [*verdict.warnings, *verdict.more_warnings]
        late = [text for text in of_writing.warnings if text not in known]
        _warn_of_worst(known, late, None if verbose else _home_of_warnings(places))
        click.echo(f"\n{verdict}\n")
    else:
        show(Messages([], said.warnings))
    hidden = sum(not (isinstance(note, Marked) and note.brief) for note in said.notes)
    more = f" --verbose shows {counted(hidden, 'more note')}." if hidden and not in_full else ""
    click.echo(_where(places, folder) + more)


def _with_advice_as_notes(of_writing: Messages, for_w4m: bool) -> Messages:
    """Advice on names, which is marked as a detail, is a warning only on the way to W4M."""
    advice = [text for text in of_writing.warnings if isinstance(text, Marked) and not for_w4m]
    warnings = [text for text in of_writing.warnings if text not in advice]
    return Messages([*of_writing.notes, *advice], warnings)


def _home_of_warnings(places: Mapping[str, Path]) -> str | None:
    if any(name in places for name in REPORTS):
        return "the report"
    return "verdict.json" if "verdict.json" in places else None


def _warn_of_worst(known: list[str], late: list[str], home: str | None) -> None:
    """The `known` warnings are also in `home`, if there is one. The `late` are nowhere else."""
    room = max(_MOST_WARNINGS - len(late), 1) if home else len(known)
    show(Messages([], [*known[:room], *late]))
    if rest := len(known[room:]):
        verb = "is" if rest == 1 else "are"
        click.echo(f"{counted(rest, 'more warning')} {verb} in {home}.", err=True)


def _where(places: Mapping[str, Path], folder: Path | None) -> str:
    report = next((places[name] for name in REPORTS if name in places), None)
    apart = [path for path in places.values() if path.parent != folder]
    paths = [click.format_filename(path) for path in ([folder] if folder else []) + apart]
    text = f"The results are in {listed(map(repr, paths))}."
    return f"{text} The report is {click.format_filename(report)!r}." if report else text
