"""B5, against exact integration."""

import numpy as np
from checker.integral.support import holds
from flint import arb
from numpy.polynomial import Legendre

from verinum.checker.integral.kinks import kink

COEFFICIENTS = np.array([[1, -2, 3], [5, 0, -1], [2, 7, 4]])
BASIS = [Legendre.basis(j) * (j + 0.5) ** 0.5 for j in range(10)]


def test_the_images_and_the_norm():
    found = kink(COEFFICIENTS * arb(1), 4)
    terms = [(size, BASIS[a], BASIS[b]) for (a, b), size in np.ndenumerate(COEFFICIENTS)]
    assert found.images.shape == (4, 10)
    for row, u in zip(found.images, BASIS, strict=False):
        image = sum(c * (p * (q * u).integ(lbnd=-1) - q * (p * u).integ(lbnd=1)) for c, p, q in terms)
        assert all(holds(e, (image * v).integ(lbnd=-1)(1), 1e-45, 1e-12) for e, v in zip(row, BASIS, strict=True))
    square = sum(c * d * p * r * (q * s).integ(lbnd=-1) for c, p, q in terms for d, r, s in terms).integ(lbnd=-1)(1)
    assert holds(found.square, 2 * square, 1e-45, 1e-11)
