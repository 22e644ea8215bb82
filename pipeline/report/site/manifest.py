"""Writing a report into a folder that may hold an earlier report, and files of the user's.

The manifest lists the digest of each file of the report. A file is replaced or deleted only while it has such a digest.
"""

import hashlib
import json
import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError

MANIFEST = "kcolor-report.json"
_GENERATOR = "kcolor report"
_MARK = f'<meta name="generator" content="{_GENERATOR}">'
_UNLISTED_NAMES = re.compile(
    r"check\.py|bounds(-paper)?\.svg|certificates/n\d+\.json|viewer/n\d+\.html"
    r"|studies/[^/]+/(tuned-values\.svg|n\d+(\.json|\.html|-\w+\.svg))"
)

Digests = dict[str, list[str]]  # a path within the report -> the SHA-256 of each content that kcolor gave it


def replace_report(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write `files`, and delete those of earlier reports. If a file of the user's is in the way, nothing changes."""
    contents = {name: content.encode() if isinstance(content, str) else content for name, content in files.items()}
    new = {name: [_digest(content)] for name, content in contents.items()}
    try:
        old = _read_manifest(folder) if (folder / MANIFEST).exists() else _unlisted_report(folder)
        both = {name: sorted({*old.get(name, []), *new.get(name, [])}) for name in old | new}
        found = {name: _digest_at(folder, name) for name in both}
        for name in MANIFEST, *new:
            _check_way(folder, name)
        for name in new:
            if (folder / name).exists() and found[name] not in both[name]:
                fault = "was changed after kcolor wrote it" if name in old else "is not part of a kcolor report"
                raise InputError(f"{folder / name} {fault}; move it away, or give --out another folder")

        _write_manifest(folder, both)  # first, so that the files of an interrupted report are known as ours
        for name, content in contents.items():
            if found[name] not in new[name]:
                write_atomically(folder / name, content)
        for name in old.keys() - new.keys():
            if found[name] in old[name]:
                _delete(folder, name)
        _write_manifest(folder, new)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_inside(folder: Path, name: str) -> bool:
    """Whether `name` is a file of the folder itself, reached by no `..` and no symbolic link."""
    path = folder.resolve() / name
    return not Path(name).is_absolute() and path.is_file() and path.resolve() == path


def _digest_at(folder: Path, name: str) -> str | None:
    return _digest((folder / name).read_bytes()) if _is_inside(folder, name) else None


def _check_way(folder: Path, name: str) -> None:
    """Refuse a symbolic link on the way to a file, and a file where a folder must be."""
    for step in Path(name), *Path(name).parents[:-1]:
        path = folder / step
        if path.is_symlink() or (step != Path(name) and path.is_file()):
            raise InputError(f"{path} is not part of a kcolor report; move it away, or give --out another folder")


def _delete(folder: Path, name: str) -> None:
    (folder / name).unlink()
    with suppress(OSError):  # a folder that still holds something stays
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


def _write_manifest(folder: Path, digests: Digests) -> None:
    write_atomically(folder / MANIFEST, json.dumps({"generator": _GENERATOR, "files": digests}, indent=1) + "\n")


def _read_manifest(folder: Path) -> Digests:
    with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["generator"] == _GENERATOR:
            return {name: list(map(str, digests)) for name, digests in manifest["files"].items()}
    raise InputError(
        f"{folder / MANIFEST} is no manifest of a kcolor report; move it away, or give --out another folder"
    )


def _unlisted_report(folder: Path) -> Digests:
    """The files of a report without a manifest, as kcolor 1.0 wrote it: its marked pages, and what they link to."""
    digests: Digests = {}
    waiting = ["index.html"]
    while waiting:
        name = waiting.pop()
        if name in digests or not _is_inside(folder, name):
            continue
        content = (folder / name).read_bytes()
        is_marked = name.endswith(".html") and _MARK.encode() in content
        if is_marked or _UNLISTED_NAMES.fullmatch(name):
            digests[name] = [_digest(content)]
        if is_marked:
            links = re.findall('(?:href|src)="([^"#]+)', content.decode(errors="replace"))
            waiting += [posixpath.normpath(posixpath.join(posixpath.dirname(name), link)) for link in links]
    return digests
