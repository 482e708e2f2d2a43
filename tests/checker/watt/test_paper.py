"""Lemmas P1 to P8 of docs/proofs/paper-method.md."""

import math
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from lemmas import (
    INF,
    count_witness,
    derive,
    exaggerated_up,
    hankel_matrix,
    kernel_integral,
    numbered,
    problem,
    quick,
    single,
)

from verinum.checker import Rejected, Unreadable, working_precision
from verinum.checker.core.exact import ends
from verinum.checker.core.floats import Balls
from verinum.checker.lemmas.projection import Projection
from verinum.checker.watt import paper
from verinum.checker.watt.paper import PaperProblem, grid_step

N = 12
EPSILON = float(mpmath.findroot(lambda e: 2 * mpmath.sinh(e) - mpmath.exp(-N * e), 0.1))
WIDTHS = -np.diff(np.exp(-EPSILON * np.arange(N + 1)))


def cell_integral(n):
    """The integral of K over a cell with i + j - 1 = n."""
    return kernel_integral(
        lambda t: np.exp(-t / 2) * (EPSILON - abs(t - n * EPSILON)), EPSILON * np.arange(n - 1, n + 2)
    )


FACTORS = np.sqrt(np.append(WIDTHS[0] * WIDTHS, WIDTHS[-1] * WIDTHS[1:]))
ENTRIES = np.array([cell_integral(n) for n in range(1, 2 * N)]) / FACTORS
ROUNDED = ENTRIES + np.random.default_rng(0).normal(size=2 * N - 1) / 1e4
MATRIX = hankel_matrix(ROUNDED, N)
VALUES, VECTORS = np.linalg.eigh(MATRIX)
SIZES = {"+": VALUES[::-1], "-": -VALUES}


def build(size=N, parameters=None, **changes):
    witnesses = {"entries": ROUNDED, "count": count_witness(ROUNDED, 0.03), "unit": np.array([2.0**-20])}
    for sign, order in (("+", [-1, -2, -3]), ("-", [0, 1, 2])):
        witnesses[f"values{sign}"] = VALUES[order]
        witnesses[f"vectors{sign}"] = np.rint(VECTORS[:, order].T * 2**20).astype("<i4")
    statement = {"kind": "kernel-steps", "size": size}
    return problem(PaperProblem, statement, parameters, witnesses | changes, claims=8)


@cache
def rules():
    return build().rules


@pytest.mark.parametrize("size", [3, 1000, 2**21])
@working_precision()
@mpmath.workdps(80)
def test_the_step_holds_the_root(size):
    lower, upper = (mpmath.mpf(end.numerator) / end.denominator for end in ends(grid_step(size)))
    assert 2 * mpmath.sinh(lower) < mpmath.exp(-size * lower) and 2 * mpmath.sinh(upper) > mpmath.exp(-size * upper)
    assert upper - lower < 1e-50


def test_the_step_stays_an_enclosure_when_a_sign_is_in_doubt():
    with working_precision():
        root = grid_step(5)
    with ctx.workprec(30):
        assert grid_step(5).contains(root)


@working_precision()
def test_quantities_match_quadrature_and_dense_algebra(monkeypatch):
    monkeypatch.setattr(paper, "chunks", lambda start, stop: [range(start, 9), range(9, stop)])
    true, found = hankel_matrix(ENTRIES, N), build().rules
    rounding = np.linalg.norm(MATRIX - true)
    expected = {
        ("epsilon",): EPSILON,
        ("norm_K",): 0.28551814390815977,
        ("x", 1): 1,
        ("x", N + 1): math.exp(-N * EPSILON),
        ("E",): rounding,
        ("F",): math.sqrt(0.28551814390815977**2 - np.sum(true**2) + rounding**2),
        ("norm_step",): np.linalg.norm(MATRIX),
        ("norm_square",): np.linalg.norm(MATRIX @ MATRIX),
    }
    for n in range(1, 2 * N):
        expected |= {("H", n): ENTRIES[n - 1], ("M", n): ENTRIES[n - 1] / FACTORS[n - 1]}
    for (family, *index), value in expected.items():
        lower, upper = derive(found, family, index)
        assert lower <= upper < lower + Fraction(1, 10**18) and float(lower) == pytest.approx(value, abs=1e-13)
    assert derive(found, "M_error") == (0, pytest.approx(np.max(abs(ROUNDED - ENTRIES) / FACTORS), rel=1e-9))


