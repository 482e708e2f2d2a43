"""Lemmas S4 and S8 to S11 of docs/proofs/sharp-method.md, and O1 of ordering.md."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh
from support.lemmas import (
    INF,
    apply_kernel,
    count_witness,
    derive,
    hankel_matrix,
    kernel_means,
    numbered,
    problem,
    quick,
    single,
)

from verinum.checker import Rejected, Unreadable, working_precision
from verinum.checker.core.floats import Balls
from verinum.checker.lemmas.count import Count
from verinum.checker.lemmas.projection import TRIAL_VECTORS, Projection
from verinum.checker.watt import sharp
from verinum.checker.watt.entries import STEPS, Table, tabulate
from verinum.checker.watt.escape import escape_weights
from verinum.checker.watt.filtered_count import filtered_floor
from verinum.checker.watt.hats import HatMatrix
from verinum.checker.watt.operator_norm import RIEMANN_SIEGEL, inside_error, outside_error
from verinum.checker.watt.sharp import SharpProblem

SHARES = {"share_at_zero": "0.5", "share_inside": "0.4", "share_outside": "0.1"}
PARAMETERS = {"count_step": "0.0015", "level": "0.057", "hat_step": "0.015625", "blend": "0.4", **SHARES}
FILTER = {"count_filter": "0.8", "count_blend": "0.26"}
FINE = 2.0**-11


@cache
def fine_sizes():
    """The first eigenvalues of each sign on a fine grid, good to about 1e-5."""
    count = 11 * 2**11
    means = kernel_means(FINE, count + 1)
    entries = (means[:-1] + means[1:]) / 2
    operator = LinearOperator((count, count), lambda u: apply_kernel(entries, u, FINE), dtype=float)
    values = eigsh(operator, 6, v0=np.ones(count), tol=1e-9, return_eigenvectors=False)
    return {"+": np.sort(values[values > 0])[::-1], "-": np.sort(-values[values < 0])[::-1]}


@cache
@working_precision()
def witnesses():
    size, matrix = 384, HatMatrix.build(problem(), Fraction(1, 64), 384)
    dense = np.empty((size, size))
    dense[1:, 1:], dense[0], dense[:, 0] = hankel_matrix(matrix.entries, size - 1), matrix.edge, matrix.edge
    values, vectors = eigh(dense, np.diag([2] + [4] * (size - 1)) + np.eye(size, k=1) + np.eye(size, k=-1))
    found = {"count": count_witness(tabulate(problem(), STEPS, Fraction("0.0015"), 0, 7999)[0], 0.057)}
    for sign, order in (("+", np.argsort(-values)), ("-", np.argsort(values))):
        chosen = order[: np.sum(fine_sizes()[sign] > 0.06)]
        found[f"values{sign}"] = values[chosen]
        found[f"vectors{sign}"] = np.rint(vectors[:, chosen].T * 2**30).astype("<i4")
    return found


def fresh(parameters=None, **changes):
    return problem(SharpProblem, None, PARAMETERS | (parameters or {}), witnesses() | changes)


real = cache(fresh)


@working_precision()
def test_the_count_holds_on_a_fine_grid():
    count, floor = real().counted
    sizes = np.sort(np.concatenate(list(fine_sizes().values())))[::-1]
    assert count == 3 and sizes[3] < floor < sizes[2]
    assert derive(real().rules, "count", [3]) == derive(real().rules, "count", [4]) == (1 / floor, INF)
    assert RIEMANN_SIEGEL in real().theorems
    with pytest.raises(Rejected, match="counts 3"):
        derive(real().rules, "count", [2])


@pytest.mark.parametrize(("length", "cells"), [(5, 3), (6, 3), (7, 4)])
@working_precision()
def test_the_floor_has_every_term_of_the_lemma(monkeypatch, length, cells):
    def table(_, formula, step, start, stop):
        assert (formula, step, start, stop) == (STEPS, Fraction(1, 2), 0, length)
        return Table(np.zeros(length), Fraction(1, 10))

    monkeypatch.setattr(sharp, "tabulate", table)
    monkeypatch.setattr(sharp, "count_above", lambda entries, witness, level, spread: Count(7, 2 * level))
    count, floor = fresh({"count_step": "0.5"}, count=np.ones(length)).counted
    inside = 4.25 * (2 * math.pi) ** -0.25 * (0.5 / math.pi) ** 0.75
    outside = 2.612375348685488 / (2 * math.pi) * math.exp(-cells / 2)
    assert (count, float(floor)) == (7, pytest.approx(math.sqrt(0.214**2 + 2 * inside**2 + 2 * outside**2), rel=1e-13))


@pytest.mark.parametrize(("level", "number"), [("0.075", 1), ("0.059", 3), ("0.052", 5)])
@working_precision()
def test_the_filtered_count_holds_on_a_fine_grid(level, number):
    step = 2.0**-8
    means = kernel_means(step / 16, 16 * 2400)
    entries = np.convolve(means, np.convolve(np.ones(16), [0.5] + [1] * 15 + [0.5]), "valid")[::16] * step / 256
    witness = count_witness(np.convolve(entries, np.convolve([-0.25, 1.25], [-0.25, 1.25]))[2:], float(level))
    count, floor = fresh(FILTER | {"count_step": str(step), "level": level}, count=witness).counted
    sizes = np.sort(np.concatenate(list(fine_sizes().values())))[::-1]
    assert count == number and sizes[count] < floor < float(level) + 0.007


@pytest.mark.parametrize(("length", "cells"), [(5, 3), (6, 3), (7, 4)])
@working_precision()
def test_the_filtered_floor_has_every_term_of_the_lemma(monkeypatch, length, cells):
    def last_alone(_, formula, step, start, stop):
        assert (formula, step, start, stop) == (STEPS, Fraction(1, 2), 0, length)
        return Balls(np.eye(length)[-1], np.eye(length)[-1] / 10)

    def count_above(entries, witness, level, spread):
        assert entries.tolist() == [0] * (length - 3) + [1 / 16, -10 / 16, 25 / 16]
        return Count(7, 2 * level)

    monkeypatch.setattr(sharp, "enclose_entries", last_alone)
    monkeypatch.setattr(sharp, "count_above", count_above)
    count, floor = fresh(FILTER | {"count_step": "0.5"}, count=np.ones(length)).counted
    level = Fraction("0.114") + Fraction(1 + 10 + 25, 160)
    errors = inside_error(arb(0.5)), outside_error(arb(cells / 2))
    expected = filtered_floor(level, Fraction(1, 4), Fraction("0.26"), *errors)
    assert count == 7 and 0 <= floor - expected < 1e-13


LAYOUT = {"+": (1, 2, 8), "-": (1, 4, 64)}


@cache
def rough_witnesses():
    """Random functions on grids of 4 cells or more in [0, 2], so that the first and the last node weigh much."""
    random, found = np.random.default_rng(0), {}
    for sign, refinements in LAYOUT.items():
        for n in refinements:
            label = sign if n == 1 else f"{sign}x{n}"
            found[f"vectors{label}"] = random.integers(-(2**31), 2**31, (2, 4 * n)).astype("<i4")
            found[f"values{label}"] = random.normal(size=2) / 20
    return found


def rough(**changes):
    return problem(SharpProblem, None, PARAMETERS | {"hat_step": "0.5"}, rough_witnesses() | changes)


@pytest.mark.parametrize(("sign", "flip"), [("+", 1), ("-", -1)])
@working_precision()
def test_functions_on_several_grids_have_the_inner_products_of_a_fine_grid(sign, flip):
    projection, given = rough().projections[sign], rough_witnesses()
    labels = [name.removeprefix("values") for name in given if name.startswith(f"values{sign}")]
    rows = [row for label in labels for row in given[f"vectors{label}"]]
    guesses = flip * np.concatenate([given[f"values{label}"] for label in labels])
    order, fine = np.argsort(-abs(guesses)), 2.0**-13
    means, scale = kernel_means(fine, 8 * 2**13 + 1), 6 / 0.5 * fine
    points = (np.arange(len(means) - 1) + 0.5) * fine
    u = np.array([np.interp(points, np.linspace(0, 2, len(rows[n]) + 1), np.append(rows[n], 0)) for n in order])
    images = np.array([apply_kernel((means[:-1] + means[1:]) / 2, row, fine) for row in u])
    residuals = flip * images - guesses[order, None] * u
    assert np.array_equal(projection.guesses, guesses[order])
    np.testing.assert_allclose(projection.gram.mid / 2**62, scale * u @ u.T / 2**62, atol=1e-3, rtol=0)
    np.testing.assert_allclose(projection.cross.mid / 2**62, scale * u @ residuals.T / 2**62, atol=1e-4, rtol=0)
    assert np.all(abs(scale * residuals @ residuals.T) <= projection.square.magnitude())


@working_precision()
def test_a_finer_grid_gives_what_it_would_alone_in_the_first_grids_scale():
    given = rough_witnesses() | {"values+x8": np.array([9.0, 8])}
    own = {f"{name}{sign}": given[f"{name}+x8"] for name in ("vectors", "values") for sign in "+-"}
    alone = problem(SharpProblem, None, PARAMETERS | {"hat_step": "0.0625"}, own).projections["+"]
    found = rough(**given).projections["+"]
    for part, whole in [(alone.gram, found.gram), (alone.cross, found.cross), (alone.square, found.square)]:
        assert np.array_equal(part.mid / 8, whole.mid[:2, :2]) and np.all(part.rad / 8 <= whole.rad[:2, :2])


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"vectors+x2": np.ones((2, 4), "<i4")}, "wrong shape"),
        ({"vectors+x2": np.ones((2, 9), "<i4")}, "wrong shape"),
        ({"vectors+x2": np.ones((2, 16), "<i4")}, "wrong shape"),
        ({"vectors+x2": np.ones((2, 8))}, "wrong shape or type"),
        ({"values-x4": np.ones(3)}, "wrong shape"),
        ({"values-x4": np.array([1, np.nan])}, "not finite"),
        ({"vectors-x2": np.ones((1, 8), "<i4")}, "'values-x2' is missing"),
        ({"vectors+x2": np.ones((0, 8), "<i4"), "values+x2": np.ones(0)}, "in each of its witnesses"),
        ({"vectors+x2": np.ones((9, 8), "<i4"), "values+x2": np.ones(9)}, "no more of them"),
    ],
)
@working_precision()
def test_finer_witnesses_outside_the_lemma_are_rejected(changes, reason):
    with pytest.raises(Rejected, match=reason):
        _ = rough(**changes).projections


@pytest.mark.parametrize("n", [1, 3, 128])
def test_no_other_refinement_is_read(n):
    found = rough(**{f"vectors+x{n}": np.ones((1, 4 * n), "<i4"), f"values+x{n}": np.ones(1)})
    assert tuple(found.trials("+", 4)) == LAYOUT["+"]


def test_the_limit_on_trial_vectors_counts_all_the_grids(monkeypatch):
    monkeypatch.setattr(TRIAL_VECTORS, "most", 5)
    with pytest.raises(Unreadable, match="6 trial vectors"):
        rough().trials("+", 4)


@pytest.mark.parametrize("sign", "+-")
@working_precision()
def test_the_projection_holds_the_inner_products_of_a_fine_grid(sign):
    projection, flip = real().projections[sign], 1 if sign == "+" else -1
    means, scale = kernel_means(FINE, 12 * 2**11), 6 * 64 * FINE
    points, rows = np.arange(len(means)) / 32, witnesses()[f"vectors{sign}"]
    u = np.array([np.interp(points + 0.5 / 32, np.arange(385), np.append(row, 0)) for row in rows])
    images = np.array([apply_kernel(means, row, FINE) for row in u])
    residuals = flip * (images + np.roll(images, -1, axis=1)) / 2 - projection.guesses[:, None] * u
    residuals[:, -1] = 0
    np.testing.assert_allclose(projection.gram.mid / 2**60, scale * u @ u.T / 2**60, atol=1e-5)
    np.testing.assert_allclose(projection.cross.mid / 2**60, scale * u @ residuals.T / 2**60, atol=1e-5)
    ratios = eigh(scale * residuals @ residuals.T, projection.square.mid, eigvals_only=True)
    assert 1e-3 < ratios[-1] < 1


@pytest.mark.parametrize("sign", "+-")
@working_precision()
def test_the_square_is_the_part_among_the_hats_and_the_part_that_escapes(sign):
    rows = witnesses()[f"vectors{sign}"].astype(float)
    projection = fresh(**{f"values{sign}": witnesses()[f"values{sign}"] * 1.01}).projections[sign]
    weights = escape_weights(problem(), Fraction(1, 64), 384, list(map(Fraction, SHARES.values())), Fraction(2, 5))
    slopes = np.diff(rows, append=0)
    parts = rows[:, :1], slopes, np.diff(slopes, prepend=0, append=0)
    expected = sum(weight.mid * part @ part.T for weight, part in zip(weights, parts, strict=True))
    np.testing.assert_allclose(projection.square.mid, expected, rtol=1e-9)
    assert np.all(projection.square.rad >= np.outer(projection.residuals, projection.residuals))
    assert np.all(projection.residuals > 1e-4 * 2**30)


@pytest.mark.parametrize(("sign", "m"), [("+", 1), ("+", 2), ("-", 1)])
@working_precision()
def test_real_eigenvalues_are_enclosed_and_false_bounds_fail(sign, m):
    known, value = {"count": single(1 / real().counted.level, INF, 3)}, 1 / fine_sizes()[sign][m - 1]

    def prove(near, far):
        lower, upper = (near * value, far * value) if sign == "+" else (-far * value, -near * value)
        assert derive(real().rules, f"lambda{sign}", [m], lower, upper, known) == (lower, upper)

    prove(0.9, 1.01)
    with pytest.raises(Rejected, match="nearer"):
        prove(1.0001, 1.01)
    with pytest.raises(Rejected, match="farther"):
        prove(0.9, 0.9999)


@pytest.mark.parametrize(
    ("parameters", "changes", "part", "reason"),
    [
        ({"level": "0"}, {}, "counted", "level"),
        ({"level": "1.01"}, {}, "counted", "level"),
        ({"count_step": "0.00601"}, {}, "counted", "count_step"),
        ({}, {"count": np.ones(2)}, "counted", "count_step"),
        (FILTER | {"count_filter": "1.01"}, {}, "counted", "count_filter"),
        (FILTER | {"count_filter": "0"}, {}, "counted", "count_filter"),
        (FILTER | {"count_blend": "1.01"}, {}, "counted", "count_blend"),
        (FILTER | {"count_blend": "-0.26"}, {}, "counted", "count_blend"),
        ({"count_filter": "0.8"}, {}, "counted", "count_blend"),
        ({"hat_step": "0.0626"}, {}, "projections", "hat_step"),
        ({"blend": "-0.4"}, {}, "projections", "blend"),
        ({"share_inside": "-0.1"}, {}, "projections", "share_inside"),
        ({}, {"vectors-": np.zeros((0, 384), "<i4"), "values-": np.zeros(0)}, "projections", "each sign"),
        ({}, {"vectors-": np.ones((1, 383), "<i4")}, "projections", "wrong shape"),
    ],
)
@working_precision()
def test_parameters_outside_the_lemmas_are_rejected(parameters, changes, part, reason):
    with pytest.raises(Rejected, match=reason):
        getattr(fresh(parameters, **changes), part)


def with_exact_vectors(positive, negative):
    """The rules of a problem whose trial functions are eigenfunctions with these sizes."""
    found = problem(SharpProblem)
    found.projections = {}
    for sign, sizes in (("+", positive), ("-", negative)):
        zero = Balls(np.zeros((len(sizes), len(sizes))))
        found.projections[sign] = Projection(np.array(sizes), Balls(np.eye(len(sizes))), zero, zero, zero.mid[0])
    return found.rules


@pytest.mark.parametrize("sign", "+-")
def test_the_count_must_be_used_up_by_both_signs(sign):
    rules, interval = with_exact_vectors([1 / 2, 1 / 4], [1 / 3, 1 / 5]), (1.9, 2.1) if sign == "+" else (-3.1, -2.9)
    assert derive(rules, f"lambda{sign}", [1], *interval, {"count": single(5.01, INF, 4)}) == interval
    for count, reason in [
        (single(4.99, INF, 4), "account"),
        (single(4.99, INF, 4), "account"),  # a failure is not remembered as a success
        (single(6, INF, 3), "count"),
        (single(6, INF, 5), "count"),
        (single(0, INF, 4), "finite"),
    ]:
        with pytest.raises(Rejected, match=reason):
            derive(rules, f"lambda{sign}", [1], *interval, {"count": count})
    rules = with_exact_vectors([1 / 2, 1 / 7], [1 / 3])
    with pytest.raises(Rejected, match="account"):
        derive(rules, f"lambda{sign}", [1], *interval, {"count": single(6, INF, 3)})


def test_one_sided_claims_need_only_their_own_evidence():
    rules, known = with_exact_vectors([1 / 2, 1 / 4], [1 / 3]), {"count": single(6, INF, 3)}
    assert derive(rules, "lambda+", [2], 0, 4.1) == (0, 4.1)
    assert derive(rules, "lambda-", [1], -3.1, INF) == (-3.1, 0)
    assert derive(rules, "lambda+", [3], 6, INF, known) == (6, INF)
    for index, lower, upper in [(3, 6.01, INF), (3, 6, 1e9), (1, -2.1, -1.9), (1, -1, 0), (2, 1.9, 2.1), (1, 3.9, 4.1)]:
        with pytest.raises(Rejected):
            derive(rules, "lambda+", [index], lower, upper, known)


@pytest.mark.parametrize(("p", "q", "least"), [(0, 0, 2), (1, 0, 3), (0, 1, 2), (1, 1, 4), (2, 1, 6), (9, 9, 6)])
def test_the_rest_is_bounded_for_both_signs(p, q, least):
    rules, known = with_exact_vectors([1 / 2, 1 / 4], [1 / 3]), {"count": single(6, INF, 3)}
    assert derive(rules, "rest", [p, q], least - 0.01, INF, known) == (least - 0.01, INF)
    for lower in (least + 0.01, 0):
        with pytest.raises(Rejected):
            derive(rules, "rest", [p, q], lower, INF, known)


blurred = st.lists(st.tuples(st.integers(4, 15), st.integers(0, 3), st.integers(0, 3)), max_size=4).map(sorted)


@quick
@given(blurred, blurred, st.integers(4, 18))
def test_moduli_are_the_extremes_over_all_spectra_that_fit(positive, negative, rest):
    known = {
        "lambda+": numbered(*[(x - below, x + above) for x, below, above in positive]),
        "lambda-": numbered(*[(-x - above, -x + below) for x, below, above in negative]),
        "rest": single(rest, INF, len(positive), len(negative)),
    }
    rules, count = problem(SharpProblem).rules, len(positive + negative)
    least = sorted([x - below for x, below, _ in positive + negative] + [rest] * count)
    greatest = sorted(x + above for x, _, above in positive + negative)
    for m in range(1, count + 1):
        assert derive(rules, "abs_lambda", [m], known=known) == (least[m - 1], greatest[m - 1])
    with pytest.raises(Rejected, match="at least as large"):
        derive(rules, "abs_lambda", [count + 1], known=known)


@pytest.mark.parametrize(
    "change",
    [
        {"rest": {}},
        {"rest": single(9, INF, 2, 1) | single(9, INF, 1, 1)},
        {"lambda+": numbered(None, (3, 4))},
        {"lambda+": numbered((1, 2))},
        {"lambda-": {}},
    ],
)
def test_a_modulus_needs_every_premise(change):
    known = {"lambda+": numbered((1, 2), (3, 4)), "lambda-": numbered((-6, -5)), "rest": single(9, INF, 2, 1)}
    with pytest.raises(Rejected, match="needs to rest"):
        derive(problem(SharpProblem).rules, "abs_lambda", [1], known=known | change)


@working_precision()
def test_the_norm_is_that_of_the_paper():
    assert derive(problem(SharpProblem).rules, "norm_K") == pytest.approx([0.28551814390815977] * 2, rel=1e-15)


@working_precision()
def test_the_floor_is_the_upper_end_of_its_ball(monkeypatch):
    monkeypatch.setattr(sharp, "outside_error", lambda _: arb(1, 0.25))
    monkeypatch.setattr(sharp, "count_above", lambda entries, witness, level, spread: Count(0, level))
    assert fresh(count=np.ones(3)).counted.level > 1.25 * math.sqrt(2)


def test_the_edges_of_the_parameters():
    found = problem(SharpProblem, None, {"hat_step": "1", "blend": f"{5**40}e-40"})
    assert found.step("hat_step", 24) == 1
    with pytest.raises(Rejected, match="must lie in"):
        found.parameter("blend")
    with pytest.raises(Unreadable, match="unknown field"):
        problem(SharpProblem, {"kind": "kernel", "size": 3})
