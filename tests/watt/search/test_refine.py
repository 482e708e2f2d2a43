"""The two-grid iteration, on a diagonal matrix whose coarse eigenvectors are spoilt on purpose."""

from types import SimpleNamespace

import numpy as np
import pytest

from verinum.runtime.parallel import Runner
from verinum.runtime.storage import Workspace
from verinum.watt.search.coarse import Coarse
from verinum.watt.search.refine import approx_refined_pairs

ERROR = 0.01  # in each coarse vector. It would move the coarse grid's eigenvalues by 1e-4 of themselves
UNIT = 2.0**-30


@pytest.mark.parametrize("gap", [1e-1, 1e-3, 1e-4, 3e-5, 1e-5])
def test_a_pair_is_parted_even_if_it_is_closer_than_the_coarse_error(gap):
    diagonal = np.array([0.1, 0.1 * (1 - gap), 0.002, -0.001])
    space = SimpleNamespace(
        size=4,
        is_solved=False,
        most_mixing=2e-3,
        multiply=lambda row: diagonal * row,
        weigh=lambda row: row,
        lift=lambda row: row,
        restrict=lambda row, nodes: row,
        tolerance=lambda value: 1e-9,
    )
    turned = np.array([[np.cos(0.1), np.sin(0.1)], [-np.sin(0.1), np.cos(0.1)]])
    coarse = Coarse(diagonal[:2], turned @ np.hstack([np.eye(2), ERROR * np.eye(2)]), 1.0)
    piece = approx_refined_pairs(space, coarse, np.arange(2), UNIT, Runner(), Workspace(), "pair")
    assert abs(piece["vectors"] * UNIT - np.eye(2, 4)).max() < 2e-3
    assert piece["residuals"].max() < 2e-9
