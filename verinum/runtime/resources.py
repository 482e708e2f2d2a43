"""The memory and the cores that this process may use, within a container's or a batch job's limits."""

import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from ..errors import NotProved

ROOT = Path("/")  # under which /proc and the control groups are read
SURELY_FREE = 2**24  # bytes: asking the system would take longer than work of this size
BLAS_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")


def available_memory() -> int:
    """The bytes that this process can still take without swapping or being killed."""
    import psutil

    rooms = [psutil.virtual_memory().available, *_address_space_left()]
    for group in _control_groups("memory"):
        rooms += _memory_left_in(group)
    return max(0, min(rooms))


def require_memory(needed_bytes: float, what: str, remedy: str) -> None:
    """Raise NotProved unless that much is free: "`what` needs about 9.1 GB of memory, and 2.0 GB are free; `remedy`".

    >>> require_memory(1e6, "a small matrix", "ask for less")
    """
    if needed_bytes > SURELY_FREE and needed_bytes > (free := available_memory()):
        raise NotProved(
            f"{what} needs about {size_in_words(needed_bytes)} of memory, and {size_in_words(free)} are free; {remedy}"
        )


def size_in_words(count: float) -> str:
    """
    >>> size_in_words(4.2e6), size_in_words(7e9), size_in_words(3e13)
    ('4.2 MB', '7.0 GB', '30.0 TB')
    """
    for unit, size in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= size:
            return f"{count / size:.1f} {unit}"
    return f"{count / 1e3:.1f} kB"


def core_count() -> int:
    """The cores that this process can keep busy. A quota of 1.5 cores counts as 2."""
    quotas = [quota for group in _control_groups("cpu") if (quota := _cpu_quota_of(group))]
    return min([_visible_cores(), *map(math.ceil, quotas)])


def fit_blas_to_quota() -> None:
    """BLAS starts a thread for each core that it sees, whatever the quota. This works only before NumPy is loaded."""
    if not any(name in os.environ for name in BLAS_THREAD_SETTINGS) and (cores := core_count()) < _visible_cores():
        os.environ.update(dict.fromkeys(BLAS_THREAD_SETTINGS, str(cores)))


def _visible_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _address_space_left() -> list[int]:
    """Under `ulimit -v`, by which some batch systems limit a job."""
    if sys.platform != "linux":
        return []
    import resource

    import psutil

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return [] if limit == resource.RLIM_INFINITY else [limit - psutil.Process().memory_info().vms]


def _memory_left_in(group: Path) -> list[int]:
    """One figure for each limit that the group sets. Cached files count as free, since the kernel gives them up."""
    if (group / "memory.limit_in_bytes").exists():
        limit_files, usage_file, prefix = ["memory.limit_in_bytes"], "memory.usage_in_bytes", "total_"
    else:
        limit_files, usage_file, prefix = ["memory.max", "memory.high"], "memory.current", ""
    statistics = _text(group / "memory.stat")
    cached = sum(map(int, re.findall(rf"^{prefix}(?:in)?active_file (\d+)$", statistics, re.MULTILINE)))
    limits = [_number(_text(group / name)) for name in limit_files]
    # In version 1 this names the limit of an ancestor, which a container cannot see.
    limits += map(int, re.findall(r"^hierarchical_memory_limit (\d+)$", statistics, re.MULTILINE))
    used = max(0, (_number(_text(group / usage_file)) or 0) - cached)
    return [limit - used for limit in limits if limit is not None]


def _cpu_quota_of(group: Path) -> float | None:
    """In cores."""
    quota, _, period = _text(group / "cpu.max").partition(" ")
    if not quota:
        quota, period = _text(group / "cpu.cfs_quota_us"), _text(group / "cpu.cfs_period_us")
    return int(quota) / int(period) if _number(quota) and _number(period) else None


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control groups and of their ancestors, in versions 1 and 2."""
    for line in _text(ROOT / "proc/self/cgroup").split("\n"):
        controllers, _, name = line.partition(":")[2].partition(":")
        if not name or (controllers and controller not in controllers.split(",")):
            continue
        group = PurePosixPath(name)
        for top, folder in _mounts(controller if controllers else None):
            # A container may be shown the name that the host gives its group, with only that group mounted.
            inside = group.relative_to(top) if group.is_relative_to(top) and ".." not in group.parts else Path()
            yield from (folder / part for part in (inside, *inside.parents))


def _mounts(controller: str | None) -> Iterator[tuple[str, Path]]:
    """The top group and the folder of each mount of a version 1 controller, or with None of version 2."""
    for line in _text(ROOT / "proc/self/mountinfo").split("\n"):
        place, _, system = line.partition(" - ")
        kind, options = system.partition(" ")[0], system.rpartition(" ")[2].split(",")
        if (kind == "cgroup" and controller in options) or (kind == "cgroup2" and controller is None):
            top, folder = map(_unescaped, place.split(" ")[3:5])
            yield top, ROOT / folder.lstrip("/")


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), field)


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""


def _number(text: str) -> int | None:
    """None for "max" and "-1", which mean that there is no limit."""
    return int(text) if text.isdecimal() else None
