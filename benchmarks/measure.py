"""Time and peak memory of a command with all its workers: `python benchmarks/measure.py COMMAND...`."""

import contextlib
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Any

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    gigabytes: float
    status: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.cpu_seconds:.0f} s of CPU, {self.gigabytes:.2f} GB"


def measure(command: list[str], **options: Any) -> Cost:
    """Memory is the largest sum of resident sizes, so it counts mapped files, and shared pages once for each user."""
    started, peak, cpu = time.perf_counter(), 0, dict[int, float]()
    process = subprocess.Popen(command, **options)
    root = psutil.Process(process.pid)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [root, *root.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.1)
    return Cost(time.perf_counter() - started, sum(cpu.values()), peak / 1e9, process.returncode)


if __name__ == "__main__":
    cost = measure(sys.argv[1:])
    print(f"\n{cost}, exit status {cost.status}", file=sys.stderr)
    sys.exit(cost.status)
