"""Progress bars on standard error, for steps that turn out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from tqdm import tqdm

from .messages import LenientStream

QUIET_SECONDS = 2


class _TerminalBar(tqdm):
    monitor_interval = 0  # the ticker below does the work of tqdm's own thread

    @property
    def format_dict(self) -> dict[str, Any]:
        uncounted = not self.total and not self.n
        return super().format_dict | ({"bar_format": "{desc}: {elapsed}"} if uncounted else {})


# tqdm's default lock is a semaphore, which a process that is killed would leak.
_TerminalBar.set_lock(threading.RLock())


class _LogBar(_TerminalBar):
    """Whole lines, for a log file or a pipe."""

    @staticmethod
    def status_printer(file: TextIO) -> Callable[[str], None]:
        return lambda text: print(text, file=file, flush=True) if text else None

    def close(self) -> None:
        self.last_print_t = self.start_t = 0.0  # so that there seems to be no line to erase
        super().close()


@contextmanager
def shown_bar(label: str, total: int | None) -> Iterator[tqdm]:
    """A bar that appears after two seconds, and keeps ticking through one long step."""
    stream = LenientStream(sys.stderr)
    kind, interval = (_TerminalBar, 0.2) if stream.isatty() else (_LogBar, 10)
    options = {"delay": QUIET_SECONDS, "mininterval": interval, "miniters": 0, "leave": False}
    with kind(desc=label, total=total, file=stream, dynamic_ncols=stream.isatty(), **options) as bar:
        finished = threading.Event()

        def tick() -> None:
            if not finished.wait(QUIET_SECONDS):
                bar.refresh()
            while not finished.wait(1):
                bar.update(0)

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield bar
        finally:
            finished.set()
            ticker.join()
