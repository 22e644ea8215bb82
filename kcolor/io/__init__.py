"""Reads and writes colourings and hosts, and says in the file's own names what is wrong with them.

It may import only `kcolor.model`.
"""

from kcolor.io.certificate import to_json
from kcolor.io.colorings import FORMATS, READ_FORMATS, SUFFIXES, format_of, load, save

__all__ = ["FORMATS", "READ_FORMATS", "SUFFIXES", "format_of", "load", "save", "to_json"]
