"""From a file's bytes to its text, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path
from typing import BinaryIO

from kcolor.model.checks import MAX_FILE_BYTES, MAX_FILE_N, InputError

# Enough for the largest edge list, with both directions, blank rows and spare columns.
MAX_ROWS = MAX_FILE_N**2
MAX_LINES = 3 * MAX_FILE_N**2
MAX_VALUES = 6 * MAX_FILE_N**2

ZIP_START = b"PK\x03\x04"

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
        raise InputError("the file is not text, or is UTF-16 that was cut short: it holds NUL bytes")
    if "```" in text:  # copied from Markdown with its fence
        text = re.sub(r"^```[\w-]*$", "", text, flags=re.MULTILINE)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def check_size(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"the file has more than {limit:,} {things}; the limit is n = {MAX_FILE_N}")


def _decode(data: bytes) -> str:
    from bs4.dammit import EncodingDetector, UnicodeDammit  # slow to import, and `kcolor --help` reads no file

    if data in (b"", codecs.BOM_UTF8):  # for no text at all it would log a warning
        return ""
    declared = EncodingDetector.find_declared_encoding(data) or "utf-8"  # by XML
    likely = ["utf-8", declared, "cp1252", "latin-1"]
    return UnicodeDammit(data, _unmarked_utf16(data), user_encodings=likely).unicode_markup or ""


def _unmarked_utf16(data: bytes) -> list[str]:
    """UTF-16 without a byte-order mark would pass for UTF-8 with a NUL beside each letter."""
    if re.match(rb"([^\0]\0){2}", data):
        return ["utf-16-le"]
    if re.match(rb"(\0[^\0]){2}", data):
        return ["utf-16-be"]
    return []
