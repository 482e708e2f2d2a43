"""The targets for rebuilding the paper: `python benchmarks/paper.py [quick|growth|octave|full]...`.

Each prints its figures and whether its target was met. `full` is slow, and needs 15 GB of disk.
"""

import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from measure import Cost, measure

import verinum
from verinum import watt
from verinum.checker import working_precision
from verinum.runtime.parallel import Runner, open_executor
from verinum.watt import entries
from verinum.watt.order import modulus_ends
from verinum.watt.reproduction.report.comparison import DIFFERS, PROVEN, WEAKER, bound_cell, printed

OCTAVE_SIZE = 2**12


def run(*arguments: object) -> Cost:
    cost = measure([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    if cost.status:
        raise SystemExit(f"{arguments} ended with status {cost.status}")
    return cost


def quick(folder: Path) -> bool:
    cost = run("-m", "verinum", "paper", "--up-to", 12, "-o", folder)
    print(f"verinum paper --up-to 12: {cost} (target: 60 s)")
    return cost.seconds < 60


def growth(folder: Path) -> bool:
    command = ("-m", "verinum", "prove", "--method", "paper", "--count", 40, "-o", folder / "cert.json")
    small, large = (run(*command, "--size", 2**n) for n in (17, 20))
    slower, larger = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    print(f"20 pairs of each sign at N = 2^17: {small}; at N = 2^20: {large}")
    print(f"time grows {slower:.1f} times (target: 11), CPU time {large.cpu_seconds / small.cpu_seconds:.1f} times, "
          f"memory {larger:.1f} times (target: 9)")  # fmt: skip
    return slower <= 11 and larger <= 9


def octave(folder: Path) -> bool:
    """CPU time on one core for the same entries, start-up left out. The two sets of intervals must overlap."""
    command = ["octave-cli", Path(__file__).with_name("octave_entries.m"), str(OCTAVE_SIZE), folder / "entries.csv"]
    theirs = float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    started = time.process_time()
    with working_precision():
        entries.rounded_matrix(OCTAVE_SIZE, Runner())
    ours = time.process_time() - started
    lines = (folder / "entries.csv").read_text().splitlines()
    for line, entry in zip(lines, watt.step_kernel(OCTAVE_SIZE, square=False).matrix_entries, strict=True):
        lower, upper = (Fraction(float(end)) for end in line.split(","))
        if not (lower <= entry.upper and entry.lower <= upper):
            raise SystemExit(f"Octave's [{line}] misses {entry}")
    print(f"entries at N = {OCTAVE_SIZE}: Octave {theirs:.1f} s, verinum {ours:.3f} s, "
          f"{theirs / ours:.0f} times faster (target: 1000); all {len(lines)} intervals overlap")  # fmt: skip
    return theirs >= 1000 * ours


def prove_tables(folder: Path) -> None:
    with open_executor() as executor:
        results = watt.paper_bounds(2**21, 768, exact_count=True, executor=executor, progress=True, work_dir=folder)
    results.save(folder / "tables.json")


def full(folder: Path) -> bool:
    cost = run(__file__, "--prove-tables", folder)
    claims, verdicts = {claim.name: claim for claim in verinum.load(folder / "tables.json").claims}, []
    for table, family, sign in (("1", "abs_lambda", ""), ("2", "lambda", "+"), ("2", "lambda", "-")):
        for m, row in printed()[table].items():
            for side, end in zip(("lower", "upper"), modulus_ends(claims[f"{family}{sign}[{m}]"]), strict=True):
                verdicts.append(bound_cell(side, end, PROVEN, row[side + sign], 7).verdict)
    worse = verdicts.count(WEAKER) + verdicts.count(DIFFERS)
    print(f"N = 2^21 with 768 pairs, from nothing to checked Tables 1 and 2: {cost} (target: 600 s, 6 GB)")
    print(f"{worse} of the paper's {len(verdicts)} printed bounds are tighter than ours (target: 0)")
    return cost.seconds < 600 and cost.gigabytes < 6 and not worse


if __name__ == "__main__":
    benchmarks = {benchmark.__name__: benchmark for benchmark in (quick, growth, octave, full)}
    if sys.argv[1:2] == ["--prove-tables"]:
        prove_tables(Path(sys.argv[2]))
    elif not set(sys.argv[1:]) <= set(benchmarks):
        raise SystemExit(__doc__)
    else:
        missed = []
        for name in sys.argv[1:] or ["quick", "growth"]:
            with tempfile.TemporaryDirectory() as temporary:
                missed += [] if benchmarks[name](Path(temporary)) else [name]
        sys.exit(f"missed: {', '.join(missed)}" if missed else 0)
