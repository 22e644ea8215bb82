"""Code that stored settings name is imported only if they were made in this store, or the user trusts them."""

from collections.abc import Sequence

from kcolor.model.checks import InputError

from ..config.own_code import CodeHashes, code_names, hashes_of
from ..config.solvers import Settings


def trusted_hashes(every_settings: Sequence[Settings], is_trusted: bool) -> CodeHashes:
    """Of the code that these settings name, which this imports."""
    names = sorted({name for settings in every_settings for name in code_names(settings)})
    if names and not is_trusted:
        raise InputError(f"it was imported, and would run the code {', '.join(names)}; give --trust to allow that")
    return hashes_of(every_settings)
