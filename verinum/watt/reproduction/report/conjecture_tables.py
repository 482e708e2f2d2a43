"""The tables and the figures in the text of the paper's section 7."""

import math
from fractions import Fraction
from statistics import median

from ...steps.transfer import SIGNS
from ..conjectures import E_CUBED, Conjectures
from ..extrapolation import RATIOS, Laggards
from ..paper_study import PAPER_PAIRS, Study
from .comparison import (
    CONJECTURAL,
    DERIVED,
    Cell,
    Ends,
    Table,
    bound_cell,
    ends_of,
    exact_cell,
    overlaps,
    printed,
    shown,
    value_cell,
)

INTERVAL_HEADER = ["sign", "m", "lower", "upper", "status"]


def table_3(study: Study, letter: str) -> Table:
    tau = list(RATIOS)["abc".index(letter)]
    table = Table(
        f"table-3{letter}",
        f"Table 3{letter}",
        f"differences that shrink by less than 2^τ, for τ = {tau}",
        "F± counts the m for which Δ±_m(n) is not shown to be below 2^τ Δ±_m(n - 1), and f± is the first. As in the "
        "paper, m = 384 is left out for the sign + from n = 18 on. The paper's figures are probable; the count makes "
        "ours proven.",
        ["n", "F+", "F-", "f+", "f-"],
    )
    for n in (n for n in study.differences if n - 1 in study.differences):
        found = dict[str, int]()
        for sign in SIGNS:
            kept = PAPER_PAIRS - (sign == "+" and n >= 18)
            laggards = Laggards.of(
                study.differences[n][sign][:kept], study.differences[n - 1][sign][:kept], RATIOS[tau]
            )
            found |= {f"F{sign}": laggards.count, f"f{sign}": laggards.first}
        paper = printed()[f"3{letter}"][str(n)]
        table.add(n, *(exact_cell(found[name], DERIVED, paper[name]) for name in table.header[1:]))
    return table


def _within(ends: Ends, paper: list[str], digits: int) -> Cell:
    """Beside an interval of the paper's."""
    theirs = (Fraction(paper[0]), Fraction(paper[1]))
    return Cell(shown(ends, digits), CONJECTURAL, "[{}, {}]".format(*paper), overlaps(ends, theirs))


def _centred(value: object, paper: list[str]) -> Cell:
    """Beside an interval of the paper's that it gives by its midpoint and its length."""
    middle, half = Fraction(paper[0]), Fraction(paper[1]) / 2
    verdict = overlaps(ends_of(value), (middle - half, middle + half))
    return Cell(shown(value), CONJECTURAL, "{}, length {}".format(*paper), verdict)


def extrapolation(study: Study, conjectures: Conjectures) -> Table:
    table = Table(
        "section-7.1",
        "Sections 7.1 and 7.2",
        "the extrapolated intervals B±_m and their order",
        f"From N = 2^{study.up_to - 1} and 2^{study.up_to}, for m up to M = {study.pairs}. The paper argues for its "
        "extrapolation at 2^21 only: from smaller sizes, these intervals may well be wrong.",
        ["", "value"],
    )
    text, moduli = printed()["text"], conjectures.moduli
    positive = sum(lower > 0 for by_sign in study.differences.values() for s in SIGNS for lower, _ in by_sign[s])
    table.add(
        "differences Δ±_m(n) shown to be positive",
        bound_cell("lower", positive, DERIVED, text["positive_differences"], 6),
    )
    table.add("B+_(M-1)", _within(moduli["+"][-2], text["last_plus_but_one"], 8))
    table.add("|B-_M|", _within(moduli["-"][-1], text["last_minus"], 8))
    table.add("B+_M", _within(moduli["+"][-1], text["last_plus"], 8))
    widths = {s: [(upper / lower - 1) / m**2 for m, (lower, upper) in enumerate(moduli[s], 1)] for s in SIGNS}
    for label, width, name in [
        ("relative width of B-_1", widths["-"][0], "width_first"),
        ("largest relative width / m², otherwise", max(widths["+"] + widths["-"][1:]), "width_most"),
        (
            "median relative width / m², for the worse sign",
            max(median(map(float, widths[s])) for s in SIGNS),
            "width_median",
        ),
    ]:
        table.add(label, bound_cell("upper", width, CONJECTURAL, text[name], 3))
    table.add(
        "intervals of one sign are disjoint", exact_cell("yes" if conjectures.separated else "no", CONJECTURAL, "yes")
    )
    table.add("moduli placed", exact_cell(len(conjectures.by_modulus), CONJECTURAL, text["known"]))
    ties = [str(j) if j == k else f"({j}, {k})" for j, k in conjectures.ties]
    listed = ", ".join(ties) if len(ties) <= 20 else f"{len(ties)} pairs"
    table.add("j for which λ+_j = -λ-_j is possible", exact_cell(listed or "none", CONJECTURAL, text["ties"]))
    largest = max((abs(end) for ends in conjectures.sign_sums for end in ends), default=0)
    table.add(
        f"largest |S(m)|, the sum of the signs, to m = {len(conjectures.sign_sums)}",
        bound_cell("upper", largest, CONJECTURAL, text["sign_sum"], 6),
    )
    return table


