"""The container of an old .xls workbook: Microsoft's compound file, a small file system.

calamine follows a damaged file's chains of sectors until memory runs out. So the workbook's
stream is taken out here, with every chain checked, and handed over in a fresh container.
Damage is raised as ValueError or struct.error.
"""

import struct

import numpy as np

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FREE, _END, _TABLE = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD
# The header lists so many sectors of the allocation table.
_LISTED = 109
# A stream shorter than _SHORT lies in small sectors, inside the stream of the root entry.
_SHORT, _SMALL_SECTOR = 4096, 64
_ENTRY = struct.Struct("<64sHBBIII36xIQ")
_SECTOR = 4096
MAX_STREAM_BYTES = 400 << 20


def stream_named(content: bytes, *names: str) -> bytes | None:
    """The first of those streams that the file has."""
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise ValueError("Its sectors have no valid size.")
    size = 1 << shift
    sectors = memoryview(content)[size:]
    directory, _, _, small_table, _, more = struct.unpack_from("<6I", content, 48)
    listed = list(struct.unpack_from(f"<{_LISTED}I", content, 76))
    while more < _TABLE and len(listed) <= len(content) // size:
        *further, more = struct.unpack_from(f"<{size // 4}I", sectors, more * size)
        listed += further
    # Each sector of the table describes size / 4 sectors of the file.
    needed = listed[: len(content) // (size * size // 4) + 1]
    table = b"".join(sectors[at * size : (at + 1) * size] for at in needed)
    entries = list(_ENTRY.iter_unpack(_chain(sectors, size, table, directory)))
    if not entries:
        raise ValueError("It has no directory.")
    for name in names:
        for title, _, kind, *_, start, length in entries:
            if kind != 2 or title.decode("utf-16-le", "replace").split("\0")[0].lower() != name:
                continue
            length &= 0xFFFFFFFF  # Old writers leave the upper half unset.
            if length < _SHORT:
                sectors = memoryview(_chain(sectors, size, table, entries[0][-2]))
                table = _chain(memoryview(content)[size:], size, table, small_table)
                size = _SMALL_SECTOR
            stream = _chain(sectors, size, table, start)
            if len(stream) < length:
                raise ValueError("It ends early.")
            return stream[:length]
    return None


def _chain(sectors: memoryview, size: int, table: bytes, start: int) -> bytes:
    parts: dict[int, memoryview] = {}
    while start < _TABLE:
        if start in parts:
            raise ValueError("A chain of its sectors runs in a circle.")
        parts[start] = sectors[start * size : (start + 1) * size]
        (start,) = struct.unpack_from("<I", table, 4 * start)
    return b"".join(parts.values())


def holding(stream: bytes) -> bytes:
    """A compound file of one stream, Workbook: the header, the stream, the directory, the table."""
    count = len(stream) // _SECTOR + 1
    tables = (count + 1) // (_SECTOR // 4 - 1) + 1
    table = np.full(tables * _SECTOR // 4, _FREE, "<u4")
    table[:count] = np.arange(1, count + 1)
    table[count - 1 : count + 1] = _END
    table[count + 1 : count + 1 + tables] = _TABLE
    listed = [*range(count + 1, count + 1 + tables), *[_FREE] * (_LISTED - tables)]
    header = SIGNATURE + struct.pack("<16x5H6x", 0x3E, 4, 0xFFFE, 12, 6)
    header += struct.pack(
        f"<{9 + _LISTED}I", 1, tables, count, 0, _SHORT, _END, 0, _END, 0, *listed
    )
    directory = _ENTRY.pack("Root Entry".encode("utf-16-le"), 22, 5, 1, _FREE, _FREE, 1, 0, 0)
    directory += _ENTRY.pack(
        "Workbook".encode("utf-16-le"), 18, 2, 1, _FREE, _FREE, _FREE, 0, count * _SECTOR
    )
    parts = ((header, 1), (stream, count), (directory, 1), (table.tobytes(), tables))
    return b"".join(part.ljust(length * _SECTOR, b"\0") for part, length in parts)
