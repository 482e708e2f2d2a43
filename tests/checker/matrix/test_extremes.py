"""M9 and M12: whatever the witnesses are, the intervals at the ends of a spectrum are true."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from lemmas import exaggerated_up, hankel_matrix, problem
from matrices import Spectrum, random_symmetric

from verinum.checker import Rejected, working_precision
from verinum.checker.core.exact import ends
from verinum.checker.core.floats import Balls, norms
from verinum.checker.lemmas.pairs import Pairs
from verinum.checker.lemmas.projection import Projection
from verinum.checker.matrix import extremes
from verinum.checker.matrix.extremes import HankelProblem, Side, SparseProblem

SIZE = 6
PICKS = st.lists(st.integers(0, SIZE - 1), unique=True, max_size=3).map(sorted) | st.sampled_from(
    [[0], [0, 1], [0, 1, 2]]
)
NOISE = st.sampled_from([0, 1e-9, 1e-3, 0.03])


def bounds(kind, witnesses, size=SIZE):
    with working_precision(), np.errstate(all="ignore"):
        return problem(kind, {"kind": "", "size": size}, {"scale": 0}, witnesses).bounds


def trial_pairs(matrix, low, high, noise=0.0):
    """Eigenpairs with these places from each end, perhaps skipping some, and spoilt by noise."""
    (values, vectors), random, found = np.linalg.eigh(matrix), np.random.default_rng(0), {}
    for end, chosen in (("-", low), ("+", [len(matrix) - 1 - k for k in high])):
        if chosen:
            found[f"values{end}"] = values[chosen] + noise * random.choice([-1, 1])
            found[f"vectors{end}"] = vectors.T[chosen] + noise * random.uniform(-1, 1, (len(chosen), len(matrix)))
    return found


def sparse_witnesses(matrix, shifts=(-0.01, 0.01)):
    positions = np.array(np.nonzero(np.tril(matrix)), "<i4")
    stored = {
        "positions": positions,
        "entries": matrix[tuple(positions)],
        "panels": np.arange(len(matrix), dtype="<i4"),
    }
    return stored | {"shift-": np.array(shifts[:1]), "shift+": np.array(shifts[1:])}


def assert_all_hold(found, matrix):
    truth = Spectrum(matrix)
    assert found and all(truth.holds(index, *interval) for index, interval in found.items())


@settings(max_examples=150)
@given(st.integers(0, 999), PICKS, PICKS, NOISE, st.sampled_from([0, 0.01, -0.01]))
def test_sparse_bounds(seed, low, high, noise, change):
    matrix = np.tanh(random_symmetric(SIZE, seed, 0.6))
    witnesses = sparse_witnesses(matrix, np.random.default_rng(seed).uniform(-2, 2, 2))
    witnesses |= trial_pairs(matrix, low or [0], high, noise) | {"radii": abs(change) + 0 * witnesses["entries"]}
    assert_all_hold(bounds(SparseProblem, witnesses), matrix + 0.99 * change * (matrix != 0))


@settings(max_examples=150)
@given(st.integers(0, 999), PICKS, PICKS, NOISE, st.sampled_from([2, 4]), st.sampled_from([0, 0.01, -0.01]))
def test_hankel_bounds(seed, low, high, noise, power, change):
    entries = np.random.default_rng(seed).uniform(-1, 1, 2 * SIZE - 1) * 0.6 ** np.arange(2 * SIZE - 1)
    witnesses = {"entries": entries, "power": np.array([power], "<i4"), "radii": abs(change) + 0 * entries}
    witnesses |= trial_pairs(hankel_matrix(entries, SIZE), low, high or [0], noise)
    assert_all_hold(bounds(HankelProblem, witnesses), hankel_matrix(entries + 0.99 * change, SIZE))


def test_a_count_makes_the_bounds_sharp_and_without_it_one_end_stays():
    matrix = np.diag([-0.75, -0.5, 0.125, 0.25, 0.5, 0.75])
    found = bounds(SparseProblem, sparse_witnesses(matrix, (-0.25, 0.2)) | trial_pairs(matrix, [0, 1], [0]))
    ends = {i: [*map(float, interval)] for i, interval in found.items()}
    expected = {1: [-0.75, -0.75], 2: [-0.5, -0.5], 3: [-0.25, 6], 5: [-6, 6], 6: [0.75, 6]}
    assert ends == {i: pytest.approx(interval) for i, interval in expected.items()}


def test_entries_below_the_hankel_grid_are_not_lost():
    entries = np.full(3, 2.0**-82)
    witnesses = {"entries": entries, "power": np.array([2], "<i4")} | trial_pairs(np.zeros((2, 2)), [0], [])
    assert (
        Fraction(2) ** -81 <= bounds(HankelProblem, witnesses, 2)[2][1]
        and -bounds(HankelProblem, witnesses, 2)[1][0] >= 2**-81
    )


@pytest.mark.parametrize(
    "rows, columns", [([0, 0], [0, 0]), ([1, 0], [0, 0]), ([0, 0], [0, 1]), ([0, 2], [0, 0]), ([0, 1], [-1, 0])]
)
def test_positions_must_ascend_in_the_lower_triangle(rows, columns):
    witnesses = sparse_witnesses(np.eye(2) / 2) | trial_pairs(np.eye(2) / 2, [0], [])
    with pytest.raises(Rejected, match="positions"):
        bounds(SparseProblem, witnesses | {"positions": np.array([rows, columns], "<i4")}, 2)


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"power": np.array([3], "<i4")}, "2 or 4"),
        ({"vectors+": np.zeros((0, 2))}, "1 to n vectors"),
        ({"vectors+": np.eye(2)}, "1 to n vectors"),
        ({"vectors-": np.zeros((1, 2))}, "orthonormal"),
        ({"vectors-": np.eye(2), "values-": np.array([1.0, 0])}, "out of order"),
    ],
)
def test_faulty_witnesses(changes, reason):
    witnesses = {"entries": np.zeros(3), "power": np.array([2], "<i4")} | trial_pairs(np.zeros((2, 2)), [0], [])
    with pytest.raises(Rejected, match=reason):
        bounds(HankelProblem, witnesses | changes, 2)


@pytest.mark.parametrize("beyond, gap", [(0.5, 0.5), (5, 0.98)])
@working_precision()
def test_as_many_eigenvalues_as_the_count_allows_are_sharpened(beyond, gap):
    pairs = Pairs([arb(0), arb(1)], [arb(0.01), arb(0)], [arb(0), arb(0)], arb(0))
    first, second, _ = Side(pairs, [9, 9]).bounds([*map(Fraction, (-9, 0.5, beyond))], 9)[1]
    assert float(first[1]) == pytest.approx(1e-4 / gap, 1e-3) and second == ((1, 1) if beyond == 5 else (0.5, 9))


@working_precision()
def test_a_ceiling_has_every_term_of_the_lemma(monkeypatch):
    gram, cross = Balls(np.array([[1.3]])), Balls(np.array([[0.1]]), np.zeros((1, 1)))
    monkeypatch.setattr(extremes, "project", lambda *_: (Projection(None, gram, cross, None, np.ones(1)), []))
    found = problem(HankelProblem, {"kind": "", "size": 1}, {"scale": 0}, trial_pairs(np.eye(1) / 2, [0], []))
    pairs, (ceiling,) = found.side(None, 1, 1)
    least = Fraction(1, 2) + Fraction(norms(norms(cross.magnitude()))) / (1 - ends(pairs.defect)[1])
    assert least <= ceiling and float(ceiling) == pytest.approx(0.5 + 0.1 / 0.7)


@pytest.fixture
def floors_and_distance(monkeypatch):
    """Of a 2 x 2 matrix, before M4 sharpens anything."""
    monkeypatch.setattr(Side, "bounds", lambda self, floors, size: floors)
    monkeypatch.setattr(extremes, "up", exaggerated_up)

    @working_precision()
    def examine(kind, witnesses):
        distance, sides = problem(kind, {"kind": "", "size": 2}, {"scale": 0}, witnesses).examine()
        return sides[1], distance

    return examine


def test_a_sparse_floor_and_distance_have_every_term_of_the_lemmas(floors_and_distance, monkeypatch):
    monkeypatch.setattr(extremes, "count_below", lambda *_: (1, Fraction(1, 8)))
    matrix = np.diag([-0.5, 0.5])
    witnesses = sparse_witnesses(matrix, (0.25, 0)) | trial_pairs(matrix, [0], []) | {"radii": np.array([0.25, 0.125])}
    assert floors_and_distance(SparseProblem, witnesses) == ([-2, 0.125], pytest.approx(exaggerated_up(0.25, 2)))


@pytest.mark.parametrize("power", [2, 4])
def test_a_hankel_floor_and_distance_have_every_term_of_the_lemmas(floors_and_distance, power):
    witnesses = {"entries": np.array([-0.5, -(2.0**-82), 0.25]), "power": np.array([power], "<i4")}
    (first, second), distance = floors_and_distance(
        HankelProblem, witnesses | trial_pairs(np.diag([-0.5, 0.25]), [0], [])
    )
    trace = Fraction(0.5**power + 0.25**power)
    assert first < 0 and trace <= first**power < trace + 1e-15 and float(second) == pytest.approx(-0.25)
    assert distance * 2**82 == pytest.approx(exaggerated_up(1, 4))
    zero = witnesses | {"entries": np.zeros(3)} | trial_pairs(np.zeros((2, 2)), [0], [])
    assert all(-1e-50 < floor < 0 for floor in floors_and_distance(HankelProblem, zero)[0])
