"""What a failed call to MLflow means: that it is away for now, or that it will never take this."""

import errno
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from mlflow.exceptions import MlflowException
from requests import HTTPError
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError, OperationalError, SQLAlchemyError

from kcolor.model.checks import InputError

from ...config.passwords import scrub

_LONGEST_CAUSE = 600  # characters

_NO_RIGHT = "ask the experiment's owner for the right to edit it"
RESTORE = "restore what was deleted in MLflow"
_BAD_VALUE = "mend that, or delete the run's folder"
_CURES = {
    "PERMISSION_DENIED": _NO_RIGHT,
    "RESOURCE_DOES_NOT_EXIST": RESTORE,
    "INVALID_PARAMETER_VALUE": _BAD_VALUE,
    "BAD_REQUEST": _BAD_VALUE,
}


class DeletedExperiment(InputError):
    """The experiment was deleted in MLflow's UI, where it can still be restored."""


class UnfitExperiment(InputError):
    """The experiment cannot hold runs where they would go."""


def cause_of(error: BaseException) -> str:
    """The error in a line: a database's own words if it is a database's, and never a password."""
    for each in _chain(error):
        if isinstance(each, DBAPIError):
            return scrub(each.orig)[:_LONGEST_CAUSE]
    return scrub(error)[:_LONGEST_CAUSE]


def cure_for(error: BaseException) -> str | None:
    """What the user must do before MLflow takes what it has just refused. None unless it is a refusal."""
    if is_forbidden(error):
        return _NO_RIGHT
    if isinstance(error, DeletedExperiment) or "must be in the 'active' state" in str(error):
        return RESTORE
    if isinstance(error, ImportError):
        return f"install the package {error.name}, which the experiment's artifacts need"
    if isinstance(error, PermissionError | NotADirectoryError):
        return "make the folder of the experiment's artifacts writable"
    if isinstance(error, UnfitExperiment):
        return "mend the experiment"
    if isinstance(error, DataError | IntegrityError):
        return _BAD_VALUE
    if isinstance(error, MlflowException):
        return _CURES.get(error.error_code)
    return None


def is_forbidden(error: BaseException) -> bool:
    if isinstance(error, HTTPError):  # the server's artifacts answer so
        return error.response is not None and error.response.status_code == 403
    return isinstance(error, MlflowException) and error.error_code == "PERMISSION_DENIED"


def is_erased(error: BaseException) -> bool:
    """Whether MLflow no longer has the run, even as a deleted one."""
    return isinstance(error, MlflowException) and error.error_code == "RESOURCE_DOES_NOT_EXIST"


def needs_login(error: BaseException) -> str | None:
    """How the server showed that it wants credentials, if it did."""
    if not isinstance(error, MlflowException):
        return None
    if error.get_http_status_code() == 401:
        return "the server says that you are not authenticated (401)"
    if "not in a valid JSON format" in error.message:
        return "it answers with a page, such as a login page, and not as an MLflow server does"
    return None


def is_outage(error: BaseException) -> bool:
    """Whether it would befall any run just now: a database that is locked or gone, or a full disk."""
    return any(
        isinstance(each, OperationalError) or (isinstance(each, OSError) and each.errno in (errno.ENOSPC, errno.EDQUOT))
        for each in _chain(error)
    )


def lack_of_room(error: BaseException) -> str | None:
    """The system's words for a full disk or too large a file, if the error quotes them, as MLflow's do."""
    causes = map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG))
    return next((cause for cause in causes if cause in str(error)), None)


def is_locked(error: BaseException) -> bool:
    """Whether another process holds SQLite's file."""
    return any(
        isinstance(each, sqlite3.OperationalError) and each.sqlite_errorcode == sqlite3.SQLITE_BUSY
        for each in _chain(error)
    )


@contextmanager
def as_one_message() -> Iterator[None]:
    """A server that has gone, a full disk or a missing driver as an `InputError`."""
    try:
        yield
    except ImportError as error:
        raise InputError(f"MLflow needs the package {error.name} for these artifacts; install it") from error
    except (MlflowException, SQLAlchemyError, OSError) as error:  # the errors of `requests` are OSErrors
        raise InputError(f"MLflow: {cause_of(error)}") from error


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__
