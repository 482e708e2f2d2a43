"""Keeping two runs from writing to one place. The system frees a lock when its holder ends, however it ends."""

import errno
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from . import ledger
from .files import beside, remove_partial_files

PATIENCE_SECONDS = 0.5  # for a run that was killed a moment ago to be gone
NO_LOCKS_HERE = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # as on some clusters' file systems
LEFT_IN_A_FOLDER = ("certificates/.*.partial", "tables/.*.partial", "figures/.*.partial", "work/**/.*.partial")

_held: set[tuple[int, int, str]] = set()  # process, thread and lock file: a holder may take its own lock again


@contextmanager
def sole_use_of_file(path: Path, patience: float = PATIENCE_SECONDS) -> Iterator[None]:
    """Keep other runs from saving to `path`, and remove the half-written files of one that was killed."""
    if not path.parent.exists():  # or else the error would name the lock
        raise FileNotFoundError(errno.ENOENT, "there is no such folder", str(path.parent))
    ledger.note("locked file", path)
    with _locked(beside(path, ".", ".lock"), path, patience) as abandoned:
        if abandoned:
            remove_partial_files(path)
        yield


@contextmanager
def sole_use_of_folder(folder: Path, patience: float = PATIENCE_SECONDS) -> Iterator[None]:
    """The same for a folder of results, which has its finished pieces in `work`."""
    ledger.note("locked folder", folder)
    (folder / "work").mkdir(parents=True, exist_ok=True)
    with _locked(folder / "work" / "lock", folder, patience):
        for pattern in LEFT_IN_A_FOLDER:
            for leftover in folder.glob(pattern):
                leftover.unlink(missing_ok=True)
        for lock in folder.glob("certificates/.*.lock"):
            if (descriptor := _take(lock)) is not None:
                _release(lock, descriptor)
        yield


@contextmanager
def _locked(lock: Path, guarded: Path, patience: float) -> Iterator[bool]:
    """Gives whether the last holder left its lock file behind."""
    lock = lock.parent.resolve() / lock.name
    key = (os.getpid(), threading.get_ident(), str(lock))
    if key in _held:
        yield False
        return
    abandoned = lock.exists()
    deadline = time.monotonic() + patience
    while (descriptor := _take(lock)) is None:
        if time.monotonic() > deadline:
            raise InputError(f"another run is writing to {str(guarded)!a}; wait for it, or choose another name")
        time.sleep(0.05)
    try:
        _held.add(key)
        yield abandoned
    finally:
        _held.discard(key)
        _release(lock, descriptor)


def _take(lock: Path) -> int | None:
    """The descriptor that holds the lock, or None if another does. filelock's own classes leave their file behind."""
    from filelock import lock_descriptor

    descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    taken = False
    try:
        # The last holder may have removed the file after it was opened here. A lock on that one guards nothing.
        taken = lock_descriptor(descriptor, blocking=False) and os.path.samestat(os.fstat(descriptor), lock.stat())
    except FileNotFoundError:
        pass
    except OSError as error:
        if error.errno not in NO_LOCKS_HERE:
            raise
        taken = True
    finally:
        if not taken:
            os.close(descriptor)
    return descriptor if taken else None


def _release(lock: Path, descriptor: int) -> None:
    try:
        lock.unlink(missing_ok=True)
    except PermissionError:
        # Windows removes no open file. For the same reason, this cannot remove the file of the next holder.
        os.close(descriptor)
        with suppress(OSError):
            lock.unlink()
    else:
        os.close(descriptor)
