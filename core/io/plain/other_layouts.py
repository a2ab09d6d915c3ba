"""Signs that a sheet is not one matrix. Each refusal names the layout, and the option for it."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, groupby

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import layout, names
from peaknorm.messages import listed, quoted

_ONE_BLOCK = "Give the columns of one with --value-columns, as a range (F:AZ) or pattern (Area*)."
_WIDEST_LONG_TABLE, _MOST_ROWS, _MOST_HEADINGS = 200, 200_000, 5000
_STATISTICS = {"min", "max", "med", "median", "avg", "average", "mean"}
_MARK = (
    r"[(\[]?(%|pct|percent|sd|se|sem|stdev|cv|rsd|err(or)?|log(2|10)?|ln|z|(/|per )\w{1,8})[)\]]?"
)
_DERIVED = re.compile(rf"(?i)^{_MARK}[ _.]|([ _.]|(?=[(\[/%])){_MARK}$")
_LABELLED_FILE = re.compile(r"(?i)[^:|]+[:|] ?(?P<file>[^\\/]+\.(raw|d|mzx?ml|cdf|wiff2?))")
_REPLICATE = re.compile(r"(?i)(r|rep|replicate|n|s|sample|mouse|#)?[ _.]?\d{1,2}|[a-z]")
_ISOTOPOLOGUE = re.compile(r"(?i)parent|label|^m ?\+? ?\d+$|^\d+$|13c|c13|15n|n15")


def check_header(sheet: Sheet, top: int) -> None:
    """Refuse where the row that was found cannot be the header of what lies under it."""
    header = layout.header_cells(sheet, top)
    line, below = sheet.line_numbers[top], layout.first_rows(sheet, top)
    # A column or two may lack a heading, but not most of them.
    reach = 2 * max((column + 1 for column, name in enumerate(header) if name), default=1) + 2
    later = range(top + 1, len(sheet), 1 + len(sheet) // 50)
    if sheet.width > reach and sum(any(sheet.row(row)[reach:]) for row in later) > 2:
        raise InputError(
            f"{sheet.name} has lines of several widths, as a report with several tables has.",
            "Say which table to read with --header-row and --value-rows.",
        )
    corner, *cells = header[:_WIDEST_LONG_TABLE]
    numbers = [cell for cell in cells if notation.is_number(cell)]
    if not corner or not below or not numbers or layout.is_text(cells):
        return
    like_next = headings.shape(corner) == headings.shape(below[0][0])
    if like_next or notation.is_number(corner) or names.is_compound(corner):
        raise InputError(
            f"{sheet.name} seems to have no header: row {line} is like the rows under it.",
            f"Add a row of names, or give --header-row {line} if this is one.",
        )


def check_not_long(sheet: Sheet, top: int) -> None:
    """A long table has a row for each injection and feature, so the names of both repeat."""
    header = layout.header_cells(sheet, top)
    if len(header) > _WIDEST_LONG_TABLE:
        return
    texts = layout.text_columns(sheet, top)
    titled = {
        kind: [column for column, name in enumerate(header) if _heads_ids(name, kind)]
        for kind in headings.OTHER_KIND
    }
    keys = list(dict.fromkeys([*titled["sample"], *titled["feature"], *texts, 0, 1, 2]))[:20]
    keys = [column for column in keys if column < len(header)]
    ids = {*titled["sample"], *titled["feature"], *texts}
    numeric = [name for column, name in enumerate(header) if name and column not in ids]
    unexplained = sum(
        not (names.describes_features(name) or names.describes_samples(name)) for name in numeric
    )
    amounts = [name for name in numeric if names.is_amount(name) and key(name) != "height"]
    few_values = unexplained <= 2 or (bool(amounts) and unexplained <= 15)
    if not few_values and not all(titled.values()):
        return
    rows = range(top + 1, min(len(sheet), _MOST_ROWS))
    cells = dict(zip(keys, sheet.columns(rows, keys), strict=True))
    distinct = {column: len(set(cells[column])) for column in keys}
    if not amounts and any(distinct[column] > 0.7 * len(rows) for column in ids & set(keys)):
        few_values = False  # The rows have ids of their own.
    repeating = [
        column
        for column in keys
        if 1 < distinct[column] <= 0.7 * len(rows)
        and not names.is_quantity(header[column])
        and key(header[column]) not in headings.RUN_DESIGN
    ]
    for one, other in combinations(repeating, 2):
        both_ids = one in titled["sample"] and other in titled["feature"]
        if (few_values or both_ids) and _are_crossed(cells[one], cells[other]):
            raise InputError(
                f"{sheet.name} is a long table: {quoted(header[one], 20)} and "
                f"{quoted(header[other], 20)} repeat, with a row for each pair.",
                _long_options(sheet),
                "If each row is an injection or a feature of its own, give --id-column.",
            )


def _long_options(sheet: Sheet) -> str:
    forced = ", without --file-format" if sheet.context.options.get("file_format") else ""
    return f"Give --injection-column, --feature-column and --quantity{forced}."


def _heads_ids(name: str, kind: str) -> bool:
    words = set(names.words(name)) - {"name", "id", "raw", "data", "ion"}
    nouns = {
        "sample": {"sample", "file", "filename", "replicate", "injection", "aliquot"},
        "feature": {"feature", "compound", "component", "metabolite", "analyte", "molecule"},
    }
    return key(name) in headings.IDS[kind] or (bool(words) and words <= nouns[kind])


def _are_crossed(one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether the pairs tell most rows apart, and many of the possible pairs occur."""
    pairs, sizes = len(set(zip(one, other, strict=True))), (len(set(one)), len(set(other)))
    return pairs >= max(0.3 * len(one), 0.25 * sizes[0] * sizes[1], 1.4 * max(sizes))


