"""A pool of worker processes that can be stopped, or lose a worker, at any moment.

The workers of `ProcessPoolExecutor` share one pipe for their results, so it waits for ever if one of them ends while
it is sending. On Windows it also takes at most 61. Here each worker has a pipe of its own, and a thread to wait on it.
"""

import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess
from typing import Any

from threadpoolctl import threadpool_limits

from .lifeline import end_with_parent
from .resources import BLAS_THREAD_SETTINGS

MOST_IDLE_BYTES = 2**29  # FLINT keeps the buffers of its longest product, so a worker that holds more is replaced


class WorkerPool(Executor):
    """Up to `size` processes, each started when it is first needed."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size, "verinum-worker")
        self._own = threading.local()  # each thread's worker, and the pipe to it
        self._workers: list[tuple[BaseProcess, Any]] = []
        self._starting = threading.Lock()
        self._stopped = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return self._threads.submit(self._run, (function, arguments, keywords))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait, cancel_futures=cancel_futures)
        if wait:
            self.stop()

    def stop(self) -> None:
        """Kill the workers, whatever they are doing."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._kill()
        self._threads.shutdown()
        for process, pipe in self._workers:
            process.join()
            pipe.close()

    def _kill(self) -> None:
        with self._starting:
            self._stopped = True
            for process, _ in self._workers:
                process.kill()

    def _run(self, task: Any) -> Any:
        import psutil  # here, so that neither a worker nor a pool without tasks loads it

        request = pickle.dumps(task, pickle.HIGHEST_PROTOCOL)
        if not hasattr(self._own, "worker"):
            self._own.worker = self._start_worker()
        process, pipe = self._own.worker
        try:
            pipe.send_bytes(request)
            del request
            answer = pipe.recv_bytes()
            is_bloated = psutil.Process(process.pid).memory_info().rss > MOST_IDLE_BYTES
        except (EOFError, OSError, psutil.NoSuchProcess):
            self._kill()  # so that no caller waits for the rest of a job that has failed
            raise BrokenExecutor("a worker was killed, perhaps for lack of memory") from None
        if is_bloated:
            self._dismiss_worker()
        succeeded, outcome = pickle.loads(answer)
        if not succeeded:
            raise outcome
        return outcome

    def _dismiss_worker(self) -> None:
        process, pipe = self._own.worker
        with self._starting:
            self._workers.remove(self._own.worker)
        del self._own.worker
        process.kill()
        process.join()
        pipe.close()

    def _start_worker(self) -> tuple[BaseProcess, Any]:
        context = multiprocessing.get_context("spawn")
        with self._starting:
            if self._stopped:
                raise BrokenExecutor("the workers have been stopped")
            if os.name == "posix":
                # The worker inherits this thread's mask, so Ctrl-C passes it by even while it starts.
                resource_tracker.ensure_running()  # first, since this resets the mask
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            ours, theirs = context.Pipe()
            with theirs:
                process = context.Process(target=_serve, args=(theirs,))
                process.start()
            self._workers.append((process, ours))
        return process, ours


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        end_with_parent(parent.sentinel)
    # Each worker has a core of its own. The variables reach a BLAS that loads later, as SciPy's does.
    os.environ.update(dict.fromkeys(BLAS_THREAD_SETTINGS, "1"))
    threadpool_limits(1)
    try:
        while True:
            pipe.send_bytes(_answer(pipe))
    except (EOFError, OSError):  # the parent has gone
        return


def _answer(pipe: Any) -> bytes:
    request = pipe.recv_bytes()
    try:
        function, arguments, keywords = pickle.loads(request)
        del request
        return pickle.dumps((True, function(*arguments, **keywords)), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return pickle.dumps((False, error))
