from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from verinum.checker.lemmas.count import count_above
from verinum.runtime.parallel import Runner
from verinum.watt.search import count_witness
from verinum.watt.search.coarse import Coarse

ENTRIES = np.random.default_rng(0).normal(size=300) / np.arange(1, 301)


@pytest.mark.parametrize(("tolerances", "solves"), [((1e-8, 1e-13), 2), ((0.1, 1e-13), 4)])
def test_a_tighter_tolerance_is_used_only_if_the_witness_needs_it(monkeypatch, tolerances, solves):
    values = np.sort(abs(np.linalg.eigvalsh(scipy.linalg.hankel(ENTRIES))))
    level, calls, solve = 1.001 * values[-6], [], count_witness._solve
    monkeypatch.setattr(count_witness, "TOLERANCES", tolerances)
    monkeypatch.setattr(count_witness, "_solve", lambda *job: calls.append(1) or solve(*job))
    nothing = Coarse(np.zeros(1), np.zeros((1, 300)), 0.0)
    with ThreadPoolExecutor(2) as pool:
        lift = scipy.sparse.eye_array(300, format="csr")
        witness = count_witness.approx_count_witness(ENTRIES, level, nothing, lift, Runner(pool))
    assert count_above(ENTRIES, witness, Fraction(level)).number == 5 and len(calls) == solves
