"""No process of ours outlives the one that started it, even if that one is killed."""

import os
import signal
import sys
import threading


def end_with_parent(sentinel: int) -> None:
    """`sentinel` is the end of a pipe that only the parent could write to, or on Windows a handle to the parent."""
    if sys.platform == "linux":
        import fcntl

        # The kernel sends the signal when the pipe closes. The thread below must wait for the interpreter's lock.
        fcntl.fcntl(sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(sentinel, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(sentinel, fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=_exit_when_closed, args=(sentinel,), daemon=True).start()


def _exit_when_closed(sentinel: int) -> None:
    if os.name == "posix":
        os.read(sentinel, 1)
    else:
        from multiprocessing.connection import wait

        wait([sentinel])
    os._exit(1)
