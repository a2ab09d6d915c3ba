"""Which way up a plain table lies. With evidence both ways, it is refused."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.data import ids, notation
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import choices, clinical, layout, names, other_layouts
from peaknorm.numerics import Floats

LAYOUTS = {"features-in-rows": "feature", "samples-in-rows": "sample"}
_ROWS, _COLUMNS = 80, 120


@dataclass(frozen=True)
class _Clue:
    """The kind of the rows, and what shows it."""

    kind: str
    reason: str


def kind_of_rows(sheet: Sheet, top: int) -> str:
    """Either feature or sample. Unless the user or the ids decide, the reason is given."""
    if given := sheet.context.options.get("layout"):
        return LAYOUTS[given]
    header, first = layout.header_cells(sheet, top), layout.first_column(sheet, top)
    for kind in ("sample", "feature"):
        if key(header[first]) == key(headings.W4M[kind]) and not _has_measurements(header, kind):
            raise InputError(
                f"{sheet.name} is given as the matrix, but is a {kind} table.",
                "Check that the files are not swapped; --layout reads it as a matrix anyway.",
            )
    if decided := _by_ids(sheet, top, header, first):
        return decided
    clue = _weighed(sheet, top, header, _corner(sheet, top, header, first))
    if clue is None:
        sheet.warn(
            f"Nothing in {sheet.name} shows what its rows are, so features were taken to be in "
            "rows. If they are not, give --layout samples-in-rows."
        )
        return "feature"
    other = next(name for name, rows in LAYOUTS.items() if rows != clue.kind)
    sheet.note(
        f"{clue.kind.capitalize()}s were taken to be in rows, as {clue.reason}. If they are not, "
        f"give --layout {other}."
    )
    return clue.kind


def _has_measurements(header: Sequence[str], kind: str) -> bool:
    return sum(not headings.annotates(name, kind) for name in header) > 30


def _by_ids(sheet: Sheet, top: int, header: Sequence[str], first: int) -> str | None:
    for kind, separate in sheet.context.metadata_tables.items():
        across = separate.count(header[first + 1 :])
        if across >= len(header) - first - 1 and layout.is_w4m(sheet) and kind == "sample":
            return "feature"
        columns = sorted({first, *layout.text_columns(sheet, top)[:3]})
        down = max(map(separate.count, sheet.columns(range(top + 1, len(sheet)), columns)))
        # Numbered ids can fit both sides, and then only a perfect fit on one side tells.
        if across and down:
            size = len(separate.names(header))
            across, down = across == size == len(header) - 1, down == size == len(sheet) - top - 1
        if bool(across) != bool(down):
            rows = kind if down else headings.OTHER_KIND[kind]
            if rows == "sample":
                sheet.note("The ids show that samples are in rows.")
            return rows
    return None


def _corner(sheet: Sheet, top: int, header: Sequence[str], first: int) -> int:
    """The column that names the rows."""
    if (given := choices.id_column(sheet, header)) is not None:
        return given
    known = {*headings.IDS["sample"], *headings.IDS["feature"]}
    texts = layout.text_columns(sheet, top)
    titled = [column for column in texts if key(header[column]) in known]
    if first in texts or key(header[first]) in known:
        return first
    # After a counter or a flag come the names; after numbered samples, their class.
    following = (
        {row[first + 1] for row in layout.first_rows(sheet, top)} if first + 1 in texts else ()
    )
    named = 2 * len(following) > len(layout.first_rows(sheet, top))
    return next(iter(titled), first + 1 if named else first)


def _weighed(sheet: Sheet, top: int, header: Sequence[str], corner: int) -> _Clue | None:
    labels = sheet.columns(range(top + 1, min(len(sheet), top + 2000)), [corner])[0]
    across, values = _some_values(sheet, top, header, corner)
    down = [name for name in labels if not headings.annotates(name, "sample")]
    by_roles = _by_roles(sheet, top, header, labels)
    by_names = (
        _by_injection_names(across, down),
        _by_compound_names(across, down),
        _by_assays(across, down),
    )
    by_levels, clear = _by_levels(values)
    if layout.is_w4m(sheet):
        return by_roles or _Clue("feature", "the first heading suggests")
    by_corner = _by_corner(sheet, top, header, corner, across, labels)
    strong = [clue for clue in (by_roles, *by_names, by_levels if clear else None) if clue]
    # `Sample` in the corner often labels the header. Levels alone overrule no other corner.
    labels_header = key(header[corner]).startswith("sample") and not _is_grouped(
        sheet, top, header, corner
    )
    if strong == [by_levels] and by_corner and not labels_header:
        strong.append(by_corner)
    for clue in strong:
        # A role among the headings counts double.
        votes = sum((1 + (c is by_roles)) * (1 if c.kind == clue.kind else -1) for c in strong)
        if votes > 0:
            return clue
    hints = [clue for clue in (by_corner, by_levels, _by_numbering(across, down)) if clue]
    weak = next(iter(hints), None)
    split = len({clue.kind for clue in hints}) > 1 and min(values.shape) > 2
    # `Sample` may label a header of numbered injections as well as the column under it.
    unsure = labels_header and hints == [by_corner] and _are_all_numbered(across)
    if weak and not strong and not split and not (unsure and weak.kind == "sample"):
        return weak
    if not values.size and not strong:
        return _Clue("feature", "nothing shows otherwise")  # To be refused, as it has no numbers.
    if not sheet.context.options.get("value_columns"):
        # Blocks of several quantities blur the evidence, and are the deeper cause.
        named = [column for column, name in enumerate(header) if name and column != corner]
        other_layouts.check_headings(sheet, top, header, named)
    # Studies seldom have many times more injections than features.
    if not strong and not weak and len(header) <= max(50, 3 * len(labels)):
        return None
    raise InputError(
        f"{sheet.name} does not show whether its rows are features or injections.",
        "Give --layout features-in-rows or --layout samples-in-rows, or list the injections "
        "with --samples.",
    )


def _some_values(
    sheet: Sheet, top: int, header: Sequence[str], corner: int
) -> tuple[list[str], Floats]:
    """The headings of some columns of numbers, and some of those numbers."""
    chosen = choices.chosen(sheet, "column", dict(enumerate(header)))
    columns = (
        sorted(chosen.values)[:_COLUMNS]
        or [
            column
            for column, name in enumerate(header[: 2 * _COLUMNS])
            if column != corner
            and column not in chosen.descriptors
            and not any(headings.annotates(name, kind) for kind in headings.OTHER_KIND)
            and (names.is_numbered(name) or not names.describes_samples(name))
        ][:_COLUMNS]
    )
    rows = range(top + 1, len(sheet), 1 + (len(sheet) - top) // _ROWS)
    cells = sheet.columns(rows, columns)
    numeric = [place for place, column in enumerate(cells) if not layout.is_text(column)]
    values = np.array([list(map(_number, cells[place])) for place in numeric], dtype=float)
    return [header[columns[place]] for place in numeric], values.T


def _number(cell: str) -> float:
    return float(notation.plain(cell, "point") or notation.plain(cell, "comma") or "nan")


def _by_roles(sheet: Sheet, top: int, header: Sequence[str], labels: Sequence[str]) -> _Clue | None:
    # A heading that recurs, as RT may for each compound, is no role.
    across = {name for name, count in Counter(map(key, header)).items() if count == 1}
    down = set(map(key, labels[:10])).union(*sheet.head_keys[:top])
    coordinates = {*headings.FEATURE_COLUMNS["mz"], *headings.FEATURE_COLUMNS["rt"]}
    if across & headings.RUN_DESIGN or down & coordinates:
        return _Clue("sample", "the headings show")
    if across & coordinates or down & headings.ROLES:
        return _Clue("feature", "the headings show")
    return None


def _by_injection_names(across: Sequence[str], down: Sequence[str]) -> _Clue | None:
    in_header, in_rows = map(headings.share_of_injections, (across, down))
    if max(in_header, in_rows) > 5 * min(in_header, in_rows):
        return _Clue("feature" if in_header > in_rows else "sample", "names such as QC show")
    return None


def _by_compound_names(across: Sequence[str], down: Sequence[str]) -> _Clue | None:
    in_header, in_rows = (names.share(names.is_compound, side) for side in (across, down))
    if max(in_header, in_rows) >= max(0.4, 3 * min(in_header, in_rows)):
        return _Clue("sample" if in_header > in_rows else "feature", "the features' names show")
    return None


def _by_assays(across: Sequence[str], down: Sequence[str]) -> _Clue | None:
    """A clinical score stands among the features, never among the injections."""
    in_header, in_rows = map(_has_assay, (across, down))
    if in_header != in_rows:
        return _Clue("sample" if in_header else "feature", "a clinical measurement shows")
    return None


def _has_assay(found: Sequence[str]) -> bool:
    series = names.Series(found)
    # IL1, IL2 and IL3 may be introgression lines of a tomato.
    return any(clinical.is_assay(name) and series.size(name) < 2 for name in found)


def _by_numbering(across: Sequence[str], down: Sequence[str]) -> _Clue | None:
    in_header, in_rows = (names.share(names.is_individual, side) for side in (across, down))
    if max(in_header, in_rows) > max(0.5, 3 * min(in_header, in_rows)):
        return _Clue(
            "feature" if in_header > in_rows else "sample", "the injections' names suggest"
        )
    return None


def _are_all_numbered(found: Sequence[str]) -> bool:
    return len(found) > 2 and all(map(names.is_numbered, found))


def _by_levels(values: Floats) -> tuple[_Clue | None, bool]:
    """Features differ in level far more than injections do. Also, whether that is clear."""
    present = np.isfinite(values) & (values != 0)
    if not present.any() or (values < 0).mean() > 0.2:
        return None, False  # Centring has removed the levels.
    logs = np.log(np.abs(np.where(present, values, np.nan)))
    logs = logs[present.any(axis=1)][:, present.any(axis=0)]
    levels = {"feature": np.nanmedian(logs, axis=1), "sample": np.nanmedian(logs, axis=0)}
    spread = {kind: _spread(side) for kind, side in levels.items()}
    kind = max(spread, key=spread.__getitem__)
    other = headings.OTHER_KIND[kind]
    far_more = spread[kind] > 2.5 * spread[other]
    # Features in rows are the commoner layout, and need less evidence.
    enough = far_more or (kind == "feature" and spread[kind] > max(0.8, 1.5 * spread[other]))
    if len(levels[kind]) < 5 or len(levels[other]) < 2 or not enough:
        return None, False
    # Features that were each scaled to 1 or to 100% differ less than their injections do.
    scaled = np.abs(np.median(levels[other]) - np.log([1, 100])).min() < 0.25
    if scaled and spread[other] < 0.2:
        return None, False
    clear = far_more and spread[kind] > 0.8 and len(levels[other]) > 2
    return _Clue(kind, "the levels of the values show"), clear


def _spread(levels: Floats) -> float:
    """A standard deviation, which in a long series a few blanks do not inflate."""
    if len(levels) < 8:
        return float(levels.std())
    low, high = np.percentile(levels, [25, 75])
    return float(high - low) / 1.35


def _is_grouped(sheet: Sheet, top: int, header: Sequence[str], corner: int) -> bool:
    """Whether a column of classes follows the ids."""
    second = min(corner + 1, len(header) - 1)
    if len(header) > 2 and key(header[second]) in headings.SAMPLE_COLUMNS["class"]:
        return True
    levels = [row[second] for row in layout.first_rows(sheet, top)]
    return layout.is_text(levels) and 2 * len(set(levels)) <= len(levels)


def _by_corner(
    sheet: Sheet,
    top: int,
    header: Sequence[str],
    corner: int,
    across: Sequence[str],
    labels: Sequence[str],
) -> _Clue | None:
    """By the heading of the ids, and by a class beside them or under the header."""
    heading = key(header[corner])
    if heading in headings.IDS["feature"] or heading == "datamatrix":
        return _Clue("feature", "the first heading suggests")
    grouped = _is_grouped(sheet, top, header, corner)
    if heading in headings.IDS["sample"]:
        if not grouped and layout.has_class_row(sheet, top):
            return _Clue("feature", "the second row looks like MetaboAnalyst's class")
        return _Clue("sample", "the first heading suggests")
    # A class of lipids, or of patients? Samples tend to be numbered, and features named.
    shapes = [len(set(map(headings.shape, side))) / max(len(side), 1) for side in (across, labels)]
    if grouped and shapes[1] < shapes[0] and not ids.repeated(labels):
        return _Clue("sample", "the second column looks like MetaboAnalyst's class")
    return None
