"""Where the search's jobs run. Short ones stay in this process, as workers take a second to load SciPy and FFTW."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from threadpoolctl import threadpool_limits

from ...runtime.parallel import Runner

THREADS = 2  # whoever gave an executor can spare this many cores
WORKERS_FROM = 2**26  # entries in all the vectors of one step


class _Threads(Runner):
    """FFTW, BLAS and NumPy's long loops all run without Python's lock."""

    def __call__(self, label: str, function: Callable[[Any], Any], jobs: Sequence[Any]) -> list[Any]:
        with threadpool_limits(1), ThreadPoolExecutor(THREADS) as pool:
            return Runner(pool, self.progress)(label, function, jobs)


def runner_for(runner: Runner, entries: int, shared: bool = True) -> Runner:
    """For jobs that go through this many entries. `shared` tells whether other processes can reach their arrays."""
    if runner.executor is None or (shared and entries >= WORKERS_FROM):
        return runner
    return _Threads(None, runner.progress)
