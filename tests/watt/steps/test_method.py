"""Against the paper's printed tables, and against whole spectra."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

from verinum import InputError, check, watt
from verinum.certificates.certificate import Claim
from verinum.inputs.rounding import ball_ends
from verinum.results.results import certify
from verinum.runtime.parallel import Runner
from verinum.runtime.storage import Workspace
from verinum.watt.reproduction.report.comparison import printed
from verinum.watt.steps import search as paper_search
from verinum.watt.steps.approximation import ApproximationError, square_norm
from verinum.watt.steps.method import matrix_draft

LAST_DIGIT = Fraction(1, 2 * 10**15)


@pytest.mark.parametrize("n", range(4, 17))
def test_tables_b1_and_c1(n):
    kernel, norms, square = watt.step_kernel(2**n), printed()["B-1"][str(n)], printed()["C-1"][str(n)]
    slack = Fraction(norms["E"]) + kernel["E"].upper + LAST_DIGIT
    assert kernel["norm_step"].upper - slack <= Fraction(norms["norm"]) <= kernel["norm_step"].lower + slack
    assert kernel["E"].upper <= Fraction(norms["E"])
    assert all(abs(end / Fraction(norms["F"]) - 1) < 1e-9 for end in kernel["F"].fractions())
    assert all(abs(end - Fraction(square["f"])) <= Fraction(square["d"]) for end in ball_ends(square_norm(kernel)))
    error = ApproximationError.of(kernel)
    assert abs(float(error.actual) - float(norms["F"]) ** 2) < 1e-12 and error.actual < error.bound


@pytest.mark.parametrize("n", range(4, 10))
def test_table_d1(n):
    spectrum, paper = watt.step_spectrum(2**n).eigenvalues, printed()["D-1"][str(n)]
    assert sum(value.lower > 0 for value in spectrum) == int(paper["positive"])
    assert sum(value.upper < 0 for value in spectrum) == int(paper["negative"])
    assert all(a.upper < b.lower for a, b in zip(spectrum, spectrum[1:], strict=False))
    middle, slack = spectrum[2 ** (n - 1)], Fraction(printed()["B-1"][str(n)]["E"])
    assert Fraction(paper["a"]) - slack < middle.lower < middle.upper < Fraction(paper["b"]) + slack
    assert middle.upper - middle.lower < Fraction(paper["b"]) - Fraction(paper["a"])


@pytest.mark.parametrize("size, count", [(3, 2), (17, 8), (64, 48), (128, 96), (200, 20)])
@pytest.mark.parametrize("exact_count", [False, True])
def test_bounds_hold_the_whole_spectrum_and_the_eigenvalues_of_the_kernel(size, count, exact_count):
    results, spectrum = watt.paper_bounds(size, count, exact_count=exact_count), watt.step_spectrum(size).eigenvalues
    assert not results.shortfalls
    for m in range(1, count // 2 + 1):
        assert results[f"L+[{m}]"].lower <= spectrum[-m].upper and spectrum[-m].lower <= results[f"U+[{m}]"].upper
        assert results[f"L-[{m}]"].lower <= -spectrum[m - 1].lower
        assert -spectrum[m - 1].upper <= results[f"U-[{m}]"].upper
    assert "12.5488" in results["abs_lambda[1]"] and "-14.4893" in results["lambda-[1]"]


def test_the_count_reaches_the_last_of_384_pairs():
    """Midway in its gap, this size's level gives a witness with a negative first entry, which proves nothing."""
    results, paper = certify(matrix_draft(1024, 768, True, Runner(), Workspace())), printed()["D-2"]["10"]
    assert not results.shortfalls
    for sign, name in (("+", "r'"), ("-", "r")):
        ends = results[f"L{sign}[384]"].lower, results[f"U{sign}[384]"].upper
        assert all(abs(end - Fraction(paper[name])) < 1e-12 for end in ends)


def test_any_weighted_mean_follows_its_formula():
    results = watt.paper_bounds(256, 8)
    mean = watt.weighted_mean(results, 2, 4)
    sizes = sorted((q.upper for name, q in results.items() if name.startswith("U")), reverse=True)[1:4]
    errors = 2 * results["E"].upper ** 2 + results["F"].upper ** 2
    assert (errors / 2 + sum(x * x for x in sizes)) / sum(sizes) in mean and check(mean.certificate)
    with pytest.raises(InputError, match="the index l"):
        watt.weighted_mean(results, 5, 4)


def test_approximate_eigenfunctions_are_orthonormal_and_solve_the_equation():
    values, x, functions = watt.approx_eigenfunctions(3, 2048)
    widths = x * 2 * np.tanh(np.log(x[0] / x[1]) / 2)
    assert np.allclose(functions * widths @ functions.T, np.eye(3))
    images = values[:, None] * (functions * widths @ (0.5 - 1 / np.outer(x, x[:200]) % 1))
    assert np.sqrt(np.mean((images - functions[:, :200]) ** 2)) < 0.1 * np.sqrt(np.mean(functions[:, :200] ** 2))


@pytest.mark.parametrize(("size", "ratio"), [(2048, 4), (2000, 2), (2045, 4)])
def test_refined_vectors_are_the_eigenvectors_of_a_dense_solver(monkeypatch, size, ratio):
    monkeypatch.setattr(paper_search, "coarse_ratio", lambda *_: ratio)
    entries = watt.step_kernel(size, square=False).rounded_entries
    search = paper_search.PaperSearch(entries, 8, Runner(), Workspace())
    matrix, pairs = scipy.linalg.hankel(entries[:size], entries[size - 1 :]), search.refined_pairs("-", 4)
    values, truth = scipy.linalg.eigh(matrix, subset_by_index=(0, 3))
    vectors = pairs["vectors"] * search.unit
    np.testing.assert_allclose(pairs["values"], values, rtol=1e-11)
    np.testing.assert_allclose(abs(vectors @ truth), np.eye(4), atol=1e-5)
    lengths = np.linalg.norm(vectors @ matrix - pairs["values"][:, None] * vectors, axis=1)
    np.testing.assert_allclose(pairs["residuals"], lengths, rtol=1e-4)


def test_rough_vectors_weaken_the_bound_from_fourth_powers_but_do_not_lose_it(monkeypatch):
    monkeypatch.setattr(paper_search, "coarse_ratio", lambda *_: 4)
    rough = watt.paper_bounds(2**14, 32)
    assert not rough.shortfalls and "12.5488" in rough["lambda+[1]"] and rough["lambda+[1]"].lower > 8


def test_a_weighted_mean_takes_checked_results_in_any_order_and_nothing_else():
    results = watt.paper_bounds(64, 4)
    guess = Claim("U+[4]", "0", "1e-9", status="conjectural")
    shuffled = check(replace(results.certificate, claims=(guess, *results.certificate.claims[::-1]))).results
    assert watt.weighted_mean(shuffled, 2, 6).fractions() == watt.weighted_mean(results, 2, 6).fractions()
    for other in (results.certificate, dict(results), "cert.json", None, watt.step_kernel(4)):
        with pytest.raises(InputError, match="needs results with E, F"):
            watt.weighted_mean(other, 1, 2)
