import threading
from concurrent.futures import Executor

from verinum.runtime.parallel import Runner
from verinum.watt.search.threads import WORKERS_FROM, runner_for


def test_only_long_jobs_on_shared_arrays_go_to_the_workers():
    workers, alone = Runner(Executor()), Runner()
    assert runner_for(workers, WORKERS_FROM) is workers
    assert runner_for(alone, 1) is runner_for(alone, WORKERS_FROM, shared=False) is alone
    for runner in (runner_for(workers, WORKERS_FROM - 1), runner_for(workers, WORKERS_FROM, shared=False)):
        together = threading.Barrier(2, timeout=30)
        assert sorted(runner.each("waiting", together.wait, [(), ()])) == [0, 1]
