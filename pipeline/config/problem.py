"""The keys `n`, `index` and `host`, which say what is searched for."""

from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.io.hosts import as_host, problem_at
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Problem

from .ns import read_ns
from .options import check_text

KEYS = ["index", "host"]


def read_problem(config: DictConfig) -> tuple[Any, Problem]:
    """The config's n, still to be checked, and its problem. A host stands in place of n."""
    index, host = config.get("index", CONNECTED), config.get("host")
    if host is None:
        return _plain(config.n), Problem(index)
    check_text("host", host, 4000)
    graph, given = as_host(host), OmegaConf.select(config, "n")
    if given is not None:
        for n in read_ns(_plain(given)):
            problem_at(n, index, graph)  # refuses any n but the host's
    return problem_at(None, index, graph)


def _plain(value: Any) -> Any:
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_list(value) else value