@working_precision()
def test_ends_are_combined_outwards(monkeypatch):
    found = build()
    found.sums = [(Fraction(1), Fraction(2)), (Fraction(4), Fraction(9)), (Fraction(0), Fraction(6))]
    monkeypatch.setattr(paper, "kernel_norm_squared", lambda: arb(20, 3))
    assert derive(found.rules, "F") == pytest.approx((math.sqrt(19), math.sqrt(31)))
    assert derive(found.rules, "E") == (2, 3) and derive(found.rules, "M_error") == (0, 6)
    lower, upper = paper._root((Fraction(2), Fraction(2)))
    assert lower**2 < 2 < upper**2 and paper._root((Fraction(-1), Fraction(0))) == (0, 0)


@pytest.mark.parametrize(("family", "index"), [("x", N + 2), ("H", 2 * N), ("M", 2 * N), ("Phi+", 4), ("count", 9)])
@working_precision()
def test_a_quantity_that_does_not_exist_is_rejected(family, index):
    with pytest.raises(Rejected):
        derive(rules(), family, [index])


def test_the_grid_needs_three_cells():
    assert build(3).size == 3
    with pytest.raises(Unreadable, match="at least 3"):
        build(2)


@working_precision()
def test_the_count_is_that_of_the_dense_matrix():
    found = build(parameters={"level": "0.03"}).rules
    count = np.sum(np.linalg.svd(hankel_matrix(ROUNDED, 2 * N - 1), compute_uv=False) > 0.03)
    lower, upper = derive(found, "count", [count])
    assert lower == 0 and Fraction("0.03") < upper < 0.03 + 1e-14 and np.sum(abs(VALUES) > upper) <= count
    with pytest.raises(Rejected, match="counts"):
        derive(found, "count", [count - 1])


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize("m", [1, 2, 3])
def test_phi_is_that_of_the_paper(monkeypatch, sign, m):
    flip, random = 1 if sign == "+" else -1, np.random.default_rng(0)
    rows = build().document.witnesses[f"vectors{sign}"] + random.integers(-50000, 50000, (3, N), "<i4")
    v, alpha = rows[:m] / 2**20, SIZES[sign][:m]
    residuals = alpha[:, None] * v - flip * v @ MATRIX
    first = np.linalg.norm(np.diag(alpha) - flip * v @ MATRIX @ v.T, 1) / alpha[-1]
    second = np.sum(np.sum(residuals[:-1] ** 2, axis=1) / (alpha[:-1] - alpha[-1]) ** 2)
    found = build(**{f"vectors{sign}": rows}).rules
    lower, upper = derive(found, f"Phi{sign}", [m])
    assert lower == 0 and first + second < upper < (first + second) * (1 + 1e-8)
    monkeypatch.setattr(paper, "up", exaggerated_up)
    assert derive(found, f"Phi{sign}", [m])[1] == pytest.approx(exaggerated_up(exaggerated_up(first, m) + second, m))


@pytest.mark.parametrize("values", [[1, 2, 0.5], [1, 1, 0.5], [1, 0, -1], [1, -1, -2]])
def test_phi_needs_descending_positive_guesses(values):
    with pytest.raises(Rejected, match="descending"):
        derive(build(**{"values+": np.array(values, float)}).rules, "Phi+", [2])


@pytest.mark.parametrize("sign", "+-")
def test_bounds_on_the_matrix_hold_only_on_the_right_side(sign):
    sizes = SIZES[sign]
    known = {"norm_A": single(0, sizes[2] * 1.001, *((2, 0) if sign == "+" else (0, 2)))}
    for m in (1, 2):
        below, above = sizes[m - 1] * (1 - 1e-7), sizes[m - 1] * (1 + 1e-7)
        assert derive(rules(), f"L{sign}", [m], below) == (below, INF)
        assert derive(rules(), f"U{sign}", [m], 0, above, known) == (0, above)
        with pytest.raises(Rejected):
            derive(rules(), f"L{sign}", [m], above)
        for upper, premises in ((below, known), (above, {}), (INF, known)):
            with pytest.raises(Rejected):
                derive(rules(), f"U{sign}", [m], 0, upper, premises)
    assert derive(rules(), f"L{sign}", [99], -1) == (0, INF)
    assert derive(rules(), f"U{sign}", [3], 0, sizes[2] * 1.001, known) == (0, sizes[2] * 1.001)
    with pytest.raises(Rejected):
        derive(rules(), f"U{sign}", [3], 0, sizes[2], known)


def test_a_count_bounds_the_tail_only_if_it_is_used_up():
    known = {"L+": numbered((5, INF), (3, INF), (1, INF)), "L-": numbered((4, INF), (2, INF))}
    assert derive(rules(), "norm_A", [2, 1], known=known | {"count": single(0, 2.5, 3)}) == (0, 2.5)
    for index, level, count in [((2, 1), 3, 3), ((1, 2), 2.5, 3), ((2, 1), 2.5, 4), ((0, 3), 0.5, 3), ((4, 0), 0.5, 4)]:
        with pytest.raises(Rejected):
            derive(rules(), "norm_A", index, known=known | {"count": single(0, level, count)})


