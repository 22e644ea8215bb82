"""A parent run's description, which kcolor and the user both write. kcolor's part is short, and comes first.

A hidden tag lists what kcolor has written there, and all else is the user's. The list holds earlier texts too, since a
page that was opened a while ago saves the text of that time along with a new note.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress

from . import names

_BETWEEN_SENTENCES = re.compile(r"(?<=[.·])\s+|\n+")


def description_tags(ours: str, tags: Mapping[str, str]) -> dict[str, str]:
    """The tags that put `ours` in place of kcolor's part of a run's description. If room is short, ours gives way."""
    current, written = tags.get(names.DESCRIPTION, ""), _written(tags)
    theirs = _users_text(current, written) if current else ""
    merged = f"{ours}\n\n{theirs}".strip()
    texts = list(dict.fromkeys([ours, *written]))
    while len(json.dumps(texts, ensure_ascii=False)) > names.MAX_TAG:
        texts.pop()
    return {
        names.DESCRIPTION: merged if len(merged) <= names.MAX_TAG else theirs,
        names.WRITTEN: json.dumps(texts, ensure_ascii=False),
    }


def _written(tags: Mapping[str, str]) -> list[str]:
    """kcolor's texts, newest first."""
    with suppress(KeyError, ValueError, TypeError):  # an imported run's tags may hold anything
        return list(map(str, json.loads(tags[names.WRITTEN])))
    return []


def _users_text(description: str, written: list[str]) -> str:
    """The description less one of kcolor's texts: the newest that is whole, or else the one of which most is left."""
    if not written:
        from ..store.migrate import users_part  # which is slow to load

        return users_part(description)
    cuts = [_around(text, description) for text in written]
    whole = (parts for text, parts in zip(written, cuts, strict=True) if len(parts) > len(_sentences(text)))
    parts = next(whole, None) or min(cuts, key=lambda parts: sum(map(len, parts)))
    return "\n\n".join(part.lstrip(" ").lstrip("\r\n").rstrip() for part in parts if part.strip())


def _around(text: str, description: str) -> list[str]:
    """What stands before, between and after those sentences of the text that the description has unchanged."""
    parts = [description]
    for sentence in _sentences(text):
        parts[-1:] = parts[-1].split(sentence, 1)
    return parts


def _sentences(text: str) -> list[str]:
    return list(filter(None, _BETWEEN_SENTENCES.split(text)))
