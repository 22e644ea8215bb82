"""JSON text in and out, with errors that name the place."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from kcolor.io.names import quoted
from kcolor.io.text import MAX_VALUES, check_size
from kcolor.model.checks import InputError


def parse_object(text: str) -> dict[str, Any]:
    check_size(text.count(",") + text.count("["), MAX_VALUES, "values")
    if "[" * 1000 in text:  # how deep Python's parser goes depends on its version
        raise InputError("the JSON is nested too deeply")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        ended = error.pos >= len(text.rstrip()) or not text.rstrip().endswith(("}", "]"))
        hint = "; the file may be cut short" if ended and error.msg != "Extra data" else ""
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}){hint}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply, or holds a number with thousands of digits") from None
    if not isinstance(document, dict):
        raise InputError("the JSON must be an object, in braces")
    return document


def list_at(document: Mapping[str, Any], key: str) -> list[Any]:
    if not isinstance(found := document.get(key), list):
        raise InputError(f'"{key}" must be a list')
    return found


def object_at(document: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The object at an optional key."""
    found = document.get(key)
    if found is not None and not isinstance(found, dict):
        raise InputError(f'"{key}" must be an object')
    return found or {}


def dumps(document: object) -> str:
    return json.dumps(document, default=_plain)


def _plain(value: Any) -> object:
    """Provenance may hold NumPy's numbers, paths and any mapping."""
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quoted(key)} appears twice in one JSON object")
    return found
