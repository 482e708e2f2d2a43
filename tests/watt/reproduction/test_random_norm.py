import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from verinum.watt.reproduction import random_norm
from verinum.watt.reproduction.random_norm import (
    FAILURE_PROBABILITY,
    SMALL_BALL,
    VECTORS,
    Deflated,
    passing_degree,
    random_rows,
)
from verinum.watt.search.two_grid import interpolation


@pytest.fixture
def deflated():
    """A Hankel matrix less its three largest eigenvalues, and the norm of what is left."""
    entries = np.cos(np.arange(127) ** 1.5) / np.arange(1, 128)
    values, vectors = np.linalg.eigh(scipy.linalg.hankel(entries[:64], entries[63:]))
    order = np.argsort(-abs(values))
    matrix = Deflated(entries, values[order[:3]], vectors.T[order[:3]], scipy.sparse.eye_array(64, format="csr"))
    return matrix, abs(values[order[3]])


def test_the_constants_give_the_stated_probability():
    assert (6 * (Fraction(SMALL_BALL) + Fraction(1, 10**10)) ** 2) ** (VECTORS // 2) < FAILURE_PROBABILITY


@pytest.mark.parametrize("terms", [1, 2, 3, 50])
def test_few_random_vectors_fall_in_the_small_ball(terms):
    shares = random_rows(terms, 50_000 * terms).reshape(-1, terms).sum(axis=1) / math.sqrt(terms)
    assert 0 < np.mean(abs(shares) < SMALL_BALL) < 2**-8


def test_the_seed_decides_the_vectors_which_lie_on_the_grid():
    rows = random_rows(7, 1000)
    assert np.array_equal(rows, random_rows(7, 1000)) and not np.array_equal(rows, random_rows(8, 1000))
    assert np.all(rows * 2**48 % 2 == 1) and -1 < rows.min() < -0.99 and 0.99 < rows.max() < 1


def test_a_true_bound_passes_and_a_closer_one_takes_longer(deflated):
    matrix, norm = deflated
    assert 0 < passing_degree(matrix, norm, 1.1 * norm, 1) < passing_degree(matrix, norm, 1.001 * norm, 1)


@pytest.mark.parametrize("radius", [0.01, 0.5, 0.99, 0.9999, 1.5])
def test_a_false_bound_never_passes(deflated, monkeypatch, radius):
    matrix, norm = deflated
    monkeypatch.setattr(random_norm, "MAX_DEGREE", 400)
    assert [passing_degree(matrix, radius * norm, 0.99995 * norm, seed) for seed in range(3)] == [0, 0, 0]


def test_large_rounding_errors_stop_a_pass(deflated, monkeypatch):
    matrix, norm = deflated
    monkeypatch.setattr(random_norm, "MAX_DEGREE", 60)
    monkeypatch.setattr(Deflated, "_relative_error", 1e-3 * norm)
    assert passing_degree(matrix, norm, 1.1 * norm, 1) == 0


def test_the_error_bound_holds_against_exact_arithmetic():
    random, exact = np.random.default_rng(0), np.vectorize(Fraction, [object])
    entries, values, vectors = 1e-6 * random.normal(size=47), 1e3 * random.normal(size=3), random.normal(size=(3, 6))
    lift, rows = interpolation(np.arange(24) / 4 - 0.375, 6, extrapolate=True), random_rows(0, 24)
    products, bound = Deflated(entries, values, vectors, lift)(rows)
    lifted = exact(vectors) @ exact(lift.toarray()).T
    matrix = exact(scipy.linalg.hankel(entries[:24], entries[23:])) - lifted.T * exact(values) @ lifted
    error = exact(products) - exact(rows) @ matrix
    assert 0 < np.sum(error * error) <= Fraction(bound) ** 2 < 1e-8
