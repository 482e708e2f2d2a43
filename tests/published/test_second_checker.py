"""The second checker accepts real certificates, and rejects each forgery for the right reason."""

import ast
import base64
import hashlib
import importlib.util
import json
import struct
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise, product
from math import inf, nan
from pathlib import Path

import mpmath
import pytest
from flint import arb, ctx

from verinum import watt

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "examples" / "second_checker.py"
SMALL = ROOT / "certificates" / "sign-of-lambda-2.json"
GRIDS = ROOT / "tests" / "released" / "format-1" / "kernel-grids.json"  # A filtered count, and three grids.

spec = importlib.util.spec_from_file_location("second_checker", SCRIPT)
second = importlib.util.module_from_spec(spec)
spec.loader.exec_module(second)

T1, T2, H4, S9 = "test of T1", "test of T2", "test of H4", "do not fill the count"
LOWER, UPPER = "lower end is above", "upper end is below"
CODES = {"<f8": "d", "<i4": "i"}


@pytest.fixture(scope="module", autouse=True)
def shared_evidence():
    """Forgeries with the same parameters and witnesses share their matrices, to save time."""
    build, built = second.Evidence, {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(second, "Evidence", lambda *parts: built.setdefault(repr(parts), build(*parts)))
        yield


class Forgery:
    """A copy of a certificate to edit."""

    def __init__(self, folder, original):
        self.path = folder / "forged.json"
        self.json = json.loads(original.read_text())

    def edit(self, claim, **changes):
        """Change a claim, or add it."""
        if claim not in [entry["name"] for entry in self.json["claims"]]:
            self.json["claims"].append({"name": claim, "upper": "inf", "status": "proven", "rests_on": []})
        next(entry for entry in self.json["claims"] if entry["name"] == claim).update(changes)

    def drop(self, *prefixes):
        self.json["claims"] = [entry for entry in self.json["claims"] if not entry["name"].startswith(prefixes)]

    def values(self, name):
        """The flat list of a witness's values."""
        witness = self.json["witnesses"][name]
        code = CODES[witness["dtype"]]
        return [value for (value,) in struct.iter_unpack("<" + code, base64.b64decode(witness["base64"]))]

    def alter(self, name, change):
        """Replace the flat list of a witness's values."""
        witness = self.json["witnesses"][name]
        code = CODES[witness["dtype"]]
        values = change(self.values(name))
        witness["base64"] = base64.b64encode(struct.pack(f"<{len(values)}{code}", *values)).decode()
        witness["shape"][-1] = len(values) // (witness["shape"][0] if code == "i" else 1)

    def move_witnesses_to_a_file(self):
        data = b""
        for witness in self.json["witnesses"].values():
            witness["offset"] = len(data)
            data += base64.b64decode(witness.pop("base64"))
        file = self.path.with_suffix(".witness")
        file.write_bytes(data)
        self.json["witness_file"] = {"name": file.name, "bytes": len(data), "sha256": hashlib.sha256(data).hexdigest()}
        return file

    def check(self):
        self.path.write_text(json.dumps(self.json))
        return second.check(self.path)

    def assert_rejects(self, claim, reason):
        """This claim is the first to fail, and for this reason."""
        status, lines = self.check()
        assert status == 1
        first = next(line for line in lines if line.startswith("rejected: "))
        assert first.startswith(f"rejected: {claim}: ")
        assert reason in first

    def assert_ends(self, status, words):
        found, lines = self.check()
        assert found == status
        assert words in lines[-1]


@pytest.fixture
def forgery(tmp_path):
    return Forgery(tmp_path, SMALL)


@pytest.fixture
def nested(tmp_path):
    return Forgery(tmp_path, GRIDS)


@pytest.fixture
def far_end(nested):
    """One claim that needs a finer grid but no count, to save time."""
    nested.drop("")
    nested.edit("lambda+[1]", lower="0", upper="12.5489")
    return nested


def run(*arguments):
    return subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True)


def replacing(place, value):
    return lambda values: [*values[:place], value, *values[place + 1 :]]


