"""Prepares overrides as people type them for Hydra's stricter grammar."""

import re
from collections.abc import Mapping

from hydra.core.override_parser.overrides_parser import OverridesParser

from kcolor.model.checks import InputError

from .passwords import URI_KEYS, hide
from .values import flatten

TEXT_KEYS = (
    *URI_KEYS,
    *("out", "start", "host", "proof", "control", "tracking.dir", "tracking.experiment", "study.name"),
    *("solver._target_", "solver.mutation", "solver.fitness", "solver.selection", "solver.crossover", "solver.init"),
)
# Where a config notes the keys that its command line and its file set. Hydra hands these on to every job.
TYPED_KEYS, FILE_KEYS = "hydra.callbacks.preflight.typed", "hydra.callbacks.preflight.in_file"

_LIMITS = "budget.seconds", "budget.steps"
_COMMA_BETWEEN_HOSTS = r",(?! *[0-9]+[ }]*(?:,|$))"  # K5,5 is one host


def is_override(argument: str) -> bool:
    return not argument.startswith("-") and ("=" in argument or argument.startswith("~"))


def prepare(overrides: list[str], multirun: bool, chosen: Mapping[str, object]) -> list[str]:
    """The overrides for Hydra, with those that they imply. `chosen` holds the options of groups that a file picks."""
    prepared = [_for_hydra(each, multirun) for each in overrides]
    given = {key: value for each in prepared for key, value in _leaves(each).items()}
    implied = implied_by(given, {**chosen, **given})
    if "arms" in given and not multirun:  # Hydra would merge them into the arms of a file
        prepared.insert(0, "arms=null")
    prepared += [_for_hydra(f"{key}={'null' if value is None else value}", multirun) for key, value in implied.items()]
    return [*prepared, f"{TYPED_KEYS}=[{','.join(map(quoted, given))}]"]


def implied_by(given: Mapping[str, object], chosen: Mapping[str, object]) -> dict[str, object]:
    """What some keys mean for others, on the command line and in a file alike.

    Seconds or steps replace both of the config's limits. The user's own class inherits nothing from rank_ga.yaml, and
    a range with both its ends nothing from the shipped one. A host stands in place of n.
    """
    implied: dict[str, object] = {}
    if any(_is_set(given, key) for key in _LIMITS):
        implied |= dict.fromkeys(_LIMITS)
    if _is_set(given, "host"):
        implied["n"] = None
    if "solver._target_" in given and "solver" not in chosen:
        implied["solver"] = "own"
    for key in given:
        if key.startswith("space.params.") and key.endswith(".low") and f"{key[:-4]}.high" in given:
            implied |= {f"{key[:-4]}.log": False, f"{key[:-4]}.choices": None}
    return {key: value for key, value in implied.items() if key not in given}


def quoted(value: str) -> str:
    """A path, name or URI is text, whatever characters it holds."""
    if value == "null" or value.startswith(("'", '"')):
        return value
    backslashes_doubled = re.sub(r"(\\+)(?='|$)", r"\1\1", value)
    return "'" + backslashes_doubled.replace("'", "\\'") + "'"


def _leaves(override: str) -> dict[str, object]:
    """The value of an override under its key; or, for a group in a space, each value in it under its dotted key."""
    key, _, value = override.lstrip("+~").partition("=")
    if not (key.startswith("space.params") and value.startswith("{")):
        return {key: value}
    parsed = OverridesParser.create().parse_override(override)
    groups = parsed.sweep_iterator() if parsed.is_sweep_override() else [parsed.value()]
    return {leaf: each for group in groups for leaf, each in flatten({key: group}).items()}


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
