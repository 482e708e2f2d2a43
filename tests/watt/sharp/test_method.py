import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from flint import ctx

import verinum
from verinum import watt
from verinum.watt.sharp import budget as sharp_budget
from verinum.watt.sharp import method as sharp_method
from verinum.watt.sharp import plan as sharp_plan
from verinum.watt.sharp import search as sharp_search


@pytest.fixture(scope="module")
def twenty():
    return watt.eigenvalues()


def test_twenty_eigenvalues_are_signed_simple_and_narrow(twenty):
    assert twenty.shortfalls == ()
    signs = "".join("+" if twenty[f"lambda[{m}]"].lower > 0 else "-" for m in range(1, 21))
    assert signs == "++--+-+-+-+-+-++-+--"
    for m in range(1, 21):
        modulus = twenty[f"abs_lambda[{m}]"]
        assert modulus.upper / modulus.lower - 1 <= Fraction(1, 10**4)
        assert twenty[f"multiplicity[{m}]"].fractions() == (1, 1)


def test_enclosures_hold_the_papers_estimates(twenty):
    # Watt's Table D-3, N = 2^21, whose values are within about 2e-11 of the limit.
    sizes = [0.0796889109771, 0.0690322926762, 0.0552247170587, 0.0458979700026, 0.0440302596531, 0.0377564254358]
    for m, size in enumerate(sizes, 1):
        lower, upper = twenty[f"lambda+[{m}]"].floats()
        assert 1 / upper - 1e-10 < size < 1 / lower


def test_enclosures_agree_with_a_dense_solver_on_the_papers_grid(twenty):
    entries = watt.step_kernel(1024, square=False).rounded_entries
    values = scipy.linalg.eigvalsh(scipy.linalg.hankel(entries[:1024], entries[1023:]))
    for sign, sizes in (("+", values[::-1]), ("-", -values)):
        for m in range(1, 11):
            largest = 1 / min(map(abs, twenty[f"lambda{sign}[{m}]"].floats()))
            assert 0.97 * largest < sizes[m - 1] < largest


@pytest.mark.parametrize("count, digits", [(1, 1), (2, 6), (5, 2), (9, 3)])
def test_any_request_is_met_and_overlaps_the_others(twenty, count, digits):
    found = watt.eigenvalues(count, digits)
    assert found.shortfalls == ()
    assert f"lambda[{count + 1}]" not in found
    for m in range(1, count + 1):
        ours, other = found[f"lambda[{m}]"], twenty[f"lambda[{m}]"]
        assert max(ours.lower, other.lower) <= min(ours.upper, other.upper)
        assert (ours.upper - ours.lower) * 10**digits <= min(abs(ours.lower), abs(ours.upper))


def test_one_claim_is_saved_and_checked_alone(tmp_path):
    with ctx.workprec(10):
        second = pickle.loads(pickle.dumps(watt.eigenvalues(3)["lambda[2]"]))
        assert ctx.prec == 10
    second.save(tmp_path / "second.json")
    verdict = verinum.check(tmp_path / "second.json")
    assert verdict and "lambda[2]" in verdict.verified and "lambda[3]" not in verdict.verified
    assert "Riemann-Siegel" in verdict.theorems[0]


@pytest.mark.parametrize(
    "count, digits, memory, words",
    [
        (700, 4, 2**30, r"GB of memory.*Within reach: .*count \d+ with 4 digits"),
        (3, 12, 2**36, "double precision.*Within reach: count 3 with 11 digits"),
        (10**6, 4, 2**36, r"Within reach: count \d+ with 4 digits"),
        (3, 4, 1000, "Ask for less"),
    ],
)
def test_a_request_beyond_reach_is_refused_before_any_search(monkeypatch, count, digits, memory, words):
    monkeypatch.setattr(sharp_budget, "available_memory", lambda: memory)
    monkeypatch.setattr(sharp_method, "SharpSearch", None)
    with pytest.raises(verinum.NotProved, match=words):
        watt.eigenvalues(count, digits)


@pytest.mark.parametrize("arguments", [(0,), (2.5,), (True,), (3, 0), (3, "4")])
def test_bad_arguments(arguments):
    with pytest.raises(verinum.InputError, match="whole number"):
        watt.eigenvalues(*arguments)


def test_a_pair_too_close_for_the_memory_is_named(little_memory):
    found = watt.eigenvalues(3, 1)
    assert "lambda[1]" in found and "lambda[2]" not in found and "lambda+[2]" in found
    (text,) = found.shortfalls
    assert "the order of λ_2 and λ_3" in text and "2.3e-04" in text and "hats in place of 512" in text
    assert text.name == "lambda[2]" and text.endswith(text.reason)
    assert verinum.check(found.certificate)


def test_a_plan_that_falls_short_is_refined(monkeypatch):
    escapes, draft, plans = sharp_plan._escapes, sharp_method._draft, []
    monkeypatch.setattr(
        sharp_plan, "_escapes", lambda survey, *rest: escapes(survey, *rest) / (20 * survey.measured or 1)
    )
    monkeypatch.setattr(sharp_method, "_draft", lambda *given: plans.append(given[2]) or draft(*given))
    assert watt.eigenvalues(2, 5).shortfalls == ()
    assert len(plans) > 1 and plans[1].hat_cells > plans[0].hat_cells


def test_a_close_pair_alone_gets_a_finer_grid(monkeypatch, twenty):
    monkeypatch.setattr(sharp_plan, "ONE_GRID_ENTRIES", 0)
    found = watt.eigenvalues(20, 2)
    record = found.certificate.search
    assert found.shortfalls == () and max(record["halvings+"] + record["halvings-"]) > "0"
    for m in range(1, 21):
        ours, other = found[f"lambda[{m}]"], twenty[f"lambda[{m}]"]
        assert max(ours.lower, other.lower) <= min(ours.upper, other.upper)


def test_a_further_attempt_refines_only_the_functions_that_move(monkeypatch, tmp_path):
    refine, missing, sizes = sharp_search.approx_refined_pairs, sharp_method.missing, []
    monkeypatch.setattr(sharp_plan, "ONE_GRID_ENTRIES", 0)
    monkeypatch.setattr(
        sharp_search, "approx_refined_pairs", lambda *given: sizes.append(len(given[2])) or refine(*given)
    )
    lacking = [{"digits": [15]}]
    monkeypatch.setattr(sharp_method, "missing", lambda *given: lacking.pop() if lacking else missing(*given))
    found = watt.eigenvalues(20, 2, work_dir=tmp_path)
    record = found.certificate.search
    assert found.shortfalls == () and list(tmp_path.glob("*gathered*"))
    assert 0 < sum(sizes) - record["positive"] - record["negative"] <= 4


def test_only_the_closest_pairs_are_left_unordered():
    survey = replace(sharp_plan.Survey.expected(4), mus=np.array([1, 0.9, 0.899, 0.5]))
    assert survey.targets(3, 0, 0) == pytest.approx([1, 0.08, 0.0008, 0.8 * 0.399])
    assert survey.targets(3, 0, 1) == pytest.approx([1, 0.08, 0.899, 0.8 * 0.399])


def test_a_failed_search_proves_nothing_false(monkeypatch):
    monkeypatch.setattr(sharp_search, "approx_count_witness", lambda entries, *rest: np.eye(1, len(entries))[0])
    with pytest.raises(verinum.NotProved, match="does not dominate"):
        watt.eigenvalues(3)
