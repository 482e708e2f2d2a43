"""Approximate eigenpairs at both ends of a symmetric operator's spectrum. Nothing here is rigorous."""

import math
from collections.abc import Callable

import numpy as np

from ...runtime.resources import available_memory

Operator = Callable[[np.ndarray], np.ndarray]  # applied to each row
Choice = Callable[[np.ndarray], np.ndarray]  # from ascending values to the positions of those wanted
TILE = 4096  # columns
MOST_LOSS = 2**12  # rounding errors, in the orthogonality of the basis


def by_modulus(count: int) -> Choice:
    return lambda values: np.argsort(-abs(values), kind="stable")[:count]


def each_end(count: int) -> Choice:
    """The `count` least and greatest, by descending modulus."""

    def choose(values: np.ndarray) -> np.ndarray:
        ends = np.union1d(np.arange(len(values))[:count], np.arange(len(values))[-count:])
        return ends[np.argsort(-abs(values[ends]), kind="stable")]

    return choose


def krylov_rows(count: int) -> int:
    """About how many vectors the search holds, for a spectrum that decays like that of K."""
    return int(2.6 * count) + 200


def approx_eigenpairs(
    apply: Operator, size: int, count: int, choose: Choice, tolerance: float = 1e-9, step: Callable[[], object] = int
) -> tuple[np.ndarray, np.ndarray]:
    """About `count` values and unit row vectors, by block Lanczos, reorthogonalised against the whole basis.

    It stops when each residual is below `tolerance` times its value, or when it holds three times the usual number
    of vectors or fills the memory. `step` is called after each block.
    """
    if size <= max(300, krylov_rows(count)):
        values, vectors = np.linalg.eigh(apply(np.eye(size)))
        chosen = choose(values)
        return values[chosen], np.ascontiguousarray(vectors.T[chosen])
    block = min(32, max(4, count // 24))
    room = max(krylov_rows(count), available_memory() // (8 * size))
    most = min(3 * krylov_rows(count), room, size) // block * block
    basis, projected = np.empty((most, size)), np.zeros((most, most))  # pages are only touched when they are used
    random = np.random.default_rng(0)
    basis[:block] = _orthonormal(random.standard_normal((block, size)))
    next_test = 1.7 * count + 8 * block
    norm = 0.0  # about that of the operator
    loss = 1.0  # of orthogonality in the newest block, in rounding errors. Each step multiplies it
    for used in range(block, most + 1, block):
        newest, recent = slice(used - block, used), slice(max(0, used - 2 * block), used)
        images = apply(basis[newest])
        scale = float(np.linalg.norm(images))
        projected[newest, recent] = images @ basis[recent].T
        images -= projected[newest, recent] @ basis[recent]
        norm = max(norm, scale)
        shortest = _shortest(images)
        is_tested = used >= next_test or used == most
        if is_tested or loss * norm >= MOST_LOSS * shortest:
            _reorthogonalise(images, basis[newest], basis[: used - block])
            loss = 1.0
        else:
            loss *= norm / shortest
        step()
        if is_tested:
            # Not SciPy's: it has a BLAS of its own, whose threads would compete with those of the products.
            values, rotation = np.linalg.eigh(projected[:used, :used])
            chosen = choose(values)
            last = rotation[newest, chosen]
            squares = np.einsum("ik,ij,jk->k", last, images @ images.T, last)
            floor = 1e-15 * abs(values).max()
            if used == most or np.all(squares <= (tolerance * abs(values[chosen]) + floor) ** 2):
                break
            next_test = used * 1.08
        basis[used : used + block] = _next_block(images, scale, basis[:used], random)
    _rotate(basis, np.ascontiguousarray(rotation[:, chosen].T))
    return values[chosen], basis


def _rotate(basis: np.ndarray, rotation: np.ndarray) -> None:
    """In place, as the basis may fill most of the memory: it becomes `rotation` times its leading rows."""
    count, used = rotation.shape
    for start in range(0, basis.shape[1], TILE):
        basis[:count, start : start + TILE] = rotation @ basis[:used, start : start + TILE]
    basis.resize((count, basis.shape[1]), refcheck=False)


def _shortest(rows: np.ndarray) -> float:
    """The least singular value."""
    return math.sqrt(max(0.0, np.linalg.eigvalsh(rows @ rows.T)[0]))


def _reorthogonalise(images: np.ndarray, newest: np.ndarray, older: np.ndarray) -> None:
    """In place. Reading the older rows takes most of the time, so one pass serves both blocks of the recurrence."""
    both = np.vstack([newest, images])
    both -= (both @ older.T) @ older
    newest[:], images[:] = np.split(both, 2)
    images -= (images @ newest.T) @ newest


def _orthonormal(rows: np.ndarray) -> np.ndarray:
    for _ in range(2):
        rows = np.linalg.inv(np.linalg.cholesky(rows @ rows.T)) @ rows
    return rows


def _next_block(images: np.ndarray, scale: float, basis: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Orthonormal rows that span `images`. Where these have lost rank, random directions fill in."""
    if _shortest(images) > 1e-5 * scale:
        return _orthonormal(images)
    _, weights, rows = np.linalg.svd(images, full_matrices=False)
    lost = weights <= 1e-15 * scale
    rows[lost] = random.standard_normal((int(lost.sum()), rows.shape[1]))
    for _ in range(2):
        rows -= (rows @ basis.T) @ basis
        rows = np.linalg.qr(rows.T)[0].T
    return rows
