"""Lemmas E1 to E3 of docs/proofs/entries.md."""

import math

import mpmath
import pytest
from flint import acb, arb, ctx
from mpmath import mp

from verinum.checker import Rejected, working_precision
from verinum.checker.watt import integrals
from verinum.checker.watt.integrals import chunks, differences, tail_integrals

KINDS = [(1, 1), (1, 2), (1, 3), (1, 4), (2, 2)]


def reference(twice_decay, x):
    """I(c, r, log x) for r = 1 to 4, to 70 digits: Taylor coefficients of a Hurwitz zeta function, by Cauchy's rule."""
    with ctx.workprec(700):
        x, points = x(), [(acb(2 * k + 1) / 6).exp_pi_i() / 2**50 for k in range(3)]
        n, values = x.floor(), []
        for a in points:
            s = twice_decay / 2 - a
            values.append(x**-a * (s.zeta(n + 1) - x ** (1 - s) / (s - 1) + (n + 0.5 - x) * x**-s) / s)
        return [sum(value / a**j for a, value in zip(points, values, strict=True)).real / 3 for j in range(4)]


@pytest.mark.parametrize(("twice_decay", "order"), KINDS)
@working_precision()
@mpmath.workdps(25)
def test_differences_match_quadrature(twice_decay, order):
    """The r-th difference of I is the integral against a B-spline."""

    def integrand(s):
        y = 4 * s - 3
        spline = sum((-1) ** (order - k) * math.comb(order, k) * (y - k) ** (order - 1) for k in range(int(y) + 1))
        return mp.exp(-twice_decay * s / 2) * (0.5 - mp.frac(mp.exp(s))) * spline

    knots = [mp.mpf(k) / 4 for k in range(3, order + 4)]
    points = sorted(knots + [mp.log(n) for n in range(3, 9) if mp.log(n) < knots[-1]])
    truth = mp.quad(integrand, points, method="gauss-legendre") / math.factorial(order - 1) / 4 ** (order - 1)
    (found,) = differences(tail_integrals(twice_decay, order, arb(0.25), range(3, order + 4)), order)
    assert float(found) == pytest.approx(float(truth), rel=1e-15, abs=0)


@pytest.mark.parametrize("t", [0, 0.5, 0.75, 3, 4.15625, 4.171875, 6.5, 15, 47])
@pytest.mark.parametrize("twice_decay", [1, 2])
@working_precision()
def test_values_hold_the_hurwitz_formula_and_are_narrow(twice_decay, t):
    for order, truth in enumerate(reference(twice_decay, arb(t).exp), 1):
        for bits in (6, 13):
            node = int(t * 2**bits)
            (found,) = tail_integrals(twice_decay, order, arb(2.0**-bits), range(node, node + 1))
            assert found.contains(truth) and found.rad() < 2.0 ** (-64 - order * bits)


@pytest.mark.parametrize("x", [2, 2.5, 5.25, 40, 40.75])
@pytest.mark.parametrize("twice_decay", [1, 2])
@working_precision()
def test_the_remainder_covers_a_series_that_is_stopped_early(twice_decay, x):
    for order, truth in enumerate(reference(twice_decay, lambda: arb(x)), 1):
        for accuracy in (0, 4, 8, 14):
            assert integrals._asymptotic(twice_decay, order, arb(x), int(x), accuracy).contains(truth)


@pytest.mark.parametrize(("twice_decay", "order"), KINDS)
@working_precision()
@mpmath.workdps(30)
def test_the_remainder_is_that_of_the_lemma(twice_decay, order):
    polynomials, remainder = integrals.series(twice_decay, order, 6, 40)
    c, last = mp.mpf(twice_decay) / 2, len(polynomials) + 1
    majorant = mp.taylor(lambda a: mp.rf(c + 1 + a, last - 1) / (c + last - 1 - a), 0, order - 1)[-1]
    assert remainder.mid() == 0 and float(remainder.rad()) == pytest.approx(float(4 * majorant / 6**last), rel=1e-7)


def test_bernoulli_polynomials_are_below_the_bound():
    for k in range(2, 12):
        assert all(abs(mp.bernpoly(k, x / 8)) < 4 * math.factorial(k) / 6**k for x in range(5))


@working_precision()
def test_a_point_that_may_lie_on_a_jump_is_rejected():
    with pytest.raises(Rejected, match="too close to a jump"):
        tail_integrals(1, 2, arb(2).log(), range(1, 2))


@pytest.mark.parametrize(("start", "stop"), [(0, 0), (2, 3), (1, 2**17 + 1), (1, 2**17 + 2), (2, 300000)])
def test_chunks_cover_the_range_once(start, stop):
    assert [n for part in chunks(start, stop) for n in part] == list(range(start, stop))
