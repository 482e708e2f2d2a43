"""Definiteness, rank, pencils and singular values: `python benchmarks/questions.py [NAME...]`."""

import runpy
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse.linalg
from flint import arb, arb_mat, ctx, fmpz_mat
from measure import TOP, Line, report
from race import against, alone, at_most, best, faster, race, random_symmetric

import verinum

SIZE = 1000


def hilbert(size: int, bits: int) -> arb_mat:
    with ctx.workprec(bits):
        return arb_mat([[arb(1) / (i + j + 1) for j in range(size)] for i in range(size)])


def plain_ldl(matrix: arb_mat, bits: int) -> bool:
    """Whether every pivot is a positive ball."""
    rows = [row[: number + 1] for number, row in enumerate(matrix.tolist())]
    with ctx.workprec(bits):
        for k, pivot_row in enumerate(rows):
            if not pivot_row[k] > 0:
                return False
            column = [row[k] for row in rows[k + 1 :]]
            for row in rows[k + 1 :]:
                factor = row[k] / pivot_row[k]
                row[k + 1 :] = [entry - factor * other for entry, other in zip(row[k + 1 :], column, strict=False)]
    return True


def least_bits(size: int) -> int:
    """For the plain loop, to within 50."""
    fails, succeeds = 1000, 4200
    while succeeds - fails > 50:
        bits = (fails + succeeds) // 2
        fails, succeeds = (fails, bits) if plain_ldl(hilbert(size, bits), bits) else (bits, succeeds)
    return succeeds


def definite(matrix: arb_mat) -> Any:
    result = verinum.inertia(matrix)
    if not result.positive_definite:
        sys.exit("a definite matrix was not proved to be so")
    return result


def definiteness() -> Iterator[Line]:
    """Both get the same balls."""
    bits = least_bits(200)
    matrix = hilbert(200, bits)
    peer = partial(plain_ldl, matrix, bits)
    ours, theirs = race(3, partial(definite, matrix), peer)
    yield faster(1, ours, f"the plain loop at {bits} bits", theirs)
    certificate = definite(matrix).certificate
    text, is_met = against(1 / 3, 3, lambda: verinum.check(certificate).results, "that loop", peer)
    yield f"the check alone: {text}", is_met


def ill_conditioned() -> Iterator[Line]:
    """QDQᵀ in balls, where Q is orthogonal to double precision and D falls evenly from 1 to 1e-50."""
    basis = arb_mat(np.linalg.qr(random_symmetric(SIZE))[0].tolist())
    with ctx.workprec(300):
        scales = [arb(10) ** (arb(-50 * k) / (SIZE - 1)) for k in range(SIZE)]
        scaled = arb_mat([[x * scale for x, scale in zip(row, scales, strict=True)] for row in basis.tolist()])
        matrix = scaled * basis.transpose()
    seconds, result = best(1, partial(definite, matrix))
    least = float(result["eigenvalue[1]"].lower)
    yield f"{seconds:.1f} s, with the least eigenvalue above {least:.2g} (target: 60 s)", seconds < 60


def rank(size: int, known: int, turns: int, ratio: float) -> Iterator[Line]:
    factor = np.random.default_rng(0).integers(-9, 10, (size, known))
    matrix = factor @ factor.T
    ours, result = best(turns, partial(verinum.inertia, matrix))
    text, is_met = at_most(ratio, ours, "charpoly", best(turns, fmpz_mat(matrix.tolist()).charpoly)[0])
    yield text, is_met and result.rank == known and bool(result.positive_semidefinite)


def hermitian() -> Iterator[Line]:
    half = np.random.default_rng(1).standard_normal((SIZE, SIZE))
    matrix = random_symmetric(SIZE) + 1j * (half - half.T)
    theirs = min(best(2, partial(scipy.linalg.eigh, matrix, driver=driver))[0] for driver in ("evr", "evd"))
    ours, result = best(3, partial(verinum.eigvalsh, matrix))
    text, is_met = at_most(4, ours, "scipy.linalg.eigh", theirs)
    yield text, is_met and not result.shortfalls


def pencil() -> Iterator[Line]:
    pair = random_symmetric(SIZE), random_symmetric(SIZE, 1) + 4 * SIZE**0.5 * np.eye(SIZE)
    yield against(4, 3, partial(verinum.eigvalsh, *pair), "scipy.linalg.eigh", partial(scipy.linalg.eigh, *pair))


def singular() -> Iterator[Line]:
    matrix = np.random.default_rng(0).standard_normal((SIZE, SIZE))
    yield against(4, 3, partial(verinum.svdvals, matrix), "scipy.linalg.svd", partial(scipy.linalg.svd, matrix))


def tall() -> Iterator[Line]:
    cost = alone("assert not verinum.svdvals(np.random.default_rng(0).standard_normal((20_000, 50))).shortfalls")
    yield f"{cost} (target: 1 GB)", cost.gigabytes < 1


def membrane() -> Iterator[Line]:
    stiffness, mass = runpy.run_path(str(TOP / "examples" / "membrane.py"))["membrane"](64)
    peer = partial(scipy.sparse.linalg.eigsh, stiffness, 3, mass, sigma=0)
    yield against(5, 5, partial(verinum.eigvalsh, stiffness, mass, smallest=3), "eigsh with shift-invert", peer)


TARGETS = {
    "hilbert": definiteness,
    "condition-1e50": ill_conditioned,
    "rank-80": partial(rank, 100, 80, 5, 10),
    "rank-400": partial(rank, 500, 400, 1, 1),
    "hermitian": hermitian,
    "pencil": pencil,
    "singular": singular,
    "tall": tall,
    "membrane": membrane,
}

if __name__ == "__main__":
    report(TARGETS)