def tail_passes(spectrum, trial, index, bound, slack=0):
    """Whether the fourth powers bound the tail, given the eigenvectors of the eigenvalues `trial`."""
    found, known = build(), {"norm_square": single(0, math.sqrt(sum(x**4 for x in spectrum)) + 1e-9)}
    for sign, flip in (("+", 1), ("-", -1)):
        sizes = np.array([flip * x for x in trial if flip * x > 0], float)
        zero = Balls(np.zeros((len(sizes), len(sizes))))
        found.projections[sign] = Projection(sizes, Balls(np.eye(len(sizes))), zero, zero, 0 * sizes)
        known[f"L{sign}"] = numbered(*[(size - slack, INF) for size in sizes])
    try:
        return derive(found.rules, "norm_A", index, 0, bound, known) == (0, bound)
    except Rejected:
        return False


@quick
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=7), st.randoms(use_true_random=True))
def test_fourth_powers_never_give_a_false_tail(spectrum, random):
    spectrum = sorted(spectrum, key=abs, reverse=True)
    trial, p, q = [x for x in spectrum if random.random() < 0.8], random.randint(0, 2), random.randint(0, 2)
    truth = max([*[x for x in spectrum if x > 0][p:], *[-x for x in spectrum if x < 0][q:], 0])
    assert not tail_passes(spectrum, trial, (p, q), truth - 1e-3, random.choice([0, 0.5, 2]))


@pytest.mark.parametrize("flip", [1, -1])
def test_fourth_powers_use_every_known_eigenvalue(flip):
    trial, index = [flip * x for x in (9, -8, 3, -3, 2.5, 2)], (1, 1)
    spectrum, least = [*trial, 2.9, -2.9], (2 * 2.9**4) ** 0.25
    assert tail_passes(spectrum, trial, index, least + 1e-4) and not tail_passes(spectrum, trial, index, least - 1e-4)
    assert not tail_passes(spectrum, trial, index, -least - 1) and not tail_passes(spectrum, trial, index, INF)
    assert not tail_passes([5 * flip, 3 * flip], [3 * flip], (0, 0), 4.9)
    assert not tail_passes([5 * flip], [5 * flip], (0, 0), 4.9, slack=1)  # one eigenvalue must not count twice


def test_outer_sizes_allow_for_the_eigenvalues_without_a_claim():
    known = {"U+": numbered((0, 9), (0, 5), (0, 6)), "U-": numbered((0, 7), (0, 2), None, (0, 1))}
    assert paper._outer_sizes(known, 7) == [9, 7, 6, 5, 5, 5, 5]
    assert paper._outer_sizes({"U+": known["U-"], "U-": known["U+"]}, 6) == [9, 7, 6, 5, 5, 5]
    assert paper._outer_sizes({"U+": known["U+"]}, 2) == [INF, INF]


KNOWN = {
    "E": single(0, 0.125),
    "F": single(0, 3),
    "L+": numbered((8, INF), (4, INF), None, (3.5, INF)),
    "L-": numbered((6, INF), (0.125, INF)),
    "U+": numbered((0, 9), (0, 5), (0, 1)),
    "U-": numbered((0, 5.25), (0, 2)),
}


@working_precision()
def test_the_weighted_mean_is_that_of_the_paper():
    expected = (2 * 0.125**2 / 2 + 9 / 2 + 5.25**2 + 25 + 4) / (5.25 + 5 + 2)
    assert derive(rules(), "Phi", [2, 4], known=KNOWN) == pytest.approx((expected, expected), rel=1e-14)
    assert derive(rules(), "Phi", [1, 1], known=KNOWN) == pytest.approx((9.5, 9.5), rel=1e-14)
    for index in [(0, 1), (3, 2), (1, 9)]:
        with pytest.raises(Rejected, match="1 <= l"):
            derive(rules(), "Phi", index, known=KNOWN)


@pytest.mark.parametrize(
    ("m", "square", "inner"),
    [
        (1, 9 + 9.125**2, 8),
        (2, 9 + 5.375**2, 6),
        (3, (9 + 5.375**2 + 5.125**2) / 2, 4),
        (4, 9 + 2.125**2, 0),
        (5, 4.5 + 2.125**2, 0),
    ],
)
@working_precision()
def test_a_modulus_is_bounded_where_the_gains_exceed_f(m, square, inner):
    lower = 1 / math.sqrt(square)
    upper = 1 / (inner - Fraction(1, 8)) if inner else INF
    assert derive(rules(), "abs_lambda", [m], lower * (1 - 1e-9), known=KNOWN) == (lower * (1 - 1e-9), upper)
    assert derive(rules(), "abs_lambda", [m], 0, known=KNOWN) == (0, upper)
    with pytest.raises(Rejected, match="F is too large"):
        derive(rules(), "abs_lambda", [m], lower * (1 + 1e-9), known=KNOWN)
    with pytest.raises(Rejected, match="F is too large"):
        derive(rules(), "abs_lambda", [m], 1e-9, known=KNOWN | {"U-": {}})


