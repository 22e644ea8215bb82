"""A config file named on the command line, such as a study's tuned.yaml or a run's config.yaml."""

from pathlib import Path

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kcolor.formats.text import read_text
from kcolor.model.checks import InputError

from .passwords import hide_in, scrub

# Under its own name, a file called config.yaml or solve.yaml would lose to the one in conf/.
_NAME = "own_file"


def register(path: Path, base: str) -> str:
    """Give the file to Hydra and return its name there. Without a defaults list, it overrides the config `base`."""
    try:
        text = read_text(path)
        if not isinstance(yaml.compose(text, yaml.SafeLoader), yaml.MappingNode):
            raise InputError("a config holds lines of the form key: value")
        config = OmegaConf.create(text)
    except yaml.MarkedYAMLError as error:  # its own message quotes the line, which may hold a password
        line = f"line {error.problem_mark.line + 1} is " if error.problem_mark else ""
        raise InputError(f"{path}: {line}not valid YAML: {error.problem}") from error
    except (InputError, yaml.YAMLError, OmegaConfBaseException) as error:
        raise InputError(f"{path}: {scrub(error)}") from error
    assert isinstance(config, DictConfig)
    hide_in(config)
    if "defaults" not in config:
        config.defaults = [base, "_self_"]
    ConfigStore.instance().store(_NAME, config)
    return _NAME
