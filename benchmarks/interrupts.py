"""How soon the command stops on Ctrl-C: `python benchmarks/interrupts.py [TARGET...]`."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measure import TOP, Line, report

COMMAND = [sys.executable, "-m", "verinum"]
TASKS = {
    "SuperLU": "in_superlu",
    "LAPACK": "in_lapack",
    "FLINT": "in_flint",
    "FLINT in a worker": "in_flint, True",
    "a worker that is sending": "partial(half_sent, 'stall'), True",
}


def interrupted(what: str, command: list[str], seconds: float, ready: str = ".") -> Line:
    """Ctrl-C comes that many seconds after the file `ready` appears."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(TOP), str(TOP / "tests")])}
    with tempfile.TemporaryDirectory() as folder:
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True, **options)
        while not Path(folder, ready).exists() and process.poll() is None:
            time.sleep(0.02)
        time.sleep(seconds)
        started = time.perf_counter()
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate()[1]  # which ends only when every worker has
        taken = time.perf_counter() - started
        left = [path.name for path in Path(folder).rglob("*") if path.name.endswith((".partial", "lock"))]
    clean = process.returncode == 130 and not left and "Traceback" not in errors
    return f"{what}: {taken:.2f} s, status {process.returncode}, {len(left)} files left", clean and taken < 2


def inside() -> Iterator[Line]:
    for what, task in TASKS.items():
        setup = f"from functools import partial; from tasks import *; instead_of_proving({task})"
        code = f"{setup}; from verinum.cli import main; main()"
        yield interrupted(what, [sys.executable, "-c", code, "prove", "--jobs", "2"], 1, "busy")


def whole_runs() -> Iterator[Line]:
    for line in ("prove --count 300 --jobs 2", "paper --up-to 16 --jobs 2 -o report"):
        for seconds in (0.5, 1, 2, 4, 8, 16):
            yield interrupted(f"{line}, after {seconds} s", [*COMMAND, *line.split()], seconds)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background inherits it as ignored
    report({"inside": inside, "runs": whole_runs})
