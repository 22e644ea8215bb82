"""Values as a reader sees them, and the user's text as text."""

import re


def show_value(value: object) -> str:
    """A setting's value as a config spells it, with three digits."""
    if isinstance(value, float):
        return f"{value:.3g}"
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def counted(count: int, noun: str) -> str:
    """`1 run`, `1,200 runs`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#~&$])", r"\\\1", text)
