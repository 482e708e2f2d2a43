"""M1, M5 and M6: the stored matrix, and the rules for its claims."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from lemmas import derive, exaggerated_up, problem

from verinum.checker import Rejected, Unreadable, working_precision
from verinum.checker.core.exact import ends
from verinum.checker.lemmas.pairs import Pairs
from verinum.checker.matrix import symmetric as matrix
from verinum.checker.matrix.dense import DenseProblem
from verinum.checker.matrix.symmetric import Evidence, inertia


@pytest.fixture(autouse=True)
def precision():
    with working_precision(), np.errstate(all="ignore"):
        yield


def text(words):
    return np.frombuffer(words.encode(), np.uint8)[None]


def diagonal(size=2, scale=3, **witnesses):
    """diag(-2, 4), unless the witnesses say otherwise."""
    usual = {"entries": np.array([-2.0, 0, 4]), "values": np.array([[-0.25, 0.5]]), "vectors": np.eye(2)[None]}
    return problem(DenseProblem, {"kind": "dense", "size": size}, {"scale": scale}, usual | witnesses)


def test_each_stored_number_is_within_its_error():
    words = ["1/3", "-0.1", "7e-400", "0", "2.5/7"]
    radii = np.array([0, 1e-3, 0, -0.5, 5e-324])
    entries, errors = diagonal(entries=text(" ".join(words) + "\n"), radii=radii).entries(5)
    for word, radius, entry, error in zip([*words[:4], "5/14"], radii, entries, errors, strict=True):
        needed = abs(Fraction(word) / 8 - Fraction(entry)) + abs(Fraction(radius)) / 8
        assert needed <= error < 1.001 * needed + 1e-50
    assert diagonal(radii=text("1/3 1/3 1/3")).entries(3)[1][0] >= Fraction(1, 24)


@pytest.mark.parametrize("name", ["entries", "radii"])
@pytest.mark.parametrize(
    "numbers",
    [np.array([0, 0, x]) for x in (8.0, -8.0, np.nan, np.inf)]
    + [text(f"0 0 {x}") for x in ("8", "-8", "nan", "1/0", "1e99999", "1+/-1", "", "1 1", "\u0661")],
)
@pytest.mark.parametrize("limbs", [1, 2])
def test_unusable_numbers_are_rejected(name, numbers, limbs):
    vectors = np.array([np.eye(2), np.zeros((2, 2))])[:limbs]
    with pytest.raises(Rejected, match=name):
        diagonal(**{name: numbers}, vectors=vectors, values=np.zeros((limbs, 2))).examine()


@pytest.mark.parametrize("size, scale", [(0, 0), (2**24 + 1, 0), (2, 2**15 + 1), (2, -(2**15) - 1)])
def test_absurd_sizes_are_refused_at_once(size, scale):
    with pytest.raises(Unreadable):
        diagonal(size, scale)


def test_radii_widen_both_ends_and_are_stated():
    ranged = diagonal(radii=np.array([0.5, 0.25, 0]))
    assert [*map(float, derive(ranged.rules, "eigenvalue", [2]))] == pytest.approx([3.25, 4.75])
    assert "radii" in ranged.statement and "radii" not in diagonal().statement
    with pytest.raises(Rejected, match="no vector"):
        derive(ranged.rules, "eigenvalue", [3])


@pytest.mark.parametrize(
    "bounds, counts",
    [
        ({}, [(0, 9), (0, 9), (0, 9)]),
        ({2: (-2, -1), 3: (-1, 1), 6: (1, 2)}, [(2, 5), (0, 3), (4, 7)]),
        ({1: (-2, -1), 2: (-2, -1), 8: (1, 2), 9: (1, 2)}, [(2, 7), (0, 5), (2, 7)]),
        ({3: (-1, 0), 7: (0, 1)}, [(0, 6), (0, 9), (0, 6)]),
        ({4: (0, 0), 5: (0, 0)}, [(0, 3), (2, 9), (0, 4)]),
    ],
)
def test_inertia(bounds, counts):
    assert inertia(bounds, 9) == dict(zip(("negative", "zero", "positive"), counts, strict=True))


@pytest.mark.parametrize("index", [1, 2])
def test_an_angle_is_reached_by_a_turned_vector(index):
    vectors = np.eye(2)
    vectors[index - 1] = np.roll([math.cos(0.01), math.sin(0.01)], index - 1)
    assert 0.01 <= derive(diagonal(vectors=vectors[None]).rules, "angle", [index, index])[1] < 0.0102
    turned = diagonal(radii=np.array([0, 0.5, 0]))
    assert float(derive(turned.rules, "angle", [index, index])[1]) == pytest.approx(math.asin(0.5 / 5.5))


@pytest.mark.parametrize(
    "index, radius, reason",
    [
        ((0, 1), 0, "no vectors"),
        ((2, 1), 0, "no vectors"),
        ((2, 3), 0, "no vectors"),
        ((1, 1), 4, "too close"),
        ((2, 2), 7, "not separated"),
    ],
)
def test_angles_that_do_not_follow(index, radius, reason):
    with pytest.raises(Rejected, match=reason):
        derive(diagonal(radii=np.array([0.0, radius, 0])).rules, "angle", index)


def test_the_error_of_an_entry_has_every_term_of_the_lemma(monkeypatch):
    monkeypatch.setattr(matrix, "up", up := exaggerated_up)
    found, rounding = (
        diagonal(scale=0, entries=text("1/3"), radii=text("-1/3")),
        float(Fraction(1, 3) - Fraction(1 / 3)),
    )
    assert found.floats("entries", 1)[1] / rounding == pytest.approx([up(1)])
    monkeypatch.setattr(found, "floats", lambda name, _: (-2.0, 4.0 if name == "radii" else 1.0))
    assert found.entries(1) == (-2, up(7.0))


def test_stored_floats_have_no_error_at_any_scale():
    assert diagonal(scale=2**15).floats("entries", 3)[1].tolist() == [0, 0, 0]
    with pytest.raises(Rejected, match="'radii' is missing"):
        diagonal().floats("radii", 3)


def with_evidence(sign, values, intervals):
    """A matrix of 9 rows, at a distance of 1 from the one that these are about."""
    found = diagonal(9, scale=0)
    found.evidence = Evidence(Fraction(1), {sign: (Pairs(values, [], [], arb(0)), intervals)})
    return found.rules


def test_the_top_of_the_spectrum_is_the_bottom_of_the_negated_matrix():
    assert derive(with_evidence(-1, [], [(-9, -8), (-7, -4)]), "eigenvalue", [8]) == (3, 8)


@pytest.mark.parametrize("sign, index", [(1, [3, 4]), (-1, [6, 7])])
@pytest.mark.parametrize("below, above, gap", [(25, 99, 3), (15, 47, 5), (28, 99, 0)])
def test_an_angle_uses_the_nearer_end_of_each_neighbour(monkeypatch, sign, index, below, above, gap):
    calls, sine = [], arb(0.5, 0.125)
    monkeypatch.setattr(matrix, "sine_bound", lambda _, *arguments: calls.append(arguments) or sine)
    values = [arb(10 * n, 1) for n in range(1, 6)]
    slack = ends(values[0])[1] - 11  # a radius is rounded up when it is set
    intervals = [(0, 1), (2, below - slack), (30, 31), (40, 41), (above + slack, 100), (101, 102)]
    rules = with_evidence(sign, values, intervals)
    if gap == 0:
        with pytest.raises(Rejected, match="not separated"):
            derive(rules, "angle", index)
        return
    assert float(derive(rules, "angle", index)[1]) >= math.asin(0.625)
    assert [(part, float(gap), float(distance)) for part, gap, distance in calls] == [
        (slice(2, 4), pytest.approx(gap), 1)
    ]
    sine = arb(1)
    with pytest.raises(Rejected, match="too close"):
        derive(rules, "angle", index)
