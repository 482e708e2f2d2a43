import pytest

from verinum.checker import PastLimit, Unreadable
from verinum.checker.core.limits import Allowance
from verinum.checker.core.witnesses import WITNESSES, parse_witnesses


def at_offsets(offsets, folder):
    """Witnesses of 8 bytes each, in one file."""
    witnesses = {str(n): {"dtype": "<f8", "shape": [1], "offset": offset} for n, offset in enumerate(offsets)}
    source = {"witnesses": witnesses, "witness_file": {"name": "w.witness", "bytes": 4096, "sha256": ""}}
    return parse_witnesses(source, folder, Allowance())


def test_witnesses_may_touch_or_lie_apart_but_not_overlap(tmp_path):
    assert len(at_offsets([24, 0, 8], tmp_path)) == 3
    with pytest.raises(Unreadable, match="overlap"):
        at_offsets([0, 7], tmp_path)


def test_the_number_of_witnesses_is_limited(tmp_path):
    assert len(at_offsets(range(0, 8 * WITNESSES.most, 8), tmp_path)) == WITNESSES.most
    with pytest.raises(PastLimit, match="witnesses is past"):
        at_offsets(range(0, 8 * WITNESSES.most + 1, 8), tmp_path)
