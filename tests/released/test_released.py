"""What release 0.1.0 promised. These tests and their data do not change: later releases may only add."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from released import interface

import verinum
from verinum import watt

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_bytes())


@pytest.mark.parametrize("module", [verinum, watt], ids=lambda module: module.__name__)
def test_names(module):
    for name in RELEASED["names"][module.__name__]:
        assert name in module.__all__ and getattr(module, name) is not None
    assert issubclass(verinum.InputError, ValueError) and issubclass(verinum.NotProved, Exception)
    assert issubclass(verinum.Eigenvalues, verinum.Results)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_parameters(name):
    released, today = RELEASED["signatures"][name], interface.signatures()[name]
    positional = [p for p in released if p[1] != "KEYWORD_ONLY"]
    assert today[: len(positional)] == positional
    assert all(parameter in today for parameter in released)
    assert all(parameter in released for parameter in today if parameter[2] == "required")


def test_attributes(tmp_path):
    for name, today in interface.attributes(tmp_path).items():
        assert set(RELEASED["attributes"][name]) <= set(today), name


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    today = interface.flags()[command]
    for released in RELEASED["flags"][command]:
        (flag,) = (flag for flag in today if set(released["names"]) <= set(flag["names"]))
        assert flag["default"] == released["default"] and set(released["choices"]) <= set(flag["choices"])
    required = [flag["names"] for flag in RELEASED["flags"][command] if flag["required"]]
    assert all(flag["names"] in required for flag in today if flag["required"])


def test_json_keys(tmp_path):
    for command, today in interface.json_keys(tmp_path).items():
        assert set(RELEASED["json"][command]) <= set(today), command


def test_pickled_results():
    """The file is this project's own, written by release 0.1.0."""
    matrix, steps, single = pickle.loads((HERE / "results.pickle").read_bytes())
    assert isinstance(matrix, verinum.Eigenvalues) and matrix.positive_definite is True
    assert list(matrix) == ["eigenvalue[1]", "eigenvalue[2]", "negative", "zero", "positive"]
    assert Fraction("1.9") in matrix.eigenvalues[0] and matrix.inertia["positive"] == (2, 2) and not matrix.shortfalls
    assert steps["F"].decimals(8) == ("0.25925928", "0.25925929") and steps.cell_means[3].name == "M[4]"
    assert single.decimals(6) == ("0.00467283", "0.00467284") and single.status == "proven"
    for result in (matrix, steps, single):
        assert verinum.check(result.certificate)
        assert verinum.check(pickle.loads(pickle.dumps(result)).certificate)


@pytest.mark.parametrize("path", sorted((HERE / "format-1").glob("*.json")), ids=lambda path: path.stem)
def test_certificates(path):
    verdict = verinum.check(path)
    assert verdict and len(verdict.verified) == len(verinum.load(path).claims)
