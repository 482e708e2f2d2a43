from fractions import Fraction

import pytest

from verinum import InputError, watt
from verinum.watt.reproduction import probable


@pytest.mark.parametrize("size, count", [(3, 2), (5, 20), (16, 6), (100, 30)])
def test_probable_bounds_lie_just_above_the_proven_spectrum(size, count):
    bounds, spectrum = watt.probable_bounds(size, count, seed=size), watt.step_spectrum(size).eigenvalues
    sizes = {"+": [value.lower for value in reversed(spectrum)], "-": [-value.upper for value in spectrum]}
    assert bounds.degree > 0 and bounds.status == "probable" and bounds.failure_probability == Fraction(1, 2**32)
    for sign, uppers in bounds.upper.items():
        assert len(uppers) == count // 2 + 1
        assert all(upper >= true for upper, true in zip(uppers, sizes[sign], strict=False))
        if size > 5:
            assert all(upper < true + 1e-10 for upper, true in zip(uppers[:-1], sizes[sign], strict=False))
    assert bounds.norm == max(bounds.upper["+"][-1], bounds.upper["-"][-1])


def test_lifted_coarse_vectors_deflate_well_enough():
    bounds = watt.probable_bounds(2**15, 2, seed=0)
    assert 0.0796888 < bounds.upper["+"][0] < 0.0796889 < 0.0796889109765  # the last is Watt's L+_1 for 2^21


def test_a_failed_test_gives_no_bound(monkeypatch):
    monkeypatch.setattr(probable, "passing_degree", lambda *_: 0)
    bounds = watt.probable_bounds(32, 4)
    assert bounds.degree == 0 and set(bounds.upper["+"] + bounds.upper["-"]) == {float("inf")}


def test_the_seed_is_fresh_unless_given():
    assert watt.probable_bounds(8, 2).seed != watt.probable_bounds(8, 2).seed
    assert watt.probable_bounds(8, 2, seed=0) == watt.probable_bounds(8, 2, seed=0)
    for seed in (-1, 2**128, 1.5, "1", True):
        with pytest.raises(InputError, match="the seed"):
            watt.probable_bounds(8, 2, seed=seed)
