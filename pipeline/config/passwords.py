"""Passwords in URIs live in the environment alone, which workers and cluster jobs inherit.

Everywhere else a URI has `***` in their place, so that no config, log or message can hold one.
"""

import json
import os
import re
import shlex
from collections.abc import Sequence
from typing import TYPE_CHECKING
from urllib.parse import unquote

if TYPE_CHECKING:
    from omegaconf import DictConfig

URI_KEYS = "tracking.uri", "study.storage"
_VARIABLE = "KCOLOR_HIDDEN_URIS"
_MASK = "***"
_PASSWORD = re.compile(r"(?P<user>://[^:/\s]*:).+(?=@)|(?P<query>[?&]\w*password=)[^&]+")


def hide(uri: str) -> str:
    """The URI without its password, which `reveal` can put back."""
    hidden = _without_passwords(uri)
    if hidden != uri:
        os.environ[_VARIABLE] = json.dumps(_hidden() | {hidden: uri})
    return hidden


def command_line(command: str, words: Sequence[str]) -> str:
    """A kcolor command as a shell takes it, without its passwords."""
    return shlex.join(["kcolor", command, *map(_without_passwords, words)])


def hide_in(config: "DictConfig") -> None:
    """Hide the passwords that a config file brought along, before Hydra or a launcher saves the config."""
    from omegaconf import OmegaConf

    for key in URI_KEYS:
        name, _, setting = key.partition(".")
        group = config.get(name)
        if OmegaConf.is_dict(group) and not OmegaConf.is_interpolation(group, setting) and group.get(setting):
            group[setting] = hide(str(group[setting]))


def reveal(uri: str) -> str:
    return _hidden().get(uri, uri)


def scrub(text: object) -> str:
    """The first line of another library's message, without any password that it quotes."""
    line = str(text).strip().partition("\n")[0]
    for uri in _hidden().values():
        for match in _PASSWORD.finditer(uri):
            password = match[0].removeprefix(match["user"] or match["query"])
            line = line.replace(password, _MASK).replace(unquote(password), _MASK)
    return line


def _without_passwords(text: str) -> str:
    return _PASSWORD.sub(lambda match: (match["user"] or match["query"]) + _MASK, text)


def _hidden() -> dict[str, str]:
    return dict(json.loads(os.environ.get(_VARIABLE, "{}")))
