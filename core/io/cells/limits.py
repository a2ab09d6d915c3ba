"""How much a file may hold. Each limit is checked before the memory is taken."""

from peaknorm.errors import InputError

MAX_CELLS = 500_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 500_000
MAX_LINE_BYTES = 32 << 20
MAX_TEXT_BYTES = 16 << 30
# A compressed file may expand to FREE_BYTES whatever its size, and beyond that MAX_RATIO-fold.
FREE_BYTES = 16 << 20
MAX_RATIO = 100
# A workbook is held in memory while it is read.
MAX_WORKBOOK_BYTES = 2 << 30
MAX_WORKBOOK_CELLS = 40_000_000


def check(name: str, what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise InputError(
            f"{name} exceeds the limit of {limit:,} {what}.",
            "Check that it is the right file; remove stray cells, or split the table.",
        )


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_BYTES, MAX_RATIO * packed):
        raise InputError(
            f"{name} expands more than the limit of {MAX_RATIO}-fold.",
            "If it is a real table, give it as uncompressed text.",
        )
