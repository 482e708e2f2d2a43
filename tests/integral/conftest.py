import pytest
from mpmath import mp
from operators import DIGITS


@pytest.fixture(autouse=True, scope="module")
def _precise_references():
    with mp.workdps(DIGITS):
        yield
