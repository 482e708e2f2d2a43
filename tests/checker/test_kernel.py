"""Lemma E4 of docs/proofs/entries.md, and the trial vectors of each sign."""

import math
from functools import partial

import mpmath
import numpy as np
import pytest
from lemmas import kernel_integral, problem

from verinum.checker import Rejected, hankel, working_precision
from verinum.checker.kernel import kernel_norm_squared, project_sign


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
    projection, _ = project_sign(problem(witnesses=witnesses), images, sign, 2)
    assert projection.guesses == [2.5 * flip] and projection.cross.mid[0, 0] == pytest.approx(2 * flip)
    for change in (
        {f"vectors{sign}": np.array([[2.5, 0]])},
        {f"vectors{sign}": np.array([[2, 0, 0]], "<i4")},
        {f"values{sign}": np.array([2.5, 1])},
    ):
        with pytest.raises(Rejected, match="wrong shape or type"):
            project_sign(problem(witnesses=witnesses | change), images, sign, 2)
