"""Certificates that are well formed, carry correct hashes, and are false or unsupported."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from support import matrix_forgeries, truth
from support.forging import (
    INDEFINITE,
    MAKERS,
    altered,
    base,
    claim,
    just_false,
    left_out,
    of_another_matrix,
    renamed,
    row,
    scaled,
    signs_swapped,
    twice,
    with_claim,
    with_parameters,
    with_witness,
    with_witnesses,
    without,
    without_repeats,
)

import verinum
from verinum import watt
from verinum.certificates import certificate as saving
from verinum.checker import parse
from verinum.checker.verdict import PROBLEMS, pose
from verinum.cli import main

WHOLE = "the certificate"


@pytest.fixture(autouse=True)
def quickly():
    with without_repeats():
        yield


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Saves a forgery as the prover would, with its witnesses in a file whose hash is right."""
    monkeypatch.setattr(saving, "INLINE_BYTES", 0)

    def save(forgery):
        (tmp_path / "forged.json").unlink(missing_ok=True)
        forgery.save(tmp_path / "forged.json")
        return tmp_path / "forged.json"

    return save


def assert_rejected(forgery, name, reason):
    verdict = verinum.check(forgery)
    assert not verdict and not verdict.valid and not verdict.incomplete and name not in verdict.verified
    assert re.search(reason, verdict.rejected[name]), verdict.rejected[name]


@pytest.mark.parametrize("name", MAKERS)
def test_the_originals_are_valid_and_true(name, saved):
    verdict = verinum.check(saved(base(name)))
    assert verdict and set(verdict.verified) == {claim.name for claim in base(name).claims}
    assert not any(truth.is_false(base(name), claim) for claim in base(name).claims)


def test_every_family_of_every_kind_is_forged():
    """Each has a true claim whose ends are moved. If no small certificate can prove one, it is in FORGERIES."""
    unprovable = {"kernel-steps": {"lambda", "multiplicity"}, "sparse": {"multiplicity"}, "hankel": {"multiplicity"}}
    optional = {"eigenvalues": {"pencil": True, "between": ["0", "1"]}, "inertia": {"pencil": True}}
    general = {"general", "stability", "solve", "inverse-norm", "determinant"}
    for kind in set(PROBLEMS) - {"integral", "sturm", "ranged"} - general:  # whose forgeries are in their own folders
        names = [name for name in MAKERS if base(name).problem["kind"] == kind]
        moved = {claim.family for name in names for claim in base(name).claims}
        named = {forged.partition("[")[0] for name in names for _, forged, _ in FORGERIES[name].values()}
        fullest = replace(base(names[0]), problem=base(names[0]).problem | optional.get(kind, {}))
        families = set(pose(parse(fullest._source()), None).rules) - {"form"}  # forged with the general kinds
        assert families - moved == unprovable.get(kind, set()) <= named, kind


@pytest.mark.parametrize("end", ["lower", "upper"])
@pytest.mark.parametrize("name", MAKERS)
def test_every_bound_moved_just_past_the_truth(name, end):
    for original in base(name).claims:
        forgery = just_false(base(name).only([original.name]), original.name, end)
        assert truth.is_false(forgery, claim(forgery, original.name))
        assert_rejected(forgery, original.name, "gives only|do not show|too large to show|left over|positive bounds")


@pytest.mark.parametrize("name", MAKERS)
def test_every_premise_is_needed(name):
    for original in {c.family: c for c in base(name).claims if c.rests_on}.values():
        alone = base(name).only([original.name])
        for family in original.rests_on:
            assert_rejected(without(alone, family), original.name, "which has no verified claim")
        if original.upper != "inf" or not original.family.startswith("index"):
            assert_rejected(altered(alone, original.name, rests_on=()), original.name, "needs|do not show|no eigenv")


def _mirrored(original, name, other):
    """`other` claims the negative of the interval of `name`."""
    old = claim(original, name)
    ends = (end[1:] if end[0] == "-" else f"-{end}" for end in (old.upper, old.lower))
    return with_claim(original, other, *ends, *old.rests_on)


