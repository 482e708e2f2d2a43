"""Lemmas T1 to T3 of docs/proofs/trial-vectors.md, and F7 of floating-point.md."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lemmas import U, exact, problem, quick

from verinum.checker import Rejected
from verinum.checker.core.floats import Balls, norms, up
from verinum.checker.lemmas import projection
from verinum.checker.lemmas.projection import Coarser, Image, Projection, project, residual_image

SPECTRUM = np.array([9.0, 7, 7, 4, 1, 0.5, -3, -8])


def projected(vectors, guesses, spectrum=SPECTRUM):
    def images(rows, guesses):
        products = rows * spectrum
        return [(rows, 0.0), residual_image(products, 2 * U * norms(products), rows, guesses)]

    return project(problem().spread, images, np.asarray(vectors, float), np.asarray(guesses, float))[0]


@quick
@given(st.integers(0, 10**6), st.sampled_from([0, 1e-8, 0.02, 0.2]), st.booleans())
def test_no_vectors_prove_a_false_bound(seed, noise, shuffled):
    random = np.random.default_rng(seed)
    chosen = random.integers(0, 6, 4) if shuffled else np.arange(4)
    found = projected(
        np.eye(8)[chosen] + noise * random.normal(size=(4, 8)), SPECTRUM[chosen] + noise * random.normal()
    )
    for m, value in enumerate(SPECTRUM[:5], 1):
        assert not found.is_above(m, Fraction(value))
        assert not found.is_at_most(m, Fraction(value - 1e-12), Fraction(1), 4)
        if not shuffled and noise < 0.1 and m <= 4:
            assert found.is_above(m, Fraction(value - 0.5)) and found.is_at_most(m, Fraction(value + 1), Fraction(1), 4)


def test_lehmanns_bound_is_sharp_for_a_mixture_of_two_eigenvectors():
    found = projected([[3, 0, 0, 0, 1, 0, 0, 0]], [5])
    assert found.are_between(slice(1), Fraction(1), Fraction(9 + 1e-9))
    assert not found.are_between(slice(1), Fraction(1), Fraction(9))
    assert found.is_above(1, Fraction(8.2 - 1e-9)) and not found.is_above(1, Fraction(41, 5))


def test_the_matrices_tested_are_the_quadratic_forms_of_the_lemmas(monkeypatch):
    random, seen = np.random.default_rng(0), []
    u, t = random.normal(size=(4, 8)), random.normal(size=4)
    r = u * SPECTRUM - t[:, None] * u
    found = Projection(t, Balls(u @ u.T), Balls(u @ r.T), Balls(r @ r.T), norms(r))
    monkeypatch.setattr(projection, "is_positive_definite", lambda matrix: seen.append(matrix.mid))
    found.is_above(3, Fraction(2))
    found.is_at_most(2, Fraction(5), Fraction(2), 3)
    found.negated().is_at_most(1, Fraction(5), Fraction(2), 4)
    np.testing.assert_allclose(seen[0], u[:3] * (SPECTRUM - 2) @ u[:3].T)
    np.testing.assert_allclose(seen[1], u[1:3] * (SPECTRUM - 2) * (5 - SPECTRUM) @ u[1:3].T)
    np.testing.assert_allclose(seen[2], u * (-SPECTRUM - 2) * (5 + SPECTRUM) @ u.T)


def test_indices_and_bounds_outside_the_lemmas_prove_nothing():
    found = projected(np.eye(8)[:2], [9, 7])
    assert [found.is_above(m, Fraction(0)) for m in (-1, 0, 1, 2, 3)] == [False, False, True, True, False]
    assert [found.is_at_most(m, Fraction(10), Fraction(5), 2) for m in (0, 1, 2, 3)] == [False, True, True, True]
    assert not found.is_at_most(3, Fraction(10), Fraction(5), 3)
    assert not found.is_at_most(1, Fraction(5), Fraction(10), 2)
    assert found.is_at_most(3, Fraction(5), Fraction(5), 2) and not found.is_at_most(3, Fraction(4), Fraction(5), 2)
    assert not found.is_at_most(2, Fraction(6), Fraction(5), 2)


@pytest.mark.parametrize("second", [np.eye(8)[0], -3 * np.eye(8)[0], np.zeros(8)])
def test_a_vector_counts_once(second):
    found = projected([np.eye(8)[0], second], [9, 9])
    assert not found.is_above(2, Fraction(0)) and not found.are_between(slice(2), Fraction(8), Fraction(10))


@pytest.mark.parametrize("cancel", [0, 1])
def test_a_residual_has_every_term_of_the_lemma(cancel):
    random = np.random.default_rng(0)
    rows, guesses = random.normal(size=(2, 9)), np.array([-3.1, 0.7])
    products = guesses[:, None] * rows if cancel else random.normal(size=(2, 9))
    truth = exact(products) - exact(guesses)[:, None] * exact(rows)
    residuals, errors = residual_image(products, 5 * U, rows, guesses)
    assert np.all(np.sum((exact(residuals) - truth) ** 2, axis=1) < exact(errors - 5 * U) ** 2)
    assert np.array_equal(errors, up(5 * U + 2 * U * (abs(guesses) * norms(rows) + norms(residuals))))


def test_blocks_and_errors_are_joined_in_order():
    vectors, guesses = np.random.default_rng(0).integers(-9, 9, (300, 300)), np.arange(300.0)

    def images(rows, guesses):
        return [(rows, 0.5), (guesses[:, None] * rows, guesses), (np.roll(rows, 1, axis=1), 3 * guesses)]

    found, (further,), _ = project(problem().spread, images, vectors, guesses)
    gram, lengths = vectors @ vectors.T, np.linalg.norm(vectors, axis=1)
    for balls, mid, errors in [
        (found.gram, gram, np.full(300, 0.5)),
        (found.cross, gram * guesses, guesses),
        (further, vectors @ np.roll(vectors, 1, axis=1).T, 3 * guesses),
    ]:
        assert np.array_equal(balls.mid, mid)
        np.testing.assert_allclose(balls.rad, np.outer(lengths, errors), rtol=1e-10, atol=1e-6)
    assert np.array_equal(found.residuals, up(norms(guesses[:, None] * vectors) + guesses))
    assert not found.square.mid.any()
    assert np.array_equal(found.square.rad, up(np.outer(found.residuals, found.residuals)))


def every(stride):
    """The restriction to every so many coordinates, with errors that tell the strides apart."""
    return lambda image: Image(image.rows[:, ::stride], stride * image.errors)


@pytest.mark.parametrize(("rows", "entries"), [(32, 2**27), (2, 1), (4, 24)])
def test_overlaps_are_joined_in_order_however_the_work_is_cut(monkeypatch, rows, entries):
    monkeypatch.setattr(projection, "JOB_ROWS", rows)
    monkeypatch.setattr(projection, "READ_ENTRIES", entries)
    random, guesses = np.random.default_rng(0), np.arange(1.0, 8)
    vectors, *others = (random.integers(-9, 9, shape) for shape in [(7, 24), (5, 6), (3, 12)])

    def images(rows, guesses):
        return [(rows, 0.5), (guesses[:, None] * rows[:, ::-1], guesses), (3 * rows, 9.0)]

    coarser = [Coarser(others[0], every(4)), Coarser(others[1], every(2))]
    found, _, overlaps = project(problem().spread, images, vectors, guesses, coarser)
    assert np.array_equal(found.gram.mid, vectors @ vectors.T)
    for (gram, cross), other, stride in zip(overlaps, others, (4, 2), strict=True):
        lengths = np.linalg.norm(other, axis=1)
        assert np.array_equal(gram.mid, other @ vectors[:, ::stride].T)
        assert np.array_equal(cross.mid, other @ vectors[:, ::-stride].T * guesses)
        np.testing.assert_allclose(gram.rad, np.outer(lengths, np.full(7, 0.5 * stride)), rtol=1e-10)
        np.testing.assert_allclose(cross.rad, np.outer(lengths, guesses * stride), rtol=1e-10)


@pytest.mark.parametrize("entry", [2.0**100, np.nan])
def test_coarser_vectors_outside_the_limits_are_rejected(entry):
    coarser = [Coarser(np.array([[1, 1], [1, entry]]), every(2))]
    with pytest.raises(Rejected, match="too long or not finite"):
        project(problem().spread, lambda rows, _: [(rows, 0.0)] * 2, np.eye(4), np.ones(4), coarser)


@pytest.mark.parametrize("vectors", [np.ones((0, 8)), np.ones((9, 8)), np.diag([1] * 7 + [2.0**100]), [[np.nan] * 8]])
def test_vectors_outside_the_limits_are_rejected(vectors):
    with pytest.raises(Rejected, match="trial vector"):
        projected(vectors, np.ones(len(vectors)))
