"""The three lowest eigenvalues of the L-shaped membrane, as a finite element pencil with 12,033 unknowns.

The theorem is about the pencil. By the minimax principle, its upper ends also bound the membrane's own eigenvalues.
"""

import numpy as np
import scipy.sparse

import verinum


def membrane(cells):
    """Linear elements on (-1, 1)² less one quarter, with squares of side h = 1/cells that are cut along a diagonal.

    Both the stiffness and the mass matrix are multiplied by 12/h². That makes them integers, and so exact.
    """
    side = 2 * cells - 1
    one, step = scipy.sparse.eye_array(side), scipy.sparse.eye_array(side, k=1)
    straight = scipy.sparse.kron(one, step) + scipy.sparse.kron(step, one)
    diagonal = scipy.sparse.kron(step, step)
    centre = scipy.sparse.eye_array(side**2)
    stiffness = 12 * cells**2 * (4 * centre - straight - straight.T)
    mass = 6 * centre + straight + straight.T + diagonal + diagonal.T
    row, column = np.divmod(np.arange(side**2), side)
    inside = np.flatnonzero((row < cells - 1) | (column < cells - 1))
    return [scipy.sparse.csc_array(matrix)[inside][:, inside] for matrix in (stiffness, mass)]


if __name__ == "__main__":
    result = verinum.eigvalsh(*membrane(64), smallest=3)
    print(*result.eigenvalues, sep="\n")
    assert not result.shortfalls
