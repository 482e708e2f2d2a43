import time

from verinum.runtime import parallel, progress


def test_only_long_work_shows_progress_and_only_on_stderr(capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 60)
    assert parallel.Runner(progress=True)("quick", abs, [-1, 2]) == [1, 2]
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    parallel.Runner(progress=True)("slow", time.sleep, [0.5])
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("slow") and err.endswith("\n")


def test_a_pool_keeps_the_order_of_the_jobs():
    with parallel.open_executor(2) as executor:
        assert parallel.Runner(executor).each("powers", pow, [(2, n) for n in range(20)]) == [2**n for n in range(20)]


def test_every_blas_in_a_worker_has_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with parallel.open_executor(2) as executor:
        code = "__import__('scipy.linalg') and __import__('threadpoolctl').threadpool_info()"
        libraries = executor.submit(eval, code).result()
    assert {library["num_threads"] for library in libraries} <= {1}
