"""Agilent MassHunter Quant's batch table. A row of groups stands over the row of headings."""

import re
from dataclasses import dataclass

import numpy as np

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import long_rows, targeted
from peaknorm.io.formats.long_cells import LongTable, check_width
from peaknorm.io.formats.targeted import Described, stem
from peaknorm.io.reader import PeakTable, Reader, chosen_ids, metadata
from peaknorm.messages import counted, listed, quoted

_GROUP = re.compile(r"(?P<name>.+) (?P<part>Method|Results)")
_QUALIFIER = re.compile(r"Qualifier\b.*")
_STANDARD = " (ISTD)"


@dataclass(eq=False)
class _Group:
    """The columns under one title of the top row, by heading."""

    title: str
    columns: list[tuple[str, int]]

    @property
    def name(self) -> str:
        match = _GROUP.fullmatch(self.title)
        return match["name"] if match else self.title

    def column(self, *stems: str) -> int | None:
        found = (i for wanted in stems for heading, i in self.columns if stem(heading) == wanted)
        return next(found, None)


def _top(sheet: Sheet) -> int | None:
    """The row of groups."""
    for top, titles in enumerate(sheet.head[:-1][:12]):
        below = set(sheet.head_keys[top + 1])
        grouped = any(title.endswith(" Results") for title in titles[1:200])
        grouped = grouped or "Compound Method" in titles[:5]
        if grouped and below & {"name", "datafile"} and below & {"rt", *targeted.QUANTITIES}:
            return top
    return None


def _groups(sheet: Sheet, top: int) -> list[_Group]:
    groups = [_Group("Sample", [])]
    for column, (title, heading) in enumerate(zip(*sheet.head[top : top + 2], strict=True)):
        # Where cells were merged and filled in, the title stands over each of its columns.
        again = any(heading == earlier for earlier, _ in groups[-1].columns)
        if title and (title != groups[-1].title or again):
            groups.append(_Group(title, []))
        if heading:
            groups[-1].columns.append((heading, column))
    return [group for group in groups if group.columns]


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no groups of results.", "Check --file-format.")
    groups, rows = _groups(sheet, top), range(top + 2, len(sheet))
    if any(_QUALIFIER.fullmatch(group.name) for group in groups):
        sheet.note("The columns of qualifier ions were left out.")
        groups = [group for group in groups if not _QUALIFIER.fullmatch(group.name)]
    if any(g.name == "Sample" and g.column("rt", *targeted.SIGNALS) is not None for g in groups):
        raise InputError(
            f"{sheet.name} has results that stand under no compound's name.",
            "Export it again, with its columns and its top row as MassHunter writes them.",
        )
    if not rows:
        raise InputError(f"{sheet.name} has no rows of results.", "Export it again.")
    if {"Sample", "Compound"} <= {group.name for group in groups}:
        return _flat(sheet, groups, rows)
    if sheet.title is None:
        check_width(sheet, sheet.head[top + 1], rows)
    if long_rows.given(sheet, "injection_column") or long_rows.given(sheet, "feature_column"):
        sheet.warn(
            f"{sheet.name} is no long table, so --injection-column and --feature-column were not "
            "used."
        )
    if groups and groups[0].title == "Compound Method":
        return _compounds_in_rows(sheet, groups, rows)
    return _samples_in_rows(sheet, groups, rows)


def _name_column(sheet: Sheet, groups: list[_Group], *stems: str) -> int:
    found = (group.column(*stems) for group in groups)
    column = next((column for column in found if column is not None), None)
    if column is None:
        raise InputError(
            f"{sheet.name} lacks the names of its samples or of its compounds.",
            "Export it again with the columns Name and Data File.",
        )
    return column


def _names(sheet: Sheet, rows: range, column: int) -> list[str]:
    names = sheet.columns(rows, [column])[0]
    if "" in names:
        raise InputError(
            f"{sheet.name}, row {sheet.line_numbers[rows[names.index('')]]}, has no name.",
            "If a message broke the row in two, export it without Quantitation Message.",
        )
    return names


def _described(sheet: Sheet, rows: range, group: _Group, but: int) -> Described:
    columns = [(heading, column) for heading, column in group.columns if column != but]
    texts = sheet.columns(rows, [column for _, column in columns])
    return [(name, cells) for (name, _), cells in zip(columns, texts, strict=True) if any(cells)]


def _quantity(sheet: Sheet, groups: list[_Group]) -> tuple[str, dict[int, int]]:
    """The heading that was chosen, and its column by the position of each group that has it."""
    # The standards may have a response where the compounds have only concentrations.
    targets = [group for group in groups if not group.name.endswith(_STANDARD)] or groups
    headings = list(dict.fromkeys(heading for group in targets for heading, _ in group.columns))
    quantity = targeted.chosen_quantity(sheet, headings)
    found: dict[int, int] = {}
    for place, group in enumerate(groups):
        columns = [column for heading, column in group.columns if heading == quantity]
        if len(columns) > 1:
            raise InputError(
                f"{sheet.name} has {quoted(quantity, 20)} more than once under "
                f"{quoted(group.title, 30)}.",
                "Export it again, with the whole of its top row.",
            )
        if columns:
            found[place] = columns[0]
    if lacking := [group.name for place, group in enumerate(groups) if place not in found]:
        sheet.warn(f"These have no {quantity} and were left out: {listed(dict.fromkeys(lacking))}.")
    return quantity, found


