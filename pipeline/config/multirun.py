"""What a job of a multirun knows of the others. It comes through the environment, which cluster jobs inherit."""

import json
import os
from collections.abc import Iterable

from omegaconf import DictConfig, OmegaConf

from .options import Origin

_VARIABLE = "KCOLOR_MULTIRUN"


def announce(name: str, varied_keys: Iterable[str]) -> None:
    os.environ[_VARIABLE] = json.dumps([name, list(varied_keys)])


def origin_of(config: DictConfig) -> Origin:
    name, keys = json.loads(os.environ.get(_VARIABLE, "[null, []]"))
    overrides = [each.lstrip("+") for each in OmegaConf.select(config, "hydra.overrides.task", default=[])]
    return Origin(
        solver=OmegaConf.select(config, "hydra.runtime.choices.solver", default=""),
        varied=tuple(each for each in overrides if each.partition("=")[0] in keys),
        multirun=name or None,
    )