def refined(u):
    """The same function at the nodes of the next finer grid."""
    return [value for left, right in pairwise([*u, 0]) for value in (left, (left + right) // 2)]


def test_it_imports_only_flint_and_the_standard_library():
    nodes = list(ast.walk(ast.parse(SCRIPT.read_text(encoding="utf-8"))))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    packages = {module.split(".")[0] for module in modules}
    assert packages - sys.stdlib_module_names == {"flint"}
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert not (packages | names) & {"importlib", "runpy", "subprocess", "__import__", "eval", "exec"}


def test_the_command_accepts_the_sign_of_lambda_2():
    result = run(SMALL)
    assert result.returncode == 0
    assert "verified: lambda[2] in [14.485588, 14.485979]\n" in result.stdout
    assert result.stdout.endswith("\nVALID: 17 claims verified\n")


def test_the_command_exits_as_the_format_says(tmp_path, forgery):
    assert (run().returncode, run().stderr[:6]) == (2, "usage:")
    assert run(tmp_path / "absent.json").returncode == 2
    forgery.drop("")
    forgery.assert_ends(1, "REJECTED: 0 claims verified")
    assert run(forgery.path).returncode == 1


def test_it_accepts_the_first_20():
    status, lines = second.check(ROOT / "certificates" / "first-20.json")
    assert (status, lines[-1]) == (0, "VALID: 102 claims verified")


def test_it_finds_the_values_on_the_page_of_the_format():
    _, evidence = second.read(SMALL)
    with ctx.workprec(second.BITS):
        plus, (zeros, rho) = evidence.trials["+"], evidence.count
        found = [1 / rho, plus.G[0, 1], plus.C[0, 0], plus.C[0, 1], plus.C[1, 0], plus.S[0, 0], plus.S[0, 1]]
    page = [15.66915707, -5.822779429e10, 16866.68999, -376227866.5, 244282538.5, 2.349858575e13, -9.598586693e12]
    assert zeros == 3
    assert [float(value) for value in found] == pytest.approx(page, rel=1e-9)


@pytest.mark.parametrize("r", [1, 2, 3, 4])
def test_the_tail_integrals_agree_with_quadrature(r):
    """An r-th difference of h_r is the integral of h against a B-spline. Here it crosses the jumps at 2 to 7."""
    with ctx.workprec(second.BITS):
        (found,) = second.differences(second.tail_integrals(Fraction(1, 2), r + 1)[r], r)

    def integrand(t):
        spline = sum((-1) ** j * mpmath.binomial(r, j) * (t - j / 2) ** (r - 1) for j in range(r) if t > j / 2)
        return mpmath.exp(-t / 2) * (0.5 - mpmath.frac(mpmath.exp(t))) * spline / mpmath.factorial(r - 1)

    with mpmath.workdps(25):
        breaks = {mpmath.log(n) for n in range(1, 8) if mpmath.log(n) < r / 2} | {j / 2 for j in range(r + 1)}
        expected = (-1) ** r * mpmath.quad(integrand, sorted(breaks))
    assert float(found) == pytest.approx(float(expected), rel=1e-14)


def test_it_counts_the_zeros_of_known_polynomials():
    for coefficients, zeros in [([2, 1], 0), ([1, 2], 1), ([2, -5, 2], 1), ([0, 0, 3, 0, 0, 1], 2), ([1, 0, 0, 2], 3)]:
        assert second.zeros_in_disc([arb(term) for term in coefficients]) == zeros
    with pytest.raises(second.Rejected, match="too near zero"):
        second.zeros_in_disc([arb(1), arb(1), arb(1)])


def test_a_false_bound_on_zeta_fails():
    with pytest.raises(second.Rejected, match="S1"):
        second.confirm_growth(Fraction(2))


def test_definiteness_is_more_than_a_positive_diagonal():
    for off_diagonal, definite in [(-0.49, True), (-0.5, False), (-0.51, False), (arb(0, 2), False)]:
        assert second.positive_definite(lambda i, k, x=off_diagonal: arb(1 if i == k else x), range(3)) is definite


# To 9 digits, λ_1 to λ_4 are 12.5487974, 14.4859740, -14.4892882 and -17.6441050, and ‖K‖ is 0.285518144.
@pytest.mark.parametrize(
    ("claim", "changes", "reason"),
    [
        ("norm_K", {"lower": "0.28551815"}, LOWER),
        ("norm_K", {"lower": "0", "upper": "0.28551814"}, UPPER),
        ("count[3]", {"lower": "17.645"}, LOWER),
        ("count[3]", {"upper": "17.644"}, UPPER),
        ("lambda+[1]", {"lower": "12.548798"}, T2),
        ("lambda+[1]", {"upper": "12.548797"}, T1),
        ("lambda+[2]", {"lower": "14.485975"}, T2),
        ("lambda+[2]", {"upper": "14.485974"}, T1),
        ("lambda-[1]", {"lower": "-14.489288"}, T1),
        ("lambda-[1]", {"upper": "-14.489289"}, T2),
        ("rest[2,1]", {"lower": "17.645"}, T2),
        ("rest[2,1]", {"upper": "17.644"}, UPPER),
        ("abs_lambda[1]", {"lower": "12.548798"}, LOWER),
        ("abs_lambda[2]", {"upper": "14.485974"}, UPPER),
        ("abs_lambda[3]", {"lower": "14.489289"}, LOWER),
        ("index+[1]", {"lower": "2", "upper": "2"}, LOWER),
        ("index+[2]", {"lower": "1", "upper": "1"}, UPPER),
        ("index-[1]", {"lower": "2", "upper": "2"}, UPPER),
        ("index-[1]", {"lower": "4", "upper": "4"}, LOWER),
        ("lambda[1]", {"lower": "12.548798"}, LOWER),
        ("lambda[3]", {"lower": "-14.489288"}, LOWER),
        ("lambda[2]", {"upper": "14.485974"}, UPPER),
        ("multiplicity[1]", {"lower": "2", "upper": "2"}, LOWER),
        ("multiplicity[3]", {"lower": "0", "upper": "0"}, UPPER),
        # True, but just past what the evidence shows.
        ("count[3]", {"lower": "15.6691571"}, LOWER),
        ("lambda+[1]", {"lower": "12.548558"}, T2),
        ("lambda+[1]", {"upper": "12.5488005"}, T1),
        ("rest[2,1]", {"lower": "15.66915630000000000000000001"}, T2),
        ("abs_lambda[1]", {"lower": "12.548538" + "0" * 100 + "1"}, LOWER),
        # Swapped signs.
        ("lambda+[1]", {"lower": "-12.55", "upper": "-12.54"}, "wrong sign"),
        ("lambda-[1]", {"lower": "14.48", "upper": "14.49"}, "wrong sign"),
        ("lambda-[1]", {"lower": "-12.55", "upper": "-12.54"}, T1),
        ("lambda[2]", {"lower": "-14.486", "upper": "-14.485"}, UPPER),
        ("lambda[3]", {"lower": "14.489", "upper": "14.49"}, LOWER),
        # Broken dependencies.
        ("lambda+[1]", {"rests_on": []}, "verified count[3]"),
        ("lambda+[2]", {"rests_on": ["count", "lambda+"]}, "does not come earlier"),
        ("lambda-[1]", {"rests_on": ["count", "rest"]}, "does not come earlier"),
        ("count[3]", {"rests_on": ["faith"]}, "does not come earlier"),
        ("count[3]", {"rests_on": ["norm_K"]}, "no verified claim"),
        ("rest[2,1]", {"rests_on": ["lambda+"]}, "verified count[3]"),
        ("abs_lambda[1]", {"rests_on": ["lambda+", "lambda-"]}, "exactly one"),
        ("abs_lambda[1]", {"rests_on": ["lambda+", "rest"]}, "verified lambda-[1]"),
        ("abs_lambda[3]", {"rests_on": ["lambda-", "rest"]}, "verified lambda+[1]"),
        ("index+[2]", {"rests_on": ["abs_lambda", "rest"]}, "verified lambda+[2]"),
        ("index+[2]", {"rests_on": ["lambda+", "rest"]}, LOWER),
        ("index-[1]", {"rests_on": ["lambda-", "abs_lambda"]}, UPPER),
        ("lambda[2]", {"rests_on": ["lambda+", "index-"]}, "claimed as [2, 2]"),
        ("lambda[3]", {"rests_on": ["lambda+", "index-"]}, "verified lambda-[1]"),
        ("multiplicity[1]", {"rests_on": ["rest"]}, "verified abs_lambda[1]"),
        ("multiplicity[3]", {"rests_on": ["abs_lambda"]}, "not finitely many"),
    ],
)
def test_it_rejects_an_altered_claim(forgery, claim, changes, reason):
    forgery.edit(claim, **changes)
    forgery.assert_rejects(claim, reason)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("count[3]", "count[2]", "3 zeros"),
        ("lambda+[2]", "lambda+[3]", T1),
        ("lambda-[1]", "lambda-[2]", T1),
        ("lambda+[1]", "lambda+[0]", "at least 1"),
        ("rest[2,1]", "rest[1,2]", T2),
        ("rest[2,1]", "rest[2,0]", T2),
        ("abs_lambda[3]", "abs_lambda[4]", "past those that rest counts"),
        ("index+[2]", "index+[3]", "verified lambda+[3]"),
        ("lambda[3]", "lambda[4]", "claimed as [4, 4]"),
        ("multiplicity[3]", "multiplicity[4]", "verified abs_lambda[4]"),
        ("multiplicity[3]", "multiplicity[3,1]", "number of indices"),
        ("multiplicity[3]", "beauty[3]", "family is unknown"),
    ],
)
def test_it_rejects_a_renamed_claim(forgery, old, new, reason):
    forgery.edit(old, name=new)
    forgery.assert_rejects(new, reason)


