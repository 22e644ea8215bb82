"""What the sentences of studies and comparisons share: values as a reader sees them."""

import re
from collections.abc import Iterable


def show_value(value: object) -> str:
    """Return a setting's value as a config spells it, with three digits."""
    if isinstance(value, float):
        return f"{value:.3g}"
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def listed(items: Iterable[object]) -> str:
    """Return `a`, `a and b`, `a, b and c`."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def sentence(words: str) -> str:
    """Return the words with a capital and a full stop."""
    return f"{words[0].upper()}{words[1:]}."


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#~&$])", r"\\\1", text)
