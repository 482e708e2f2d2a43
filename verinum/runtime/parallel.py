"""Running tasks on any `concurrent.futures` executor, with a progress bar."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, TextIO

import psutil
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from ..errors import InputError

QUIET_SECONDS = 2


class _LogBar(tqdm):
    """Whole lines, for a log file or a pipe."""

    @staticmethod
    def status_printer(file: TextIO) -> Callable[[str], None]:
        return lambda text: print(text, file=file, flush=True) if text else None

    def close(self) -> None:
        self.last_print_t = self.start_t = 0.0  # so that there seems to be no line to erase
        super().close()


class Runner:
    """Maps a function over jobs, in order. Without an executor it works in this thread."""

    def __init__(self, executor: Executor | None = None, progress: bool = False) -> None:
        self.executor = executor
        self.progress = progress

    def __call__(self, label: str, function: Callable[[Any], Any], jobs: Sequence[Any]) -> list[Any]:
        futures = [self.executor.submit(function, job) for job in jobs] if self.executor else []
        pending = (future.result() for future in futures) if self.executor else map(function, jobs)
        results = []
        try:
            with self.bar(label, len(jobs)) as bar:
                for result in pending:
                    results.append(result)
                    bar.update()
        finally:
            for future in futures:
                future.cancel()
        return results

    def each(self, label: str, function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
        """`function(*job)` for each job."""
        return self(label, partial(_spread, function), jobs)

    def here(self) -> "Runner":
        """For tasks that write to this process's memory, or are too small to send anywhere."""
        return Runner(None, self.progress)

    @contextmanager
    def bar(self, label: str, total: int | None = None) -> Iterator[tqdm]:
        """A bar on stderr that appears after two seconds, and keeps ticking through one long step."""
        kind, interval = (tqdm, 0.2) if sys.stderr.isatty() else (_LogBar, 10)
        options = {"delay": QUIET_SECONDS, "mininterval": interval, "miniters": 0, "leave": False}
        with kind(desc=label, total=total, disable=not self.progress, **options) as bar:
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


def _spread(function: Callable[..., Any], job: tuple[Any, ...]) -> Any:
    return function(*job)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(parent: int) -> None:
    # Each worker has a core of its own. The variables reach a BLAS that loads later, as SciPy's does.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"))
    threadpool_limits(1)
    tqdm.set_lock(threading.RLock())  # its default lock is a semaphore, which an ended worker would leak
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """A worker must not outlive a parent that was killed."""
    try:
        psutil.Process(parent).wait()
    finally:
        os._exit(1)


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor | None]:
    """A Dask cluster's executor, or a pool of `jobs` processes (all cores by default), or None for one job."""
    if scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask; install verinum with its extra: pip install '.[dask]'") from None
        try:
            client = Client(scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler!a} ({error}); check the address") from None
        with client:
            yield client.get_executor(pure=False)
    elif (jobs := jobs or core_count()) == 1:
        yield None
    else:
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(jobs, context, initializer=_start_worker, initargs=(os.getpid(),))
        before = set(multiprocessing.active_children())
        try:
            yield pool
        finally:
            workers = set(multiprocessing.active_children()) - before
            for worker in workers:
                worker.terminate()
            pool.shutdown(cancel_futures=True)
