"""The eigenvalues of K as a table."""

from ..certified import Results
from ..output.text import columns, interval
from ..rounding import decimal_above
from .names import look_up


def eigenvalue_table(results: Results) -> str:
    """The eigenvalues of K by modulus."""
    rows = [["m", "proven enclosure", "relative width", "multiplicity"]]
    while (modulus := look_up(results, "abs_lambda", len(rows))) is not None:
        m = len(rows)
        signed = look_up(results, "lambda", m)
        multiplicity = look_up(results, "multiplicity", m)
        enclosure = f" λ_{m}  in {interval(signed)}" if signed else f"|λ_{m}| in {interval(modulus)}"
        width = decimal_above(modulus.upper / modulus.lower - 1, 2) if modulus.lower > 0 else "inf"
        most = (
            "unknown" if not multiplicity else "simple" if multiplicity.upper < 2 else f"at most {multiplicity.upper}"
        )
        rows.append([str(m), enclosure, f"{float(width):.1e}", most])
    return "Eigenvalues of K(x,y) = 1/2 + floor(1/xy) - 1/xy, verified by the checker:\n" + columns(rows)
