"""Draws widths.png and prints the tables of results.md, from the published certificate."""

import csv
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

from matplotlib.figure import Figure

import verinum
from verinum.rounding import decimal_above, decimal_below, telling_digits
from verinum.watt.reproduction.conjectures import E_CUBED, Conjectures
from verinum.watt.reproduction.report.comparison import printed

HERE = Path(__file__).parent
CLAIMS = {claim.name: claim.ends for claim in verinum.load(HERE.parents[1] / "certificates" / "first-768.json").claims}
PAIRS = range(1, 385)


def moduli(*ends):
    return tuple(sorted(abs(Fraction(end)) for end in ends))


def text(ends, extra=1):
    digits = telling_digits(*ends, extra)
    return f"[{decimal_below(ends[0], digits)}, {decimal_above(ends[1], digits)}]"


ours = {(s, m): moduli(*CLAIMS[f"lambda{s}[{m}]"]) for s in "+-" for m in PAIRS}
proven = {(s, int(m)): moduli(row[f"lower{s}"], row[f"upper{s}"]) for s in "+-" for m, row in printed()["2"].items()}
with (HERE / "conjectured.csv").open() as stream:
    conjectured = {(r["sign"], int(r["m"])): moduli(r["lower"], r["upper"]) for r in csv.DictReader(stream)}

figure = Figure(figsize=(7.5, 4.8), layout="constrained")
axes = figure.subplots()
for label, intervals in [
    ("proven in the paper", proven),
    ("conjectured (recomputed)", conjectured),
    ("proven here", ours),
]:
    axes.loglog([m for _, m in intervals], [float(b / a - 1) for a, b in intervals.values()], ".", ms=4, label=label)
axes.loglog(PAIRS, [6.4e-10 * m * m for m in PAIRS], "k--", lw=1, label="the paper's 6.4e-10 m²")
axes.set(xlabel="m", ylabel="relative width", title="The m-th positive and the m-th negative eigenvalue of K")
axes.legend()
figure.savefig(HERE / "widths.png", dpi=110)

for key in [(s, m) for m in (1, 2, 8, 32, 128, 384) for s in "+-"]:
    paper = "[{lower}, {upper}]".format(
        **{end: printed()["2"][str(key[1])][end + key[0]] for end in ("lower", "upper")}
    )
    print("| {}{} |".format(*key), paper, "|", text(conjectured[key]), "|", text(ours[key]), "|")
for j in map(int, printed()["text"]["ties"].split(",")):
    print(f"| {2 * j - 1}, {2 * j} |", *(text(CLAIMS[f"lambda[{m}]"]) + " |" for m in (2 * j - 1, 2 * j)))

# The end of a conjectured interval that is farther from zero is proven, so only the nearer one is in question.
holds = [key for key in ours if conjectured[key][0] <= ours[key][0]]
fails = [key for key in ours if ours[key][1] < conjectured[key][0]]
print(len(holds), "intervals hold; false:", fails, "undecided:", sorted(set(ours) - {*holds, *fails}))
signs = ["+" if CLAIMS[f"lambda[{m}]"][0] > 0 else "-" for m in range(1, 769)]
print("signs:", "".join(signs))
print("largest |S(m)|:", max(map(abs, accumulate(1 if sign == "+" else -1 for sign in signs))))
print("place - 2m:", sorted({int(CLAIMS[f"index{s}[{m}]"][0]) - 2 * m for s, m in ours}))
print("leapfrog:", all(ours[s, m][1] < ours[t, m + 2][0] for s, t in ("+-", "-+") for m in PAIRS[:-2]))
sums = Conjectures({s: [ours[s, m] for m in PAIRS] for s in "+-"})
print("|D_m| m^(2/3) / e³ up to", max(float(abs(d)) * m ** (2 / 3) / E_CUBED for m, d in sums.deviations.items()))
print("T'_m < 0 for", sum(gap < 0 for gap in sums.trace_gaps), "and > 0 for", sum(gap > 0 for gap in sums.trace_gaps))
