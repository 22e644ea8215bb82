"""The folders of options: the shipped one, and the user's `--config-dir`."""

import atexit
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path

from omegaconf import DictConfig, OmegaConf

from kcolor.model.checks import InputError, Note

PACKAGE = "kcolor.conf"


def read_config_folder(name: str) -> Path:
    """The folder that --config-dir names."""
    folder = Path(name)
    if not name or not folder.is_dir():
        raise InputError(f"--config-dir must be a folder, got {name!r}")
    return folder.resolve()


def shipped_beside(folder: Path | None) -> Path | None:
    """A copy of the shipped folder without the options that the user's has too, which Hydra would prefer; or None."""
    yielding = tuple(_options_in_both(folder)) if folder else ()
    return _copy_without(folder, yielding) if yielding else None


def config_folders(config: DictConfig) -> list[Path]:
    """The user's folders that this config was composed from."""
    sources = OmegaConf.select(config, "hydra.runtime.config_sources", default=[])
    return [Path(source.path) for source in sources if source.schema == "file" and source.provider != "main"]


def options_of(group: str, folders: list[Path]) -> list[str]:
    """The names of a group's options, shipped or the user's."""
    found = set()
    for folder in (_shipped(), *folders):
        paths = (folder / group).rglob("*.yaml")
        found |= {path.relative_to(folder / group).with_suffix("").as_posix() for path in paths}
    return sorted(found)


def _shipped() -> Path:
    return Path(str(files(PACKAGE)))


def _options_in_both(folder: Path) -> Iterator[Path]:
    """The relative paths at which the user's folder has another content than the shipped one."""
    for shipped in sorted(_shipped().glob("*/*.yaml")):
        option = shipped.relative_to(_shipped())
        if (folder / option).is_file() and (folder / option).read_bytes() != shipped.read_bytes():
            yield option


@cache  # a command composes several configs, and one note is enough
def _copy_without(folder: Path, options: tuple[Path, ...]) -> Path:
    copy = Path(tempfile.mkdtemp(prefix="kcolor-conf-"))
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    left_out = set(options)
    for option in options:
        warnings.warn(f"{folder / option} is used in place of kcolor's own {option}", Note, stacklevel=2)
        if option.parent.name == "solver":  # the shipped space need not suit the user's solver
            left_out.add(Path("space", option.name))
    for shipped in _shipped().rglob("*.yaml"):
        if (option := shipped.relative_to(_shipped())) not in left_out:
            (copy / option).parent.mkdir(exist_ok=True)
            shutil.copyfile(shipped, copy / option)
    return copy