def check_row_ids(
    sheet: Sheet, labels: Sequence[str], beside: Mapping[str, Sequence[str]], kind: str
) -> None:
    """Ids may repeat here and there, as isomers and QCs do, but not all of them in step."""
    counts = Counter(filter(None, labels))
    if len(counts) < 2 or 2 * len(counts) > len(labels):
        return
    for heading, cells in beside.items():
        levels = set(cells)
        if 1 < len(levels) <= 20 and 2 * sum(map(names.is_quantity, levels)) > len(levels):
            raise InputError(
                f"{sheet.name} has a row for each of several quantities, named in "
                f"{quoted(heading, 20)}.",
                "Give the rows of one quantity with --value-rows.",
            )
    # Injections that share a name are replicates, or visits of one subject.
    if kind == "sample" or any(
        names.share(lambda cell: bool(_ISOTOPOLOGUE.search(cell)), cells) > 0.9
        for heading, cells in beside.items()
        if re.search(r"(?i)iso|label", heading)
    ):
        return
    times, ids_so_often = Counter(counts.values()).most_common(1)[0]
    if (times > 1 and ids_so_often >= 0.8 * len(counts)) or 5 * len(counts) <= len(labels):
        raise InputError(
            f"The ids of {sheet.name} repeat in a pattern, as in a long table or stacked blocks.",
            "Give --value-rows for one block, or --id-column if each row is a feature.",
            f"For a long table: {_long_options(sheet)}",
        )


def check_headings(sheet: Sheet, top: int, header: Sequence[str], columns: Sequence[int]) -> None:
    """Refuse columns of numbers that are several quantities for each injection or feature."""
    columns = columns[:_MOST_HEADINGS]
    found = [header[column] for column in columns]
    near = [row for row in range(max(top - 10, 0), min(top + 3, len(sheet))) if row != top]
    rows = {row: sheet.row(row) for row in near}
    for row, cells in rows.items():
        over = [cell for cell in dict.fromkeys(cells[column] for column in columns) if cell][:200]
        quantities = [cell for cell in over if names.is_quantity(cell)]
        summaries = [cell for cell in over if key(cell) in names.SUMMARIES]
        several = len(quantities) > 1 and any(map(names.is_amount, quantities))
        if several or (summaries and (len(over) > 1 or not cells[columns[0]])):
            shown = listed((quoted(name, 22) for name in [*quantities, *summaries]), 2)
            raise InputError(
                f"{sheet.name} has a second header in row {sheet.line_numbers[row]}, over blocks "
                f"of other quantities: {shown}.",
                _ONE_BLOCK,
            )
    grouped = top > 0 and len({rows[top - 1][column] for column in columns} - {""}) > 1
    replicates = grouped and all(map(_REPLICATE.fullmatch, found))
    pair = _two_quantities(found) or _same_files(found) or _derived_twins(found)
    if pair := pair or (None if replicates else _repeated_block(found)):
        raise InputError(
            f"{sheet.name} repeats its headings in blocks, one for each quantity: {pair}.",
            _ONE_BLOCK,
        )


def _two_quantities(found: Sequence[str]) -> str | None:
    """As in `S1 Area`, `S1 RT`, `S2 Area` and `S2 RT`."""
    by_stem: dict[tuple[str, ...], dict[tuple[str, ...], str]] = defaultdict(dict)
    markers = names.QUANTITIES | {"peak", "time"}
    for name in found:
        words = names.words(name)
        stem = tuple(word for word in words if word not in markers)
        by_stem[stem].setdefault(tuple(word for word in words if word in markers), name)
    several = [
        list(kinds.values())
        for stem, kinds in by_stem.items()
        # Area (max) and Height (max) sum up all the injections.
        if not set(stem) <= _STATISTICS
        and len(kinds) > 1
        # RT_1 and Raw_1 may be two samples.
        and (not all(map(str.isdigit, stem)) or any(names.AMOUNTS & set(kind) for kind in kinds))
    ]
    if len(several) < 2:
        return None
    return " and ".join(quoted(name, 22) for name in several[0][:2])


def _same_files(found: Sequence[str]) -> str | None:
    """The same raw files under several labels, as in `PREC:a.raw` and `FRAG:a.raw`."""
    by_file = defaultdict(list)
    for name in dict.fromkeys(found):
        if match := _LABELLED_FILE.fullmatch(name[:300]):
            by_file[match["file"]].append(name)
    several = [labels for labels in by_file.values() if len(labels) > 1]
    if len(several) < max(2, len(by_file) / 2):
        return None
    return " and ".join(quoted(name, 22) for name in several[0][:2])


