"""Prepares overrides as people type them for Hydra's stricter grammar."""

import re
from collections.abc import Mapping

from kcolor.model.checks import InputError

from .passwords import URI_KEYS, hide

TEXT_KEYS = (
    *URI_KEYS,
    *("out", "start", "host", "proof", "control", "tracking.dir", "tracking.experiment", "study.name"),
    *("solver._target_", "solver.mutation", "solver.fitness", "solver.selection", "solver.crossover", "solver.init"),
)
_LIMITS = "budget.seconds", "budget.steps"
_COMMA_BETWEEN_HOSTS = r",(?! *[0-9]+[ }]*(?:,|$))"  # K5,5 is one host


def is_override(argument: str) -> bool:
    return not argument.startswith("-") and ("=" in argument or argument.startswith("~"))


def prepare(overrides: list[str], multirun: bool, chosen: Mapping[str, object]) -> list[str]:
    """The overrides for Hydra. `chosen` holds the options of groups that a config file picks."""
    given = {key.lstrip("+"): value for key, _, value in (each.partition("=") for each in overrides)}
    implied = implied_by(given, {**chosen, **given})
    prepared = [_for_hydra(each, multirun) for each in overrides]
    if "arms" in given and not multirun:  # Hydra would merge them into the arms of a file
        prepared.insert(0, "arms=null")
    return prepared + [f"{key}={value or 'null'}" for key, value in implied.items()]


def implied_by(given: Mapping[str, object], chosen: Mapping[str, object]) -> dict[str, str | None]:
    """What some keys mean for others, on the command line and in a file alike.

    Seconds or steps replace both of the config's limits. The user's own class inherits nothing from rank_ga.yaml.
    A host stands in place of n.
    """
    implied: dict[str, str | None] = {}
    if any(_is_set(given, key) for key in _LIMITS):
        implied |= {key: None for key in _LIMITS if key not in given}
    if _is_set(given, "host") and "n" not in given:
        implied["n"] = None
    if "solver._target_" in given and "solver" not in chosen:
        implied["solver"] = "own"
    return implied


def quoted(value: str) -> str:
    """A path, name or URI is text, whatever characters it holds."""
    if value == "null" or value.startswith(("'", '"')):
        return value
    backslashes_doubled = re.sub(r"(\\+)(?='|$)", r"\1\1", value)
    return "'" + backslashes_doubled.replace("'", "\\'") + "'"


def _is_set(given: Mapping[str, object], key: str) -> bool:
    return given.get(key) not in (None, "null")


def _for_hydra(override: str, multirun: bool) -> str:
    key, equals, value = override.partition("=")
    if not equals or key.startswith("~"):
        return override
    bare = key.lstrip("+")
    if bare.startswith(("solver.", "space.params")):  # the solver, not a file, knows which keys there are
        key = f"++{bare}"
    if bare == "arms":
        return f"{key}={_arms(value)}"
    if bare in TEXT_KEYS:
        return f"{key}={','.join(quoted(hide(text)) for text in _texts(bare, value, multirun))}"
    return f"{key}={hide(value)}"  # the error about a mistyped key would quote a password


def _texts(key: str, value: str, multirun: bool) -> list[str]:
    """The value of a key that takes text, or in a multirun each of its values."""
    is_in_quotes = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
    if is_in_quotes and key in URI_KEYS:
        value = value[1:-1]
    if not multirun or value.startswith(("'", '"')):
        return [value]
    return re.split(_COMMA_BETWEEN_HOSTS if key == "host" else ",", value)


def _arms(value: str) -> str:
    """A plain list or mapping with its names as text. Anything more is left to Hydra's grammar."""
    if re.search(r"""['"]|\],\[|.\{""", value):
        return value
    entries = [entry.strip() for entry in value.strip("[]{}").split(",") if entry.strip()]
    if not value.startswith("{"):
        return f"[{','.join(map(quoted, entries))}]"
    labelled = [entry.partition(":") for entry in entries]
    labels = [label.strip() for label, _, _ in labelled]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"arms has the label {label} twice")
    pairs = [f"{_label(label.strip())}:{quoted(source.strip() or label.strip())}" for label, _, source in labelled]
    return "{" + ",".join(pairs) + "}"


def _label(text: str) -> str:
    """Hydra takes no quotes around a key."""
    if not re.fullmatch(r"[-\w+.%*@?|/ ()=]+", text, re.ASCII):
        raise InputError(f"the label {text!r} has characters that only a config file's `arms:` can hold")
    return re.sub(r"([ ()=])", r"\\\1", text)
