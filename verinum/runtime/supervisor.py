"""Stopping a command on Ctrl-C, whatever it is inside.

Python handles a signal only between two calls into C, and one call of SuperLU, LAPACK or FLINT can last for hours.
So the command runs in a child process. Its parent does nothing but wait, and kills it if it does not stop when asked.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from ..errors import InputError
from . import ledger
from .lifeline import end_with_parent
from .messages import LenientStream

INTERRUPTED = 130
GRACE_SECONDS = 0.6  # for the command to stop by itself, and again for it to be gone once it is killed


def is_supervised() -> bool:
    return ledger.pipe is not None


def continue_in_child(explain: Callable[[int], None]) -> None:
    """Return in a child process. The parent calls `explain` if a signal ends the child, and then ends as it did.

    Where a process cannot safely be forked, as on Windows, this just returns.
    """
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return
    # A signal that was ignored stays so, as under nohup.
    stops = [n for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) != signal.SIG_IGN]
    notes_in, notes_out = os.pipe()
    sentinel, lifeline = os.pipe()
    for stream in (sys.stdout, sys.stderr):
        LenientStream(stream).flush()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, the child's status is lost
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)  # until each side has its handlers
    try:
        child = os.fork()
    except OSError:
        for end in (notes_in, notes_out, sentinel, lifeline):
            os.close(end)
    else:
        if child:
            os.close(notes_out)
            _Supervisor(child, stops, notes_in).watch(explain)
        os.close(notes_in)
        os.close(lifeline)
        ledger.pipe = notes_out
        end_with_parent(sentinel)
        if signal.SIGINT in stops:
            signal.signal(signal.SIGINT, _interrupt_once)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _interrupt_once(*_: Any) -> None:
    """Ctrl-C comes from the terminal and again from the supervisor. The second must not break off the tidying."""
    signal.signal(signal.SIGINT, lambda *_: None)
    raise KeyboardInterrupt


class _Supervisor:
    def __init__(self, child: int, stops: list[signal.Signals], pipe: int) -> None:
        self.child = child
        self.stops = stops
        self.pipe = pipe
        self.notes = bytearray()
        self.received: int | None = None
        self.killed = False

    def watch(self, explain: Callable[[int], None]) -> NoReturn:
        status = self._wait()
        if status == 0 or (0 < status != INTERRUPTED and self.received is None):
            os._exit(status)
        cause = self.received or (signal.SIGINT if status == INTERRUPTED else -status)
        _tidy(bytes(self.notes))
        explain(cause)
        _end_by(cause)

    def _wait(self) -> int:
        """The child's exit status, or minus the signal that ended it."""
        for number in self.stops:
            signal.signal(number, self._ask_to_stop)
        signal.signal(signal.SIGALRM, self._lose_patience)
        handled = [*self.stops, signal.SIGALRM]
        try:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, handled)
            while more := os.read(self.pipe, 2**16):  # until the child ends
                self.notes += more
            signal.pthread_sigmask(signal.SIG_BLOCK, handled)  # after the wait, the child's number may be another's
        except TimeoutError:
            signal.pthread_sigmask(signal.SIG_BLOCK, handled)
            return -signal.SIGKILL
        return os.waitstatus_to_exitcode(os.waitpid(self.child, 0)[1])

    def _ask_to_stop(self, number: int, _: Any) -> None:
        if self.received is None:
            self.received = number
            os.kill(self.child, signal.SIGINT if signal.SIGINT in self.stops else signal.SIGKILL)
            signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS, GRACE_SECONDS)

    def _lose_patience(self, *_: Any) -> None:
        if self.killed:  # it is waiting for the disk, and will end without running again
            raise TimeoutError
        os.kill(self.child, signal.SIGKILL)
        self.killed = True


def _tidy(notes: bytes) -> None:
    """Whoever takes a lock removes what its last holder left. If another run has it by now, that run did."""
    from .locks import sole_use_of_file, sole_use_of_folder

    for kind, path in ledger.entries(notes):
        with suppress(InputError, OSError):
            if kind == "partial file":
                path.unlink()
            else:
                with (sole_use_of_file if kind == "locked file" else sole_use_of_folder)(path, patience=0):
                    pass


def _end_by(number: int) -> NoReturn:
    """So that the caller sees what it would have seen without a supervisor."""
    if number != signal.SIGINT:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the child's core is the one to keep
        if number != signal.SIGKILL:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
        signal.raise_signal(number)
    os._exit(128 + number)
