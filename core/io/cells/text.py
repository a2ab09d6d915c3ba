"""Delimited text, in any encoding and with any line ends, as a Sheet."""

import codecs
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.io.cells.sheet import INNER_NEWLINE, INNER_SEPARATOR, ReadContext, Sheet
from peaknorm.messages import quoted

_CHUNK = 1 << 20
_BOMS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8 arrive as lone surrogates, and are read as Windows' western code page.
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_FENCE = re.compile(rb"(?m)^```\w*$")


class NotATableError(InputError):
    """The file is of no kind that holds cells, though a plugin's reader may know it."""


def read_text(
    stream: io.BufferedReader, path: Path, context: ReadContext, watch: Callable[[int], None]
) -> Sheet:
    """`watch` is told how many bytes have come so far."""
    name = quoted(path.name)
    encoding = _encoding(stream.peek(_CHUNK), context.options.get("encoding"))
    sheet, size = None, 0
    try:
        errors = "surrogateescape" if encoding in ("utf-8", "utf-8-sig") else "strict"
        for chunk in _chunks(io.TextIOWrapper(stream, encoding, errors)):
            data = _as_utf8(chunk, name, context)
            # Only the last line of a chunk can be longer than the chunk was meant to be.
            last_line = len(data) - data.rfind(b"\n", 0, -1) - 1
            limits.check(name, "bytes in a line", last_line, limits.MAX_LINE_BYTES)
            watch(size := size + len(data))
            if sheet is None:
                separator, data = _separator(data)
                sheet = Sheet(path, context, separator)
            sheet.cut_short = not data.endswith(b"\n")
            if b"```" in data[:8] + data[-8:]:
                data = _FENCE.sub(b"", data)
            sheet.add_lines(_unquoted(data, sheet.separator))
    except (ValueError, LookupError):
        raise NotATableError(
            f"{name} cannot be read as {quoted(encoding)} text.",
            "Name its encoding with --encoding, or save it as UTF-8.",
        ) from None
    if sheet is None or not len(sheet):
        raise InputError(f"{name} is empty.", "Export it again.")
    return sheet


def _encoding(start: bytes, given: str | None) -> str:
    for mark, encoding in _BOMS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) / 4 and min(even, odd) < 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    if given and not start.isascii():
        # The option serves all the files of a study, and some of them may be UTF-8 already.
        try:
            codecs.getincrementaldecoder("utf-8")().decode(start)
        except UnicodeError:
            return given
        return "utf-8"
    return given or "utf-8"


def _chunks(text: io.TextIOWrapper) -> Iterator[str]:
    """Whole lines that end in LF, cut where no quote is open if that is possible."""
    while chunk := text.read(_CHUNK):
        quotes = chunk.count('"') if '"' in chunk else 0
        # A quote that stays open for long is a stray one.
        for _ in range(100):
            line = text.readline(limits.MAX_LINE_BYTES + 1)
            chunk += line
            quotes += line.count('"')
            if quotes % 2 == 0 or len(chunk) > 4 * _CHUNK:
                break
        # DOS ends a file with Ctrl-Z.
        if chunk := chunk.removesuffix("\x1a"):
            yield chunk


def _as_utf8(chunk: str, name: str, context: ReadContext) -> bytes:
    if any(control in chunk for control in ("\0", INNER_SEPARATOR, INNER_NEWLINE)):
        raise NotATableError(
            f"{name} is not text, an xlsx workbook or Parquet.", "Export the table as one of these."
        )
    try:
        return chunk.encode()
    except UnicodeEncodeError:
        context.messages.warn(
            f"{name} is not UTF-8, and was read as cp1252. If letters look wrong, give --encoding."
        )
        return chunk.translate(_WESTERN).encode()


def _separator(data: bytes) -> tuple[str, bytes]:
    """The separator, and the data without the line by which Excel may declare it."""
    if declared := re.match(rb'"?sep=([\t;,|])"?[\t;,]*(?=\n)', data):
        return declared[1].decode(), data[declared.end() :]
    if re.match(rb"(dataMatrix|(sample|variable)Metadata)[\t\n]", data):
        return "\t", data
    start = re.sub(rb'"[^"\n]*"', b"x", b"\n".join(data[: 1 << 17].split(b"\n")[:200]))
    lines = [line for line in start.split(b"\n") if line.strip(b" ")]
    if len(lines) > 2 and len(start) > 1 << 16:
        lines.pop()

    def regularity(separator: str) -> int:
        counts = Counter(line.count(separator.encode()) for line in lines)
        del counts[0]
        return counts.total() + max(counts.values(), default=0)

    if 2 * sum(b"\t" in line for line in lines) > len(lines):
        return "\t", data
    # On a tie the semicolon wins, as the commas beside it are decimal.
    best = max("\t;,|", key=regularity)
    if regularity(" ") >= 2 * len(lines) - 1 > regularity(best) and lines[-1].count(b" ") > 1:
        return " ", data
    return best, data


def _unquoted(data: bytes, separator: str) -> bytes:
    """Take the quotes off the cells that have them. A quote elsewhere is a letter like any."""
    if b'"' not in data:
        return data
    mark = separator.encode()
    edge = re.escape(mark) + rb"\n"
    padding = b"" if separator == " " else b" *+"
    opening = rb'"(?:(?<![^%b]")|(?<=[%b] "))' % (edge, edge)
    parts = re.split(opening + rb'([^"]*+(?:""[^"]*+)*+)"%b(?![^%b])' % (padding, edge), data)
    for index in range(1, len(parts), 2):
        cell = parts[index]
        if b"\n" in cell and separator == "\t" and cell.count(mark) > 1:
            # Two stray quotes, rows apart. Taking them as a pair would swallow those rows.
            parts[index] = b'"' + cell + b'"'
        else:
            cell = cell.replace(b'""', b'"').replace(mark, INNER_SEPARATOR.encode())
            parts[index] = cell.replace(b"\n", INNER_NEWLINE.encode())
    return b"".join(parts)