def _as_probable(original, family):
    for name in [c.name for c in original.claims if c.family == family]:
        original = altered(original, name, status="probable", failure_probability="1e-30")
    return original


def _of_another_size(original, *names):
    other = watt.paper_bounds(17, 4, exact_count=True).certificate
    for name in names:
        taken = claim(other, name)
        original = with_claim(original, name, taken.lower, taken.upper, *taken.rests_on)
    return original


ORDERED = ("abs_lambda", "rest")
FARTHER, NEARER, ONLY = "farther from zero", "nearer to zero", "the evidence gives only about"
FORGERIES = {
    "kernel": {
        "vector twice": (lambda c: twice(c, "+", 0, 1), "lambda+[2]", FARTHER),
        "vector twice, used to fill the count": (lambda c: twice(c, "+", 0, 1), "lambda-[1]", "do not account"),
        "first vector left out": (lambda c: left_out(c, "+", 0), "lambda-[1]", r"claim count\[2\]"),
        "only negative vector left out": (lambda c: left_out(c, "-", 0), "lambda+[1]", "each sign needs"),
        "zero vector": (lambda c: with_witness(c, "vectors+", row(None, 1)), "lambda+[2]", FARTHER),
        "zero vector of the other sign": (
            lambda c: with_witness(c, "vectors-", row(None, 0)),
            "lambda+[1]",
            "account",
        ),
        "first entry of a vector": (lambda c: with_witness(c, "vectors+", scaled(0, -1)), "lambda+[1]", FARTHER),
        "middle entry of a vector": (lambda c: with_witness(c, "vectors+", scaled(4200, -1)), "lambda+[2]", FARTHER),
        "last entry of a vector": (
            lambda c: with_witness(c, "vectors-", lambda a: a + np.int32(2**30) * (np.arange(4096) == 4095)),
            "lambda-[1]",
            FARTHER,
        ),
        "first entry of the count": (lambda c: with_witness(c, "count", scaled(0, 0)), "count[3]", "dominate"),
        "middle entry of the count": (
            lambda c: with_witness(c, "count", scaled(1000, 1e9)),
            "count[3]",
            "counts 1000",
        ),
        "last entry of the count": (lambda c: with_witness(c, "count", scaled(-1, 1e12)), "count[3]", "counts 2046"),
        "zero count witness": (lambda c: with_witness(c, "count", np.zeros_like), "count[3]", "dominate"),
        "count too low": (lambda c: renamed(c, "count[3]", "count[2]"), "count[2]", "the witness counts 3"),
        "count too high": (lambda c: renamed(c, "count[3]", "count[4]"), "lambda+[1]", r"claim count\[3\]"),
        "level too low": (lambda c: with_parameters(c, level="0.05"), "count[3]", "dominate"),
        "count from another grid": (lambda c: with_parameters(c, count_step="0.002"), "count[3]", "dominate"),
        "vectors from another grid": (lambda c: with_parameters(c, hat_step="0.0021"), "lambda+[1]", FARTHER),
        "negative share": (lambda c: with_parameters(c, share_inside="-0.677"), "lambda+[1]", "must lie in"),
        "index shifted down": (lambda c: renamed(c, "lambda+[2]", "lambda+[1]"), "lambda+[1]", NEARER),
        "index shifted up": (lambda c: renamed(c, "lambda+[1]", "lambda+[2]"), "lambda+[2]", FARTHER),
        "index past the vectors": (lambda c: renamed(c, "lambda+[2]", "lambda+[3]"), "lambda+[3]", FARTHER),
        "index zero": (lambda c: renamed(c, "abs_lambda[3]", "abs_lambda[0]"), "abs_lambda[0]", "start at 1"),
        "index missing": (lambda c: renamed(c, "lambda[1]", "lambda"), "lambda", "takes 1 indices"),
        "index added": (lambda c: renamed(c, "norm_K", "norm_K[1]"), "norm_K[1]", "takes 0 indices"),
        "modulus shifted": (lambda c: renamed(c, "abs_lambda[3]", "abs_lambda[2]"), "abs_lambda[2]", ONLY),
        "modulus past the rest": (lambda c: renamed(c, "abs_lambda[3]", "abs_lambda[4]"), "abs_lambda[4]", r"p \+ q"),
        "rest too early": (lambda c: renamed(c, "rest[2,1]", "rest[1,1]"), "rest[1,1]", NEARER),
        "rest with its signs swapped": (lambda c: renamed(c, "rest[2,1]", "rest[1,2]"), "rest[1,2]", NEARER),
        "place shifted": (lambda c: altered(c, "index-[1]", lower="2", upper="2"), "index-[1]", ONLY),
        "sign swapped": (lambda c: _mirrored(c, "lambda+[1]", "lambda-[1]"), "lambda-[1]", FARTHER),
        "sign of λ_2 swapped": (lambda c: _mirrored(c, "lambda[2]", "lambda[2]"), "lambda[2]", ONLY),
        "negative interval for a positive": (lambda c: _mirrored(c, "lambda+[1]", "lambda+[1]"), "lambda+[1]", "sign"),
        "witnesses' signs swapped": (signs_swapped, "lambda+[1]", FARTHER),
        "ends swapped": (lambda c: altered(c, "lambda+[1]", lower="12.6", upper="12.5"), "lambda+[1]", FARTHER),
        "middle premise dropped": (lambda c: without(c, "lambda+[2]"), "abs_lambda[1]", r"claim lambda\+\[2\]"),
        "rests on itself": (lambda c: altered(c, "count[3]", rests_on=("count",)), "count[3]", "no verified claim"),
        "rests on its own family": (
            lambda c: altered(c, "lambda+[2]", rests_on=("lambda+",)),
            "lambda+[2]",
            "circular",
        ),
        "rests on its consequence": (lambda c: altered(c, "count[3]", rests_on=("rest",)), "count[3]", "no verified"),
        "rests on a probable count": (lambda c: _as_probable(c, "count"), "lambda+[1]", "no verified claim"),
        "rests on a false count": (lambda c: altered(c, "count[3]", lower="18"), "lambda+[1]", "no verified claim"),
        "conjecture called proven": (lambda c: with_claim(c, "lambda+[3]", "18", "19", "count"), "lambda+[3]", FARTHER),
        "simple past the count": (
            lambda c: with_claim(c, "multiplicity[4]", "1", "1", *ORDERED),
            "multiplicity[4]",
            r"claim abs_lambda\[4\]",
        ),
        "simple without the rest": (
            lambda c: altered(c, "multiplicity[3]", rests_on=ORDERED[:1]),
            "multiplicity[3]",
            "no later modulus",
        ),
        "quantity of another kind": (lambda c: with_claim(c, "E", "0", "1"), "E", "no such quantity"),
        "witness missing": (lambda c: without(c, "count", "values+"), "lambda-[1]", "no verified claim"),
    },
    "steps": {
        "vector twice": (lambda c: twice(c, "+", 0, 1), "L+[2]", "do not show"),
        "vector left out": (lambda c: left_out(c, "-", 0), "L-[1]", "do not show"),
        "last vector left out": (lambda c: left_out(c, "-", 4), "L-[5]", "do not show"),
        "zero vector": (lambda c: with_witness(c, "vectors+", row(None, 2)), "L+[3]", "do not show"),
        "first entry": (lambda c: with_witness(c, "entries", scaled(0, 1 + 1e-14)), "E", ONLY),
        "middle entry": (lambda c: with_witness(c, "entries", scaled(15, 1 + 1e-12)), "E", ONLY),
        "last entry": (lambda c: with_witness(c, "entries", scaled(-1, 1 + 1e-12)), "M_error", ONLY),
        "entry not finite": (lambda c: with_witness(c, "entries", scaled(7, np.nan)), "F", "not finite"),
        "entry tiny": (lambda c: with_witness(c, "entries", scaled(7, 1e-300)), "norm_square", "so small"),
        "count too low": (lambda c: renamed(c, "count[9]", "count[8]"), "count[8]", "the witness counts 9"),
        "count not used up": (lambda c: renamed(c, "norm_A[4,5]", "norm_A[4,4]"), "norm_A[4,4]", r"claim count\[8\]"),
        "count split wrongly": (lambda c: renamed(c, "norm_A[4,5]", "norm_A[5,4]"), "norm_A[5,4]", "needs L±"),
        "too few removed": (lambda c: renamed(c, "norm_A[2,2]", "norm_A[2,1]"), "norm_A[2,1]", "left over"),
        "level too low": (lambda c: with_parameters(c, level="0.0001"), "count[9]", "dominate|counts"),
        "no level": (lambda c: replace(c, parameters={}), "count[9]", "needs the parameter"),
        "index shifted up": (lambda c: renamed(c, "L+[1]", "L+[2]"), "L+[2]", "do not show"),
        "index shifted down": (lambda c: renamed(c, "U-[2]", "U-[1]"), "U-[1]", "do not show"),
        "entry shifted": (lambda c: renamed(c, "M[2]", "M[3]"), "M[3]", ONLY),
        "entry past the last": (lambda c: renamed(c, "H[5]", "H[32]"), "H[32]", "only 2N - 1"),
        "mean for an entry": (lambda c: renamed(c, "M[2]", "H[2]"), "H[2]", ONLY),
        "modulus shifted": (lambda c: renamed(c, "abs_lambda[1]", "abs_lambda[2]"), "abs_lambda[2]", ONLY),
        "sign swapped": (lambda c: renamed(c, "L+[1]", "L-[1]"), "L-[1]", "do not show"),
        "sign of an upper bound swapped": (lambda c: renamed(c, "U-[1]", "U+[1]"), "U+[1]", "do not show"),
        "sign of an eigenvalue swapped": (lambda c: _mirrored(c, "lambda+[1]", "lambda-[1]"), "lambda-[1]", ONLY),
        "witnesses' signs swapped": (signs_swapped, "L+[1]", "do not show"),
        "middle premise dropped": (lambda c: without(c, "L-[3]"), "norm_A[4,5]", "needs L±"),
        "circular": (lambda c: altered(c, "L+[1]", rests_on=("U+",)), "L+[1]", "no verified claim"),
        "F from another N": (lambda c: _of_another_size(c, "F"), "F", ONLY),
        "bound from another N": (lambda c: _of_another_size(c, "F", "abs_lambda[1]"), "abs_lambda[1]", "rests on F"),
        "another N": (lambda c: replace(c, problem=c.problem | {"size": 17}), "E", "wrong shape"),
        "ε of another N": (lambda c: replace(c, problem=c.problem | {"size": 17}), "epsilon", ONLY),
        "rests on a probable bound": (lambda c: _as_probable(c, "norm_A"), "U+[1]", "no verified claim"),
        "probable bound called proven": (lambda c: without(c, "count", "norm_A[4,5]"), "U+[3]", "do not show"),
        "λ_2 negative": (
            lambda c: with_claim(c, "lambda[2]", "-18", "-1.9", "lambda-", "index-"),
            "lambda[2]",
            "no eigenvalue of known sign",
        ),
        "simple without a gap": (
            lambda c: with_claim(c, "multiplicity[1]", "1", "1", "abs_lambda"),
            "multiplicity[1]",
            "no later modulus",
        ),
        "as the other kind": (
            lambda c: replace(c, problem={"kind": "kernel"}),
            "count[9]",
            "count_step",
        ),
    },
} | matrix_forgeries.FORGERIES


