"""A picture of the enclosures that a certificate claims."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from ..certificate import Certificate
from ..errors import InputError
from ..rounding import float_above, float_below
from ..storage import atomic

FAMILIES = {"lambda+": "positive", "lambda-": "negative", "abs_lambda": "by modulus", "eigenvalue": "eigenvalue"}
LARGEST = 1e300  # matplotlib overflows beyond this


def save_figure(figure: Figure, path: Path) -> None:
    style = path.suffix.lstrip(".").lower()
    if style not in ("png", "svg", "pdf"):
        raise InputError(f"cannot tell the format of {path.name!a}; end the name in .png, .svg or .pdf")
    with atomic(path) as stream:
        figure.savefig(stream, format=style, dpi=110)


def plot_enclosures(certificate: Certificate, path: Path) -> None:
    """The enclosures by index, and their widths, which are often too small to see."""
    figure = Figure(figsize=(8, 7), layout="constrained")
    values, widths = figure.subplots(2, sharex=True)
    for colour, (family, label) in enumerate(FAMILIES.items()):
        claims = [c for c in certificate.claims if c.family == family and c.name[len(family) + 1 : -1].isdigit()]
        rows = [(int(c.name[len(family) + 1 : -1]), *c.ends) for c in claims]
        rows = [row for row in rows if min(abs(row[1]), abs(row[2])) < LARGEST]
        if not rows:
            continue
        index = [row[0] for row in rows]
        lower = [float_below(row[1]) if abs(row[1]) < LARGEST else math.nan for row in rows]
        upper = [float_above(row[2]) if abs(row[2]) < LARGEST else math.nan for row in rows]
        values.vlines(index, lower, upper, f"C{colour}")
        values.plot(index * 2, lower + upper, f"C{colour}_", label=label)
        spans = [float_above(high - low) if 0 < high - low < LARGEST else math.nan for _, low, high in rows]
        widths.plot(index, [math.log10(span) for span in spans], f"C{colour}.")
    if not values.lines:
        raise InputError("this certificate encloses no eigenvalues to draw; `verinum show` prints its claims")
    values.set(title="Claimed enclosures (unchecked)", ylabel="lower and upper ends")
    widths.set(xlabel="index", ylabel="log10 of the width")
    values.legend()
    save_figure(figure, path)
