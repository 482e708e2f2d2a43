"""The kernel's speed and memory targets: `python benchmarks/kernel.py [NAME...]`. The slow ones run only by name."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from measure import Cost, Line, measure, released, report

VERINUM = [sys.executable, "-m", "verinum"]
CHECK = [*VERINUM, "check", "cert.json"]
QUIET: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
ROUNDS = 3
ENTRIES = """
from verinum import watt
from verinum.runtime.parallel import open_executor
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
    "first-1026": [(prove("--count 1026"), 900, 6)],
    "first-2560": [(prove("--count 2560"), 3600, 16)],
}
WITNESS_GIGABYTES = {"first-1026": 3, "first-2560": ANY}


def run(name: str) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        for command, seconds, gigabytes in TARGETS[name]:
            cost = measure(command, cwd=folder, **QUIET)
            limits = ", ".join(f"{most} {unit}" for most, unit in ((seconds, "s"), (gigabytes, "GB")) if most < ANY)
            text = f"{'check alone, ' if command is CHECK else ''}{cost} (target: {limits or 'none'})"
            status = 1 if name == "first-2560" else 0  # one pair of those is too close to order
            yield text, cost.status == status and cost.seconds < seconds and cost.gigabytes < gigabytes
        if most := WITNESS_GIGABYTES.get(name):
            size = sum(path.stat().st_size for path in Path(folder).glob("*.witness")) / 1e9
            yield f"a witness of {size:.2f} GB (target: {f'{most} GB' if most < ANY else 'none'})", 0 < size < most


def widths(certificate: Path) -> dict[str, Fraction]:
    claims = json.loads(certificate.read_bytes())["claims"]
    return {c["name"]: Fraction(c["upper"]) - Fraction(c["lower"]) for c in claims if "lambda" in c["name"]}


def against_release() -> Iterator[Line]:
    """The best of a few runs of each, taken in turn."""
    with tempfile.TemporaryDirectory() as folder, released() as old_options:
        old_path, new_path = Path(folder, "old.json"), Path(folder, "new.json")
        olds: list[Cost] = []
        news: list[Cost] = []
        for _ in range(ROUNDS):
            olds.append(measure([*prove("--count 100"), "-o", str(old_path)], **old_options, **QUIET))
            news.append(measure([*prove("--count 100"), "-o", str(new_path)], cwd=folder, **QUIET))
        if any(cost.status for cost in olds + news):
            yield "a proof failed", False
            return
        old, new = (min(costs, key=lambda cost: cost.seconds) for costs in (olds, news))
        ratio = old.seconds / new.seconds
        yield f"{new}; the release: {old}; {ratio:.2f} times faster (target: 2)", ratio >= 2
        old_widths, new_widths = widths(old_path), widths(new_path)
        growth = max(new_widths[name] / width for name, width in old_widths.items())
        yield f"each width is at most {float(growth):.3f} times the release's (target: 1)", growth <= 1


if __name__ == "__main__":
    targets = {name: partial(run, name) for name in TARGETS}
    report({**targets, "first-100-against-release": against_release}, slow=WITNESS_GIGABYTES)