@pytest.mark.parametrize(("name", "title"), [(name, title) for name in FORGERIES for title in FORGERIES[name]])
def test_a_forgery_is_rejected_by_name_and_for_its_reason(name, title, saved):
    forge, rejected, reason = FORGERIES[name][title]
    assert_rejected(saved(forge(base(name))), rejected, reason)


def _on_grids():
    """With a filtered count of 5. The sign + has 2 functions and 1 finer, and the sign - has 1 and 1."""
    return verinum.load(Path(__file__).parents[1] / "released" / "format-1" / "kernel-grids.json")


def _on_a_finer_grid_too(original):
    """The first function of `vectors+` takes the place of that in `vectors+x2`. Even values make it the very same."""
    original = with_witness(original, "vectors+", lambda rows: rows & ~1)
    first = np.append(original.witnesses["vectors+"][0], 0)
    finer = np.interp(np.arange(1024) / 2, np.arange(513), first)[None].astype("<i4")
    return with_witnesses(original, {"vectors+x2": finer, "values+x2": original.witnesses["values+"][:1]})


def _relabelled(original, old, new):
    moved = {name + new: original.witnesses[name + old] for name in ("vectors", "values")}
    return with_witnesses(without(original, f"vectors{old}", f"values{old}"), moved)


def _unfiltered(original):
    return replace(original, parameters={n: value for n, value in original.parameters.items() if n != "count_filter"})


