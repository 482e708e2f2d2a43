"""A Dask cluster as an executor whose tasks fail, with a reason, where Dask's own would wait for ever."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..errors import ClusterError, InputError
from .messages import say

PATIENCE = "VERINUM_CLUSTER_WAIT"  # the variable for the seconds that tasks wait for a worker or a silent scheduler
DEFAULT_PATIENCE = 20
CONNECT_SECONDS = 10
POLL_SECONDS = 0.5


@contextmanager
def open_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install verinum with its extra: pip install '.[dask]'") from None
    patience = _patience()
    with _without_dasks_tracebacks():
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!a} ({error}); check the address") from None
        cluster = _Cluster(client, address, patience)
        try:
            yield cluster
        finally:
            cluster.close()


def _patience() -> float:
    text = os.environ.get(PATIENCE, str(DEFAULT_PATIENCE))
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise InputError(f"{PATIENCE} must be a positive number of seconds, not {text!a:.40}")


@contextmanager
def _without_dasks_tracebacks() -> Iterator[None]:
    """Its client logs one at each attempt to reach a lost scheduler."""
    levels = {logger: logger.level for logger in map(logging.getLogger, ("distributed", "distributed.client"))}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class _Cluster(Executor):
    def __init__(self, client: Any, address: str, patience: float) -> None:
        self._client = client
        self._tasks = client.get_executor(pure=False)
        self._address = address
        self._patience = patience
        self._waiting: set[Future[Any]] = set()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        try:
            task = self._tasks.submit(partial(function, **keywords) if keywords else function, *arguments)
        except Exception:
            if self._client.status != "running":
                raise self._lost() from None
            raise
        future = Future[Any]()
        self._waiting.add(future)
        future.add_done_callback(self._waiting.discard)
        future.add_done_callback(lambda _: task.cancel())
        task.add_done_callback(partial(self._settle, future))
        return future

    def close(self) -> None:
        self._closed.set()
        with suppress(OSError):  # which includes a timeout
            self._client.close(timeout=2)

    def _settle(self, future: Future[Any], task: Future[Any]) -> None:
        with suppress(InvalidStateError):  # it was cancelled, or has failed already
            if task.cancelled():
                future.set_exception(self._lost())
            elif error := task.exception():
                future.set_exception(self._explained(error))
            else:
                future.set_result(task.result())

    def _explained(self, error: BaseException) -> BaseException:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return ClusterError(
                f"a task killed {error.allowed_failures + 1} Dask workers in turn, perhaps for lack of memory; "
                "see their logs, or give each more memory"
            )
        if isinstance(error, ImportError) or isinstance(error.__cause__, ImportError):
            return ClusterError(
                f"the Dask cluster cannot load a task ({error.__cause__ or error}); "
                "its scheduler and every worker need this release of verinum"
            )
        return error

    def _lost(self) -> ClusterError:
        return ClusterError(f"lost the Dask scheduler at {self._address!a}; start it again")

    def _watch(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            if self._waiting and (trouble := self._trouble()):
                for future in self._waiting.copy():
                    with suppress(InvalidStateError):
                        future.set_exception(trouble)

    def _trouble(self) -> ClusterError | None:
        """Only while tasks wait, since a cluster that adapts starts no worker before that."""
        deadline = time.monotonic() + self._patience
        try:
            if self._has_workers():
                return None
            say(f"The Dask cluster has no workers; waiting up to {self._patience:g} s for one.")
            while time.monotonic() < deadline:
                if self._closed.wait(POLL_SECONDS) or self._has_workers():
                    return None
        except Exception:  # Dask has many ways to say it
            return self._lost()
        return ClusterError(
            f"the Dask cluster at {self._address!a} has had no workers for {self._patience:g} s; "
            f"start one with `dask worker`, or set {PATIENCE} to more seconds"
        )

    def _has_workers(self) -> bool:
        return bool(self._client.nthreads(callback_timeout=self._patience))
