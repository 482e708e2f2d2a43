"""M7 and M8, against exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat
from lemmas import derive, exact, exaggerated_up, problem
from matrices import random_symmetric

from verinum.checker import Rejected, Unreadable, working_precision
from verinum.checker.core.exact import ends
from verinum.checker.matrix import dense as module
from verinum.checker.matrix.dense import DenseProblem, ball_pairs, float_pairs, from_limbs, symmetric


@pytest.fixture(autouse=True)
def precision():
    with working_precision():
        yield


def dense(size, **witnesses):
    return problem(DenseProblem, {"kind": "dense", "size": size}, {"scale": 0}, witnesses)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 24])
@pytest.mark.parametrize("factor, noise", [(1, 0), (1, 1e-3), (1e-9, 0), (1e-310, 0)])
def test_residuals_overlaps_and_defect(size, factor, noise):
    matrix = np.tanh(random_symmetric(size, size)) * factor
    values, vectors = np.linalg.eigh(matrix)
    vectors = vectors.T + noise * np.random.default_rng(0).standard_normal((size, size))
    residuals = exact(vectors) @ exact(matrix) - exact(values)[:, None] * exact(vectors)
    defect = np.sum((exact(vectors) @ exact(vectors).T - np.eye(size, dtype=int)) ** 2)
    in_balls = ball_pairs(matrix, [*map(arb, values)], arb_mat(vectors.tolist()))
    for pairs in (float_pairs(matrix, values, vectors), in_balls):
        assert defect <= ends(pairs.defect)[0] ** 2 <= 1.01 * defect + 1e-20
        for x, r, size_bound, overlap in zip(exact(vectors), residuals, pairs.residuals, pairs.overlaps, strict=True):
            assert r @ r <= ends(size_bound)[0] ** 2 <= 2.1 * (r @ r) + 1e-29 * factor + 1e-250
            assert ends(overlap)[0] <= x @ r <= ends(overlap)[1]


def test_the_heads_of_the_longest_vectors_multiply_exactly():
    """All terms have one sign and the residual is tiny, so an inexact product would show."""
    for size in (31, 127):
        vectors = np.random.default_rng(size).uniform(0.99, 1, (size, size)) * 1.49 / size**0.5
        matrix = 1 - abs(random_symmetric(size)) / 1000
        pairs = float_pairs(matrix, np.zeros(size), vectors)
        x = exact(vectors[0])
        assert ends(pairs.overlaps[0])[0] <= x @ exact(matrix) @ x <= ends(pairs.overlaps[0])[1]
    with pytest.raises(Rejected, match="orthonormal"):
        float_pairs(np.eye(1), np.ones(1), np.array([[1.5]]))


def test_the_layout():
    assert symmetric(np.arange(6), 3).tolist() == [[0, 1, 3], [1, 2, 4], [3, 4, 5]]
    assert ends(from_limbs(np.array([[[1.0]], [[3.0]], [[-1.0]]]))[0, 0])[0] == 1 + Fraction(3 * 2**48 - 1, 2**96)


@pytest.mark.parametrize("limbs", [1, 2])
def test_the_distance_is_the_largest_row_sum(limbs):
    vectors, radii = np.array([np.eye(3), np.zeros((3, 3))])[:limbs], np.array([0, 0.5, -0.125, 0, 0.25, 0])
    found = dense(3, entries=np.zeros(6), radii=radii, values=np.zeros((limbs, 3)), vectors=vectors)
    assert 0.875 <= derive(found.rules, "eigenvalue", [1])[1] < 0.876


def test_the_precision_is_limited_and_paid_for():
    with pytest.raises(Unreadable, match="limbs"):
        dense(1, vectors=np.zeros((129, 1, 1))).examine()
    with pytest.raises(Rejected, match="empty"):
        dense(1, vectors=np.zeros((0, 1, 1))).examine()
    with pytest.raises(Rejected, match="wrong shape"):
        dense(2**24, vectors=np.zeros((1, 1, 1))).examine()


def test_float_pairs_have_every_term_of_the_lemma(monkeypatch):
    up, unit, norm = exaggerated_up, 1 / 8, np.linalg.norm
    monkeypatch.setattr(module, "up", up)
    monkeypatch.setattr(module, "UNIT", unit)
    matrix, values = np.tanh(random_symmetric(8)), np.linspace(-1, 2, 8)
    vectors = np.random.default_rng(0).uniform(-0.4, 0.4, (8, 8))
    head, matrix_head = (np.rint(array * 2**24) / 2**24 for array in (vectors, matrix))
    lengths, sizes = norm(vectors, axis=1), norm(vectors @ matrix - values[:, None] * vectors, axis=1)
    inexact = up(norm(head, axis=1) * norm(matrix - matrix_head) + norm(vectors - head, axis=1) * norm(matrix))
    errors = up(unit * (11 * inexact + abs(values) * lengths + 3 * sizes), 8)
    pairs = float_pairs(matrix, values, vectors)
    assert [*map(float, pairs.residuals)] == pytest.approx(up(sizes + errors), rel=1e-12)
    assert [float(x.rad()) for x in pairs.overlaps] == pytest.approx(up(lengths * (errors + 8 * unit * sizes), 8))
    assert float(pairs.defect) == pytest.approx(up(norm(vectors @ vectors.T - np.eye(8)) + 3 * 64 * unit))
    with pytest.raises(Rejected, match="orthonormal"):
        float_pairs(np.eye(2), np.ones(2), np.diag([1, 1.5]))


def test_the_distance_is_rounded_up(monkeypatch):
    def distance(limbs, radii):
        vectors = np.array([np.eye(2), np.zeros((2, 2))])[:limbs]
        return dense(2, entries=np.zeros(3), radii=radii, values=np.zeros((limbs, 2)), vectors=vectors).examine()[0]

    assert Fraction(1, 3) < distance(2, np.frombuffer(b"0 0 1/3", np.uint8)[None]) < 1 / 3 + 1e-15
    monkeypatch.setattr(module, "up", exaggerated_up)
    assert distance(1, np.array([0, 0, 0.5])) == pytest.approx(exaggerated_up(0.5, 2))


def test_every_limb_adds_precision():
    values = np.array([[2**48 // 3 / 2**48]] * 6)  # the first 288 bits of 1/3
    found = dense(1, entries=np.frombuffer(b"1/3", np.uint8)[None], values=values, vectors=np.eye(6, 1)[..., None])
    lower, upper = derive(found.rules, "eigenvalue", [1])
    assert lower < Fraction(1, 3) < upper < lower + Fraction(1, 2**420)
