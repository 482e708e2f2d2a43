"""Lemma M1 of docs/proofs/matrices.md: the stored matrix and its centres."""

import numpy as np
import pytest

import verinum
from verinum.certificate import Certificate, Claim


def text(words):
    return np.frombuffer(words.encode(), np.uint8)[None]


@pytest.mark.parametrize("word", ["1000", "-1", "1/1", "0x1p9", "junk"])
@pytest.mark.parametrize("part", ["entries", "imaginary"])
@pytest.mark.parametrize("kind", ["eigenvalues", "inertia", "singular"])
def test_words_are_held_to_the_scale_even_without_evidence(kind, part, word):
    shape = {"rows": 2, "columns": 2} if kind == "singular" else {"size": 2}
    problem = {"kind": kind, "storage": "sparse", "complex": True, **shape}
    name = "norm" if kind == "singular" else "eigenvalue[2]"
    small = {"positions": np.array([[1], [0]], "<i4"), "entries": text("0.5"), "imaginary": text("0.5")}
    claims = (Claim(name, "-8", "8"),)
    assert verinum.check(Certificate(problem, claims, small, {"scale": 0}))
    verdict = verinum.check(Certificate(problem, claims, small | {part: text(word)}, {"scale": 0}))
    assert verdict.rejected == {name: f"the witness '{part}' must hold numbers smaller than 2^scale"}
