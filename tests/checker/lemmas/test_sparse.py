"""M10 and M11, against exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lemmas import exact, exaggerated_up
from matrices import Spectrum, random_symmetric

from verinum.checker import Rejected, Unreadable
from verinum.checker.core.limits import Allowance
from verinum.checker.lemmas import sparse
from verinum.checker.lemmas.sparse import Entries, count_below


def entries_of(matrix):
    rows, columns = np.nonzero(np.tril(matrix))
    return Entries.mirrored(len(matrix), rows, columns, matrix[rows, columns])


@pytest.mark.parametrize("seed", range(5))
def test_products_are_within_their_errors(seed):
    matrix = random_symmetric(30, seed, 0.4)
    matrix -= np.diag(matrix.sum(axis=1))  # the constant vector's image is all rounding error
    vectors, guesses = np.array([np.full(30, 0.3), np.linspace(-1, 1, 30)]), np.array([0, 0.7])
    _, (residuals, errors) = entries_of(matrix).images(vectors, guesses)
    wrong = exact(vectors) @ exact(matrix) - exact(guesses)[:, None] * exact(vectors) - exact(residuals)
    assert np.all(np.sum(wrong**2, axis=1) <= exact(errors) ** 2) and np.all(errors < 1e-12)


@settings(max_examples=200)
@given(st.integers(1, 10), st.integers(0, 999), st.sampled_from([0, 1e-16, -1e-16, 1e-12, 0.3]), st.integers(1, 10))
def test_the_count_holds_in_any_order_and_at_any_shift(size, seed, offset, steps):
    random, matrix = np.random.default_rng(seed), random_symmetric(size, seed, 0.5)
    corner = random.choice([size, random.integers(1, size + 1)])  # its eigenvalues make small pivots
    shift = random.choice(np.linalg.eigvalsh(matrix[:corner, :corner])) + offset
    try:
        with np.errstate(all="ignore"):
            count, error = count_below(entries_of(matrix), shift, random.integers(-steps, 0, size), Allowance())
    except Rejected:
        assert offset != 0.3
        return
    truth = Spectrum(matrix)
    assert truth.beyond(Fraction(shift) - error, -1) <= count <= size - truth.beyond(Fraction(shift) + error, 1)
    assert offset != 0.3 or error < 1e-10


def test_a_wrong_hint_only_enlarges_the_error(monkeypatch):
    monkeypatch.setattr(np.linalg, "eigh", lambda block: (np.full(len(block), 1e6), np.eye(len(block))))
    matrix = np.array([[0.0, 1, 0], [1, 0, 1], [0, 1, 0]])
    for panels in ([0, 0, 0], [0, 1, 2], [1, 0, 1]):
        count, error = count_below(entries_of(matrix), 0.0, np.array(panels), Allowance())
        assert count == 0 and 2 <= error < 2.001


@pytest.mark.parametrize("panels", [[0, 0], [0, 1]])
def test_a_zero_pivot_is_rejected(panels):
    with pytest.raises(Rejected, match="broke down"), np.errstate(all="ignore"):
        count_below(entries_of(np.diag([1.0, 0])), 0.0, np.array(panels), Allowance())


@pytest.mark.parametrize(
    "size, hubs, spokes, limit",
    [(5000, 1, 4999, "one front|waiting"), (400, 1, 399, "for each row"), (20000, 3, 3000, "waiting updates")],
)
def test_a_small_file_cannot_ask_for_a_large_elimination(size, hubs, spokes, limit):
    rows, columns = np.tile(np.arange(size - spokes, size), hubs), np.repeat(np.arange(hubs), spokes)
    with pytest.raises(Unreadable, match=limit):
        count_below(Entries.mirrored(size, rows, columns, np.ones(len(rows))), 1.0, np.arange(size), Allowance())
    with pytest.raises(Unreadable, match="one front"):
        count_below(entries_of(np.zeros((1, 1)))._replace(size=4097), 1.0, np.zeros(4097), Allowance())


def test_the_errors_have_every_term_of_the_lemmas(monkeypatch):
    monkeypatch.setattr(sparse, "up", up := exaggerated_up)
    monkeypatch.setattr(sparse, "UNIT", 1 / 8)
    matrix = entries_of(np.array([[-3, 3], [3, 14.75]]))
    _, (_, errors) = matrix.images(np.array([[2.0, -1]]), np.zeros(1))
    assert errors == pytest.approx([np.linalg.norm(up(2 * np.array([9, 20.75]) / 8, 4))])
    # The factors are (-2, 3/2) and (0, 4). The second row meets their products, one update, and two sums.
    slack = (3.5 * 1.5 + 16) + 2.25 + (13.75 + 16)
    assert count_below(matrix, 1.0, np.arange(2), Allowance()) == (1, pytest.approx(up(slack / 8, 16)))


def test_a_huge_block_is_rejected_before_it_is_factorised():
    with pytest.raises(Rejected, match="broke down"):
        count_below(entries_of(np.diag([1, -(2.0**200)])), 0.0, np.zeros(2), Allowance())


def test_an_update_stops_waiting_when_it_is_received(monkeypatch):
    monkeypatch.setattr(sparse.WAITING, "most", 1)
    assert count_below(entries_of(np.eye(5, k=1) + np.eye(5, k=-1)), -3.0, np.arange(5), Allowance())[0] == 0
