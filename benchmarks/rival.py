"""Times and widths beside crlin, which encloses the eigenvalues of dense doubles and writes no certificate.

It is no dependency of ours: `pip install crlin && python benchmarks/rival.py`.
"""

import sys
from functools import partial

import numpy as np
from race import best, duration, random_symmetric, widest

import verinum

try:
    import crlin
except ImportError:
    sys.exit("this benchmark needs `pip install crlin`")

print("| n | Solver | Time | Widest interval, over ‖A‖₂ |\n|---|---|---|---|")
for size, turns in ((20, 100), (200, 20), (2000, 1)):
    matrix = random_symmetric(size)
    norm = np.linalg.norm(matrix, 2)
    seconds, result = best(turns, partial(verinum.eigvalsh, matrix))
    print(f"| {size} | verinum | {duration(seconds)} | {widest(result) / norm:.1e} |")
    for mode in ("classical", "exact"):
        seconds, (lower, upper) = best(turns, partial(crlin.eig_sym, matrix, mode=mode))
        if (lower > result.upper).any() or (upper < result.lower).any():
            sys.exit("two enclosures of one eigenvalue are disjoint")
        print(f"| | crlin, {mode} | {duration(seconds)} | {(upper - lower).max() / norm:.1e} |", flush=True)
