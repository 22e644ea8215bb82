"""What the store keeps of an import beside its runs: the name of the file that it came from, and its code."""

import shutil
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError, Note

from ..config.experiment import safe_name
from ..config.own_code import CodeHashes, code_names, hashes_of
from ..config.solvers import Settings
from ..store.folder import Store


class ImportFolder:
    """`imports/NAME/` in the store. It is on Python's path only once the user has given --trust."""

    def __init__(self, store: Store, name: str) -> None:
        self.folder = store.imports / safe_name(name)
        self._code = self.folder / "code"
        self._source = self.folder / "source.txt"

    def write(self, source: Path, code: Mapping[str, bytes]) -> None:
        write_atomically(self._source, bytes(source.resolve()))
        for name, content in code.items():
            write_atomically(self._code / name, content)

    def source(self) -> str | None:
        """The export, unless a kill came before it was noted."""
        with suppress(OSError):
            return self._source.read_text(encoding="utf-8", errors="surrogateescape")
        return None

    def code(self) -> dict[str, bytes]:
        return files_in(self._code, "*.py")

    def trust(self) -> None:
        """Let this process and its workers import the code. A file of the same name in the current folder wins."""
        code = self.code()
        hiding = [name for name in code if Path(name).is_file()]
        if changed := [name for name in hiding if Path(name).read_bytes() != code[name]]:
            message = (
                f"this folder's {', '.join(changed)} is used, and not the imported one in {self._code}; "
                "to use that, run the command in another folder, with --store"
            )
            warnings.warn(message, Note, stacklevel=2)
        if code:
            sys.path += [str(Path.cwd()), str(self._code)]  # last, so that they replace no library

    def remove(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)
        with suppress(OSError):  # it holds other imports
            self.folder.parent.rmdir()


def files_in(folder: Path, pattern: str = "*") -> dict[str, bytes]:
    """The content of each matching file at any depth, by its relative path."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob(pattern) if path.is_file()}


def trusted_hashes(every_settings: Sequence[Settings], is_trusted: bool) -> CodeHashes:
    """Of the code that these settings name, which this imports."""
    names = sorted({name for settings in every_settings for name in code_names(settings)})
    if names and not is_trusted:
        raise InputError(f"it was imported, and would run the code {', '.join(names)}; give --trust to allow that")
    return hashes_of(every_settings)