@pytest.mark.parametrize(
    ("edited", "changes", "claim", "reason"),
    [
        ("count[3]", {"status": "conjectural"}, "lambda+[1]", "no verified claim"),
        ("count[3]", {"name": "count[4]"}, "lambda+[1]", "verified count[3]"),
        ("count[3]", {"lower": "14.487"}, "lambda+[1]", S9),
        ("count[3]", {"lower": "0"}, "lambda+[1]", "not positive"),
        ("lambda+[2]", {"status": "probable", "failure_probability": "0"}, "abs_lambda[1]", "verified lambda+[2]"),
        ("lambda+[2]", {"upper": "14.5"}, "abs_lambda[2]", UPPER),
        ("rest[2,1]", {"lower": "14.487"}, "abs_lambda[3]", LOWER),
        ("rest[0,0]", {"lower": "12", "rests_on": ["count"]}, "abs_lambda[1]", "exactly one"),
        ("abs_lambda[3]", {"lower": "14.485979"}, "index+[2]", UPPER),
        ("abs_lambda[2]", {"upper": "14.489069"}, "index-[1]", LOWER),
        ("index+[2]", {"upper": "3"}, "lambda[2]", "claimed as [2, 2]"),
    ],
)
def test_a_weaker_claim_no_longer_supports_the_next(forgery, edited, changes, claim, reason):
    forgery.edit(edited, **changes)
    forgery.assert_rejects(claim, reason)


