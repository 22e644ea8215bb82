"""From a file's bytes to its text, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from kcolor.model.checks import MAX_FILE_BYTES, MAX_FILE_N, InputError

# Enough for the largest edge list, with both directions, blank rows and spare columns.
MAX_ROWS = MAX_FILE_N**2
MAX_LINES = 3 * MAX_FILE_N**2
MAX_VALUES = 6 * MAX_FILE_N**2

ZIP_START = b"PK\x03\x04"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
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
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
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
    encoding = _stated_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"line 1: the encoding {encoding} is unknown") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not the {encoding} text it claims to be; it may be cut short") from None
    try:
        return data.decode("cp1252")  # what Excel calls CSV
    except UnicodeError:
        return data.decode("latin-1")


def _stated_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){2}", data):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){2}", data):
        return "utf-16-be"
    declared = re.match(rb"""<\?xml[^>]{0,80}encoding=["']([\w-]{1,30})""", data)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf-16") else None
