"""C4 and D3."""

import mpmath as mp
import pytest
from checker.integral.support import holds, spans
from flint import arb

from verinum.checker import Rejected
from verinum.checker.integral.quantities import by_modulus, determinant, with_sign
from verinum.checker.integral.ritz import Ritz


def ritz(values, rest=0, distance=0):
    return Ritz([*map(arb, values)], [arb(0)] * len(values), arb(rest), arb(distance))


def test_the_order_by_modulus_and_the_signs():
    found = ritz([2, -5, 3, -3.125, 7, 7], 1, 0.125)
    for m, value in enumerate([7, 7, -5, -3.125, 3, 2], 1):
        size = abs(value) + 0.125
        assert spans(by_modulus(found, m), size - 0.25, size)
        assert spans(with_sign(found, m), *((-size, size) if m in (4, 5) else (value - 0.125, value + 0.125)))
    for m in (7, 13, 14, 10**12):
        assert spans(by_modulus(found, m), 0, 1.125) and spans(with_sign(found, m), -1.125, 1.125)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_tie_gives_no_sign_even_if_the_other_eigenvalue_has_no_vector(sign):
    for found in (ritz([2 * sign, -2 * sign]), ritz([2 * sign], rest=2)):
        assert spans(with_sign(found, 1), -2, 2)
    assert spans(with_sign(ritz([-9 * sign, 2 * sign, -2 * sign]), 2), -2, 2)
    assert spans(with_sign(ritz([-9 * sign], rest=2), 2), -2, 2)
    assert spans(by_modulus(ritz([2 * sign]), 9), 0, 0)
    assert spans(with_sign(ritz([2 * sign, sign], rest=0.5), 1), 2 * sign, 2 * sign)


@pytest.mark.parametrize("z", [0.5, -0.75, 2, 0])
@pytest.mark.parametrize("hidden", [[], [0.125] * 6, [-0.125] * 6])
def test_the_determinant_holds_the_product_over_all_eigenvalues(z, hidden):
    spectrum = [2, -1.5, 0.5, 0.1875, *hidden]
    trace, norm = arb(sum(spectrum)), arb(sum(mu * mu for mu in spectrum)).sqrt()
    value = mp.fprod(1 - z * mu for mu in spectrum)
    assert holds(determinant(ritz(spectrum[:4], 0.125), trace, norm, arb(z)), value, 1 if hidden else 1e-25)
    assert holds(determinant(ritz([2.0625, -1.4375, 0.4375, 0.125], 0.125, 0.0625), trace, norm, arb(z)), value)


def test_the_error_of_the_determinant_is_that_of_the_lemma():
    found = determinant(ritz([1], 0.125), arb(1.5), arb(1.25), arb(-3))
    centre, error = 4 * mp.exp(4.5 - 4.5 * 1.25**2 + 1.5), 9 * (1.25**2 - 1) * 1.5
    assert holds(found, centre * mp.exp(error)) and holds(found, centre * mp.exp(-error))
    assert not holds(found, centre * mp.exp(error) * 1.001)


def test_a_determinant_needs_every_eigenvalue_near_its_zeros():
    for z in (4, -4, 5):
        with pytest.raises(Rejected, match="too few"):
            determinant(ritz([1], 0.125), arb(1), arb(1), arb(z))