@pytest.mark.parametrize(
    ("name", "value", "claim", "reason"),
    [
        ("level", "0.05", "count[3]", H4),
        ("level", "-0.05766338", "count[3]", "not in (2^-40, 1]"),
        ("count_step", "0.00392", "count[3]", H4),
        ("count_step", "0.5", "count[3]", "at most 24"),
        ("hat_step", "0.00214", "lambda+[1]", T1),
        ("blend", "0.01", "lambda+[1]", T2),
        ("share_at_zero", "0.001", "lambda+[1]", T2),
        ("share_inside", "0.001", "lambda+[1]", T2),
        ("share_outside", "0.001", "lambda+[2]", T2),
        ("share_outside", "0", "lambda+[1]", "not in (2^-40, 1]"),
    ],
)
def test_it_rejects_an_altered_parameter(forgery, name, value, claim, reason):
    forgery.json["parameters"][name] = value
    forgery.assert_rejects(claim, reason)


@pytest.mark.parametrize(
    ("name", "change", "claim", "reason"),
    [
        ("count", replacing(0, 9.0), "count[3]", H4),
        ("count", replacing(1000, 9.0), "count[3]", H4),
        ("count", replacing(2046, 9.0), "count[3]", H4),
        ("count", lambda values: [0.0] * len(values), "count[3]", H4),
        ("count", lambda values: values[:2], "count[3]", "at least 2 cells"),
        ("count", replacing(5, nan), "count[3]", "must be finite"),
        ("vectors+", replacing(0, 0), "lambda+[1]", T1),
        ("vectors+", replacing(8191, 10**8), "lambda+[2]", T1),
        ("vectors+", lambda values: values[:4096] * 2, "lambda+[1]", S9),
        ("vectors-", replacing(2000, 2**31 - 1), "lambda-[1]", T1),
        ("vectors-", lambda values: values[:-1], "lambda+[1]", "different grids"),
        ("values-", lambda values: [-values[0]], "lambda-[1]", T2),
        ("values-", replacing(0, inf), "lambda+[1]", "must be finite"),
        ("values+", lambda values: values[:1], "lambda+[1]", "one guess"),
    ],
)
def test_it_rejects_an_altered_witness(forgery, name, change, claim, reason):
    forgery.alter(name, change)
    forgery.assert_rejects(claim, reason)