def _derived_twins(found: Sequence[str]) -> str | None:
    """Nearly every name comes again with a mark, as in `S1` and `S1 %`, or `log2 S1`."""
    known = set(found)
    twins = [(bare, name) for name in found if (bare := _DERIVED.sub("", name[:200])) != name]
    twins = [pair for pair in twins if pair[0] in known]
    if len(twins) < max(2, 0.4 * len(found)):
        return None
    return " and ".join(quoted(name, 22) for name in twins[0])


def _repeated_block(found: Sequence[str]) -> str | None:
    """The same series of names twice. Replicates side by side and recurring QCs are no series."""
    # R and pandas number the second of a name.
    known = set(found)
    stems = [re.sub(r"(\.\d|_\d|\.\.\.\d+)$", "", name) for name in found]
    plain = [stem if stem in known else name for stem, name in zip(stems, found, strict=True)]
    runs = [name for name, _ in groupby(plain)]
    counts = Counter(runs)
    again = [name for name, count in counts.items() if count > 1]
    if len(again) < 2 or sum(counts[name] for name in again) < 0.7 * len(runs):
        return None
    in_step = Counter(counts[name] for name in again).most_common(1)[0][1] >= 0.8 * len(again)
    if (in_step and len(runs) >= 0.9 * len(plain)) or any(map(names.is_amount, again)):
        return f"{quoted(again[0], 22)} comes {counts[again[0]]} times"
    return None


def check_not_quantities(sheet: Sheet, kept: Sequence[str], numeric: Sequence[str]) -> None:
    """Area, Height and Noise are not three injections. `numeric` includes the descriptors."""
    if len(kept) > _WIDEST_LONG_TABLE:
        return
    vouched = len(kept) > 10 or any(
        names.is_numbered(name) or names.is_injection(name) or names.is_compound(name)
        for name in kept
    )
    suspects = kept if vouched else [name for name in numeric if key(name) != "height"]
    if amounts := list(filter(names.is_amount, suspects)):
        raise InputError(
            f"{sheet.name} is a list of peaks or a long table: {quoted(amounts[0], 20)} is a "
            "quantity, not a name.",
            _long_options(sheet),
            "If it is one matrix, give --value-columns.",
        )


def check_above(sheet: Sheet, top: int, columns: Sequence[int]) -> None:
    """Titles and descriptors may stand above the header; measurements may not."""
    for row in range(top):
        cells = sheet.row(row)
        label = next(filter(None, reversed(cells[: columns[0]])), "")
        over = [cells[column] for column in columns[:_WIDEST_LONG_TABLE]]
        decimals = sum(notation.is_number(cell) and not cell.isdigit() for cell in over)
        known = names.describes_samples(label) or names.describes_features(label)
        if decimals > max(1, len(over) / 2) and not known:
            raise InputError(
                f"{sheet.name} has numbers in row {sheet.line_numbers[row]}, above what seems to "
                f"be its header in row {sheet.line_numbers[top]}.",
                "Say which row the header is with --header-row.",
            )


def second_header(sheet: Sheet, row: int) -> InputError:
    line = sheet.line_numbers[row]
    return InputError(
        f"{sheet.name} has a second header in row {line}.",
        f"Give --header-row {line} if it names the columns of values, or --descriptor-rows {line} "
        "if the row above does.",
    )


def stacked(sheet: Sheet, above: Sequence[int], row: int) -> InputError:
    """`row` ends a block, and `above` are the rows of values before it."""
    lines = sheet.line_numbers
    line, block = lines[row], f", such as {lines[above[0]]}:{lines[above[-1]]}" if above else ""
    return InputError(
        f"{sheet.name} holds stacked blocks: row {line} is a title or header among the values.",
        f"Give the rows of one matrix with --value-rows{block}."
        if len(above) > 10
        else "If the rows near it describe the injections, give the row of their names with "
        "--header-row and the rows of one matrix with --value-rows.",
    )


def clinical_block(sheet: Sheet, axis: str, shown: Sequence[str], rest: str) -> InputError:
    """`rest` is the range that is left without the block."""
    return InputError(
        f"{sheet.name} has clinical or other measurements beside its features: {listed(shown, 2)}.",
        f"Give the features with --value-{axis}s{f', perhaps {rest}' if rest else ''}.",
        f"All that were recognised: {listed(shown, 40)}." if len(shown) > 2 else "",
    )


def unlike(sheet: Sheet, axis: str, shown: Sequence[str], kind: str) -> InputError:
    """`axis` is "row" or "column", and `kind` what most of them are."""
    what = "injections" if kind == "sample" else "features"
    return InputError(
        f"{sheet.name} has {axis}s unlike its {what}: {listed(shown, 2)}.",
        f"If they are descriptors, give --descriptor-{axis}s; or else give all the {what} with "
        f"--value-{axis}s.",
        f"All of them: {listed(shown, 40)}." if len(shown) > 2 else "",
    )
