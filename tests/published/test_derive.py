"""The scripts in results/: they check first, they can refute, and the published tables are theirs."""

import json
import math
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from click.testing import CliRunner

import verinum
from verinum.certificates.certificate import Claim
from verinum.commands.check import check

TOP = Path(__file__).parents[2]
sys.path.append(str(TOP / "results"))

import corollaries  # noqa: E402
import derive  # noqa: E402
import tables  # noqa: E402
from spectrum import Spectrum  # noqa: E402

PUBLISHED = ["first-1024.json", "first-2560.json"]


def run(*arguments):
    return CliRunner().invoke(derive.main, ["--jobs", "1", *map(str, arguments)])


@pytest.fixture
def copies(tmp_path, monkeypatch):
    """A folder for the script to write in."""
    monkeypatch.setattr(derive, "HERE", tmp_path)
    monkeypatch.setattr(derive, "PAGE", Path(shutil.copy(derive.PAGE, tmp_path)))
    return tmp_path


@pytest.fixture(scope="module")
def published():
    """Unchecked, since their witnesses are not here. That serves to tell whether the tables are up to date."""
    return Spectrum(claim for name in PUBLISHED for claim in verinum.load(TOP / "certificates" / name).claims)


@pytest.fixture(scope="module")
def published_rows(published):
    return corollaries.rows(published)


def row(rows, start):
    (found,) = (row for row in rows if row.statement.startswith(start))
    return found


def test_the_published_tables_are_those_of_the_published_certificates(published, published_rows):
    page = derive.PAGE.read_text("utf-8")
    assert derive.TABLE.search(page)[0] == tables.markdown(corollaries.HEADER, published_rows)
    assert (TOP / "results" / "signs.csv").read_text("utf-8") == tables.signs(published)
    assert (TOP / "results" / "beside-the-paper.md").read_text("utf-8") == tables.beside_the_paper(published)


def test_the_sums_agree_with_a_plain_computation(published, published_rows):
    plus, minus = ([float(sum(ends)) / 2 for ends in published.by_sign[sign]] for sign in "+-")
    integral = float(1.5 + mpmath.zeta(0.5))
    scaled = [
        m * (sum(1 / x - 1 / y for x, y in zip(plus[:m], minus, strict=False)) - integral) for m in range(65, 385)
    ]
    lower, upper = json.loads(row(published_rows, "m T'_m").within.removeprefix("In ").partition(" for")[0])
    assert 0 <= min(scaled) - lower < 0.003 and 0 <= upper - max(scaled) < 0.003


def test_the_counterexamples_on_the_page_agree_with_a_plain_computation(published, published_rows):
    m = np.arange(1.0, len(published.moduli) + 1)
    lower, upper = np.array(published.moduli, float).T * np.log(m) ** 1.5 / m
    least, most = (ends - np.append(0, np.cumsum(other) / m)[:-1] for ends, other in [(lower, upper), (upper, lower)])
    sizes = np.maximum(0, np.maximum(least, -most))
    tails = np.cumsum((sizes / m)[::-1])[::-1]
    assert (
        most[1614] < -0.267 and math.exp(3) * 1615 ** (-2 / 3) < 0.146 and math.exp(3) * math.log(1615) / 1615 < 0.092
    )
    assert 1358 * tails[1357] > 96
    page = derive.PAGE.read_text("utf-8")
    assert all(figure in page for figure in ["D_{1615} < -0.267", "0.146", "0.092", "96/1358"])
    for start, fails in [
        ("|D_m|", sizes * m ** (2 / 3) > math.exp(3)),
        ("m |D_m|", sizes * m > math.exp(3) * np.log(m)),
        ("The sum of |D_j|", tails * m > 50),
    ]:
        found = row(published_rows, start)
        assert f"from {np.flatnonzero(fails)[0] + 1} to" in found.within + found.beyond


def test_the_range_that_the_paper_never_saw_has_its_own_column(published, monkeypatch):
    monkeypatch.setattr(corollaries, "PAPER_PAIRS", 300)
    rows, last = corollaries.rows(published), published.pairs
    assert row(rows, "T'_m < 0").within == "Holds for 1 ≤ m ≤ 300"
    assert row(rows, "T'_m < 0").beyond.endswith(f"301 ≤ m ≤ {last}")
    assert row(rows, "|D_m|").beyond.endswith(f"601 ≤ m ≤ {2 * last}")
    assert all(found.beyond for found in rows if found.section in ("7.3", "7.4"))


def test_a_valid_certificate_gives_every_file(copies):
    result = run("--write", TOP / "certificates" / "first-20.json")
    assert result.exit_code == 0 and "| λ_m is simple | 7.2 | Holds for 1 ≤ m ≤ 20 |" in result.stdout
    assert "Conjecture 7.3 with f = 2 | 7.2, 7.4 | Holds for 1 ≤ m ≤ 10 |" in result.stdout
    assert derive.TABLE.search(derive.PAGE.read_text("utf-8"))[0] == result.stdout
    signs = "".join(line.split(",")[1] for line in (copies / "signs.csv").read_text("utf-8").splitlines()[1:])
    assert signs == "++--+-+-+-+-+-++-+--"
    assert (copies / "widths.png").stat().st_size and (copies / "beside-the-paper.md").stat().st_size


