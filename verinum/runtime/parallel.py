"""Running tasks on any `concurrent.futures` executor, with a progress bar."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from ..errors import InputError
from .resources import core_count


class HiddenBar:
    """Stands in for a bar when progress is off."""

    def __init__(self, total: int | None) -> None:
        self.total = total
        self.n = 0

    def update(self, steps: int = 1) -> None:
        self.n += steps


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

    def bar(self, label: str, total: int | None = None) -> AbstractContextManager[Any]:
        """A bar on standard error. Call its `update(steps)`, and set its `total` if that becomes known later."""
        if not self.progress:
            return nullcontext(HiddenBar(total))
        from .progress import shown_bar

        return shown_bar(label, total)


def _spread(function: Callable[..., Any], job: tuple[Any, ...]) -> Any:
    return function(*job)


def _start_worker(parent: int) -> None:
    # Each worker has a core of its own. The variables reach a BLAS that loads later, as SciPy's does.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"))
    threadpool_limits(1)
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
