"""The published certificates. The self-contained ones are also the fixtures for format version 1."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import verinum

FOLDER = Path(__file__).parents[1] / "certificates"
PATHS = sorted(FOLDER.glob("*.json"))


def claims(name):
    return {claim.name: claim.ends for claim in verinum.load(FOLDER / f"{name}.json").claims}


def relative_width(ends):
    return (ends[1] - ends[0]) / min(map(abs, ends))


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_each_is_valid_or_says_that_it_is_incomplete(path, tmp_path):
    copy = tmp_path / path.name  # away from any witnesses that were rebuilt
    copy.write_bytes(path.read_bytes())
    verdict, large = verinum.check(copy), "witness_file" in json.loads(path.read_bytes())
    assert (verdict.valid, verdict.incomplete) == (not large, large)
    assert f"`{path.name}`" in (FOLDER / "README.md").read_text(encoding="utf-8")


def test_the_folder_is_small():
    assert sum(path.stat().st_size for path in PATHS) < 15e6
    assert (FOLDER / "sign-of-lambda-2.json").stat().st_size < 500e3


@pytest.mark.parametrize(
    "name, count, digits",
    [
        ("sign-of-lambda-2", 3, 4),
        ("first-20", 20, 4),
        ("first-100", 100, 4),
        ("eleven-digits", 3, 11),
        ("first-768", 768, 4),
    ],
)
def test_each_claims_what_the_results_page_says(name, count, digits):
    ours, finest = claims(name), claims("first-768")
    for m in range(1, count + 1):
        ends, other = ours[f"lambda[{m}]"], finest[f"lambda[{m}]"]
        assert relative_width(ends) <= Fraction(1, 10**digits) and ours[f"multiplicity[{m}]"] == (1, 1)
        assert max(ends[0], other[0]) <= min(ends[1], other[1])


def test_the_first_384_of_each_sign_are_no_wider_than_conjectured():
    finest = claims("first-768")
    for m in range(1, 385):
        assert all(relative_width(finest[f"lambda{sign}[{m}]"]) <= Fraction("6.4e-10") * m * m for sign in "+-")


def test_the_two_methods_agree_on_every_eigenvalue():
    sharp, paper = claims("first-768"), claims("paper-tables")
    for name in (f"lambda{sign}[{m}]" for sign in "+-" for m in range(1, 385)):
        assert max(sharp[name][0], paper[name][0]) <= min(sharp[name][1], paper[name][1])
