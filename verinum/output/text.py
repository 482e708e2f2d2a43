"""Claims and verdicts as text, JSON, CSV and LaTeX. The reader admits only plain names and decimals to a claim."""

import json
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from ..certificate import Claim, from_document
from ..certified import Certified
from ..checking import Verdict
from ..rounding import telling_digits

WIDEST_COLUMN = 90  # a longer cell sticks out, so that one long number cannot pad every row


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [min(max(map(len, column)), WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def interval(quantity: Certified) -> str:
    return "[{}, {}]".format(*quantity.decimals(telling_digits(quantity.lower, quantity.upper)))


def quantities(claims: Iterable[Claim]) -> dict[str, dict[str, str]]:
    shown = ("lower", "upper", "status", "failure_probability")
    return {claim.name: {key: value for key, value in claim.as_json().items() if key in shown} for claim in claims}


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    claims = from_document(verdict.document).claims
    return {
        "valid": verdict.valid,
        "quantities": quantities(c for c in claims if c.name in verdict.verified or c.status != "proven"),
        "meanings": verdict.verified,
        "not_verified": [claim.name for claim in claims if claim.name not in verdict.verified],
        "rejected": verdict.rejected,
        "incomplete": verdict.incomplete,
        "problem": verdict.statement,
        "theorems": verdict.theorems,
    }


def verdict_text(file: str, verdict: Verdict) -> str:
    claims = from_document(verdict.document).claims
    lines = [textwrap.fill(f"Problem: {verdict.statement}", 110)]
    proven = [
        [c.name, f"in [{c.lower}, {c.upper}]", verdict.verified[c.name]] for c in claims if c.name in verdict.verified
    ]
    others = [[c.name, f"in [{c.lower}, {c.upper}]", f"marked {c.status}"] for c in claims if c.status != "proven"]
    sections = {
        "Proved:": columns(proven),
        "Outside theorems used:": "\n".join(verdict.theorems),
        "Not verified:": columns(others),
        "Rejected:": "" if verdict.incomplete else "\n".join(f"{n}: {why}" for n, why in verdict.rejected.items()),
    }
    lines += [f"{heading}\n{textwrap.indent(body, '  ')}" for heading, body in sections.items() if body]
    if verdict.incomplete:
        outcome = "INCOMPLETE: " + "; ".join(verdict.rejected.values())
    else:
        unverified = f", and {len(others)} more that are not marked proven were not verified" if others else ""
        outcome = f"VALID: {len(proven)} claims verified{unverified}" if verdict.valid else "REJECTED"
    return "\n".join([*lines, f"{file if file.isprintable() else ascii(file)}: {outcome}"])


def unchecked(claims: Sequence[Claim], style: str) -> str:
    if style == "json":
        return json.dumps({"valid": None, "quantities": quantities(claims)}, indent=1)
    header = ["quantity", "lower", "upper", "claimed status (unchecked)"]
    rows = [[claim.name, claim.lower, claim.upper, claim.status] for claim in claims]
    if style == "csv":
        return "\n".join(",".join(f'"{cell}"' if "," in cell else cell for cell in row) for row in [header, *rows])
    if style == "latex":
        cells = [[rf"\texttt{{{n}}}".replace("_", r"\_"), _latex(low), _latex(high), s] for n, low, high, s in rows]
        body = [" & ".join(row) + r" \\" for row in [header, *cells]]
        return "\n".join([r"\begin{tabular}{lrrl}", body[0], r"\hline", *body[1:], r"\end{tabular}"])
    return "Unchecked: these are only the file's claims. `verinum check` verifies them.\n" + columns([header, *rows])


def _latex(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    power = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
    return "$" + mantissa.replace("inf", r"\infty") + power + "$"
