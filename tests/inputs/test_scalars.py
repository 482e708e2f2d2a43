"""The exact value of one number."""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

import verinum
from verinum import InputError
from verinum.inputs.scalars import NotANumber, exact_ends, exact_number, exact_parts, fraction

THIRD = Fraction(1, 3)
PARTS = [
    *((value, [3]) for value in (3, 3.0, np.uint8(3), np.float16(3), fmpz(3), arb(3), acb(3), 3 + 0j, np.array(3))),
    *((value, [THIRD]) for value in (fmpq(1, 3), sympy.Rational(1, 3), "1//3", Fraction(np.int8(1), np.int8(3)))),
    *((value, [0.1]) for value in (0.1, mpmath.mpf(0.1), sympy.Float(0.1), mpmath.iv.mpf(0.1))),
    *((value, ["0.1"]) for value in (Decimal("0.1"), " .1 ", "1D-1", "1.0-001", "1.*^-1", "1.0 E-1", "0.1`20")),
    *((value, [1, -2]) for value in (1 - 2j, np.complex64(1 - 2j), mpmath.mpc(1, -2), acb(1, -2), 1 - 2 * sympy.I)),
    *((text, [1, -2]) for text in ("1-2j", "(1-2j)", "1 - 2i", "1+-2j", "-2*I + 1", "1 - 2 I", "1.0 - 2.0im", "1-I*2")),
    *((text, ["1/2", -THIRD]) for text in ("1/2 - I/3", "1/2 - 1/3*I", "1/2 - (2*I)/6", "1//2 - 1//3*im")),
    (1 / (1 + sympy.I), ["1/2", "-1/2"]),
    (sympy.Float(0.1) * sympy.I, [0, 0.1]),
    ("-i", [0, -1]),
    ("1e+2+1e-2j", [100, "0.01"]),
    ("2.0-003i", [2, -3]),
    (np.uint64(2**64 - 1), [2**64 - 1]),
    (Fraction(np.int64(2**62), np.int64(3)), [Fraction(2**62, 3)]),
    ("[2 +/- 0.1]", [2, 0, "0.1"]),
    ("[+/- 1e-5]", [0, 0, "1e-5"]),
    ("-2 ± 0.1", [-2, 0, "0.1"]),
    ("[1 +/- 0.5] + [-2 +/- 0.25]j", [1, -2, 0.5, 0.25]),
    (mpmath.iv.mpf([1, 2]), [1.5, 0, 0.5]),
    (mpmath.iv.mpc([1, 2], [-4, 0]), [1.5, -2, 0.5, 2]),
]


@pytest.mark.parametrize("value, parts", PARTS, ids=repr)
def test_every_kind_of_number(value, parts):
    assert [*map(fraction, exact_parts(value))] == [*map(Fraction, parts), 0, 0, 0][:4]


REFUSED = {
    "not finite": [
        math.nan,
        "-inf",
        "1/0",
        "I/0",
        arb("nan"),
        mpmath.mpf("inf"),
        mpmath.mpf("nan"),
        sympy.oo,
        sympy.nan,
    ],
    "not an exact number": [mpmath.pi, sympy.pi, sympy.sqrt(2), sympy.Symbol("x"), (sympy.I + 0.1) ** 2],
    "not a number": ["(0.9)", "1+2", "1j+2j", "1/2j", "1 2", "--1", "1e", "in", "0x10", b"1", object(), "1±1±1"],
    "too long": ["1e99999999999", "1" * 4000, 10**5000, mpmath.mpf(2) ** 10**12, arb(2) ** 10**12, "1e9999j"],
    "missing": [None, np.ma.masked, ""],
    "negative radius": ["[1 +/- -1]"],
    "not real": [1j, acb(1, arb(0, 1))],
    "a ball": ["[1 +/- 1]"],
}


@pytest.mark.parametrize("reason", REFUSED)
def test_what_is_no_exact_real_number(reason):
    for value in REFUSED[reason]:
        with pytest.raises(NotANumber, match=reason):
            exact_number(value)


def test_a_number_that_is_only_compared_may_be_long():
    texts = ["0." + "3" * 4200, "1e-9999", "1_000.5", "\N{ARABIC-INDIC DIGIT THREE}", "-1/" + "7" * 4200, " 1E3\n"]
    for value in [*texts, 10**9000, Decimal("1e-20000"), Decimal("0." + "1" * 20000), Fraction(1, 7**9000)]:
        assert exact_ends(value) == (Fraction(value), Fraction(value))
    with pytest.raises(InputError, match="too long"):
        exact_ends("1e99999999999")


def test_membership_is_exact_for_every_type():
    (one,) = verinum.eigvalsh([[1]]).eigenvalues
    for make in (np.int64, np.float32, fmpq, mpmath.mpf, sympy.Integer, complex, acb, str, mpmath.iv.mpf):
        assert make(1) in one and make(16) not in one
    assert "[1 +/- 0.1]" not in one and mpmath.iv.mpf([1, 2]) not in one


@given(st.from_regex(r"[-+]?([0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20})([eE][-+]?[0-9]{1,3})?", fullmatch=True))
def test_a_decimal_means_what_it_does_to_python(text):
    assert exact_number(text) == Fraction(text)
    assert fraction(exact_parts(f"1{'' if text[0] in '+-' else '+'}{text}j").imaginary) == Fraction(text)
