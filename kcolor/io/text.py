"""From a file's bytes to its text, however an editor or a spreadsheet saved it."""

import json
import re
from pathlib import Path
from typing import BinaryIO

from kcolor.model.checks import MAX_FILE_BYTES, MAX_FILE_N, InputError

# Enough for the largest edge list, with both directions, blank rows and spare columns.
MAX_ROWS = MAX_FILE_N**2
MAX_LINES = 3 * MAX_FILE_N**2
MAX_VALUES = 6 * MAX_FILE_N**2

ZIP_START = b"PK\x03\x04"

_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)
_BINARY_FILES = {
    ZIP_START: "a workbook or a zip archive, not text",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as CSV or .xlsx",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def read_text(path: Path) -> str:
    """The file's text, with `\\n` ending its lines."""
    return to_plain_text(read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return read_rest(file)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error


def read_rest(file: BinaryIO, start: bytes = b"") -> bytes:
    """The bytes of a file whose `start` has been read already."""
    data = start + file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    return data


def to_plain_text(data: bytes) -> str:
    for start, kind in _BINARY_FILES.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}")
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        raise InputError("the file is not text: it holds NUL bytes")
    if "```" in text:  # copied from Markdown with its fence
        text = re.sub(r"^```[\w-]*$", "", text, flags=re.MULTILINE)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def check_size(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"the file has more than {limit:,} {things}; the limit is n = {MAX_FILE_N}")


def _decode(data: bytes) -> str:
    """The text in Unicode, or in the encoding that XML declares. Nothing in a file tells one code page from another."""
    declared = _XML_ENCODING.match(data)
    encoding = declared[1].decode() if declared else json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"line 1: the encoding {encoding} is unknown") from None
    except UnicodeError as error:
        if b"\0" in data:
            raise InputError("the file is not text, or is UTF-16 that was cut short") from None
        line = len(data[: getattr(error, "start", 0) + 1].splitlines())
        advice = "save the file as UTF-8 (in Excel, as CSV UTF-8 or .xlsx)"
        raise InputError(f"line {line} is not {encoding.upper()}, so its letters are unknown; {advice}") from None