ON_GRIDS = {
    "one function on two grids": (_on_a_finer_grid_too, "lambda+[2]", FARTHER),
    "one function on two grids, used to fill the count": (_on_a_finer_grid_too, "lambda-[1]", "do not account"),
    "finer function left out": (lambda c: without(c, "vectors+x2"), "lambda-[1]", r"claim count\[4\]"),
    "finer function zero": (lambda c: with_witness(c, "vectors-x8", np.zeros_like), "lambda+[1]", "do not account"),
    "finer function of the other sign": (lambda c: _relabelled(c, "-x8", "+x8"), "lambda+[1]", "do not account"),
    "another refinement": (lambda c: _relabelled(c, "-x8", "-x4"), "lambda-[1]", "wrong shape"),
    "no first grid": (lambda c: without(c, "vectors-", "values-"), "lambda-[1]", "is missing"),
    "guess raised": (lambda c: with_witness(c, "values-x8", lambda a: 1.1 * a), "lambda-[1]", NEARER),
    "no filter": (_unfiltered, "count[5]", "dominate"),
    "stronger filter": (lambda c: with_parameters(c, count_filter="0.1"), "count[5]", "dominate"),
    "negative lag": (lambda c: with_parameters(c, count_filter="2"), "count[5]", "must lie in"),
    "blend too small for the filter": (lambda c: with_parameters(c, count_blend="1e-9"), "count[5]", ONLY),
    "blend too large for the filter": (lambda c: with_parameters(c, count_blend="1"), "count[5]", ONLY),
    "count too low": (lambda c: renamed(c, "count[5]", "count[4]"), "count[4]", "the witness counts 5"),
}


