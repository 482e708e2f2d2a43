"""What the benchmarks against a peer share. Every time of ours includes the check."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from measure import Cost, Line, measure

import verinum

ROUNDS = 5
PAUSE = 0.3  # seconds, in which the last runner's BLAS threads stop spinning


def times(turns: int, run: Callable[[], Any]) -> tuple[list[float], Any]:
    """The seconds of each turn, and the last result."""
    time.sleep(PAUSE)
    seconds = []
    for _ in range(turns):
        started = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - started)
    return seconds, result


def best(turns: int, run: Callable[[], Any]) -> tuple[float, Any]:
    seconds, result = times(turns, run)
    return min(seconds), result


def race(turns: int, ours: Callable[[], Any], theirs: Callable[[], Any]) -> tuple[float, float]:
    """The best seconds of each. They alternate in a few rounds, since a machine's speed drifts."""
    our_best = their_best = math.inf
    for _ in range(min(turns, ROUNDS)):
        seconds, result = best(math.ceil(turns / ROUNDS), ours)
        complete(result)
        our_best = min(our_best, seconds)
        their_best = min(their_best, best(math.ceil(turns / ROUNDS), theirs)[0])
    return our_best, their_best


def complete(result: verinum.Results) -> verinum.Results:
    if result.shortfalls:
        sys.exit(f"could not prove {result.shortfalls[0]}")
    return result


def widest(result: verinum.Results) -> float:
    return float(max(x.upper - x.lower for x in complete(result)[:]))


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def at_most(ratio: float, ours: float, peer: str, theirs: float) -> Line:
    text = f"{duration(ours)}; {peer} {duration(theirs)}; {ours / theirs:.2f} times as long"
    return f"{text} (target: {ratio:.3g})", ours <= ratio * theirs


def faster(ratio: float, ours: float, peer: str, theirs: float) -> Line:
    text = f"{duration(ours)}; {peer} {duration(theirs)}; {theirs / ours:.2f} times faster (target: {ratio})"
    return text, ratio * ours <= theirs


def against(ratio: float, turns: int, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> Line:
    our_best, their_best = race(turns, ours, theirs)
    return at_most(ratio, our_best, peer, their_best)


def alone(program: str) -> Cost:
    """In a process of its own, for its memory."""
    cost = measure([sys.executable, "-c", f"import numpy as np, verinum\n{program}"], stdout=subprocess.DEVNULL)
    if cost.status:
        sys.exit(f"this failed: {program}")
    return cost


def random_symmetric(size: int, seed: int = 0) -> np.ndarray:
    half = np.random.default_rng(seed).standard_normal((size, size))
    return half + half.T


def second_difference(size: int) -> Any:
    return scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size), format="csc")