def _samples_in_rows(sheet: Sheet, groups: list[_Group], rows: range) -> PeakTable:
    samples = [group for group in groups if not _GROUP.fullmatch(group.title)]
    id_column = _name_column(sheet, samples, "datafile", "name")
    injections = _names(sheet, rows, id_column)
    name_column = _name_column(sheet, samples, "name", "datafile")
    sample_names = sheet.columns(rows, [name_column])[0]
    is_id = all(sample_names) and not ids.repeated(sample_names)
    if is_id and chosen_ids(sheet, [injections, sample_names]) is sample_names:
        id_column, injections = name_column, sample_names
    results = [group for group in groups if group.title.endswith(" Results")]
    quantity, columns = _quantity(sheet, results)
    values = sheet.numbers(rows, list(columns.values())).T
    results = [results[place] for place in columns]

    # An internal standard's group follows each compound that uses it, with the same values.
    first: dict[tuple[str, bytes], int] = {}
    standards = {group.name for group in results if group.name.endswith(_STANDARD)}
    copy_of = []
    for place, group in enumerate(results):
        name = group.name.removesuffix(_STANDARD)
        is_standard = name + _STANDARD in standards
        identity = (name, values[place].tobytes() if is_standard else str(place).encode())
        copy_of.append(first.setdefault(identity, place))
    kept = list(first.values())
    if copies := len(results) - len(kept):
        sheet.note(f"Left out {counted(copies, 'exact repeat')} of internal standards' columns.")
    names = dict(zip(kept, ids.made_unique([results[place].name for place in kept]), strict=True))

    flags = [results[place].name.removesuffix(_STANDARD) + _STANDARD in standards for place in kept]
    about = [("internalStandard", [str(int(flag)) for flag in flags])]
    follows = [group.name in standards for group in results[1:]] + [False]
    if all(follows[place] for place, flag in zip(kept, flags, strict=True) if not flag):
        own = ["" if flag else names[copy_of[i + 1]] for i, flag in zip(kept, flags, strict=True)]
        about.append(("ISTD Name", own))
    about += _method_columns(sheet, groups, [results[place] for place in kept], rows)
    about = targeted.named_feature_columns(sheet, list(names.values()), about, quantity)
    of_injections = [pair for g in samples for pair in _described(sheet, rows, g, id_column)]
    return PeakTable(
        values[kept],
        metadata(sheet, injections, targeted.named_injection_columns(sheet, of_injections)),
        metadata(sheet, [results[place].name for place in kept], about),
    )


def _method_columns(
    sheet: Sheet, groups: list[_Group], compounds: list[_Group], rows: range
) -> Described:
    """The median retention times, and the method's settings, which are the same in every row."""
    before = dict(zip(groups[1:], groups, strict=False))
    settings: dict[str, list[str]] = {}
    methods = [
        (place, heading, column)
        for place, compound in enumerate(compounds)
        if (method := before.get(compound)) and method.title == f"{compound.name} Method"
        for heading, column in method.columns
    ]
    texts = sheet.columns(rows, [column for _, _, column in methods])
    for (place, heading, _), cells in zip(methods, texts, strict=True):
        if len(distinct := set(cells) - {""}) == 1 and stem(heading) != "expconc":
            name = "expectedRt" if stem(heading) == "rt" else heading
            settings.setdefault(name, [""] * len(compounds))[place] = distinct.pop()
    timed = {i: at for i, group in enumerate(compounds) if (at := group.column("rt")) is not None}
    if timed:
        cells = [cell for column in sheet.columns(rows, list(timed.values())) for cell in column]
        medians = targeted.median_retention(cells, np.repeat(list(timed), len(rows)))
        found = dict(zip(timed, medians, strict=True))
        settings["rt"] = [found.get(place, "") for place in range(len(compounds))]
    return list(settings.items())


def _compounds_in_rows(sheet: Sheet, groups: list[_Group], rows: range) -> PeakTable:
    """The title of each group but the method's is a sample's name."""
    id_column = _name_column(sheet, groups[:1], "name")
    names = _names(sheet, rows, id_column)
    samples = [group for group in groups[1:] if group.name not in ("ISTD", "Compound")]
    quantity, columns = _quantity(sheet, samples)
    about = _described(sheet, rows, groups[0], id_column)
    about.append(("ISTD", [str(int(name.endswith(_STANDARD))) for name in names]))
    if timed := [at for group in samples if (at := group.column("rt")) is not None]:
        cells = [cell for column in sheet.columns(rows, timed) for cell in column]
        feature = np.tile(np.arange(len(rows)), len(timed))
        about.append(("rt", targeted.median_retention(cells, feature)))
    return PeakTable(
        sheet.numbers(rows, list(columns.values())),
        metadata(sheet, [samples[place].title for place in columns]),
        metadata(sheet, names, targeted.named_feature_columns(sheet, names, about, quantity)),
    )


def _flat(sheet: Sheet, groups: list[_Group], rows: range) -> PeakTable:
    """A row for each sample and compound. Only the group tells one `Name` or `RT` from another."""
    header = [""] * sheet.width
    for group in groups:
        for heading, column in group.columns:
            if group.name == "Sample" and heading == "Name":
                header[column] = "Sample Name"
            elif group.name == "Sample" or group.title == "Compound Results":
                header[column] = heading
            elif group.name == "Compound":
                prefixed = stem(heading) in ("name", "type", "rt")
                header[column] = f"Compound {heading}" if prefixed else heading
            else:
                header[column] = f"{group.name} {heading}"
    injection = _name_column(sheet, [g for g in groups if g.name == "Sample"], "datafile", "name")
    feature = _name_column(sheet, [g for g in groups if g.name == "Compound"], "name")
    return long_rows.read_rows(LongTable(header, [(sheet, rows)]), [injection], [feature])


READER = Reader("masshunter", "Agilent MassHunter Quant", lambda s: _top(s) is not None, read)
