"""The integrals from which every matrix entry comes: docs/proofs/entries.md, lemmas E1 to E3.

I(c, r, t) is the integral over s > t of exp(-cs) psi(exp(s)) (s - t)^(r-1) / (r-1)!, where psi(v) = 1/2 - {v}.
The decay c is 1/2 or 1, and is passed doubled.
"""

import math
from functools import lru_cache

from flint import arb, arb_poly, fmpq, fmpq_poly

from ..core.errors import require


def tail_integrals(twice_decay: int, order: int, step: arb, nodes: range) -> list[arb]:
    """I(c, r, j step) for each j. The error is so small that r-th differences keep 64 bits."""
    bits = 1 - math.frexp(float(step))[1]
    switch, accuracy = 1 << min(14, max(6, bits - 3)), 70 + order * max(bits, 0)
    values = []
    for node in nodes:
        t = step * node
        x = t.exp()
        floor = x.floor().unique_fmpz()
        require(floor is not None, "a grid point is too close to a jump of the kernel")
        if floor < switch:
            polynomial = _pieces(twice_decay, order, switch)[int(floor)]
            values.append(polynomial(t) + _particular(twice_decay, order, floor, t, x))
        else:
            values.append(_asymptotic(twice_decay, order, x, floor, accuracy))
    return values


def _asymptotic(twice_decay: int, order: int, x: arb, floor: int, accuracy: int) -> arb:
    """E1: the series in 1/x, with its remainder."""
    polynomials, total = _series(twice_decay, order, floor.bit_length() - 1, accuracy)
    fraction, inverse = x - floor, 1 / x
    for polynomial in polynomials:
        total = (total + polynomial(fraction)) * inverse
    return total * (inverse if twice_decay == 2 else x.rsqrt())


@lru_cache(maxsize=1024)
def _series(twice_decay: int, order: int, log2_x: int, accuracy: int) -> tuple[list[arb_poly], arb]:
    """The Bernoulli terms k = J, ..., 2 and the remainder, which is scaled like the term k = J."""
    c, polynomials = fmpq(twice_decay, 2), []
    falling = rising = fmpq_poly([1])
    for k in range(2, 100):
        polynomials.append(arb_poly(fmpq_poly.bernoulli_poly(k) * falling[order - 1] / math.factorial(k)))
        falling, rising = falling * fmpq_poly([c + k - 1, -1]), rising * fmpq_poly([c + k - 1, 1])
        remainder = sum(rising[order - 1 - j] / (c + k - 1) ** (j + 1) for j in range(order)) * 4 / 6**k
        if remainder * 2**accuracy < 2 ** (log2_x * (k - 1)):
            break
    return polynomials[::-1], arb(remainder) * arb(0, 1)


def _particular(twice_decay: int, order: int, floor: int, t: arb, x: arb) -> arb:
    """E2: between two jumps, I is this plus a polynomial in t."""
    if twice_decay == 2:
        return (2 * floor + 1) / (2 * x) - (-t) ** order / math.factorial(order)
    root = x.sqrt()
    return (2 * floor + 1) * 2 ** (order - 1) / root - (-2) ** order * root


@lru_cache(maxsize=8)
def _pieces(twice_decay: int, order: int, switch: int) -> dict[int, arb_poly]:
    """E3: that polynomial for each floor below `switch`, downwards from the series at x = switch."""
    c, x = arb(twice_decay) / 2, arb(switch)

    def taylor(point: arb, coefficients: list[arb]) -> arb_poly:
        return arb_poly([a / math.factorial(j) for j, a in enumerate(coefficients)])(arb_poly([point, -1]))

    rest = [
        _asymptotic(twice_decay, r, x, switch, 170) - _particular(twice_decay, r, switch, x.log(), x)
        for r in range(order, 0, -1)
    ]
    pieces = {switch: taylor(x.log(), rest)}
    for n in range(switch, 1, -1):
        pieces[n - 1] = pieces[n] + taylor(arb(n).log(), [c**-r for r in range(order, 0, -1)]) * arb(n) ** -c
    return pieces


def differences(values: list[arb], order: int) -> list[arb]:
    for _ in range(order):
        values = [b - a for a, b in zip(values, values[1:], strict=False)]
    return values


def chunks(start: int, stop: int) -> list[range]:
    return [range(first, min(first + 2**17, stop)) for first in range(start, stop, 2**17)]
