"""Open a file by its content: text, gzip, a workbook or Parquet."""

import gzip
import hashlib
import io
import zlib
from pathlib import Path
from typing import Any

from peaknorm.data.study import Source
from peaknorm.errors import InputError
from peaknorm.io.cells import compound_file, limits
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.io.cells.text import NotATableError, read_text
from peaknorm.messages import quoted

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_BUFFER = 1 << 17


class _Hashed(io.RawIOBase):
    """Hashes a file as it is read, so that it is read once and a pipe will do."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file, self.digest, self.size = file, hashlib.sha256(), 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._file.readinto(buffer)
        self.digest.update(buffer[:count])
        self.size += count
        return count


def open_file(path: Path, context: ReadContext) -> tuple[list[Sheet], Source]:
    name = quoted(path.name)
    try:
        with path.open("rb") as file:
            hashed = _Hashed(file)
            sheets = _sheets(hashed, path, context)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{name} is a damaged gzip file.", "Copy or compress it again.") from None
    except OSError as error:
        raise InputError(
            f"{quoted(path, 120)} cannot be opened: {error.strerror}.", "Check the path."
        ) from None
    return sheets, Source(path.absolute(), hashed.digest.hexdigest())


def source_of(path: Path) -> Source:
    with path.open("rb") as file:
        return Source(path.absolute(), hashlib.file_digest(file, "sha256").hexdigest())


def _sheets(hashed: _Hashed, path: Path, context: ReadContext) -> list[Sheet]:
    name = quoted(path.name)
    stream: Any = io.BufferedReader(hashed, _BUFFER)
    if stream.peek(2).startswith(b"\x1f\x8b"):
        stream = io.BufferedReader(gzip.GzipFile(fileobj=stream), _BUFFER)
    start = stream.peek(8)[:8]
    if start == HDF5_SIGNATURE:
        raise NotATableError(
            f"{name} is an HDF5 file, such as .h5ad, which is read only as a whole study.",
            "Give it as the peak table. It must not be gzipped or come through a pipe.",
        )

    def watch(size: int) -> None:
        limits.check_expansion(name, hashed.size, size)

    if not start.startswith((b"PK\x03\x04", b"PAR1\x15", compound_file.SIGNATURE)):
        return [read_text(stream, path, context, watch)]
    content = io.BytesIO()
    while chunk := stream.read(_BUFFER):
        content.write(chunk)
        watch(content.tell())
        limits.check(name, "bytes", content.tell(), limits.MAX_WORKBOOK_BYTES)
    if not start.startswith(b"PAR1"):
        from peaknorm.io.cells.workbook import read_workbook

        return read_workbook(content, path, context)
    from peaknorm.io.cells.parquet import read_parquet

    return [read_parquet(content, path, context)]
