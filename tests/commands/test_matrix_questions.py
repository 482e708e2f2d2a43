"""verinum inertia, verinum svd, and the options of verinum eig for pencils, ranges, vectors and exact answers."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

from verinum.cli import main

FILES = {
    "a.csv": "2,1\n1,2\n",
    "b.csv": "2,0\n0,2\n",
    "ones.csv": "1,1\n1,1\n",
    "complex.csv": "2,1j\n-1j,2\n",
    "lower.csv": "3,0\n4,5\n",
    "wide.csv": "3,0,0\n4,5,0\n",
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def run(command, status=0):
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def answer(command, status=0):
    return json.loads(run(f"{command} --json", status).stdout)


def holds(ends, value):
    return Fraction(ends[0]) <= value <= Fraction(ends[1]) < Fraction(ends[0]) + Fraction(1, 10**10)


@pytest.mark.parametrize(
    "command, expected",
    [
        ("eig complex.csv", {"eigenvalue[1]": 1, "eigenvalue[2]": 3}),
        ("eig a.csv --mass b.csv", {"eigenvalue[1]": Fraction(1, 2), "eigenvalue[2]": Fraction(3, 2)}),
        ("eig a.csv --index 2 2", {"eigenvalue[2]": 3}),
        ("eig a.csv --between -inf 2", {"eigenvalue[1]": 1, "between": 1}),
        ("eig b.csv --exact", {"multiplicity[1]": 2}),
        ("eig lower.csv --symmetrize upper", {"eigenvalue[1]": 3}),
        ("inertia a.csv --shift 3", {"negative": 1, "zero": 1, "positive": 0}),
        ("inertia a.csv --mass b.csv --shift -1/2", {"positive": 2}),
        ("svd wide.csv --digits 20", {"cond": 3}),
        ("svd complex.csv --largest 1", {"singular_value[1]": 3, "norm": 3}),
    ],
)
def test_each_answer_is_saved_and_serves_every_command(command, expected):
    found = answer(f"{command} -o c.json")
    assert found["valid"]
    for name, value in expected.items():
        assert holds([found["quantities"][name][end] for end in ("lower", "upper")], value)
    mass = " --mass b.csv" * ("--mass" in command)
    assert answer(f"check c.json --matrix {command.split()[1]}{mass}")["same_matrix"]
    assert not answer(f"check c.json --matrix ones.csv{mass}", status=1)["same_matrix"]
    assert all(name in run("show c.json").stdout for name in expected)
    run("plot c.json -o c.svg")
    assert "<svg" in Path("c.svg").read_text()


def test_check_compares_the_mass_matrix_too():
    run("eig a.csv --mass b.csv -o c.json")
    assert not answer("check c.json --matrix a.csv --mass a.csv", status=1)["same_matrix"]


@pytest.mark.parametrize(
    "arguments, status, expected",
    [
        ("a.csv", 0, ["yes", "yes", 2]),
        ("ones.csv", 0, ["no", "yes", 1]),
        ("a.csv --shift 2", 0, ["no", "no", 2]),
        ("ones.csv --radius 0.01", 1, ["undecided", "undecided", None]),
    ],
)
def test_a_proven_no_is_a_success_and_undecided_is_not(arguments, status, expected):
    found = answer(f"inertia {arguments}", status)
    assert [found[key] for key in ("positive_definite", "positive_semidefinite", "rank")] == expected


def test_yes_comes_with_a_bound_that_names_the_radii():
    last = run("inertia a.csv --radius 0.01").stdout.splitlines()[-1]
    assert "within the radii is at least" in last and 0.098 < float(last.split()[-1].rstrip(".")) <= 0.98


def test_vectors():
    Path("m.csv").write_text("9,12\n12,16\n")
    first, second = answer("eig m.csv --vectors")["vectors"]["eigenvalue[2]"]
    assert holds(first, Fraction(3, 5)) and holds(second, Fraction(4, 5))
    assert "Eigenvector 2, to within" in run("eig m.csv --vectors").stdout


@pytest.mark.parametrize(
    "command, cause",
    [
        ("eig a.csv --mass ones.csv", "B is singular"),
        ("eig a.csv --index 2 3", "I <= J <= 2"),
        ("eig a.csv --between 3 1", "lower end first"),
        ("eig lower.csv", "--symmetrize"),
        ("inertia wide.csv", "not square"),
        ("inertia a.csv --shift pi", "the shift"),
        ("svd wide.csv --largest 3", "from 0 to 2"),
    ],
)
def test_bad_requests_name_their_cause(command, cause):
    assert cause in run(f"{command} -o c.json", status=2).stderr and not Path("c.json").exists()
