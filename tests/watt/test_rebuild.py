from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import verinum
from verinum import watt
from verinum.runtime.parallel import Runner
from verinum.runtime.storage import Workspace
from verinum.watt.rebuild import with_new_witnesses

CERTIFICATES = Path(__file__).parents[2] / "certificates"


def rebuilt(certificate):
    return with_new_witnesses(replace(certificate, witnesses={}), Runner(), Workspace())


@pytest.mark.parametrize("name", ["sign-of-lambda-2", "paper-method-256"])
def test_claims_made_on_another_machine_hold_for_new_witnesses(name):
    assert verinum.check(rebuilt(verinum.load(CERTIFICATES / f"{name}.json")))


def test_trial_functions_on_several_grids_are_rebuilt():
    certificate = verinum.load(Path(__file__).parents[1] / "released" / "format-1" / "kernel-grids.json")
    again = rebuilt(certificate)
    assert verinum.check(again) and again.witnesses["vectors-x8"].shape == (1, 4096)


def test_rebuilt_vectors_are_as_orthogonal_as_the_releases_claims_need():
    saved = verinum.load(CERTIFICATES / "paper-method-256.json")
    record = {"method": "paper", "pairs": 60, "positive": 60, "negative": 0}
    witnesses = rebuilt(replace(saved, problem={**saved.problem, "size": 2**15}, search=record)).witnesses
    vectors = witnesses["vectors+"] * witnesses["unit"]
    assert abs(vectors @ vectors.T - np.eye(60)).max() < 3e-6


def test_entries_alone_and_an_exact_count_are_rebuilt():
    assert verinum.check(rebuilt(watt.step_kernel(40).certificate))
    assert verinum.check(rebuilt(watt.paper_bounds(200, 6, exact_count=True).certificate))


@pytest.mark.parametrize(
    "change",
    [
        {"method": "guess"},
        {"hat_cells": 10**15},
        {"hat_cells": 5000},
        {"pairs": 10**6},
        {"positive": "2"},
        {"length": "1e99"},
        {"length": "0"},
        {"length": 8},
        {"count_cells": -1},
        {"negative": 0},
        {"halvings+": "0"},
        {"halvings+": "07"},
        {"halvings-": 0},
        {"halvings-": "6", "hat_cells": 2**23},
    ],
)
def test_a_bad_search_record_is_refused(change):
    certificate = verinum.load(CERTIFICATES / "sign-of-lambda-2.json")
    with pytest.raises(verinum.InputError):
        rebuilt(replace(certificate, search=certificate.search | change))


def test_a_level_cannot_name_a_path():
    certificate = verinum.load(CERTIFICATES / "sign-of-lambda-2.json")
    with pytest.raises(verinum.InputError, match="short decimal"):
        rebuilt(replace(certificate, parameters=certificate.parameters | {"level": "../x"}))
