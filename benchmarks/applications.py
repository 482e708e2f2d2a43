"""Sparse matrices from applications, for benchmarks/sparse_matrices.py and the tests."""

from typing import Any

import numpy as np
import scipy.sparse as sparse


def difference(size: int) -> Any:
    """The incidence matrix of a path with so many nodes."""
    return sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(size - 1, size), format="csr")


def gradient(side: int) -> Any:
    """The incidence matrix of a square grid. It is tall, and annihilates the constants."""
    step, same = difference(side), sparse.eye_array(side)
    return sparse.vstack([sparse.kron(same, step), sparse.kron(step, same)], format="csr")


def beam(elements: int, lumped: bool = False, clamped: bool = True) -> tuple[Any, Any]:
    """Euler and Bernoulli's, of length 1, in Hermite's elements. A lumped mass leaves the rotations without any."""
    units = np.outer(*[[1, 1 / elements] * 2] * 2)
    bending = np.array([[6, 3, -6, 3], [3, 2, -3, 1], [-6, -3, 6, -3], [3, 1, -3, 2]]) * 2.0 * elements**3
    consistent = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
    mass = (np.diag([0.5, 0, 0.5, 0]) if lumped else consistent) / elements
    unknowns = np.add.outer(2 * np.arange(elements), np.arange(4)).ravel()
    gather = sparse.eye_array(2 * elements + 2, format="csr")[unknowns][:, 2 * clamped :]
    each = sparse.eye_array(elements)
    return gather.T @ sparse.kron(each, bending * units) @ gather, gather.T @ sparse.kron(each, mass * units) @ gather


def graphene(width: int, height: int, flux: float = 0.0) -> Any:
    """Hopping on a brick wall, with this magnetic flux through each brick. The diagonal is zero."""
    phases = np.exp(1j * np.pi * flux * np.arange(height)) if flux else np.ones(height)
    along = sparse.kron(sparse.diags_array(phases), sparse.eye_array(width, k=1))
    row, column = np.divmod(np.arange(width * (height - 1)), width)
    hops = along + sparse.diags_array(1.0 * ((row + column) % 2 == 0), offsets=width)
    return sparse.csr_array(-hops - hops.conj().T)


def jacobian(size: int) -> Any:
    """Random, with rows whose units span twelve decades. Two equations are the same."""
    random = np.random.default_rng(1)
    equations = (sparse.eye_array(size) + sparse.random_array((size, size), density=3 / size, rng=random)).tocsr()
    return sparse.diags_array(np.ldexp(1.0, random.integers(-20, 20, size))) @ equations[np.r_[: size - 1, 0]]


def weak_column(size: int, weight: float = 1e-9) -> Any:
    """A tall bidiagonal matrix whose first column is tiny."""
    plain = sparse.diags_array([2.0, 1.0], offsets=[0, -1], shape=(size + 1, size))
    return sparse.csr_array(plain @ sparse.diags_array(np.r_[weight, np.ones(size - 1)]))


def laplacian(edges: Any) -> Any:
    return sparse.csr_array(edges.T @ edges)


def paths(count: int, length: int = 10) -> Any:
    return sparse.kron(sparse.eye_array(count), laplacian(difference(length)), format="csr")


def network(size: int) -> Any:
    """The Laplacian of a random graph with one large component and very many small ones."""
    ends = np.random.default_rng(0).integers(size, size=(2, size * 6 // 10))
    nodes = sparse.eye_array(size, format="csr")
    return laplacian(nodes[ends[0]] - nodes[ends[1]])


def stokes(side: int) -> Any:
    """Slow flow in a box, on a staggered grid. The pressures have a zero block, and a constant one does nothing."""
    normal, tangential = laplacian(difference(side).T), laplacian(difference(side + 1).T)
    viscous = sparse.block_diag([sparse.kronsum(normal, tangential), sparse.kronsum(tangential, normal)])
    return sparse.block_array([[viscous, gradient(side)], [gradient(side).T, None]], format="csr")


def cavity(side: int) -> Any:
    """Maxwell's curl curl on Yee's grid in a square. Each interior node gives a null vector."""
    return laplacian(gradient(side).T)


def plate(side: int) -> Any:
    """The biharmonic operator of a simply supported square."""
    line = laplacian(difference(side + 1).T)
    return laplacian(sparse.kronsum(line, line))


def inclusions(side: int, contrast: float) -> Any:
    """Diffusion in a grounded square, with islands that conduct so many times better."""
    edges = gradient(side)
    is_island = np.outer(*[np.arange(side) % 10 > 5] * 2).ravel()
    conductances = np.where(abs(edges) @ is_island == 2, contrast, 1.0)
    ground = sparse.diags_array(1.0 * (np.arange(side * side) < side))
    return sparse.csr_array(edges.T @ sparse.diags_array(conductances) @ edges + ground)


def circuit(side: int) -> tuple[Any, Any]:
    """The conductances and capacitances of a grid of resistors, with a capacitor at every seventh node."""
    return inclusions(side, 1.0), sparse.diags_array(1e-12 * (np.arange(side * side) % 7 == 0), format="csr")
