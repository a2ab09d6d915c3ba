"""Open a file by its content: text, gzip, a workbook or Parquet."""

import gzip
import hashlib
import io
import zlib
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from peaknorm.cores import granted_cores
from peaknorm.data.study import Source
from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.cells.sheet import Job, Sheet
from peaknorm.io.cells.text import NotATableError, read_text
from peaknorm.messages import quoted

_BUFFER = 1 << 17


class _Hashed(io.BufferedIOBase):
    """Hashes a file as it is read, so that it is read once and a pipe will do."""

    def __init__(self, file: io.BufferedReader, beside: ThreadPoolExecutor | None) -> None:
        self.digest, self.size = hashlib.sha256(), 0
        self._file, self._beside = file, beside
        self._behind: deque[Future[None]] = deque()
        # A pipe may give less than is asked for, unless it is made to wait like this.
        self._start = self._fetch(_BUFFER)

    def readable(self) -> bool:
        return True

    def peek(self, size: int) -> bytes:
        """The start of the file, before anything is read."""
        return self._start

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            return self.read(len(self._start)) + self._fetch(-1)
        data, self._start = self._start[:size], self._start[size:]
        return data + self._fetch(size - len(data))

    read1 = read

    def _fetch(self, size: int) -> bytes:
        data = self._file.read(size)
        self.size += len(data)
        # A thread would take longer to start than a small file takes to hash.
        if self._beside is None or self.size <= _BUFFER:
            self.digest.update(data)
        else:
            self._behind.append(self._beside.submit(self.digest.update, data))
            if len(self._behind) > 8:  # So that memory stays bounded.
                self._behind.popleft().result()
        return data


def open_file(path: Path, job: Job) -> tuple[list[Sheet], Source]:
    name = quoted(path.name)
    try:
        with path.open("rb") as file, ThreadPoolExecutor(1) as beside:
            hashed = _Hashed(file, beside if granted_cores() > 1 else None)
            sheets = _sheets(hashed, path, job)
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


def _sheets(hashed: _Hashed, path: Path, job: Job) -> list[Sheet]:
    name = quoted(path.name)
    stream: Any = hashed
    if stream.peek(2).startswith(b"\x1f\x8b"):
        stream = io.BufferedReader(
            gzip.GzipFile(fileobj=io.BufferedReader(stream, _BUFFER)), _BUFFER
        )
    start = stream.peek(8)[:8]

    def watch(size: int) -> None:
        limits.check_expansion(name, hashed.size, size)

    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise NotATableError(
            f"{name} is an old .xls workbook, or one with a password.", "Save it as plain .xlsx."
        )
    if not start.startswith((b"PK\x03\x04", b"PAR1\x15")):
        return [read_text(stream, path, job, watch)]
    content = io.BytesIO()
    while chunk := stream.read(_BUFFER):
        content.write(chunk)
        watch(content.tell())
        limits.check(name, "bytes", content.tell(), limits.MAX_WORKBOOK_BYTES)
    if start.startswith(b"PK"):
        from peaknorm.io.cells.workbook import read_workbook

        return read_workbook(content, path, job)
    from peaknorm.io.cells.parquet import read_parquet

    return [read_parquet(content, path, job)]
