"""Exact conversions between balls, fractions, floats and integers."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
from flint import arb, ctx, fmpq

from .errors import require

End = Fraction | float  # a float only for an infinite end
Interval = tuple[End, End]

_lock = threading.Lock()
_requests: list[int] = []
_callers_precision = [0]


@contextmanager
def working_precision(bits: int = 192) -> Iterator[None]:
    """Work at `bits` or more. All threads share `ctx.prec`, so the last one to leave restores it."""
    with _lock:
        if not _requests:
            _callers_precision[0] = ctx.prec
        _requests.append(bits)
        ctx.prec = max(_requests)
    try:
        yield
    finally:
        with _lock:
            _requests.remove(bits)
            ctx.prec = max(_requests or _callers_precision)


def ball(value: End) -> arb:
    require(isinstance(value, Fraction), "it needs a finite bound where it was given an infinite one")
    return arb(fmpq(*value.as_integer_ratio()))


def ends(value: arb) -> tuple[Fraction, Fraction]:
    require(value.is_finite(), "the evidence gives no finite bound")
    mid, rad = (int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp()))
    return mid - rad, mid + rad


def float_above(value: arb) -> float:
    """Python rounds a fraction to the nearest float, so the next one is above it."""
    return math.nextafter(float(ends(value)[1]), math.inf)


def integers(values: np.ndarray) -> tuple[list[int], int]:
    """Integers n and one exponent e such that values == n * 2**e exactly."""
    fractions, exponents = np.frexp(values)
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    least = int(exponents.min())
    return [m << e for m, e in zip(mantissas.tolist(), (exponents - least).tolist(), strict=True)], least - 53
