"""The keys `n`, `index` and `host`, which say what is searched for."""

from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.formats.hosts import problem_at
from kcolor.model.problem import CONNECTED, Problem

from .ns import read_ns
from .options import check_text

KEYS = ["index", "host"]


def read_problem(config: DictConfig) -> tuple[Any, Problem]:
    """The config's n, still to be checked, and its problem. A host stands in place of n."""
    index, host = config.get("index", CONNECTED), config.get("host")
    if host is None:
        return OmegaConf.to_container(config.n, resolve=True) if OmegaConf.is_list(config.n) else config.n, Problem(
            index
        )
    check_text("host", host, 4000)
    given = OmegaConf.select(config, "n")
    ns = [None] if given is None else read_ns(OmegaConf.to_container(given) if OmegaConf.is_list(given) else given)
    return [problem_at(n, index, host) for n in ns][-1]