def test_it_rejects_witnesses_of_the_other_sign(forgery):
    swap = str.maketrans("+-", "-+")
    forgery.json["witnesses"] = {name.translate(swap): entry for name, entry in forgery.json["witnesses"].items()}
    forgery.assert_rejects("lambda+[1]", T1)


@pytest.mark.parametrize(("part", "name"), [("witnesses", "count"), ("parameters", "level")])
def test_it_rejects_missing_evidence(forgery, part, name):
    del forgery.json[part][name]
    forgery.assert_rejects("count[3]", f"{name} is missing")


def test_it_accepts_the_norm_and_claims_in_any_order(forgery):
    forgery.edit("norm_K", lower="0.28551814", upper="0.28551815")
    forgery.json["claims"].reverse()
    forgery.assert_ends(0, "VALID: 18 claims")


def test_it_halves_the_multiplicity_only_when_it_must(forgery):
    forgery.drop("index", "lambda[")
    for m in (1, 2, 3):
        forgery.edit(f"abs_lambda[{m}]", lower="12", upper="15")
        forgery.edit(f"multiplicity[{m}]", upper=str(m))
    forgery.assert_rejects("multiplicity[1]", UPPER)
    _, lines = forgery.check()
    assert "verified: multiplicity[2] in [1, 2], by O5" in "\n".join(lines)
    assert "verified: multiplicity[3] in [1, 3]" in lines


def test_a_multiplicity_needs_a_claim_at_each_place(forgery):
    forgery.drop("index", "lambda[", "abs_lambda[2]")
    forgery.assert_rejects("multiplicity[1]", "verified abs_lambda[2]")


def test_a_sign_that_rest_does_not_count_needs_no_claim(forgery):
    forgery.drop("lambda-", "rest", "abs_lambda[2]", "abs_lambda[3]", "index", "lambda[", "multiplicity")
    forgery.edit("rest[1,0]", lower="14", rests_on=["count"])
    forgery.assert_rejects("abs_lambda[1]", "lambda-, which has no verified claim")
    forgery.edit("abs_lambda[1]", rests_on=["lambda+", "rest"])
    forgery.assert_ends(0, "VALID: 5 claims")


def test_it_reads_a_witness_file_and_sees_damage(forgery):
    file = forgery.move_witnesses_to_a_file()
    data = file.read_bytes()
    forgery.assert_ends(0, "VALID: 17 claims")
    file.write_bytes(data[::-1])
    forgery.assert_ends(1, "wrong hash")
    file.write_bytes(data[:-1])
    forgery.assert_ends(1, "wrong length")
    file.unlink()
    forgery.assert_ends(1, "INCOMPLETE")
    forgery.json["witness_file"]["name"] = "../forged.witness"
    forgery.assert_ends(2, "file name")
    forgery.json["witnesses"]["values+"]["offset"] = 0
    forgery.assert_ends(2, "overlaps")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version": 1', '"version": 2', "version 1"),
        ('"version": 1', '"version": true', "ill-typed"),
        ('"version": 1', '"version": 1.0', "not a short integer"),
        ('"version": 1', '"version": 1, "version": 1', "duplicate key"),
        ('"version": 1', '"version": 1, "trust": "me"', "unknown"),
        ('"version": 1', '"version": ', "Expecting value"),
        ('"kernel"', '"kernel-steps"', "reads only"),
        ('"sharp"', "[" * 7 + "]" * 7, "nesting"),
        ('"0.207"', '"nan"', "not a decimal"),
        ('"0.207"', '"1e-200"', "512 bits"),
        ('"15.6691563"', '"inf"', "not a decimal"),
        ('"lambda+[2]"', '"lambda+[1]"', "share a name"),
        ('"lambda+[2]"', '"lambda+[02]"', "not a name"),
        ('"proven"', '"probable"', "failure_probability"),
        ("[2047]", "[2046]", "number of bytes"),
    ],
)
def test_a_malformed_file_is_unreadable(forgery, old, new, reason):
    forgery.path.write_text(json.dumps(forgery.json).replace(old, new))
    status, (line,) = second.check(forgery.path)
    assert status == 2
    assert reason in line


