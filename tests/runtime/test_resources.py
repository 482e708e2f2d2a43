"""Limits are read from made-up copies of /proc and /sys, laid out as the kernel lays them out."""

import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from verinum import NotProved, watt
from verinum.runtime import resources

GB = 10**9
UNLIMITED = 9223372036854771712
V2 = "30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"


def v1(controllers, top="/"):
    return f"40 36 0:36 {top} /sys/fs/cgroup/{controllers} rw,relatime - cgroup cgroup rw,{controllers}"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """64 cores and 100 GB free, before any limit."""
    monkeypatch.setattr(resources, "ROOT", tmp_path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=100 * GB))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def build(groups, mounts, files):
        texts = {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
        for name, text in (texts | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return build


def test_a_system_without_control_groups(machine):
    assert (resources.available_memory(), resources.core_count()) == (100 * GB, 64)


@pytest.mark.parametrize("level", ["", "slurm/", "slurm/job:7/", "slurm/job:7/step/"])
def test_version_2_limits_hold_at_every_level(machine, level):
    files = {"slurm/job:7/step/memory.max": "max", "slurm/job:7/step/cpu.max": "max 100000"}
    files |= {"slurm/memory.max": 50 * GB, "slurm/cpu.max": "3200000 100000", "slurm/other/memory.max": 1}
    files |= {f"{level}memory.max": 8 * GB, f"{level}memory.current": 5 * GB, f"{level}cpu.max": "250000 100000"}
    files[f"{level}memory.stat"] = f"anon {2 * GB}\nfile {3 * GB}\ninactive_file {2 * GB}\nactive_file {GB}"
    machine("0::/slurm/job:7/step", V2, files)
    assert (resources.available_memory(), resources.core_count()) == (6 * GB, 3)


def test_a_group_that_is_throttled_or_over_its_limit(machine):
    machine("0::/", V2, {"memory.max": "max", "memory.high": 2 * GB, "memory.current": GB, "cpu.max": "1000 100000"})
    assert (resources.available_memory(), resources.core_count()) == (GB, 1)
    machine("0::/", V2, {"memory.current": 3 * GB})
    assert resources.available_memory() == 0


@pytest.mark.parametrize(
    "name, top, folder",
    [
        ("/docker/1f", "/", "docker/1f/"),
        ("/docker/1f/inner", "/", "docker/1f/"),
        ("/docker/1f", "/docker/1f", ""),
        ("/a b/c", r"/a\040b", "c/"),
        ("/elsewhere", "/docker/1f", ""),
        ("/../..", "/", ""),
    ],
)
def test_version_1_limits_hold_however_they_are_mounted(machine, name, top, folder):
    memory, cpu = f"memory/{folder}memory", f"cpu,cpuacct/{folder}cpu"
    files = {f"{memory}.limit_in_bytes": 4 * GB, f"{memory}.usage_in_bytes": 3 * GB}
    files[f"{memory}.stat"] = f"inactive_file 5\ntotal_inactive_file {GB}\ntotal_active_file {GB}"
    files |= {f"{cpu}.cfs_quota_us": 400000, f"{cpu}.cfs_period_us": 100000}
    groups = f"5:cpuset:/\n4:memory:{name}\n3:cpu,cpuacct:{name}\n0::/"
    machine(groups, "\n".join([v1("cpuset"), v1("memory", top), v1("cpu,cpuacct", top)]), files)
    assert (resources.available_memory(), resources.core_count()) == (3 * GB, 4)


def test_version_1_without_limits_and_with_one_out_of_sight(machine):
    files = {"memory/memory.limit_in_bytes": UNLIMITED, "cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}
    layout = ("4:memory:/\n3:cpu:/", f"{v1('memory')}\n{v1('cpu')}")
    machine(*layout, files)
    assert (resources.available_memory(), resources.core_count()) == (100 * GB, 64)
    machine(*layout, {"memory/memory.stat": f"hierarchical_memory_limit {2 * GB}"})
    assert resources.available_memory() == 2 * GB


def test_work_that_does_not_fit_is_refused(machine):
    machine("0::/", V2, {"memory.max": GB // 2})
    resources.require_memory(GB // 2, "this", "ask for less")
    with pytest.raises(NotProved, match="^this needs about 9.1 GB of memory, and 500.0 MB are free; ask for less$"):
        resources.require_memory(9.1 * GB, "this", "ask for less")
    with pytest.raises(NotProved, match="0.5 GB are free"):
        watt.eigenvalues(768)


@pytest.mark.parametrize(
    "quota, chosen, threads", [("200000", {}, "2"), ("max", {}, None), ("200000", {"OMP_NUM_THREADS": "8"}, None)]
)
def test_blas_keeps_to_the_quota_unless_the_user_has_chosen(machine, monkeypatch, quota, chosen, threads):
    machine("0::/", V2, {"cpu.max": f"{quota} 100000"})
    monkeypatch.setattr(os, "environ", dict(chosen))
    resources.fit_blas_to_quota()
    assert os.environ.get("OPENBLAS_NUM_THREADS") == threads


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_limit_on_the_address_space():
    code = "from verinum.runtime.resources import *; print(available_memory())"
    limited = f"import resource; resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)); {code}"
    assert 0 < int(subprocess.check_output([sys.executable, "-c", limited])) < 2**28
