"""Many short decimals at once, each as a float with its true error: docs/proofs/exact-arithmetic.md, X4."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.floats import up

WIDEST = 32  # bytes in a word that is read in bulk
RELATIVE_ERROR = 2.0**-100  # of a decimal held as the sum of two floats
POWERS_OF_FIVE = 5 ** np.arange(28, dtype=np.uint64)


class Decimals(NamedTuple):
    """The numbers signs · mantissas · 10^powers, but only where `plain` is true."""

    plain: np.ndarray
    signs: np.ndarray
    mantissas: np.ndarray
    powers: np.ndarray


class Rounded(NamedTuple):
    """Where `done` is true, each number lies within its error of its float."""

    done: np.ndarray
    floats: np.ndarray
    errors: np.ndarray


def parse(text: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> Decimals:
    """A word is plain if it is -?D+(.D+)?(e[-+]?D{1,3})?, and its digits make a number below 10^19."""
    columns = np.arange(min(int(lengths.max()), WIDEST) + 1)[:, None]
    inside = columns < lengths
    characters = text.take(starts + columns, mode="clip") * inside
    digits = characters - np.uint8(ord("0"))
    is_digit = digits < 10

    has_exponent, exponent_at = _first(characters == ord("e"), lengths)
    has_point, point_at = _first(characters == ord("."), exponent_at)
    after_e = text.take(starts + exponent_at + 1, mode="clip")
    exponent_is_negative = has_exponent & (after_e == ord("-"))
    exponent_is_signed = has_exponent & (after_e == ord("+")) | exponent_is_negative
    is_negative = characters[0] == ord("-")
    exponent_digits = lengths - exponent_at - 1 - exponent_is_signed
    marks = is_negative.astype(int) + has_point + has_exponent + exponent_is_signed

    plain = (lengths <= WIDEST) & (np.count_nonzero(is_digit, axis=0) + marks == lengths)
    plain &= point_at > is_negative
    plain &= ~has_point | (point_at + 1 < exponent_at)
    plain &= ~has_exponent | ((exponent_digits >= 1) & (exponent_digits <= 3))

    mantissas = np.zeros(len(starts), np.uint64)
    for column, counts in zip(digits, is_digit & (columns < exponent_at), strict=True):
        plain &= ~counts | (mantissas < 10**18)
        mantissas = np.where(counts, mantissas * np.uint64(10) + column, mantissas)
    exponents = np.zeros(len(starts), np.int64)
    for place in range(3):
        digit = text.take(starts + lengths - 1 - place, mode="clip").astype(np.int64) - ord("0")
        exponents += np.where(place < exponent_digits, digit * 10**place, 0)
    decimals = np.where(has_point, exponent_at - point_at - 1, 0)
    powers = np.where(exponent_is_negative, -exponents, exponents) - decimals
    return Decimals(plain, np.where(is_negative, -1.0, 1.0), mantissas * plain, powers * plain)


def _first(found: np.ndarray, otherwise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each word: whether it has a marked character, and where the first one is."""
    present = np.asarray(found.any(axis=0))
    return present, np.where(present, found.argmax(axis=0), otherwise)


def rounded(numbers: Decimals, scale: int) -> Rounded:
    """X4: the numbers over 2^scale."""
    in_range, factor_head, factor_tail = _factors(numbers.powers, scale)
    head = numbers.mantissas.astype(float)
    tail = (numbers.mantissas - head.astype(np.uint64)).astype(np.int64).astype(float)
    product = head * factor_head
    rest = _error_of_product(head, factor_head, product) + (head * factor_tail + tail * factor_head)
    nearest = product + rest
    remainder = abs(rest - (nearest - product))
    errors = up(remainder + RELATIVE_ERROR * nearest)

    # Exact arithmetic elsewhere takes the numbers for which this error would not be sharp, or this float not nearest.
    sharp = (remainder > 2.0**-72 * nearest) & (remainder < 0.4999 * np.spacing(np.nextafter(nearest, 0)))
    fives = POWERS_OF_FIVE.take(-numbers.powers, mode="clip")
    quotients, remainders = np.divmod(numbers.mantissas, fives)
    is_float = (numbers.powers <= 0) & (-numbers.powers < len(POWERS_OF_FIVE)) & (remainders == 0) & (quotients < 2**53)
    nearest = np.where(is_float, np.ldexp(quotients.astype(float), numbers.powers - scale), nearest)
    done = numbers.plain & in_range & (sharp | is_float) & (nearest < 1)
    return Rounded(done, numbers.signs * nearest, np.where(is_float, 0.0, errors))


def _factors(powers: np.ndarray, scale: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """10^power / 2^scale as the sum of two floats, where it is far from underflow and overflow."""
    least = int(powers.min())
    table = np.zeros((2, int(powers.max()) - least + 1))
    for offset in np.flatnonzero(np.bincount(powers - least)).tolist():
        factor = Fraction(10) ** (least + offset) / Fraction(2) ** scale
        if 2.0**-500 < factor < 2.0**500:
            head = float(factor)
            table[:, offset] = head, float(factor - Fraction(head))
    heads, tails = table.take(powers - least, axis=1)
    return heads > 0, heads, tails


def _error_of_product(left: np.ndarray, right: np.ndarray, product: np.ndarray) -> np.ndarray:
    """Dekker's algorithm: exactly left · right - product, where `product` is the rounded one."""
    left_high, left_low = _halves(left)
    right_high, right_low = _halves(right)
    error = left_high * right_high - product
    error = error + left_high * right_low
    error = error + left_low * right_high
    return error + left_low * right_low


def _halves(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Veltkamp's splitting into two floats of at most 26 bits."""
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high