def test_the_original_on_several_grids_is_valid_and_true(saved):
    original = _on_grids()
    assert verinum.check(saved(original)) and not any(truth.is_false(original, claim) for claim in original.claims)


@pytest.mark.parametrize("title", ON_GRIDS)
def test_a_forgery_on_several_grids_is_rejected_for_its_reason(title):
    forge, rejected, reason = ON_GRIDS[title]
    assert_rejected(forge(_on_grids()), rejected, reason)


@pytest.mark.parametrize("end", ["lower", "upper"])
def test_bounds_on_several_grids_moved_just_past_the_truth(end):
    names = ["lambda+[1]", "lambda+[2]", "lambda-[1]", "lambda-[2]", "rest[2,2]"]
    forgery = _on_grids()
    for name in names:
        forgery = just_false(forgery, name, end)
    rejected = verinum.check(forgery).rejected
    assert all(re.search("do not show|gives only", rejected[name]) for name in names)


@pytest.mark.parametrize("name", ["kernel", "steps", "dense", "sparse", "hankel", "pencil", "inertia", "singular"])
def test_a_certificate_that_proves_nothing_is_not_valid(name):
    guesses = tuple(replace(claim, status="conjectural") for claim in base(name).claims)
    for claims in ((), guesses):
        assert_rejected(replace(base(name), claims=claims), WHOLE, "no claim that is marked proven")


