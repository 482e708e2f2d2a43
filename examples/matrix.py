"""Proven eigenvalues of a dense, a sparse and a Hankel matrix, and a certificate that anyone can re-check."""

from fractions import Fraction

import numpy as np
import scipy.sparse

import verinum

# Floats cannot tell whether the 20 x 20 Hilbert matrix is positive definite: its least eigenvalue is 8e-29.
hilbert = verinum.eigvalsh([[Fraction(1, i + j + 1) for j in range(20)] for i in range(20)], digits=20)
print(hilbert["eigenvalue[1]"].decimals(20))
assert hilbert.positive_definite

# Measured entries, each within 0.01.
print(verinum.eigvalsh([["2.31", "0.48"], ["0.48", "1.07"]], radius="0.01"))

# The Laplacian on a 50 x 50 grid. The second eigenvalue is double, so the angle is to a plane.
line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(50, 50))
grid = verinum.eigvalsh(scipy.sparse.kronsum(line, line), smallest=3, angles=True)
print(*grid.eigenvalues, grid["angle[2,3]"], sep="\n")

# A Hankel matrix with 4,096 rows, from its 8,191 entries.
print(*verinum.eigvalsh(1 / np.arange(1, 8192), hankel=True, largest=2).eigenvalues, sep="\n")

grid.save("grid.json")
assert verinum.check("grid.json").valid