# The filtered count (S10) and nested grids (S11).


def test_it_accepts_a_filtered_count_and_nested_grids():
    status, lines = second.check(GRIDS)
    assert (status, lines[-1]) == (0, "VALID: 20 claims verified")


def test_it_accepts_what_the_prover_writes(tmp_path):
    path = tmp_path / "fresh.json"
    watt.eigenvalues(3, 2).save(path)
    assert "count_filter" in json.loads(path.read_text())["parameters"]
    status, lines = second.check(path)
    assert (status, lines[-1]) == (0, "VALID: 17 claims verified")


def test_the_filter_on_the_entries_is_f_on_both_sides_of_their_matrix():
    gamma, a = [3, -1, 4, 1, -5], Fraction(1, 4)
    found = second.filtered(second.filtered([arb(entry) for entry in gamma], a), a)
    padded, column = [*gamma, 0, 0], {0: 1 + a, 1: -a}
    for n, entry in enumerate(found):
        expected = sum(column[i] * padded[n + i + j] * column[j] for i, j in product(column, column))
        assert second.ends(entry) == (expected, expected)


def test_the_filtered_bound_is_the_least_that_covers_every_frequency(monkeypatch):
    """Step 3 of S10 needs w(s) ≤ ρ on [0, 1]. The lemma's roots look at two points, and this test at many."""
    monkeypatch.setattr(second, "exceeding", lambda *_: 0)
    step, level, cells = Fraction(1, 50), Fraction(1, 20), 100
    inside, outside = float(second.beta_in(step)) ** 2, float(second.beta_out(cells * step)) ** 2
    corners = [Fraction(27, 10000), Fraction(3, 16)]  # Where the minimum changes sides, for η = 1/10 and 1/2.
    for a, eta in product([Fraction(0), Fraction(1, 4), Fraction(9)], [Fraction(1, 10), Fraction(1, 2), Fraction(1)]):
        _, rho = second.filtered_count([arb(1)] * (2 * cells - 1), step, level, a, eta)
        room = float(rho) - (inside + outside) ** 0.5
        w = []
        for s in [Fraction(j, 80) ** 2 for j in range(81)] + corners:
            missed = inside * min(1, eta + s / (3 * eta**3)) + outside
            w.append(level / (1 + 4 * a * (1 + a) * s) + missed / room)
        assert max(w) == pytest.approx(float(rho), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("count_filter", None, H4),
        ("count_filter", "0.5", H4),
        ("count_filter", "1.1", "not in (2^-40, 1]"),
        ("count_blend", None, "count_blend is missing"),
        ("count_blend", "1.1", "not in (2^-40, 1]"),
        ("count_blend", "0.27", LOWER),  # Only the first root of S10 is too large.
        ("count_blend", "0.25", LOWER),  # Only the second is.
    ],
)
def test_it_rejects_an_altered_filter(nested, name, value, reason):
    nested.json["parameters"][name] = value
    if value is None:
        del nested.json["parameters"][name]
    nested.assert_rejects("count[5]", reason)


def test_the_filter_alone_chooses_between_the_counts(forgery):
    forgery.drop("lambda", "rest", "abs_lambda", "index", "multiplicity")
    forgery.json["parameters"]["count_blend"] = "7"
    forgery.assert_ends(0, "VALID: 1 claims")
    forgery.json["parameters"].update(count_filter="1", count_blend="1")  # The same entries, but S10 gives less.
    forgery.assert_rejects("count[3]", LOWER)


