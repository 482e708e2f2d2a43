"""A picture of the enclosures that a certificate claims."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..certificate import Certificate
from ..errors import InputError
from ..kinds import KINDS
from ..rounding import End, float_above, float_below
from ..runtime.storage import atomic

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
    families = {family: label for kind in KINDS.values() for family, label in kind.plotted.items()}
    for colour, (family, label) in enumerate(families.items()):
        claims = [c for c in certificate.claims if c.family == family and len(c.indices) == 1]
        ends = np.array([(float_below(c.ends[0]), float_above(c.ends[1])) for c in claims]).reshape(-1, 2)
        ends[abs(ends) > LARGEST] = math.nan
        if np.isnan(ends).all():
            continue
        index = [c.indices[0] for c in claims]
        values.vlines(index, *ends.T, f"C{colour}")
        values.plot(index * 2, ends.T.ravel(), f"C{colour}_", label=label)
        widths.plot(index, [_log_width(*claim.ends) for claim in claims], f"C{colour}.")
    if not values.lines:
        raise InputError("this certificate encloses no eigenvalues to draw; `verinum show` prints its claims")
    values.set(title="Claimed enclosures (unchecked)", ylabel="lower and upper ends")
    widths.set(xlabel="index", ylabel="log10 of the width")
    values.legend()
    save_figure(figure, path)


def _log_width(lower: End, upper: End) -> float:
    if not -math.inf < lower < upper < math.inf:
        return math.nan
    numerator, denominator = (upper - lower).as_integer_ratio()
    return math.log10(numerator) - math.log10(denominator)
