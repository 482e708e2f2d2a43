"""Lemmas Z1 to Z5 of docs/proofs/zeta.md, a step at a time. The checker has no code for them."""

import math

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.special import gamma

PI = np.pi
RAY = np.exp(0.75j * PI)
STEP = 2.0**-7
Y = np.arange(-8, 8, STEP)
POINTS = [0.3, -1.4 + 0.2j, 0.5 + 1j, 0.7 * RAY]
EXPONENTS = [2.5, 2 + 1j, 4 - 2j]
# The square roots of τ/2π: at both ends of the first unit interval, where δ is extreme, and far beyond.
HEIGHTS = [8, 8.01, 8.5, 8.999, 9, 12.3, 40.999, 150.2]


def g(x):
    return np.exp(1j * PI * x**2) / (2j * np.sin(PI * x))


def g1(z):
    return np.exp(-1j * PI * z**2) / (2j * np.sin(PI * z))


def along_line(function, crossing=0.5):
    """The trapezoidal rule, which converges geometrically for these integrands."""
    return np.sum(function(crossing + (1 + 1j) * Y)) * (1 + 1j) * STEP


def along_ray(function, s):
    """The integral of r^(s-1) function(z) over z = r RAY, in the variable log r."""
    r = np.exp(np.arange(-40, 4, STEP))
    return np.sum(r**s * function(r * RAY)) * STEP


def mordell(z):
    return along_line(lambda x: np.exp(2j * PI * z * x) * g(x))


def riemann(s):
    return -along_line(lambda x: x**-s * g(x))


def reflected(s):
    """R*(1 - s)."""
    return np.conj(riemann(1 - np.conj(s)))


def chi(s):
    return (2 * PI) ** s / (2 * gamma(s) * np.cos(PI * s / 2))


def zeta(s):
    return complex(mpmath.zeta(s))


def close(value):
    return pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize("z", POINTS)
def test_z1_both_recurrences_and_their_solution(z):
    assert mordell(z) - mordell(z - 1) == close(np.exp(1j * PI * (z - z**2)))
    assert mordell(z) == close(1 + np.exp(-2j * PI * z) * mordell(z - 1))
    assert mordell(z) == close((np.exp(1j * PI * z) - np.exp(-1j * PI * z**2)) / (2j * np.sin(PI * z)))


@pytest.mark.parametrize("s", EXPONENTS)
def test_z2_each_term_of_the_transform(s):
    factor = gamma(s) * (2 * PI) ** -s * np.exp(-0.25j * PI * s)
    for x in (3, 1 + 0.5j, -0.5 - 1j):
        assert along_ray(lambda z, x=x: np.exp(2j * PI * z * x), s) == close(factor * x**-s)
    first = along_ray(lambda z: np.exp(1j * PI * z) / (2j * np.sin(PI * z)), s)
    second = along_ray(g1, s)
    assert first == close(-factor * zeta(s))
    assert first - second == close(-factor * riemann(s))
    assert reflected(s) == close(-2 * np.exp(0.25j * PI * s) * np.cos(PI * s / 2) * second)


@pytest.mark.parametrize("s", [*EXPONENTS, 0.5, 0.5 + 5j, -1.5 + 2j])
def test_z2_the_integral_formula(s):
    assert riemann(s) + chi(s) * reflected(s) == close(zeta(s))


@pytest.mark.parametrize("height", [0, 3, 403])
def test_z2_the_factor_has_modulus_one(height):
    assert abs(chi(0.5 + 1j * height)) == close(1)


@pytest.mark.parametrize("n", [1, 2])
def test_z3_the_poles_give_the_sum(n):
    s = 0.5 + 6j
    moved = along_line(lambda x: x**-s * g(x), n + 0.5)
    assert riemann(s) == close(sum(k**-s for k in range(1, n + 1)) - moved)


def integrand(s):
    """x^-s g(x), with one exponential so that its factors cannot overflow."""
    return lambda x: np.exp(1j * PI * x**2 - s * np.log(x)) / (2j * np.sin(PI * x))


@pytest.mark.parametrize("a", HEIGHTS)
def test_z4_each_bound_on_the_line(a):
    c = math.floor(a) + 0.5
    y = np.linspace(-4 * c, 4 * c, 20_000)
    x, near = c + (1 + 1j) * y, y >= -1.5 * c
    exponent = a**2 * np.angle(x) - y * (c + y)
    delta = (a**2 - c**2) / c
    assert np.all(abs(x) ** 2 >= c**2 / 2)
    assert np.all(np.angle(x)[near] <= y[near] / c)
    assert np.all(exponent[near] <= (delta * y - y**2)[near])
    assert np.all(exponent[~near] <= -(y[~near] ** 2) / 3) and np.all(y[~near] ** 2 / 3 >= -4 * y[~near])
    assert abs(delta) <= 1 + 1 / (4 * c) <= 35 / 34
    assert np.sum(np.exp(2 * PI * (delta * Y - Y**2))) * STEP == close(np.exp(PI * delta**2 / 2) / math.sqrt(2))


@pytest.mark.parametrize("a", HEIGHTS)
def test_z4_the_modulus_of_the_integrand(a):
    c = math.floor(a) + 0.5
    x = c + (1 + 1j) * Y
    sine = np.sqrt(np.cos(PI * Y) ** 2 + np.sinh(PI * Y) ** 2)
    modulus = abs(x) ** -0.5 * np.exp(2 * PI * (a**2 * np.angle(x) - Y * (c + Y))) / (2 * sine)
    assert np.all(sine >= 1)
    np.testing.assert_allclose(abs(integrand(0.5 + 2j * PI * a**2)(x)), modulus, rtol=1e-8, atol=1e-300)


def test_z4_and_z5_the_constants_in_ball_arithmetic():
    delta, pi = arb(35) / 34, arb.pi()
    assert (pi * delta**2 / 2).exp() / arb(2).sqrt() < arb("3.737")
    assert (-96 * pi).exp() < arb("0.001")
    assert arb("3.738") / (arb(2).root(4) * arb(8.5).sqrt()) < arb("1.08")
    assert 2 * arb(8).sqrt() - sum(arb(k).rsqrt() for k in range(1, 9)) > arb("1.28")


def test_z5_the_difference_increases():
    n = np.arange(1, 10_000)
    assert np.all(np.diff(2 * np.sqrt(n) - np.cumsum(n**-0.5)) > 0)


@pytest.mark.parametrize("a", HEIGHTS)
def test_the_chain_from_zeta_to_the_estimate(a):
    s, n = 0.5 + 2j * PI * a**2, math.floor(a)
    moved = along_line(integrand(s), n + 0.5)
    auxiliary = sum(k**-s for k in range(1, n + 1)) - moved
    rotation = complex(mpmath.expj(mpmath.siegeltheta(s.imag)))
    assert 2 * (rotation * auxiliary).real == pytest.approx(float(mpmath.siegelz(s.imag)), abs=1e-8)
    assert abs(moved) < 1.08
    assert 2 * abs(auxiliary) < 4 * math.sqrt(a) - 0.4