def test_its_record_is_that_of_the_command(tmp_path):
    path = TOP / "certificates" / "first-20.json"
    assert run("--records", tmp_path, path).exit_code == 0
    arguments = ["--jobs", "1", str(path), "--record", str(tmp_path / "command.json")]
    assert CliRunner().invoke(check, arguments).exit_code == 0
    ours, theirs = (json.loads((tmp_path / name).read_bytes()) for name in (path.name, "command.json"))
    assert ours["valid"] and ours | {"date": theirs["date"]} == theirs


def test_a_record_replaces_no_certificate(tmp_path):
    path = Path(shutil.copy(TOP / "certificates" / "sign-of-lambda-2.json", tmp_path))
    before = path.read_bytes()
    result = run("--records", tmp_path, path)
    assert result.exit_code == 2 and "no record" in result.stderr and path.read_bytes() == before


def test_nothing_is_derived_from_a_certificate_that_does_not_serve(copies):
    source = json.loads((TOP / "certificates" / "sign-of-lambda-2.json").read_bytes())
    source["claims"][1]["lower"] = "12.5488"
    (copies / "forged.json").write_text(json.dumps(source))
    incomplete = shutil.copy(TOP / "certificates" / "first-100.json", copies)
    before = {path: path.read_bytes() for path in copies.iterdir()}
    for path, status, words in [
        (copies / "forged.json", 1, "lambda+[1]"),
        (incomplete, 1, "verinum witness"),
        (copies / "absent.json", 2, "no such file"),
        (TOP / "certificates" / "paper-method-256.json", 2, "not of the kind"),
        (TOP / "certificates" / "sign-of-lambda-2.json", 2, "first 20"),
    ]:
        result = run("--write", path)
        assert (result.exit_code, result.stdout) == (status, "") and words in result.stderr
    assert before == {path: path.read_bytes() for path in copies.iterdir()}


def imagined(signs, leap=1, tied=()):
    """The claims for eigenvalues with these signs, whose moduli grow as conjectured until the last one leaps."""
    claims, counts = [], {"+": 0, "-": 0}
    for m, sign in enumerate(signs, 1):
        size = round(10 * (m + 20) / math.log(m + 20) ** 1.5 * (leap if m == len(signs) else 1) * 1000)
        lower, upper = f"{size}e-3", f"{size + 1}e-3"
        signed = (lower, upper) if sign == "+" else (f"-{upper}", f"-{lower}")
        first, last = tied if m in tied else (m, m)
        counts[sign] += 1
        claims += [Claim(f"abs_lambda[{m}]", lower, upper), Claim(f"lambda{sign}[{counts[sign]}]", *signed)]
        claims.append(Claim(f"index{sign}[{counts[sign]}]", str(first), str(last)))
        if first == last:
            claims += [Claim(f"lambda[{m}]", *signed), Claim(f"multiplicity[{m}]", "1", "1")]
    return Spectrum(claims)


def test_a_run_of_one_sign_refutes_the_conjectures_on_order():
    rows = corollaries.rows(imagined("+-" * 3 + "+++---" + "+-" * 4))
    assert row(rows, "The sum of the first m signs").within.startswith("**Fails** for m = 9. Holds")
    assert row(rows, "λ±_m has a place").within.startswith("**Fails** for m = 4, 6. Holds")
    assert row(rows, "Both").within.startswith("**Fails** for m = 4. Undecided for m = 10. Holds")
    assert row(rows, "λ±_m lies").within.startswith("**Fails**") and row(rows, "T'_m < 0").within.startswith("Holds")


def test_a_leap_refutes_the_conjectures_on_growth():
    rows = corollaries.rows(imagined("+-" * 10, leap=9))
    assert all("**Fails**" in row(rows, start).within for start in ("|D_m|", "m |D_m|", "The sum of |D_j|"))


def test_a_pair_that_is_not_ordered_is_named():
    spectrum = imagined("+-" * 10, tied=(7, 8))
    assert row(corollaries.rows(spectrum), "-λ_m").within.startswith("Undecided for m = 7, 8. Holds")
    assert [line.split(",")[1] for line in tables.signs(spectrum).splitlines()[6:10]] == ["-", *["undecided"] * 2, "+"]


def test_two_certificates_give_the_intersection():
    spectrum = Spectrum([Claim("abs_lambda[1]", "1", "3"), Claim("abs_lambda[1]", "2", "inf")])
    assert spectrum.moduli == [(Fraction(2), Fraction(3))]