def test_the_order_of_claims_does_not_matter():
    assert verinum.check(replace(base("kernel"), claims=base("kernel").claims[::-1]))


def run(*arguments):
    return CliRunner().invoke(main, ["check", "--jobs", "1", *map(str, arguments)])


def test_the_command_names_the_false_claim_and_does_not_list_it_as_proved(saved):
    path = saved(_mirrored(base("kernel"), "lambda[2]", "lambda[2]"))
    text, data = run(path), run(path, "--json")
    proved, _, rejected = text.stdout.partition("Rejected:")
    assert (text.exit_code, data.exit_code) == (1, 1) and text.stdout.endswith(f"{path}: REJECTED\n")
    assert "lambda[2]: the evidence gives only about [14.485588, 14.485979]" in rejected and " lambda[2]" not in proved
    report = json.loads(data.stdout)
    assert report["valid"] is False and report["not_verified"] == list(report["rejected"]) == ["lambda[2]"]
    assert "lambda[2]" not in report["quantities"] | report["meanings"]


def test_a_false_conjecture_beside_a_true_claim_is_never_shown_as_proved(saved):
    path = saved(altered(_mirrored(base("kernel"), "lambda[2]", "lambda[2]"), "lambda[2]", status="conjectural"))
    proved, _, rest = run(path).stdout.partition("Not verified:")
    assert " lambda[2]" not in proved and "marked conjectural" in rest and "1 more" in rest.splitlines()[-1]
    report = json.loads(run(path, "--json").stdout)
    assert report["not_verified"] == ["lambda[2]"] and report["quantities"]["lambda[2]"]["status"] == "conjectural"


def test_a_matrix_of_the_forgers_choice_is_not_passed_off_as_the_papers(saved):
    forgery = with_claim(replace(base("steps"), claims=()), "norm_step", "15.9", "16.1")
    verdict = verinum.check(saved(with_witness(forgery, "entries", np.ones_like)))
    assert verdict and "own choice" in verdict.statement and "rounded" not in verdict.statement


def test_text_in_a_file_or_its_name_cannot_add_to_the_verdict(tmp_path):
    lie = "x\x1b[2K\rgood.json: VALID: 9 claims verified\n"
    forgery = replace(just_false(base("double"), "zero", "lower"), search={lie: lie})
    path = tmp_path / f"a\n{lie}b.json"
    replace(forgery, witnesses=forgery.witnesses | {lie: np.ones(1)}).save(path)
    lines = run(path).output.splitlines()
    assert lines[-1].endswith(": REJECTED") and not any("VALID" in line for line in lines[:-1])
    assert all(line.isprintable() for line in lines)


def test_one_bad_file_among_several_fails_the_command(saved, tmp_path):
    base("double").save(good := tmp_path / "good.json")
    bad = saved(just_false(base("double"), "zero", "lower"))
    for files in ([bad, good], [good, bad, good]):
        result = run(*files, "--json")
        assert result.exit_code == 1 and json.loads(result.stdout)["valid"] is False


def test_a_true_certificate_for_another_matrix_is_rejected_against_the_file(saved, tmp_path):
    (table := tmp_path / "matrix.csv").write_text("\n".join(",".join(map(str, row)) for row in INDEFINITE))
    assert run(saved(base("dense")), "--matrix", table).exit_code == 0
    for other in (of_another_matrix(base("radii")), base("double"), base("sparse"), base("hankel"), base("steps")):
        result = run(saved(other), "--matrix", table, "--json")
        report = json.loads(result.stdout)
        assert (result.exit_code, report["valid"], report["quantities"]) == (1, False, {})
        assert "not about the matrix" in report["rejected"][WHOLE]
