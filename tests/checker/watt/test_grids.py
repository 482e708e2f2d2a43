"""Lemma S11 of docs/proofs/sharp-method.md."""

from fractions import Fraction

import numpy as np
import pytest
from support.lemmas import U, exact

from verinum.checker.core.floats import Balls, norms
from verinum.checker.lemmas.projection import Image, Overlap, Projection
from verinum.checker.watt import grids
from verinum.checker.watt.grids import Grid, joined, restricted


def hats(size, ratio):
    """Row j holds the values of hat j at the nodes of a grid that is `ratio` times finer."""
    return exact(np.maximum(0, 1 - abs(np.arange(size * ratio) / ratio - np.arange(size)[:, None])))


def holds(balls, truth):
    return np.all(abs(exact(balls.mid) - truth) <= exact(balls.rad))


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("ratio", [1, 2, 4, 64])
def test_restriction_takes_the_values_of_the_coarser_hats_at_both_edges_too(size, ratio):
    identity = np.eye(size * ratio)
    rows, _ = restricted(Image(identity, np.zeros(size * ratio)), size)
    assert np.array_equal(rows.T, hats(size, ratio))
    assert np.array_equal(identity, np.eye(size * ratio))  # the image also serves the other grids


@pytest.mark.parametrize("ratio", [2, 8, 64])
@pytest.mark.parametrize("scale", [1, 2.0**-1070, 2.0**130])
@pytest.mark.parametrize("error", [0, 1e-3])
def test_the_error_of_a_restriction_covers_its_roundings_and_the_worst_error_before(ratio, scale, error):
    rows, matrix = scale * np.random.default_rng(ratio).normal(size=(2, 5 * ratio)), hats(5, ratio)
    worst = exact(np.linalg.svd(matrix.astype(float))[2][0] * (1 - 1e-12)) * Fraction(error * scale)
    found, errors = restricted(Image(rows, np.full(2, error * scale)), 5)
    assert np.all(np.sum((exact(found) - (exact(rows) + worst) @ matrix.T) ** 2, axis=1) <= exact(errors) ** 2)


def test_the_error_of_a_restriction_has_every_term_of_the_lemma(exaggerate):
    exaggerate(grids)
    rows, expected = np.random.default_rng(0).normal(size=(2, 12)), np.array([0.5, 0])
    _, errors = restricted(Image(rows, expected), 3)
    for before in (rows, rows @ hats(6, 2).astype(float).T):
        expected = 2 * 1.5 * (expected + 3 * grids.UNIT * np.linalg.norm(before, axis=1))
    np.testing.assert_allclose(errors, expected, rtol=1e-12)


def family(guesses, blur, seed=0):
    """Grids for vectors of a symmetric matrix, by refinement, and the exact G, C and S of them all.

    Each true value lies at the edge of its ball. All of them are exact floats.
    """
    random, flat = np.random.default_rng(seed), np.concatenate(list(guesses.values()))
    half, u = random.integers(-9, 9, (8, 8)), random.integers(-9, 9, (len(flat), 8))
    r = u @ (half + half.T) - flat[:, None] * u
    truth = gram, cross, _ = u @ u.T, u @ r.T, r @ r.T

    def blurred(block):
        shift = blur * random.integers(-9, 9, block.shape)
        return Balls(block + shift, abs(shift))

    refinements = np.repeat(list(guesses), [len(own) for own in guesses.values()])
    found = []
    for n in guesses:
        own, coarser = refinements == n, [refinements == m for m in guesses if m < n]
        projection = Projection(flat[own], *(blurred(n * part[own][:, own]) for part in truth), norms(r[own]))
        overlaps = [Overlap(*(blurred(n * part[other][:, own]) for part in (gram, cross))) for other in coarser]
        found.append(Grid(n, projection, overlaps))
    return found, truth


@pytest.mark.parametrize("blur", [0.0, 0.25])
@pytest.mark.parametrize("seed", range(3))
def test_the_joined_matrices_hold_the_true_ones_in_the_order_of_the_guesses(blur, seed):
    parts, truth = family({1: [2.0, -7], 2: [5.0, 1, 3], 16: [-4.0, 6]}, blur, seed)
    found, order = joined(parts), [1, 6, 2, 5, 4, 0, 3]
    gram, cross, square = (exact(part.astype(float))[order][:, order] for part in truth)
    assert found.guesses.tolist() == [-7, 6, 5, -4, 3, 2, 1]
    assert holds(found.gram, gram) and holds(found.cross, cross) and holds(found.square, square)
    assert np.all(exact(found.residuals) ** 2 >= np.diagonal(square))
    if not blur:
        assert max(found.gram.rad.max(), found.cross.rad.max()) < 1e5 * U
        np.testing.assert_allclose(found.residuals**2, np.diagonal(square).astype(float), rtol=1e-13)


def lone(refinement, guess, square):
    """A grid with one function, which is orthogonal to one on the first grid."""
    zero = Balls(np.zeros((1, 1)), np.zeros((1, 1)))
    projection = Projection(np.array([guess]), Balls(np.eye(1) * refinement), zero, square, np.zeros(1))
    return Grid(refinement, projection, [Overlap(zero, zero)] * (refinement > 1))


@pytest.mark.parametrize("factor", [1, 2])
def test_residuals_on_two_grids_may_be_parallel(monkeypatch, factor):
    """The bound must take the centre and the radius of each square. A factor of 2 shows each use of `up`."""
    monkeypatch.setattr(grids, "up", lambda value: factor * value)
    found = joined([lone(1, 1.0, Balls(np.eye(1) * 4, 5.0)), lone(4, 2.0, Balls(np.eye(1) * 36, 64.0))])
    np.testing.assert_allclose(found.square.mid, [[9, 0], [0, 4]])
    np.testing.assert_allclose(found.square.rad, [[16, 15 * factor**3], [15 * factor**3, 5]], rtol=1e-13)


@pytest.mark.parametrize("bad", [np.inf, np.nan])
def test_a_residual_without_a_bound_proves_nothing(arithmetic, bad):
    found = joined([lone(1, 1.0, Balls(np.zeros((1, 1)))), lone(4, 2.0, Balls(np.zeros((1, 1)), bad))])
    assert found.are_between(slice(1, 2), Fraction(0), Fraction(3))
    assert not found.are_between(slice(2), Fraction(0), Fraction(3))


def test_a_tie_goes_to_the_coarser_grid_and_then_to_the_earlier_row():
    parts, (gram, _, _) = family({1: [1.0, -1, 2] * 6, 2: [-2.0, 1] * 6}, 0.0)
    order = [*range(2, 18, 3), *range(18, 30, 2), *(n for n in range(18) if n % 3 < 2), *range(19, 30, 2)]
    assert np.array_equal(joined(parts).gram.mid, gram[order][:, order])


def test_one_grid_keeps_its_order():
    (only,), _ = family({1: [1.0, 3, 2]}, 0.0)
    assert joined([only]) is only.projection