def test_nested_grids_agree_with_the_finest_alone():
    """Coarse functions are also functions on the fine grid, where S8 gives their matrices without S11."""

    def grid(n, u, theta):
        step, cells = Fraction(1, 2 * n), 4 * n
        weights = second.escape_weights(step, cells, Fraction(1, 2), [Fraction(1)] * 3)
        return second.Grid(u, [arb(guess) for guess in theta], second.galerkin(step, cells), weights)

    coarse = [[8, -4, 12, 20], [4, 16, -8, 4]]
    middle = [6, 2, -4, 10, 0, 8, -2, 14]
    fine = [j * j % 7 - 2 for j in range(16)]
    in_order = [fine, refined(refined(coarse[1])), refined(middle), refined(refined(coarse[0]))]
    with ctx.workprec(second.BITS):
        grids = {4: grid(4, [fine], [-0.5]), 2: grid(2, [middle], [-0.25]), 1: grid(1, coarse, [-0.125, -0.25])}
        found = second.Trials(-1, grids)
        expected = second.Trials(-1, {4: grid(4, in_order, [-0.5, -0.25, -0.25, -0.125])})
        assert found.theta == expected.theta
        for i, k in product(range(4), range(4)):
            assert abs(found.G[i, k] - expected.G[i, k]) < 1e-30
            assert abs(found.C[i, k] - expected.C[i, k]) < 1e-30
        for i, k in [(0, 1), (1, 0), (0, 2), (2, 0), (2, 3), (3, 2)]:
            reach = float((found.S[i, i] * found.S[k, k]).sqrt())
            assert [float(end) for end in second.ends(found.S[i, k])] == pytest.approx([-reach, reach])


@pytest.mark.parametrize(
    ("claim", "changes", "reason"),
    [
        ("count[5]", {"name": "count[4]"}, "5 zeros"),
        ("lambda+[1]", {"lower": "12.548798"}, T2),
        ("lambda+[1]", {"upper": "12.548797"}, T1),
        ("lambda+[2]", {"upper": "14.485974"}, T1),
        ("lambda-[1]", {"lower": "-14.489288"}, T1),
        ("lambda-[2]", {"lower": "-17.644104"}, T1),
        # True, but just past what the evidence shows.
        ("count[5]", {"lower": "19.0312911"}, LOWER),
        # These two would pass if S were 0 between grids.
        ("lambda+[1]", {"lower": "12.5346"}, T2),
        ("lambda-[1]", {"upper": "-14.48905"}, T2),
    ],
)
def test_it_rejects_an_altered_claim_on_nested_grids(nested, claim, changes, reason):
    nested.edit(claim, **changes)
    nested.assert_rejects(changes.get("name", claim), reason)


def test_one_function_on_two_grids_is_not_two_eigenvalues(nested):
    """Without the entries between grids, this would put the second positive eigenvalue, 14.486, below 14.4."""
    nested.drop("")
    first = nested.values("vectors+x2")[::2]
    guess = nested.values("values+x2")[0]
    nested.alter("vectors+", lambda values: first + values[512:])
    nested.alter("values+", replacing(0, guess))
    nested.alter("vectors+x2", lambda _: refined(first))
    nested.edit("lambda+[1]", lower="0", upper="14.4")
    nested.edit("lambda+[2]", lower="0", upper="14.4")
    nested.assert_rejects("lambda+[2]", T1)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("vectors+x2", lambda values: values[:512], "needs 1024 columns"),
        ("vectors-x8", lambda values: values[:-1], "needs 4096 columns"),
        ("values+x2", lambda values: values * 2, "one guess"),
        ("values-x8", replacing(0, nan), "must be finite"),
        ("vectors+x2", replacing(1023, 2**31 - 1), T1),
    ],
)
def test_it_rejects_an_altered_finer_witness(far_end, name, change, reason):
    far_end.alter(name, change)
    far_end.assert_rejects("lambda+[1]", reason)


def test_a_finer_grid_needs_its_guesses(far_end):
    del far_end.json["witnesses"]["values+x2"]
    far_end.assert_rejects("lambda+[1]", "values+x2 is missing")


def test_a_refinement_that_the_format_does_not_list_is_ignored(far_end):
    far_end.json["witnesses"] = {name.replace("x2", "x3"): entry for name, entry in far_end.json["witnesses"].items()}
    far_end.assert_rejects("lambda+[1]", T1)


def test_the_limit_on_trial_vectors_counts_all_grids():
    shapes = {"vectors+": [2**11, 2**11], "vectors+x2": [2**11 + 1, 2**12]}
    evidence = second.Evidence({}, {name: ("<i4", shape, b"") for name, shape in shapes.items()})
    with pytest.raises(second.Unreadable, match="trial vectors"):
        evidence.functions("+")
