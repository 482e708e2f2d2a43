"""The order in which the checker eliminates a sparse matrix's rows. It affects the check's cost, not its truth."""

from typing import Any

import numpy as np
import scipy.sparse

from .shift_invert import symmetric_lu

SMALL = 40  # rows that share a step whatever they fill in
WIDE = 128  # rows that share a step if their columns are alike


def elimination_panels(matrix: Any) -> np.ndarray:
    """For each row, the number of its step: a minimum-degree order, with neighbours in its tree merged."""
    size, pattern = matrix.shape[0], (matrix != 0).astype(float)
    solver = symmetric_lu(scipy.sparse.diags_array(pattern.sum(axis=1) + 2.0**-20) - pattern)
    factor = scipy.sparse.csc_array(scipy.sparse.tril(solver.L, -1))
    heights, parents = np.diff(factor.indptr), np.full(size, size)
    parents[heights > 0] = np.minimum.reduceat(factor.indices, factor.indptr[:-1][heights > 0])
    return _merged(parents.tolist(), [*heights.tolist(), 0])[solver.perm_c]


def _merged(parents: list[int], heights: list[int]) -> np.ndarray:
    """Each node joins its parent's group, or else a small sibling's. A group is named after its last node."""
    joins, widths, siblings = list(range(len(parents))), [1] * (len(parents) + 1), dict[int, int]()
    for node, parent in enumerate(parents):
        alike = heights[node] >= 0.9 * heights[parent] > SMALL / 2
        if parent < len(parents) and widths[node] + widths[parent] <= (WIDE if alike else SMALL):
            joins[node] = parent
            widths[parent] += widths[node]
            continue
        if parent in siblings and widths[siblings[parent]] + widths[node] <= SMALL:
            joins[siblings[parent]] = node
            widths[node] += widths[siblings[parent]]
        siblings[parent] = node
    for node in reversed(range(len(joins))):
        joins[node] = joins[joins[node]]
    return np.array(joins, "<i4")
