"""Which sheet of a file holds the peak table, and which reader takes it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from peaknorm.errors import InputError, PeaknormError, PluginError
from peaknorm.io import plain, sheet_choice
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.io.headings import W4M
from peaknorm.io.plain import choices
from peaknorm.io.plain.layout import is_w4m
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.messages import Messages, did_you_mean, listed, quoted
from peaknorm.numerics import Floats

Answer = TypeVar("Answer")


def installed_readers(messages: Messages) -> list[Reader]:
    """Other packages' readers come first, as they are likely to be the more specific."""
    from peaknorm.manifests import hooks, registry

    plugins = registry.installed()
    before = len(plugins.failures)
    answers = sorted(
        plugins.collect("peaknorm_readers"), key=lambda item: item[0].package == hooks.PROJECT
    )
    for failure in plugins.failures[before:]:
        messages.warn(str(failure))
    readers = []
    for origin, _, items in answers:
        readers += [item for item in items if isinstance(item, Reader)]
        if not all(isinstance(item, Reader) for item in items):
            messages.warn(f"The package {origin.package} offers a reader that is not a Reader.")
    return readers


def choose(sheets: Sequence[Sheet], context: ReadContext) -> tuple[Sheet, Reader]:
    asked, name = context.options["sheet"], context.options["file_format"]
    if asked:
        sheets = [_named_sheet(sheets, asked)]
    own = [sheet for sheet in sheets if sheet.title == W4M["matrix"] or is_w4m(sheet)]
    sheets = own[:1] or [sheet for sheet in sheets if len(sheet)] or sheets
    described = choices.are_given(context.options)
    if name and name != plain.READER.name and described:
        raise InputError(
            f"The options that describe a plain table do not apply to the format {quoted(name)}.",
            "Leave out either those options or --file-format.",
        )
    if name == plain.READER.name or ((own or described) and not name):
        return sheet_choice.matrix_sheet(sheets), plain.READER
    readers = installed_readers(context.messages)
    if name:
        known = [reader.name for reader in (plain.READER, *readers)]
        readers = [reader for reader in readers if reader.name == name]
        if not readers:
            raise InputError(
                f"There is no file format {quoted(name)}.",
                did_you_mean(name, known) or "Leave --file-format out.",
                f"The formats: {', '.join(known)}.",
            )
    claims = [(s, reader) for s in sheets for reader in readers if _recognises(reader, s)]
    if not name:
        # A list of compounds may have a format's headings, and only describe the matrix beside it.
        claims = [claim for claim in claims if not sheet_choice.described_by(claim[0], sheets)]
    if not claims:
        return sheet_choice.matrix_sheet(sheets), readers[0] if name else plain.READER
    sheet, reader = claims[0]
    if reader.sheet_rank and sheet.title and not asked:
        quantities = sorted((s for s, other in claims if other is reader), key=reader.sheet_rank)
        titles = [str(quantity.title) for quantity in quantities]
        sheet = quantities[titles.index(sheet.choose(titles))]
        # Another sheet of the same rank is no other quantity, but perhaps other samples.
        rank = reader.sheet_rank
        others = [(s, r) for s, r in claims if r is not reader or rank(s) == rank(sheet)]
        claims = [(sheet, reader), *(claim for claim in others if claim != (sheet, reader))]
    if rivals := [other.name for claimed, other in claims[1:] if claimed is sheet]:
        sheet.warn(f"{sheet.name} could also be read with --file-format {listed(rivals)}.")
    if not reader.joins_sheets:
        sheet_choice.mention(sheet, sheets, [other for other, _ in claims])
    return sheet, reader


def _recognises(reader: Reader, sheet: Sheet) -> bool:
    try:
        return bool(_guarded(reader, reader.recognises, sheet))
    except PluginError as error:
        sheet.warn(error.cause)
        return False


def _guarded(reader: Reader, call: Callable[[Sheet], Answer], sheet: Sheet) -> Answer:
    try:
        return call(sheet)
    except (PeaknormError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(
            f"The reader {reader.name} failed on {sheet.name}: {quoted(repr(error), 90)}.",
            "Tell its author, or try another --file-format.",
        ) from error


def run(reader: Reader, sheet: Sheet) -> PeakTable:
    def checked(sheet: Sheet) -> PeakTable:
        table = reader.read(sheet)
        values = np.ascontiguousarray(table.values, dtype=np.float64)
        if values.shape != (len(table.features.index), len(table.samples.index)):
            raise ValueError("its values are not features x samples")
        if reader is not plain.READER and len(sheet):
            _require_signal(values, sheet)
        return PeakTable(values, _with_text_ids(table.samples), _with_text_ids(table.features))

    return _guarded(reader, checked, sheet)


def _require_signal(values: Floats, sheet: Sheet) -> None:
    if not any(np.nan_to_num(row).any() for row in values) and (values == 0).any():
        raise InputError(
            f"{sheet.name} holds nothing but zeros where the intensities should be.",
            "Choose another --sheet or --quantity, or give the file that has the intensities.",
        )


def _with_text_ids(table: pd.DataFrame) -> pd.DataFrame:
    """A copy, since a plugin may keep its own."""
    already = table.index.inferred_type == "string" and not table.index.hasnans
    return table.copy() if already else table.rename(index=str)


def _named_sheet(sheets: Sequence[Sheet], asked: str) -> Sheet:
    titles = [sheet.title.casefold() for sheet in sheets if sheet.title]
    numbers = [str(number + 1) for number in range(len(titles))]
    for names in (titles, numbers):
        if asked.casefold() in names:
            return sheets[names.index(asked.casefold())]
    raise InputError(
        f"{quoted(sheets[0].path.name)} has no sheet {quoted(asked)}.",
        f"Give one of {listed(quoted(s.title, 20) for s in sheets)}."
        if titles
        else "Omit --sheet.",
    )
