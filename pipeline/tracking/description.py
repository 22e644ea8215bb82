"""A parent run's description, which kcolor and the user both write.

kcolor's part comes first, and ends in a line that Markdown does not show. That line lists kcolor's own lines, so that
one which the user puts among them is known too. All below it is the user's.
"""

import re
from dataclasses import dataclass

from ..config.values import digest
from .limits import MAX_TAG

_MARK = "[kcolor]: # (kcolor rewrites the lines above: {})"
_MARK_PATTERN = re.compile(r"(?m)^\[kcolor\]: # \(kcolor rewrites the lines above: ((?: ?[0-9a-f]+:\d+)*)\)\s*?$")

_SECOND_RELEASES_MARK = re.compile(r"(?m)^\[kcolor\]: # \(([0-9a-f ]*)\)\s*?$")
# What that release left of an earlier headline each time that it wrote a new one.
_SECOND_RELEASES_LEFTOVER = re.compile(
    r"(?m)^\*\*(?: A tuned step takes [^*]*)?\*\* Trial \d+ .*?\[The trials against their settings\]\(#[^)]*\)\s*"
)
_FIRST_RELEASES_TEXT = re.compile(
    r"Best k = \d+\. Tuned against default on fresh seeds, (?:.*?p=[\d.e+-]*\d|no gain: the baseline won|not compared"
    r" on fresh seeds)\. *"
)


@dataclass(frozen=True)
class _OurLine:
    checksum: str
    length: int | None  # the second release did not note it

    def is_all_of(self, line: str) -> bool:
        return digest(line.strip()) == self.checksum

    def begins(self, line: str) -> bool:
        return self.length is not None and digest(line[: self.length]) == self.checksum


def merged_description(ours: str, current: str) -> str:
    """Our new text, and then all that the user has written in the current one. If room is short, ours gives way."""
    theirs = _users_text(current)
    headline = ours.partition("\n\n")[0]
    for text in ours, headline:
        merged = "\n\n".join([text, _mark_of(text), theirs]).strip()
        if len(merged) <= MAX_TAG:
            return merged
    return theirs


def _mark_of(text: str) -> str:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return _MARK.format(" ".join(f"{digest(line)}:{len(line)}" for line in lines))


def _users_text(description: str) -> str:
    if mark := _MARK_PATTERN.search(description):
        listed = [_OurLine(checksum, int(length)) for checksum, length in re.findall(r"(\w+):(\d+)", mark[1])]
        below = description[mark.end() :]
    elif mark := _SECOND_RELEASES_MARK.search(description):
        listed = [_OurLine(checksum, None) for checksum in mark[1].split()]
        below = _SECOND_RELEASES_LEFTOVER.sub("", description[mark.end() :])
    else:
        return _FIRST_RELEASES_TEXT.sub("", description, count=1).strip("\r\n")
    above = _without(listed, description[: mark.start()])
    parts = [part.strip("\r\n") for part in (above, below) if part.strip()]
    return "\n\n".join(parts)


def _without(listed: list[_OurLine], text: str) -> str:
    """The text less one copy of each of our lines. What the user has added at the end of one stays."""
    lines = text.splitlines()
    for ours in listed:
        whole = [index for index, line in enumerate(lines) if ours.is_all_of(line)]
        extended = [index for index, line in enumerate(lines) if ours.begins(line)]
        if whole:
            del lines[whole[0]]
        elif extended:
            lines[extended[0]] = lines[extended[0]][ours.length :].strip()
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines))
