"""A solver's settings as plain values, which is how the pipeline keeps and stores them. A rate x/G stays x/G.

To build, read or check settings imports any code of the user's that they name; showing a study never does.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass
from typing import Any

from kcolor.api.solvers import SOLVERS, check_run, solver_class
from kcolor.model.checks import InputError
from kcolor.model.indices import ACHROMATIC, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.components import parts_to_search
from kcolor.search.own_code import OwnCodeError, blaming, import_own
from kcolor.search.protocols import Solver, settings_of
from kcolor.search.rates import at_genes, gene_count, genes_changed
from kcolor.search.values import RunSpec
from kcolor.solvers.auto import Auto
from kcolor.solvers.genetic.settings import Genetic

from .dimension import per_gene, shortest_multiple
from .values import build, changed, flatten

Settings = dict[str, Any]  # `name`, and all of the solver's own keys; `_target_` too for the user's class

TARGET = "_target_"
TUNED_ON = "tuned_on"  # no setting: the seeds on which the settings beside it were chosen

_RATES = "max_mutation", "mutation_rate"  # the shipped settings that are a chance for each gene
_AUTO_ON_HOSTS = {CONNECTED: 3, PSEUDOACHROMATIC: 2, ACHROMATIC: 2}  # its revision, by index


def build_solver(values: object) -> Solver:
    """The library's settings object for a config's `solver`."""
    if not isinstance(values, Mapping) or not (values.get("name") or values.get(TARGET)):
        raise InputError("solver.name is required; a solver file can begin with `defaults: [rank_ga]`")
    read_tuned_on(values)  # which refuses a wrong one
    own = {key: value for key, value in values.items() if key not in ("name", TARGET, TUNED_ON)}
    if not values.get(TARGET):
        return build(solver_class(values["name"]), "solver", own)
    kind: Any = import_own(values[TARGET])
    if not (isinstance(kind, type) and is_dataclass(kind) and hasattr(kind, "begin")):
        raise InputError(f"solver._target_ must name a dataclass with a method `begin`, which {values[TARGET]} is not")
    with blaming(values[TARGET]):
        try:
            solver: Any = build(kind, "solver", own)
            return solver
        except ValueError as error:  # a refusal is no fault
            refusal = error if isinstance(error, InputError) else InputError(f"{values[TARGET]} refuses: {error}")
    raise refusal


def library_solver(settings: Settings, n: int, problem: Problem) -> Solver:
    """The settings object for a caller in Python. The genetic solvers take x/G, and so keep it for any n."""
    return build_solver(settings if is_genetic(settings) else with_numbers(settings, n, problem))


def read_solver(values: object, n: int, problem: Problem = DEFAULT) -> Settings:
    """A config's `solver`, checked at n, with every default filled in and each value in its proper type."""
    given = values if isinstance(values, Mapping) else {}
    solver = build_solver(with_numbers(given, n, problem))
    check_run(RunSpec(n=n, solver=solver, problem=problem))
    multiples = {name: genes_changed(value) for name, value in flatten(given).items()}
    spelled: dict[str, Any] = {name: per_gene(x) for name, x in multiples.items() if x is not None}
    if isinstance(solver, Genetic):
        if getattr(solver, "mutation_rate", 0) is None:
            spelled["mutation_rate"] = "1/G"
        if solver.params is None:
            spelled["params"] = {}
        solver = solver.for_n(n, min(parts_to_search(problem), key=lambda part: part.edge_count(n)))
    target = given.get(TARGET)
    which = {"name": target, TARGET: target} if target else {"name": given["name"]}
    return changed(which | settings_of(solver), spelled)


def refusal(settings: Settings, n: int, problem: Problem) -> str | None:
    """Why the solver refuses these settings, or None if it does not. A fault in own code is for a run to show."""
    try:
        read_solver(settings, n, problem)
    except InputError as error:
        return str(error)
    except OwnCodeError:
        pass
    return None


def with_numbers(settings: Mapping[str, Any], n: int, problem: Problem) -> Settings:
    """The settings with each x/G worked out."""
    rates = {name: value for name, value in flatten(settings).items() if genes_changed(value) is not None}
    genes = gene_count(n, problem) if rates else 1
    return changed(settings, {name: at_genes(value, genes) for name, value in rates.items()})


def portable(settings: Settings, n: int, problem: Problem) -> Settings:
    """The settings with their mutation rate as x/G, so that as many genes change on any other graph."""
    rates = [name for name in _RATES if isinstance(settings.get(name), float)]
    return settings | {name: per_gene(shortest_multiple(settings[name], gene_count(n, problem))) for name in rates}


def values_of(settings: Settings) -> dict[str, Any]:
    """Each setting under its dotted name, without those that say which solver it is."""
    return {name: value for name, value in flatten(settings).items() if name not in ("name", TARGET)}


def is_genetic(settings: Settings) -> bool:
    """Whether it is rank_ga or one of its plain rivals."""
    return settings["name"] in SOLVERS and issubclass(SOLVERS[settings["name"]], Genetic)


def have_same_step(every_settings: Iterable[Settings]) -> bool:
    """Whether a step means the same in all these solvers."""
    return len({"genetic" if is_genetic(each) else each["name"] for each in every_settings}) <= 1


def revision_of(every_settings: Iterable[Settings], problem: Problem) -> int:
    """A number that rises whenever one of these solvers comes to give other colourings for a seed and steps."""
    is_auto_on_host = problem.host and any(each.get("name") == Auto.name for each in every_settings)
    return _AUTO_ON_HOSTS.get(problem.index, 1) if is_auto_on_host else 1


def read_tuned_on(values: object) -> list[range]:
    """The seeds that a config's `solver` says it was tuned on."""
    listed = values.get(TUNED_ON) or [] if isinstance(values, Mapping) else []
    spans = [re.fullmatch(r"(\d+)\.\.(\d+)", str(each)) for each in listed] if isinstance(listed, list) else [None]
    if not all(spans):
        raise InputError(f"solver.{TUNED_ON} must list ranges of seeds, as in [0..999], got {listed!r}")
    return [range(int(span[1]), int(span[2]) + 1) for span in spans if span]


def with_tuned_on(settings: Settings, seeds: Iterable[range]) -> Settings:
    """The `solver` of a config that knows the seeds on which it was tuned: the longest range from each start."""
    stops: dict[int, int] = {}
    for span in seeds:
        stops[span.start] = max(span.stop, stops.get(span.start, 0))
    return settings | {TUNED_ON: [f"{start}..{stop - 1}" for start, stop in sorted(stops.items())]}
