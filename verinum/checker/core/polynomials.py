"""Exact products of integer polynomials: docs/proofs/hankel.md, lemma H0.

FLINT 3.6.0 multiplies some polynomials wrongly (its issue 2790), so no product is evidence until it is confirmed.
"""

import secrets

from flint import fmpz, fmpz_poly, nmod_poly

from .errors import require

PRIME_BITS = 63
# The known fault needs coefficients that just fill their 64-bit words. This factor moves them off that boundary.
DETOUR = 2**21


def exact_product(left: fmpz_poly, right: fmpz_poly) -> fmpz_poly:
    """H0: left times right, confirmed by its value at a random point modulo a random prime."""
    product = left * right
    if _is_product(product, left, right):
        return product
    product = (left * (right * DETOUR)) // DETOUR
    require(_is_product(product, left, right), "this FLINT multiplies polynomials wrongly; install another release")
    return product


def _is_product(product: fmpz_poly, left: fmpz_poly, right: fmpz_poly) -> bool:
    """Horner's rule multiplies no polynomials. The choices are random so that no file can be made to suit them."""
    prime = random_prime()
    point = secrets.randbelow(prime)

    def value(polynomial: fmpz_poly) -> int:
        return int(nmod_poly(polynomial, prime)(point))

    return value(product) == value(left) * value(right) % prime


def random_prime() -> int:
    least = 2 ** (PRIME_BITS - 1)
    while True:
        candidate = least + secrets.randbelow(least)
        if fmpz(candidate).is_prime():
            return candidate