@quick
@given(st.integers(0, 10**6))
@working_precision()
def test_bounds_hold_for_a_matrix_and_its_rounded_corner(seed):
    """P6 to P8 use nothing about K but that H is a compression of it."""
    random = np.random.default_rng(seed)
    half = random.normal(size=(7, 7)) * np.outer(*[0.6 ** np.arange(7)] * 2)
    whole, noise = half + half.T, np.diag(random.normal(size=5) / 100)
    rounded, truth = np.pad(whole[:5, :5] + noise, (0, 2)), np.linalg.eigvalsh(whole)
    known = {"E": single(0, np.linalg.norm(noise)), "F": single(0, np.linalg.norm(whole - rounded)), "abs_lambda": {}}
    for sign, flip in (("+", 1), ("-", -1)):
        sizes = np.maximum(np.linalg.eigvalsh(flip * rounded)[::-1], 0)
        known |= {f"L{sign}": numbered(*[(x, INF) for x in sizes]), f"U{sign}": numbered(*[(0, x) for x in sizes])}
    for m, modulus in enumerate(np.sort(1 / abs(truth)), 1):
        with pytest.raises(Rejected):
            derive(rules(), "abs_lambda", [m], modulus, known=known)
        known["abs_lambda"] |= single(modulus * (1 - 1e-9), INF, m)
        assert modulus < derive(rules(), "abs_lambda", [m], known=known)[1]
    for sign, values in (("+", truth[truth > 0][::-1]), ("-", truth[truth < 0])):
        for m, value in enumerate(values, 1):
            lower, upper = derive(rules(), f"lambda{sign}", [m], known=known)
            assert lower < 1 / value < upper


@pytest.mark.parametrize(("other", "expected"), [(0.375, 2), (0.376, 4)])
@pytest.mark.parametrize(("sign", "opposite"), ["+-", "-+"])
def test_an_eigenvalue_moves_past_those_of_the_other_sign(sign, opposite, other, expected):
    known = {
        "E": single(0, 0.125),
        f"L{sign}": numbered((0.25, INF)),
        f"L{opposite}": numbered((other, INF), (0, INF), (0, INF)),
        "abs_lambda": numbered((2, INF), (4, INF), (-100, INF)),
    }
    assert derive(rules(), f"lambda{sign}", [1], known=known) == ((expected, 8) if sign == "+" else (-8, -expected))
    assert derive(rules(), f"lambda{sign}", [9], known=known) == ((0, INF) if sign == "+" else (-INF, 0))


@working_precision()
def test_an_index_past_the_number_of_claims_is_rejected_before_any_work():
    assert derive(rules(), "abs_lambda", [8], 0.01, known=KNOWN)[0] == 0.01
    with pytest.raises(Rejected, match="number of claims"):
        derive(rules(), "abs_lambda", [9], 0.01, known=KNOWN)


def test_each_later_eigenvalue_must_be_shown_to_lie_below_the_bound_with_all_those_before_it():
    found, calls, shrink = build(), [], 1 - Fraction(1, 2**26)
    found.projections["+"] = SimpleNamespace(are_between=lambda *arguments: calls.append(arguments))
    lowers = numbered((9, INF), (8, INF), (4 / shrink, INF), (3, INF), (2, INF), (0, INF))
    assert derive(found.rules, "norm_A", [2, 0], 0, 4, {"L+": lowers, "norm_square": single(0, 1)}) == (0, 4)
    assert calls == [(slice(2, 4), 3 * shrink, 4), (slice(2, 5), 2 * shrink, 4)]


def test_the_fourth_powers_alone_bound_every_eigenvalue():
    bare = problem(PaperProblem, {"kind": "kernel-steps", "size": N}).rules
    assert derive(bare, "norm_A", [0, 0], 0, 2, {"norm_square": single(0, 4)}) == (0, 2)
    assert derive(bare, "U+", [1], 0, 2, {"norm_A": single(0, 2, 0, 0)}) == (0, 2)
    with pytest.raises(Rejected, match="positive"):
        derive(bare, "norm_A", [0, 0], 0, 0, {"norm_square": single(0, 0)})


@working_precision()
def test_the_last_index_is_in_range():
    assert derive(rules(), "Phi", [8, 8], known=KNOWN) == pytest.approx((4.25, 4.25))
    assert derive(rules(), "abs_lambda", [2], 0, known=KNOWN | {"L-": {}}) == (0, Fraction(8, 31))
