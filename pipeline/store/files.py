"""Writes kcolor's files into a folder that may hold the user's too: an experiment's in the store, `out`, or a report.

A manifest in the folder lists the digest of each file that kcolor wrote. Only a file that still has such a digest is
replaced or deleted without a copy.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.io.overwrite import keep_copy
from kcolor.model.checks import InputError

from ..config.experiment import safe_name, stored_name
from .folder import Store

Files = Mapping[str, str | bytes]  # the content of each, by its relative path
Digests = dict[str, list[str]]  # the SHA-256 of each content that kcolor gave a file, by its relative path


@dataclass(frozen=True)
class Folder:
    """A folder and the name of its manifest."""

    path: Path
    manifest: str = ".kcolor-files.json"

    def our_files(self) -> list[str]:
        """The files that kcolor wrote, and that nobody has changed since."""
        return [name for name, digests in self._read_manifest().items() if self._digest_at(name) in digests]

    def in_the_way_of(self, files: Files) -> list[str]:
        """Those of these names under which the folder holds something else that kcolor did not write."""
        known = self._read_manifest()
        taken = [name for name in files if (self.path / name).exists()]
        return [name for name in taken if self._digest_at(name) not in [*known.get(name, []), _digest(files[name])]]

    def write(self, files: Files) -> None:
        """Add these files. Whatever of the user's is in the way is first copied to a name such as f.kept-1.csv."""
        with self._errors():
            for name in self.manifest, *files:
                self._check_way(name)
            for name in self.in_the_way_of(files):
                keep_copy(self.path / name, "is not as kcolor wrote it")
            old, new = self._read_manifest(), {name: [_digest(content)] for name, content in files.items()}
            # The manifest goes first, so that the files are known as ours after an interruption too.
            self._write_manifest(old | {name: sorted({*old.get(name, []), *new[name]}) for name in new})
            for name, content in files.items():
                if self._digest_at(name) not in new[name]:
                    write_atomically(self.path / name, content)
            self._write_manifest(old | new)

    def replace(self, files: Files) -> None:
        """Write these, and delete our other files, with the folders that this empties."""
        self.write(files)
        with self._errors():
            stale = set(self.our_files()) - files.keys()
            for name in stale:
                (self.path / name).unlink()
            self._write_manifest({name: [_digest(content)] for name, content in files.items()})
        for name in [*stale, self.manifest]:
            with suppress(OSError):  # it holds something else
                for parent in Path(name).parents:
                    (self.path / parent).rmdir()

    def adopt(self, names: list[str]) -> None:
        """Count these files, as they are, as written by kcolor."""
        self._write_manifest({name: [digest] for name in names if (digest := self._digest_at(name))})

    def _digest_at(self, name: str) -> str | None:
        """None unless it is a file of the folder itself, reached by no `..` and no symbolic link."""
        path = self.path.resolve() / name
        is_inside = not Path(name).is_absolute() and path.is_file() and path.resolve() == path
        return _digest(path.read_bytes()) if is_inside else None

    def _check_way(self, name: str) -> None:
        """Refuse a symbolic link on the way to a file, a file where a folder must be, and the reverse."""
        for step in Path(name), *Path(name).parents[:-1]:
            path = self.path / step
            if path.is_symlink() or (path.is_dir() if step == Path(name) else path.is_file()):
                raise InputError(f"{path} is not kcolor's, and is in the way; move it away, or choose another folder")

    def _read_manifest(self) -> Digests:
        path = self.path / self.manifest
        if not path.exists():
            return {}
        with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return {name: list(map(str, digests)) for name, digests in json.loads(path.read_bytes())["files"].items()}
        raise InputError(f"{path} is no manifest of kcolor's; move it away, or choose another folder")

    def _write_manifest(self, digests: Digests) -> None:
        if digests:
            write_atomically(self.path / self.manifest, json.dumps({"files": digests}, indent=1) + "\n")
        else:
            (self.path / self.manifest).unlink(missing_ok=True)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write in {self.path}: {error.strerror}") from error


def folder_of(store: Store, name: str, n: int, is_comparison: bool) -> Folder:
    """An experiment's folder in the store. A study has one for each n, and a comparison one for all."""
    if is_comparison:
        return Folder(store.comparisons / safe_name(name))
    return Folder(store.studies / stored_name(safe_name(name), n))


def across_folder(store: Store, name: str) -> Folder:
    """The folder of a study's answers across n."""
    return Folder(store.studies / f"{safe_name(name)}-across")


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
