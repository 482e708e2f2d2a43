"""Running tasks on any `concurrent.futures` executor, with a progress bar."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from importlib import import_module
from typing import Any

from .resources import core_count

WAKING_SECONDS = 0.5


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
        futures = []
        results = []
        try:
            with self.bar(label, len(jobs)) as bar:
                if self.executor:
                    for job in jobs:
                        futures.append(self.executor.submit(function, job))
                for result in map(_result, futures) if self.executor else map(function, jobs):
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


def wake_workers(executor: Executor | None, module: str) -> None:
    """Have two of our own workers start and load a module now, while this process is loading its own."""
    from .workers import WorkerPool

    if isinstance(executor, WorkerPool):
        for _ in range(2):
            executor.submit(_load, module)


def _load(module: str) -> None:
    import_module(module)


def _spread(function: Callable[..., Any], job: tuple[Any, ...]) -> Any:
    return function(*job)


def _result(future: Future[Any]) -> Any:
    """In short waits, since on Windows Ctrl-C does not end a long one."""
    while not future.done():
        with suppress(TimeoutError):
            return future.result(WAKING_SECONDS)
    return future.result()


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor | None]:
    """A Dask cluster's executor, or a pool of `jobs` processes (all cores by default), or None for one job."""
    if scheduler:
        from .cluster import open_cluster

        with open_cluster(scheduler) as cluster:
            yield cluster
    elif (jobs := jobs or core_count()) == 1:
        yield None
    else:
        from .workers import WorkerPool

        pool = WorkerPool(jobs)
        try:
            yield pool
        finally:
            pool.stop()
