"""Measure an old .xls workbook before calamine, which allocates whatever the file declares.

The workbook is a stream of records, each a type, a length and a body (Microsoft's BIFF).
"""

import struct
from collections.abc import Iterator

from peaknorm.errors import InputError
from peaknorm.io.cells import compound_file, limits
from peaknorm.io.cells.text import NotATableError

_BEGIN, _END, _PASSWORD, _SHEET, _DIMENSIONS = 0x809, 0x0A, 0x2F, 0x85, 0x200
_TEXTS, _CONTINUE = 0xFC, 0x3C
_SHARED_TEXT, _NUMBERS, _FORMULA, _TRUTH_OR_ERROR = 0xFD, 0xBD, 0x06, 0x205
_CELLS = {_SHARED_TEXT, _NUMBERS, _FORMULA, _TRUTH_OR_ERROR, 0x203, 0x204, 0x27E, 0xD6}
_NOT_AVAILABLE = 0x2A
_MAX_COLUMNS = 256


def checked(content: bytes, name: str) -> tuple[bytes, int]:
    """The workbook as calamine may have it, and how many of its cells hold an error."""
    stream = compound_file.stream_named(content, "workbook", "book")
    if stream is None:
        raise NotATableError(
            f"{name} is not an .xls workbook, or is a workbook with a password.",
            "Save it as .xlsx, with no password.",
        )
    limits.check(name, "bytes", len(stream), compound_file.MAX_STREAM_BYTES)
    safe = bytearray(stream)
    starts: set[int] = set()
    texts: list[bytes] = []
    lengths: list[int] = []
    cells = height = width = size = errors = previous = 0
    for place, kind, body in _records(stream):
        if place in starts:
            if (previous, kind) != (_END, _BEGIN):
                raise ValueError("A sheet starts inside another.")
            starts.remove(place)
            cells, height, width = cells + height * width, 0, 0
        if kind == _PASSWORD:
            raise InputError(f"{name} has a password.", "Save it as .xlsx, with no password.")
        if kind == _SHEET:
            (start,) = struct.unpack_from("<I", body)
            if start in starts or start <= place:
                raise ValueError("Two sheets start in one place.")
            starts.add(start)
        elif kind == _DIMENSIONS:
            # The cells show the true size.
            safe[place + 4 : place + 4 + len(body)] = bytes(len(body))
        elif kind == _TEXTS or (kind == _CONTINUE and texts):
            texts.append(body)
        elif kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            last = column + (len(body) - 12) // 6 if kind == _NUMBERS else column
            if last >= _MAX_COLUMNS:
                raise ValueError("A cell lies beyond the last column.")
            height, width = max(height, row + 1), max(width, last + 1)
            limits.check(name, "cells", cells + height * width, limits.MAX_WORKBOOK_CELLS)
            errors += _is_error(kind, body)
            if kind == _SHARED_TEXT:
                size += lengths[struct.unpack_from("<I", body, 6)[0]]
                limits.check(name, "unpacked bytes", size, limits.MAX_WORKBOOK_BYTES)
                limits.check_expansion(name, len(content), size)
        if texts and kind not in (_TEXTS, _CONTINUE):
            lengths, texts = _text_lengths(texts), []
        previous = kind
    if starts or previous != _END:
        raise ValueError("It ends early.")
    return compound_file.holding(bytes(safe)), errors


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The place, type and body of each record. Zeros pad the stream at its end."""
    place = 0
    while place + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, place)
        if kind:
            yield place, kind, stream[place + 4 : place + 4 + length]
        place += 4 + length


def _is_error(kind: int, body: bytes) -> bool:
    if kind == _FORMULA:
        return body[12:14] == b"\xff\xff" and body[6] == 2 and body[8] != _NOT_AVAILABLE
    return kind == _TRUTH_OR_ERROR and body[7] == 1 and body[6] != _NOT_AVAILABLE


def _text_lengths(bodies: list[bytes]) -> list[int]:
    """The letters in each text that cells share. A text may run on into the next record."""
    (count,) = struct.unpack_from("<I", bodies[0], 4)
    lengths: list[int] = []
    record, at = 0, 8
    while record < len(bodies) - 1 or at < len(bodies[record]):
        if at >= len(bodies[record]):
            record, at = record + 1, at - len(bodies[record])
            continue
        letters, flags = struct.unpack_from("<HB", bodies[record], at)
        lengths.append(letters)
        at, formatting = at + 3, 0
        if flags & 8:  # Runs of fonts follow the letters.
            at, formatting = at + 2, 4 * struct.unpack_from("<H", bodies[record], at)[0]
        if flags & 4:  # So does a phonetic reading.
            at, formatting = at + 4, formatting + struct.unpack_from("<I", bodies[record], at)[0]
        # Each record says anew whether a letter takes one byte or two.
        while letters > (room := (len(bodies[record]) - at) // (1 + flags % 2)):
            letters, record, at = letters - room, record + 1, 1
            flags = bodies[record][0]
        at += letters * (1 + flags % 2) + formatting
    if count > len(lengths):
        raise ValueError("It holds fewer texts than it declares.")
    return lengths
