"""The kernel's speed and memory targets: `python benchmarks/kernel.py [NAME...]`. The slow ones run only by name."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from measure import Line, measure, report

VERINUM = [sys.executable, "-m", "verinum"]
CHECK = [*VERINUM, "check", "cert.json"]
ENTRIES = """
from verinum import watt
from verinum.parallel import open_executor
with open_executor() as executor:
    watt.step_kernel(2**21, square=False, executor=executor).save("cert.json")
"""


def prove(options: str) -> list[str]:
    return [*VERINUM, "prove", *options.split()]


# Each target: commands that run in one folder, with the seconds and gigabytes allowed. A proof includes its check.
ANY = float("inf")
TARGETS = {
    "help": [([*VERINUM, "--help"], 0.3, ANY)],
    "paper-4096": [(prove("--method paper --size 4096 --count 20"), 5, ANY), (CHECK, 3, ANY)],
    "sign": [(prove("--count 3"), ANY, ANY), (CHECK, 3, ANY)],
    "first-20": [(prove(""), 10, ANY)],
    "first-100": [(prove("--count 100"), 120, ANY)],
    "eleven-digits": [(prove("--count 3 --digits 11"), 600, ANY)],
    "paper-65536": [(prove("--method paper --size 65536 --count 768"), 300, 3)],
    "entries": [([sys.executable, "-c", ENTRIES], 120, ANY), (CHECK, 120, ANY)],
    "first-768": [(prove("--count 768"), 5400, 16)],
}


def run(name: str) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        for command, seconds, gigabytes in TARGETS[name]:
            cost = measure(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            limits = ", ".join(f"{most} {unit}" for most, unit in ((seconds, "s"), (gigabytes, "GB")) if most < ANY)
            text = f"{'check alone, ' if command is CHECK else ''}{cost} (target: {limits or 'none'})"
            yield text, cost.status == 0 and cost.seconds < seconds and cost.gigabytes < gigabytes


if __name__ == "__main__":
    report({name: partial(run, name) for name in TARGETS}, slow={"first-768"})
