"""A child process that runs one function, and ends with its caller.

The two talk over a socket, which closes however the caller dies. Children start afresh rather than by forking, so they
work the same from a command, a cluster job and a notebook.
"""

import atexit
import gc
import os
import signal
import socket
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from kcolor.model.checks import InputError, Note

from .signals import STOP_SIGNALS

# A child's exit statuses. The user's code may end it with 0, so that does not mean that its function has returned.
RETURNED, INTERRUPTED = 99, 130

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Caller:
    """The process that started this child. `stop` is set by Ctrl-C, SIGTERM and the like."""

    def __init__(self, connection: Connection, stop: threading.Event) -> None:
        self.connection, self.stop = connection, stop

    def send(self, kind: str, value: object = None) -> None:
        with suppress(OSError):
            self.connection.send((kind, value))


class Child:
    """Runs `function(Caller)`, named as `module:function`, in a new Python."""

    def __init__(self, function: str) -> None:
        ours, theirs = socket.socketpair()
        program = f"from {__name__} import main; main({function!r}, {theirs.fileno()})"
        before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)  # until the child has its own handlers
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=_ONE_THREAD | os.environ,
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
            theirs.close()
        self.connection = Connection(ours.detach())

    def send(self, message: object) -> None:
        with suppress(OSError):  # `receive` tells of its death
            self.connection.send(message)

    def receive(self) -> tuple[str, Any]:
        """Return its next message, or ("exit", status). Its notes and errors become ours."""
        try:
            kind, value = self.connection.recv()
        except (EOFError, OSError):
            return "exit", self.process.wait()
        if kind == "note":
            warnings.warn(value, Note, stacklevel=2)
        if kind == "error":
            raise InputError(value)
        if kind == "fault":
            raise RuntimeError(f"a child process failed:\n{value}")
        return kind, value

    def close(self) -> None:
        """Hang up, and wait for it to end."""
        self.connection.close()
        self.process.wait()


def collect_rarely() -> None:
    """Make garbage collection rare: scanning the 200,000 objects of the imports is a quarter of a short command."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # nor need they be scanned on the way out


def on_note(handle: Callable[[str], object]) -> None:
    """Hand each `Note` warning to `handle`. That is how the layers below the command line say things."""
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if issubclass(category, Note):
            handle(str(message))
        else:
            show_others(message, category, *where)

    warnings.showwarning = show  # type: ignore[assignment]
    warnings.simplefilter("always", Note)


def main(function: str, descriptor: int) -> None:
    """In the child: run the function, send its notes and errors to the caller, and end the process."""
    collect_rarely()
    caller = Caller(Connection(descriptor), threading.Event())
    for each in STOP_SIGNALS:
        if signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, lambda *_: caller.stop.set())
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    on_note(lambda message: caller.send("note", message))
    module, _, name = function.partition(":")
    try:
        getattr(import_module(module), name)(caller)
    except EOFError:  # the caller went before it had given its orders
        pass
    except (InputError, OSError) as error:
        caller.send("error", str(error))
    except Exception:
        caller.send("fault", traceback.format_exc())
    sys.stdout.flush()
    sys.stderr.flush()
    # All is written, and tidying the interpreter would only take time.
    os._exit(INTERRUPTED if caller.stop.is_set() else RETURNED)
