"""The exact value of one number that a user gives."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpz

from ..errors import InputError
from ..rounding import End, ball_ends

MAX_BITS = 13_000  # of a numerator or denominator: a certificate holds 4,000 digits
TOO_LONG = "is too long: numerators and denominators are limited to 3,900 digits"
NOT_FINITE = re.compile(r"[-+]?(s?nan|inf|infinity|∞)", re.IGNORECASE)
# Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*)([-+][0-9]{3}$)?)?(?:[eEdDqQ]([-+]?[0-9]+))?")
RATIO = re.compile(r"([-+]?[0-9]+)/([0-9]+)")


class NotANumber(ValueError):
    """The message completes a sentence that begins with the value."""


def from_text(text: str) -> Fraction:
    """
    >>> from_text("0.1"), from_text("-2.5D+1"), from_text("1/3")
    (Fraction(1, 10), Fraction(-25, 1), Fraction(1, 3))
    """
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if len(text) > 4000:
        raise NotANumber(TOO_LONG)
    if match := DECIMAL.fullmatch(text):
        sign, whole, decimals, bare_exponent, exponent = match.groups("")
        digits, power = int(sign + whole + decimals), int(bare_exponent or exponent or 0) - len(decimals)
        if abs(power) > 8000:
            raise NotANumber(TOO_LONG)
        return _limited(Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power))
    if (match := RATIO.fullmatch(text)) and int(match[2]):
        return _limited(Fraction(int(match[1]), int(match[2])))
    raise NotANumber("is not finite" if match or NOT_FINITE.fullmatch(text) else "is not a number")


def exact_number(value: Any) -> Fraction:
    """Text means its exact decimal, and a float its binary value."""
    if type(value) is Fraction:
        return _limited(value)
    if isinstance(value, str | Decimal):
        return from_text(str(value))
    if callable(value) or isinstance(value, np.timedelta64):  # mpmath's constants are functions of the precision
        raise NotANumber("is not an exact number; give a ball or a decimal")
    if isinstance(value, np.integer | np.bool_ | fmpz):
        value = int(value)
    elif isinstance(value, complex | np.complexfloating):
        if value.imag != 0:
            raise NotANumber("is not real")
        value = value.real
    if hasattr(value, "_mpf_") and not hasattr(value, "as_integer_ratio"):  # mpmath 1.3
        sign, mantissa, exponent, _ = value._mpf_
        if not mantissa and exponent:
            raise NotANumber("is not finite")
        if abs(exponent) > 2 * MAX_BITS:
            raise NotANumber(TOO_LONG)
        value = (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    if isinstance(value, fmpq) or (hasattr(value, "denominator") and not hasattr(value, "as_integer_ratio")):
        value = Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        raise NotANumber("is not a real number")
    try:
        return _limited(Fraction(*map(int, value.as_integer_ratio())))
    except NotANumber:
        raise
    except (OverflowError, ValueError):
        raise NotANumber("is not finite") from None


def exact_ends(value: Any) -> tuple[End, End]:
    """The ends of a ball, or a number twice."""
    if isinstance(value, arb):
        return ball_ends(value)
    try:
        number = exact_number(value)
    except NotANumber as reason:
        raise InputError(f"{value!a:.40} {reason}") from None
    return number, number


def _limited(value: Fraction) -> Fraction:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise NotANumber(TOO_LONG)
    return value
