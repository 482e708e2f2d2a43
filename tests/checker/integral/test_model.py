from checker.integral.support import spans
from flint import arb

from verinum.checker.integral.model import root_of, within


def test_balls_around_a_centre_and_under_a_root():
    assert spans(within(arb(5), arb(2)), 3, 7, 1e-6)
    assert spans(root_of(arb(10, 6)), 2, 4, 1e-6) and spans(root_of(arb(1, 3)), 0, 2, 1e-6)
    assert not root_of(arb.nan()).is_finite()
