"""Any table with a row for each injection and compound.

Sciex OS, MultiQuant, Analyst, TraceFinder, MRMkit, midar and mzQuality differ only in headings.
"""

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import long_rows, masshunter, skyline, targeted, targetlynx
from peaknorm.io.formats.long_cells import table_under
from peaknorm.io.formats.long_rows import FEATURES, INJECTIONS, columns_of, given
from peaknorm.io.formats.targeted import stem
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader

_ROWS_SAMPLED = 20_000
# A wider table with `Sample`, `Compound` and `Height` is more likely to have compounds as columns.
_MOST_COLUMNS_OF_A_TIDY_TABLE = 25
_MORE_SPECIFIC = (skyline.READER, targetlynx.READER, masshunter.READER)


def _top(sheet: Sheet) -> int | None:
    """The first row with a heading for the injections and one for the compounds."""
    injections = set(map(key, given(sheet, "injection_column"))) or set(INJECTIONS)
    features = set(map(key, given(sheet, "feature_column"))) or set(FEATURES)
    rows = enumerate(sheet.head_keys)
    return next((i for i, row in rows if injections & set(row) and features & set(row)), None)


def recognises(sheet: Sheet) -> bool:
    top = _top(sheet)
    is_named = bool(given(sheet, "injection_column") or given(sheet, "feature_column"))
    if (top is None and not is_named) or any(other.recognises(sheet) for other in _MORE_SPECIFIC):
        return False
    if top is None:
        # A slip in the option is refused by `read`, unless another sheet has those headings.
        return all(_top(other) is None for other in sheet.context.sheets if len(other))
    if is_named:
        return True
    table = table_under(sheet, top)
    stems = list(map(stem, table.header))
    injections, features = columns_of(stems, INJECTIONS)[:2], columns_of(stems, FEATURES)[:1]
    asked = stem(sheet.context.options.get("quantity") or "area")
    has_signal = bool(columns_of(stems, (*targeted.SIGNALS, asked)))
    has_quantity = has_signal or bool(columns_of(stems, targeted.QUANTITIES))
    if columns_of(stems, long_rows.VENDORS_FEATURES):
        return has_quantity
    if not has_signal and (
        sheet.width > _MOST_COLUMNS_OF_A_TIDY_TABLE
        or not (has_quantity or long_rows.only_numeric_column(table, [*injections, *features]))
    ):
        return False
    rows = range(top + 1, min(len(sheet), top + _ROWS_SAMPLED))
    return any(
        _is_long(sheet.columns(rows, [injection, feature]), has_signal)
        for injection in injections
        for feature in features
    )


def _is_long(names: list[list[str]], has_signal: bool) -> bool:
    """Whether injections have several compounds, and compounds several injections."""
    pairs = {pair for pair in zip(*names, strict=True) if all(pair)}
    counts = [len({pair[side] for pair in pairs}) for side in (0, 1)]
    # There may also be one compound in all injections, or all compounds in one.
    return len(pairs) > max(counts) or (has_signal and 1 in counts)


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        top = max(range(len(sheet.head)), key=lambda i: sum(map(bool, sheet.head[i])), default=None)
    if top is None:
        raise InputError(f"{sheet.name} holds no table.", "Check --file-format.")
    table = table_under(sheet, top)
    # TraceFinder's sample names are optional, and each of its files is one injection.
    is_tracefinder = {"peaklabel", "istdresponse"} & set(sheet.head_keys[top])
    usual = ("filename", *INJECTIONS) if is_tracefinder else INJECTIONS
    injection = long_rows.naming_columns(table, "injection", usual)
    feature = long_rows.naming_columns(table, "feature", FEATURES)
    return long_rows.read_rows(table, injection, feature)


READER = Reader("long", "a long table", recognises, read)
