"""Lemmas S5 to S8 of docs/proofs/sharp-method.md."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from lemmas import U, apply_kernel, exact, exaggerated_up, hankel_matrix, kernel_integral, kernel_means, problem, quick
from scipy.linalg import solveh_banded

from verinum.checker import working_precision
from verinum.checker.lemmas.fourier import hankel_products
from verinum.checker.watt import hats
from verinum.checker.watt.hats import HatMatrix, escape_weights, step_entries, tabulate

H_SQUARED = math.log(2 * math.pi) - 1.75


def galerkin(matrix):
    size = len(matrix.edge)
    dense = np.empty((size, size))
    dense[1:, 1:] = hankel_matrix(matrix.entries, size - 1)
    dense[0] = dense[:, 0] = matrix.edge
    return dense


def hat_entry(i, j, step):
    """<hat i, K hat j> by quadrature. Between knots the convolution integrates a quadratic, so two points do."""
    knots = step * np.arange(max(i - 1, 0), i + 2)

    def hat(n, s):
        return np.maximum(0, 1 - abs(s / step - n)) * (s > 0)

    @np.vectorize
    def convolution(t):
        points = np.union1d(knots, np.clip(t - step * np.arange(j - 1, j + 2), knots[0], knots[-1]))
        half = np.diff(points)[:, None] / 2
        s = points[:-1, None] + half * (1 + np.array([-1, 1]) / math.sqrt(3))
        return np.sum(half * hat(i, s) * hat(j, t - s))

    return kernel_integral(convolution, step * np.arange(max(i + j - 2, 0), i + j + 3))


@working_precision()
def test_step_entries_match_quadrature():
    entries, error = tabulate(problem(), step_entries, Fraction(3, 10), 0, 20)
    assert len(entries) == 20 and 0 < error < 1e-16
    for n, entry in enumerate(entries):
        triangle = kernel_integral(lambda t, n=n: 1 - abs(t / 0.3 - n - 1), 0.3 * np.arange(n, n + 3))
        assert entry == pytest.approx(triangle, abs=1e-14)


@working_precision()
def test_hat_entries_match_quadrature():
    matrix = HatMatrix.build(problem(), Fraction(3, 10), 5)
    expected = [[6 / 0.3 * hat_entry(i, j, 0.3) for j in range(5)] for i in range(5)]
    assert len(matrix.entries) == 7
    np.testing.assert_allclose(galerkin(matrix), expected, rtol=0, atol=1e-13)


def thirds(step, indices):
    return [arb(n) / 3 + arb(0, 2.0**-60) for n in indices]


@working_precision()
def test_the_error_of_a_table_sums_roundings_and_radii_over_all_chunks(monkeypatch):
    monkeypatch.setattr(hats, "chunks", lambda start, stop: [range(start, 3), range(3, stop)])
    values, error = tabulate(problem(), thirds, Fraction(1), 1, 6)
    assert values.tolist() == [n / 3 for n in range(1, 6)]
    expected = sum(abs(Fraction(n / 3) - Fraction(n, 3)) + Fraction(1, 2**60) for n in range(1, 6))
    assert expected <= error < expected * 1.001


@working_precision()
def test_the_error_of_the_matrix_sums_its_three_parts(monkeypatch):
    for name, radius in (("hat_entries", 1), ("edge_entries", 10), ("corner_entry", 100)):
        monkeypatch.setattr(hats, name, lambda _, indices, radius=radius: [arb(0, radius) for _ in indices])
    assert 5 + 30 + 100 <= HatMatrix.build(problem(), Fraction(1), 4).error < 135.001


@quick
@given(arrays(np.int32, st.tuples(st.integers(1, 3), st.integers(2, 12))), st.integers(0, 99))
def test_images_match_exact_arithmetic(rows, seed):
    random, (count, size) = np.random.default_rng(seed), rows.shape
    matrix = HatMatrix(random.normal(size=2 * size - 3), random.normal(size=size), 0.0)
    guesses = random.normal(size=count)
    mass, residual, stiffness, bending = matrix.images(rows.astype(float), guesses)
    first = np.eye(size, k=1, dtype=int) - np.eye(size, dtype=int)
    second = (np.eye(size + 1, size, dtype=int) - np.eye(size + 1, size, k=-1, dtype=int)) @ first
    gram = np.diag([2] + [4] * (size - 1)) + np.eye(size, k=1, dtype=int) + np.eye(size, k=-1, dtype=int)
    for (image, error), form in ((mass, gram), (stiffness, first.T @ first), (bending, second.T @ second)):
        assert error == 0 and np.array_equal(image, rows @ form)
    truth = rows.astype(object) @ exact(galerkin(matrix)) - exact(guesses)[:, None] * (rows @ gram).astype(object)
    assert np.all(np.sum((exact(residual[0]) - truth) ** 2, axis=1) <= exact(residual[1]) ** 2)


def test_the_error_of_the_residual_has_every_term_of_the_lemma(monkeypatch):
    monkeypatch.setattr(hats, "up", exaggerated_up)
    random = np.random.default_rng(1)
    rows, guesses = random.integers(-99, 99, (2, 6)).astype(float), np.array([3.0, -2.0])
    matrix = HatMatrix(random.normal(size=9), random.normal(size=6), 1e-15)
    (mass, _), (residual, errors), *_ = matrix.images(rows, guesses)
    length, edge = np.linalg.norm(rows, axis=1), np.linalg.norm(matrix.edge)
    expected = hankel_products(matrix.entries, rows[:, 1:])[1] + 7 * U * length * edge + 1e-15 * length
    expected += 2 * U * (abs(rows[:, 0]) * edge + np.linalg.norm(rows @ galerkin(matrix), axis=1))
    expected = 2 * expected + 2 * U * (abs(guesses) * np.linalg.norm(mass, axis=1) + np.linalg.norm(residual, axis=1))
    np.testing.assert_allclose(errors, expected, rtol=1e-10)


def test_the_norm_of_h_is_that_of_lemma_e4():
    def h(t):
        return np.exp(-t / 2) * (0.5 - np.exp(t) % 1)

    assert kernel_integral(h, np.linspace(0, math.log(5000), 99)) + 1 / 60000 == pytest.approx(H_SQUARED, abs=1e-10)


@working_precision()
def test_escape_weights_are_those_of_the_lemma(monkeypatch):
    monkeypatch.setattr(hats, "chunks", lambda start, stop: [range(start, 3), range(3, stop)])
    eps, eta, shares = 0.1, 0.3, [Fraction(1, 10), Fraction(2, 10), Fraction(4, 10)]
    weights = escape_weights(problem(), Fraction(1, 10), 20, shares, Fraction(3, 10))
    c = math.exp(-1.5 * 2) * (1 + math.sqrt(eps)) / (8 * math.sqrt(3))
    a = eps / math.pi * math.sqrt(H_SQUARED - eps * np.sum(kernel_means(eps, 20) ** 2)) + c
    b = eps / math.pi * 4.25 * (2 * math.pi) ** -0.25 * (eps / math.pi) ** 0.75
    expected = [7 * a**2, (3.5 * b**2 * eta + 1.75 * c**2 / 3) / eps, 3.5 * b**2 / (12 * eta**3 * eps)]
    np.testing.assert_allclose([weight.mid for weight in weights], 6 / eps * np.array(expected), rtol=1e-11)


@working_precision()
def test_escape_weights_take_the_safe_end_of_each_ball(monkeypatch):
    monkeypatch.setattr(hats, "differences", lambda *_: [arb(3, 1)])
    assert hats._captured(Fraction(1), range(1)) <= 4
    monkeypatch.undo()
    monkeypatch.setattr(hats, "inside_error", lambda _: arb(3, 1))
    weights = escape_weights(problem(), Fraction(1), 2, [Fraction(1)] * 3, Fraction(1))
    assert weights[2].mid > 0.999 * 18 * (4 / math.pi) ** 2 / 12


def test_the_aliased_multiplier_is_below_its_bound():
    """Step 2 of S7. The terms that are left out have weights that sum to less than sin² x / 1000."""
    x = np.linspace(1e-6, math.pi / 2, 500)
    shifted = abs(x + math.pi * np.arange(-300, 301)[:, None])
    w = 2 * shifted / math.pi
    aliased = np.sum(4 * np.sqrt(w) / (w * w + 3) * (np.sin(x) / shifted) ** 2, axis=0) + np.sin(x) ** 2 / 1000
    assert np.all(aliased < 4 / 3 * np.sqrt(np.sin(x)))


@pytest.mark.parametrize(("cells", "size"), [(16, 640), (64, 160), (256, 40), (16, 128), (1024, 2)])
@working_precision()
def test_no_function_escapes_the_hats_by_more_than_the_bound(cells, size):
    """The true distance from K u to the hats, on a grid that is `cells` times finer."""
    fine = 2.0**-11
    eps, means, t = cells * fine, kernel_means(fine, 12 * 2**11), np.arange(size)
    shapes = [np.eye(size)[0], np.eye(size)[1], np.eye(size)[-1], np.ones(size), np.exp(-eps * t), 1 - t / size]
    shapes += [np.sin(f * t) * np.exp(-eps * t) for f in (0.1, 0.5, 1, 2, 3)] + [(-1.0) ** t]
    shares = [Fraction(1, 3)] * 3
    options = [escape_weights(problem(), Fraction(eps), size, shares, Fraction(n, 10)) for n in (1, 3, 6, 10)]
    points, nodes = np.arange(size * cells + 1) / cells, np.arange(size + 1)
    rising = np.arange(cells) / cells
    ratios = []
    for u in shapes:
        g = apply_kernel(means, np.interp(points[:-1] + 0.5 / cells, nodes, np.append(u, 0)), fine)
        blocks = g[: size * cells].reshape(size, cells)
        loads = blocks @ (1 - rising) + np.append(0, blocks[:-1] @ rising)
        diagonal = (1 - rising) @ (1 - rising) + (t > 0) * (rising @ rising)
        best = solveh_banded([np.full(size, rising @ (1 - rising)), diagonal], loads)
        g[: len(points)] -= np.interp(points, nodes, np.append(best, 0))
        slopes = np.diff(u, append=0)
        forms = u[0] ** 2, slopes @ slopes, np.sum(np.diff(slopes, prepend=0, append=0) ** 2)
        bound = min(sum(weight.mid * form for weight, form in zip(w, forms, strict=True)) for w in options)
        ratios.append(math.sqrt(6 / eps * fine * (g @ g) / bound))
    assert 0.02 < max(ratios) < 1
