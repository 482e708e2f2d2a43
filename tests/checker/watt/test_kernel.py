"""Lemma E4 of docs/proofs/entries.md, the trial vectors of each sign, and the limits on claims."""

import math
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import pytest
from support.hostile_files import claim, source
from support.lemmas import kernel_integral, problem

from verinum.checker import Rejected, Unreadable, parse, working_precision
from verinum.checker.lemmas import hankel
from verinum.checker.lemmas.projection import TRIAL_VECTORS, project
from verinum.checker.watt.kernel import for_sign, kernel_norm_squared, kernel_parameters, trial_vectors


@working_precision()
@mpmath.workdps(45)
def test_the_norm_matches_zeta_and_quadrature():
    found = kernel_norm_squared()
    truth = 0.25 - 2 * mpmath.zeta(0, derivative=1) + mpmath.zeta(0, derivative=2)
    assert abs(mpmath.mpf(found.str(45, radius=False)) - truth) < 1e-40 and found.rad() < 1e-50
    head = kernel_integral(lambda t: t * np.exp(-t / 2) * (0.5 - np.exp(t) % 1), np.linspace(0, math.log(5000), 99))
    assert head + (1 + math.log(5000)) / 60000 == pytest.approx(float(found), abs=1e-10)


@pytest.mark.parametrize(("sign", "flip"), [("+", 1), ("-", -1)])
def test_each_sign_projects_the_operator_times_that_sign(sign, flip):
    images = partial(hankel.images, np.array([3.0, 1.0, 5.0]))
    witnesses = {f"vectors{sign}": np.array([[2, 0]], "<i4"), f"values{sign}": np.array([2.5])}
    found = problem(witnesses=witnesses)
    projection = for_sign(sign, project(found.spread, images, *trial_vectors(found, sign, 2)).projection)
    assert projection.guesses == [2.5 * flip] and projection.cross.mid[0, 0] == pytest.approx(2 * flip)
    for change in (
        {f"vectors{sign}": np.array([[2.5, 0]])},
        {f"vectors{sign}": np.array([[2, 0, 0]], "<i4")},
        {f"values{sign}": np.array([2.5, 1])},
    ):
        with pytest.raises(Rejected, match="wrong shape or type"):
            trial_vectors(problem(witnesses=witnesses | change), sign, 2)


def limited(claims, size=0, **parameters):
    document = parse(source(claims=claims, parameters=parameters))
    document.witnesses["w"] = np.empty(size, np.uint8)
    return kernel_parameters(document, "level")


@pytest.mark.parametrize(
    ("short", "long"), [(str(2**512 - 1), str(2**512)), ("1e-154", "1e-155")], ids=["top", "bottom"]
)
def test_numbers_about_the_kernel_are_short(short, long):
    assert limited([claim("E", f"-{short}", short)], level=short) == {"level": Fraction(short)}
    for lower, upper, level in [(f"-{long}", "inf", "1"), ("-inf", long, "1"), ("0", "1", long)]:
        with pytest.raises(Unreadable, match="below 2"):
            limited([claim("F"), claim("E", lower, upper)], level=level)


def test_the_costly_families_have_few_claims():
    claims = [claim(f"{family}[1,{n}]") for family in ("rest", "norm_A", "Phi") for n in range(4)]
    assert limited(claims) == {}
    with pytest.raises(Unreadable, match="^9 claims named"):
        limited([*claims, claim("rest[2,2]")])


def test_many_dependent_claims_need_large_witnesses():
    claims = [claim(f"x[{n}]", "0", "1", *["E"] * (n < 1100)) for n in range(4096)]
    assert limited(claims, 5462) == {}
    with pytest.raises(Unreadable, match="^33 pairs of claims"):
        limited(claims, 5461)


def test_the_number_of_trial_vectors_is_limited(monkeypatch):
    monkeypatch.setattr(TRIAL_VECTORS, "most", 7)
    witnesses = {"vectors+": np.eye(8, dtype="<i4"), "values+": np.ones(8)}
    with pytest.raises(Unreadable, match="8 trial vectors"):
        trial_vectors(problem(witnesses=witnesses), "+", 8)
