"""Long runs: they go on after a kill, a full disk or damage, and they run on a cluster."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pytest

from verinum import InputError, check, watt
from verinum.runtime.locks import sole_use_of_folder
from verinum.runtime.parallel import Runner, open_executor
from verinum.runtime.storage import Workspace
from verinum.watt import entries
from verinum.watt.reproduction import paper_study, probable, size_proof
from verinum.watt.steps import search as paper_search
from verinum.watt.steps.method import matrix_draft

KILLED_RUN = """
import os, signal, sys
from verinum import watt
from verinum.watt.reproduction import paper_study
from verinum.watt.steps import search as paper_search
paper_study.SMALLEST = 10
solve = paper_search.approx_count_witness
paper_search.approx_count_witness = lambda h, *rest: solve(h, *rest) if len(h) < 2048 else signal.raise_signal({})
watt.study(11, sys.argv[1], pairs=2)
"""


@pytest.fixture(autouse=True)
def no_whole_spectra(monkeypatch):
    monkeypatch.setattr(paper_study, "SMALLEST", 10)


@pytest.fixture
def calls(monkeypatch):
    """The costly steps that were taken, in order."""
    taken = []

    def record(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: taken.append(name) or function(*arguments))

    record(entries, "rounded_matrix")
    record(paper_search, "approx_eigenpairs")
    record(paper_search, "approx_count_witness")
    record(size_proof, "verdict_on")
    record(probable, "passing_degree")
    return taken


def claims(study):
    return {n: results.certificate.claims for n, results in study.steps.items()}


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_goes_on_from_its_last_piece(tmp_path, calls, stop):
    run = subprocess.run([sys.executable, "-c", KILLED_RUN.format(int(stop)), tmp_path], capture_output=True)
    assert run.returncode == -stop
    leftover = tmp_path / "certificates" / ".0123.partial"
    leftover.write_text("half")
    study = watt.study(11, tmp_path, pairs=2)
    assert calls == ["approx_count_witness", "verdict_on", "passing_degree"]
    assert not study.shortfalls and not leftover.exists() and not (tmp_path / "work" / "2048").exists()
    assert check(tmp_path / "certificates" / "paper-tables.json")


def test_a_finished_run_is_read_back_with_its_seed_and_damage_is_redone(tmp_path, calls):
    first = watt.study(10, tmp_path, pairs=2)
    calls.clear()
    shutil.rmtree(tmp_path / "certificates")
    again = watt.study(10, tmp_path, pairs=2)
    assert not calls and (again.seed, again.probable, claims(again)) == (first.seed, first.probable, claims(first))
    assert check(tmp_path / "certificates" / "paper-tables.json")

    for pattern, redone in [
        ("tables-*.certificate.npy", "verdict_on"),
        ("probable-*.+.npy", "passing_degree"),
    ]:
        (path,) = (tmp_path / "work").glob(pattern)
        data = bytearray(path.read_bytes())
        data[-9] ^= 1
        path.write_bytes(data)
        calls.clear()
        again = watt.study(10, tmp_path, pairs=2)
        assert calls[-1] == redone and (again.probable, claims(again)) == (first.probable, claims(first))

    calls.clear()
    assert watt.study(10, tmp_path, pairs=2, seed=5).probable[10].seed == 5 and "verdict_on" not in calls


def test_a_run_goes_on_after_a_full_disk(tmp_path, calls):
    """A limit on the size of files makes writes fail partway, as a full disk does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        with pytest.raises(OSError):
            watt.study(10, tmp_path, pairs=2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert calls == ["rounded_matrix", "approx_eigenpairs"] and not list(tmp_path.rglob("*.partial"))
    assert not watt.study(10, tmp_path, pairs=2).shortfalls and calls.count("rounded_matrix") == 1


def test_large_witnesses_are_dropped_except_for_the_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(size_proof, "KEPT_WITNESSES_UP_TO", 0)
    monkeypatch.setattr("verinum.certificates.certificate.INLINE_BYTES", 0)
    study = watt.study(11, tmp_path, pairs=2)
    assert check(tmp_path / "certificates" / "steps-1024.json").incomplete
    assert check(tmp_path / "certificates" / "paper-tables.json")
    for name, claim in study.without_count.items():
        assert claim.family == "Phi" or claim.ends[0] <= study.steps[11][name].lower
    saved = json.loads((tmp_path / "certificates" / "paper-tables.json").read_text())
    assert {claim["status"] for claim in saved["claims"]} == {"proven"} and "lambda+[2]" in study.without_count


def test_two_runs_cannot_share_a_folder(tmp_path):
    with sole_use_of_folder(tmp_path), ThreadPoolExecutor(1) as other, pytest.raises(InputError, match="another run"):
        other.submit(watt.study, 10, tmp_path, pairs=2).result()


@pytest.mark.parametrize("arguments", [{"up_to": 22}, {"up_to": "12"}, {"pairs": 0}, {"pairs": 385}, {"seed": -1}])
def test_bad_arguments_leave_no_folder(tmp_path, arguments):
    with pytest.raises(InputError):
        watt.study(**{"up_to": 10, "folder": tmp_path / "out"} | arguments)
    assert not list(tmp_path.iterdir())


def test_split_entries_cover_the_whole(monkeypatch):
    whole = watt.step_kernel(100)
    monkeypatch.setattr(entries, "CHUNK", 7)
    split = watt.step_kernel(100)
    assert np.array_equal(split.rounded_entries, whole.rounded_entries) and not split.shortfalls
    assert split["F"].decimals(12) == whole["F"].decimals(12)


class Inline(Executor):
    """Runs tasks here, and returns the first task's result again for task number `lost`."""

    def __init__(self, lost=None):
        self.lost, self.results = lost, []

    def submit(self, function, job):
        self.results.append(self.results[0] if len(self.results) == self.lost else function(job))
        future = Future()
        future.set_result(self.results[-1])
        return future


def test_split_vectors_cover_the_whole():
    """130 vectors make four parts, of two lengths."""
    search = paper_search.PaperSearch(watt.step_kernel(300).rounded_entries, 130, Runner(), Workspace())
    pairs = search.refined_pairs("+", 130)
    vectors = pairs["vectors"] * search.unit
    assert np.allclose(vectors @ vectors.T, np.eye(130), atol=1e-7)
    assert np.allclose(search.space.operator(vectors), pairs["values"][:, None] * vectors, atol=1e-9)


def test_a_check_notices_a_part_that_was_not_done(monkeypatch):
    monkeypatch.setattr("verinum.results.verifying.PARALLEL_BYTES", 0)
    certificate = matrix_draft(600, 520, False, Runner(), Workspace()).only(["L+[260]"])
    assert check(certificate, executor=Inline())
    assert "gap" in check(certificate, executor=Inline(lost=1)).rejected["L+[260]"]


def test_a_dask_cluster_finishes_although_workers_are_killed(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    stages, seen, run = ("refining vectors", "checking trial vectors"), set(), Runner.__call__

    def killing(runner, label, function, jobs):
        """In each of these stages, the first worker to finish a task is killed before it can answer."""
        marker = tmp_path / label

        def task(job):
            result = function(job)
            if not marker.exists():
                marker.write_text(str(os.getpid()))
                os.kill(os.getpid(), signal.SIGKILL)
            return result

        seen.update([label] if runner.executor else [])
        return run(runner, label, task if label in stages else function, jobs)

    monkeypatch.setattr(Runner, "__call__", killing)
    monkeypatch.setattr("verinum.watt.search.threads.WORKERS_FROM", 0)  # or the task would kill this process
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        open_executor(scheduler=cluster.scheduler_address) as executor,
    ):
        results = watt.paper_bounds(2**15, 64, executor=executor, work_dir=tmp_path / "work")
    assert all(int((tmp_path / stage).read_text()) != os.getpid() for stage in stages)
    assert {"checking entries", *stages} <= seen
    assert not results.shortfalls and "12.5488" in results["lambda+[1]"] and "76.7727" in results["lambda+[32]"]
