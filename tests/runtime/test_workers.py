import multiprocessing
import os
import sys
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import psutil
import pytest
from support import tasks

from verinum.runtime import parallel, workers
from verinum.runtime.parallel import Runner, open_executor


@pytest.fixture(autouse=True)
def no_worker_is_left(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


def test_a_pool_keeps_the_order_of_the_jobs():
    with open_executor(2) as executor:
        assert Runner(executor).each("powers", pow, [(2, n) for n in range(20)]) == [2**n for n in range(20)]
        assert executor.submit(int, "11", base=2).result() == 3


def test_every_blas_in_a_worker_has_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with open_executor(2) as executor:
        code = "__import__('scipy.linalg') and __import__('threadpoolctl').threadpool_info()"
        libraries = executor.submit(eval, code).result()
    assert {library["num_threads"] for library in libraries} <= {1}


def test_a_worker_that_keeps_much_memory_is_replaced(monkeypatch):
    with workers.WorkerPool(1) as pool:
        first = pool.submit(os.getpid).result()
        assert pool.submit(os.getpid).result() == first
        monkeypatch.setattr(workers, "MOST_IDLE_BYTES", 0)
        assert pool.submit(os.getpid).result() == first
        assert not psutil.pid_exists(first)
        assert pool.submit(os.getpid).result() != first


def test_a_task_that_fails_leaves_the_pool_working():
    with open_executor(2) as executor:
        with pytest.raises(FileNotFoundError) as failure:
            executor.submit(open, "absent").result()
        assert "In the worker" in failure.value.__notes__[0]
        with pytest.raises(TypeError, match="pickle"):
            executor.submit(tasks.unpicklable, 0).result()
        with pytest.raises(TypeError, match="pickle"):
            executor.submit(abs, tasks.unpicklable(0)).result()
        assert executor.submit(abs, -1).result() == 1


def test_a_worker_that_dies_while_it_sends_fails_every_task():
    with open_executor(2) as executor:
        futures = [executor.submit(tasks.stall), executor.submit(tasks.half_sent, "die"), executor.submit(tasks.stall)]
        for future in futures:
            with pytest.raises(BrokenExecutor, match="a worker was killed"):
                future.result(60)


def test_a_task_may_itself_time_out(monkeypatch):
    monkeypatch.setattr(parallel, "WAKING_SECONDS", 0.001)
    with ThreadPoolExecutor(1) as executor, pytest.raises(TimeoutError, match="its own"):
        Runner(executor)("waiting", exec, ["import time; time.sleep(0.05); raise TimeoutError('its own')"])


def test_windows_with_more_than_61_cores(monkeypatch):
    """There, the standard library's pool refuses that many."""
    monkeypatch.setattr(parallel, "core_count", lambda: 128)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        opening = open_executor()
        pool = opening.__enter__()
    try:
        assert isinstance(pool, workers.WorkerPool) and pool.size == 128
        assert pool.submit(os.getpid).result() != os.getpid()
    finally:
        opening.__exit__(None, None, None)
