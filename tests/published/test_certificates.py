"""The published certificates. The self-contained ones are also the fixtures for format version 1."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import pytest

import verinum
from verinum.results.records import claims_hash

FOLDER = Path(__file__).parents[2] / "certificates"
PATHS = sorted(FOLDER.glob("*.json"))
LARGE = [path for path in PATHS if "witness_file" in json.loads(path.read_bytes())]
RECORDS = sorted(path.name for path in (FOLDER / "records").glob("*.json"))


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
    assert sum(path.stat().st_size for path in FOLDER.rglob("*.json")) < 15e6
    assert (FOLDER / "sign-of-lambda-2.json").stat().st_size < 500e3


@pytest.mark.parametrize(
    "name, count, digits",
    [
        ("sign-of-lambda-2", 3, 4),
        ("first-20", 20, 4),
        ("first-100", 100, 4),
        ("eleven-digits", 3, 11),
        ("first-768", 768, 4),
        ("first-1024", 1026, 5),
    ],
)
def test_each_claims_what_the_results_page_says(name, count, digits):
    ours, finest = claims(name), claims("first-1024")
    for m in range(1, count + 1):
        ends, other = ours[f"lambda[{m}]"], finest[f"lambda[{m}]"]
        assert relative_width(ends) <= Fraction(1, 10**digits) and ours[f"multiplicity[{m}]"] == (1, 1)
        assert max(ends[0], other[0]) <= min(ends[1], other[1])


@pytest.mark.parametrize("name, pairs, width", [("first-768", 384, "5.2e-11"), ("first-1024", 513, "2.3e-11")])
def test_the_widths_grow_no_faster_than_the_square_of_the_index(name, pairs, width):
    ours = claims(name)
    for m in range(1, pairs + 1):
        assert all(relative_width(ours[f"lambda{sign}[{m}]"]) < Fraction(width) * m * m for sign in "+-")


def test_the_longest_claims_what_the_results_page_says():
    ours, finer = claims("first-2560"), claims("first-1024")
    places = range(1, 2561)
    assert all(ours[f"multiplicity[{m}]"] == (1, 1) for m in places)
    assert all(relative_width(ours[f"abs_lambda[{m}]"]) < Fraction("7.4e-5") for m in places)
    assert [m for m in places if f"lambda[{m}]" not in ours] == [2237, 2238]
    assert ours["index+[1119]"] == ours["index-[1119]"] == (2237, 2238)
    assert ours["rest[1280,1280]"][0] > ours["abs_lambda[2560]"][1]
    for name in (f"lambda[{m}]" for m in range(1, 1027)):
        assert max(ours[name][0], finer[name][0]) <= min(ours[name][1], finer[name][1])


def test_the_two_methods_agree_on_every_eigenvalue():
    sharp, paper = claims("first-1024"), claims("paper-tables")
    for name in (f"lambda{sign}[{m}]" for sign in "+-" for m in range(1, 385)):
        assert max(sharp[name][0], paper[name][0]) <= min(sharp[name][1], paper[name][1])


@pytest.mark.parametrize("name", RECORDS)
def test_each_record_is_of_a_valid_check_of_its_certificate(name):
    path = FOLDER / name
    source, record = (json.loads(file.read_bytes()) for file in (path, FOLDER / "records" / name))
    about = record["certificate"]
    assert (about["name"], about["sha256"]) == (path.name, hashlib.sha256(path.read_bytes()).hexdigest())
    assert about["claims_sha256"] == claims_hash(source)
    assert about["rebuilt_sha256"] or about["witness_sha256"] == source["witness_file"]["sha256"]
    assert record["valid"] and record["raise_limits"] == 1
    assert record["verified"] == sum(claim["status"] == "proven" for claim in source["claims"])
    assert all(record["versions"][name] for name in ("verinum", "FLINT", "NumPy", "BLAS"))


def test_each_large_certificate_has_a_record_or_is_said_to_lack_one():
    _, section = (FOLDER / "README.md").read_text(encoding="utf-8").split("## Records")
    assert {"first-1024.json", "first-2560.json"} <= set(RECORDS)
    assert all((path.name in RECORDS) != (f"`{path.name}`" in section) for path in LARGE)
