import math
import re
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import verinum
from verinum.watt.reproduction.report.comparison import Cell, Table, bound_cell, exact_cell, near, printed, value_cell
from verinum.watt.reproduction.report.formats import as_csv, as_html, as_latex, as_markdown
from verinum.watt.reproduction.report.sharp_table import first_eigenvalues

TEX = Path(__file__).parents[5] / "shared" / "paper" / "watt.tex"


@pytest.mark.parametrize(
    "side, bound, verdict",
    [
        ("upper", "12.549", "weaker"),
        ("upper", "12.54884", "agrees"),
        ("upper", "12.54874", "tighter"),
        ("upper", "12.4", "differs"),
        ("lower", "12.46114", "weaker"),
        ("lower", "12.46116", "agrees"),
        ("lower", "12.5", "tighter"),
        ("lower", "12.6", "differs"),
    ],
)
def test_bounds_are_judged_to_the_printed_digits(side, bound, verdict):
    own, opposite = ("12.5488", "12.4612") if side == "upper" else ("12.4612", "12.5488")
    assert bound_cell(side, Fraction(bound), "proven", own, 7, opposite).verdict == verdict


def test_bounds_are_shown_rounded_outward_and_may_be_infinite():
    assert [bound_cell(side, Fraction(2, 3), "", None, 3).ours for side in ("lower", "upper")] == ["0.666", "0.667"]
    assert [bound_cell("upper", math.inf, "", paper, 3).verdict for paper in ("inf", "9")] == ["agrees", "weaker"]
    assert bound_cell("upper", 9, "", "inf", 3).verdict == "tighter"


def test_values_agree_only_within_the_last_digit_and_the_slack():
    ends = (Fraction("1.236e-5"), Fraction("1.237e-5"))
    assert [value_cell(ends, "", paper).verdict for paper in ("1.24e-5", "1.23e-5")] == ["agrees", "differs"]
    assert value_cell(ends, "", "1.23e-5", Fraction("1e-8")).verdict == "agrees"
    assert [exact_cell(7, "", paper).verdict for paper in ("7", "8", None)] == ["agrees", "differs", ""]
    assert near(ends, 2) == "≈ 1.2e-05" and near(ends, 6).startswith("[")


def test_every_format_carries_the_figure_its_status_and_the_verdict():
    table = Table("t", "A <title> & 5%", "subject", "", ["m", "|λ_m| < x^(3/2)"])
    table.add(1, Cell("[1.5, 2]", "probable", "1.75", "agrees"))
    for text in (as_csv(table), as_html(table), as_latex(table), as_markdown(table)):
        assert all(word in text for word in ("1.5", "probable", "1.75", "agrees"))
    assert "&lt;title&gt; &amp;" in as_html(table) and "λ<sub>m</sub>| &lt; x<sup>3/2</sup>" in as_html(table)
    assert r"$|{\lambda}{}_{m}|$ ${<}$ x${}^{3/2}$" in as_latex(table)


@pytest.mark.parametrize(
    "label, page, latex",
    [
        ("c_j²", "c<sub>j</sub><sup>2</sup>", "c${}_{j}^{2}$"),
        ("-B-_(M-1)", "-B<sub>M-1</sub><sup>-</sup>", "B${}_{M-1}^{-}$"),
        ("[-1.5e-07, inf]", "[-1.5e-07, inf]", r"[$-1.5{\times}10^{-7}$, $\infty$]"),
        ("Table D-1", "Table D-1", "Table D-1"),
    ],
)
def test_scripts_and_numbers_are_set_in_their_places(label, page, latex):
    table = Table("t", "", "", "", [label])
    assert page in as_html(table) and latex in as_latex(table)


def test_the_opening_table_notices_a_contradiction_and_admits_what_is_undecided():
    def modulus(lower, upper):
        return SimpleNamespace(fractions=lambda: (Fraction(lower), Fraction(upper)))

    found = {"abs_lambda[1]": modulus("12.6", "12.61"), "abs_lambda[2]": modulus(14, 15)}
    rows = [[(cell.ours, cell.verdict) for cell in cells] for _, cells in first_eigenvalues(found, 3).rows]
    assert [row[1][1] for row in rows] == ["differs", "weaker"]
    assert all(row[0] == row[2] == ("undecided", "") for row in rows)


def test_only_the_report_names_the_printed_values():
    package = Path(verinum.__file__).parent
    for path in (path for folder in ("watt", "linalg", "checker") for path in (package / folder).rglob("*.py")):
        if "report" in path.relative_to(package).parts:
            continue
        assert not re.search(r"printed\.json|import.*\breport\b|from \S*\breport\b", path.read_text("utf-8")), path


@pytest.mark.skipif(not TEX.exists(), reason="needs the paper's source")
def test_the_printed_tables_are_the_papers():
    source = re.sub(r"\\times\s*10\^\{(-?\d+)\}", r"e\1", TEX.read_text("utf-8")).replace(r"\infty", "inf")
    lines = [re.findall(r"-?[\d.]+(?:e-?\d+)?|inf", re.sub(r"2\^|[${}]", "", line)) for line in source.splitlines()]
    for name, table in printed().items():
        for key, row in table.items() if name not in ("source", "text") else ():
            candidates = (iter(numbers[1:]) for numbers in lines if numbers[:1] == [key])
            assert any(all(value in numbers for value in row.values()) for numbers in candidates), (name, key)