def asymptotics(conjectures: Conjectures) -> Table:
    table = Table(
        "section-7.3",
        "Sections 7.3 and 7.4",
        "the constant c_0 and the sums T_m",
        "The cautious hypothesis is |D_m| < e³ m^(-2/3). The bold ones are m|D_m| < e³ log m and a tail of |D_m|/m "
        "below 50/m. The paper finds the ranges from ‖K‖² on grids of step 1/256 and 1/512, and we solve for them.",
        ["", "value"],
    )
    text, deviations = printed()["text"], conjectures.deviations
    for word, count in [
        ("positive", sum(d > 0 for d in deviations.values())),
        ("negative", sum(d < 0 for d in deviations.values())),
    ]:
        table.add(f"D_m that are {word}", exact_cell(count, CONJECTURAL, text[f"deviations_{word}"]))
    sizes = {m: float(ends_of(abs(d))[1]) / E_CUBED for m, d in deviations.items()}
    for label, ratio in [
        ("|D_m| < e³ m^(-2/3)", max(size * m ** (2 / 3) for m, size in sizes.items())),
        ("m|D_m| < e³ log m", max(size * m / math.log(m) for m, size in sizes.items())),
    ]:
        table.add(f"{label} for the m at hand", exact_cell("yes" if ratio < 1 else "not shown", CONJECTURAL, "yes"))
    table.add("the last mean C*_m", _centred(conjectures.mean_growth[-1], text["mean_growth"]))
    table.add("Σ 1/λ_m² over the moduli placed", _centred(conjectures.square_sums[0], text["square_sum"]))
    table.add("the rest of ‖K‖²", _centred(conjectures.square_sums[1], text["square_rest"]))
    for bold in (False, True):
        ranges = {"means": conjectures.limit_from_means(bold), "squares": conjectures.limit_from_squares(bold)}
        for source, ends in ranges.items():
            label = f"c_0 from {'the means' if source == 'means' else '‖K‖²'}, {'bold' if bold else 'cautious'}"
            for side, end, paper in zip(("lower", "upper"), ends, text[f"limit_{source}{'_bold' * bold}"], strict=True):
                table.add(f"{label}: {side} end", bound_cell(side, end, CONJECTURAL, paper, 6))
    gaps = conjectures.trace_gaps
    first = next((m for m, gap in enumerate(gaps, 1) if not gap < 0), len(gaps) + 1)
    turn = first if first <= len(gaps) and all(gap > 0 for gap in gaps[first - 1 :]) else "none"
    table.add(
        "T'_m is negative before, and positive from, m =", exact_cell(turn, CONJECTURAL, text["first_positive_gap"])
    )
    for name, value in zip(("slope", "intercept"), conjectures.trace_fit, strict=True):
        table.add(
            f"{name} of the line through m² T'_m", value_cell(value, CONJECTURAL, text[f"trace_{name}"], digits=7)
        )
    return table


def interval_rows(conjectures: Conjectures) -> list[list[str]]:
    """Every B±_m, under INTERVAL_HEADER."""
    rows = []
    for sign in SIGNS:
        for m, (lower, upper) in enumerate(conjectures.moduli[sign], 1):
            ends = (lower, upper) if sign == "+" else (-upper, -lower)
            bounds = [
                bound_cell(side, end, "", None, 14).ours for side, end in zip(("lower", "upper"), ends, strict=True)
            ]
            rows.append([sign, str(m), *bounds, CONJECTURAL])
    return rows
