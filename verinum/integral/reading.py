"""From what a user gives to the text of a formula, an end or a constant."""

import difflib
import math
import re
from typing import Any

from ..checker.integral.evaluation import constant
from ..checker.integral.grammar import Formula, FormulaError, parse_formula
from ..checker.integral.ranges import NoEnclosure
from ..checker.integral.vocabulary import OF_ONE, OF_TWO, SYMBOLS
from ..errors import InputError
from ..inputs.scalars import NotANumber, exact_number, shown
from .symbolic import is_symbolic, text_of

ALIASES = {
    **{"π": "pi", "Pi": "pi", "PI": "pi", "E": "e", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "√": "sqrt"},
    **{"ln": "log", "fabs": "abs", "Abs": "abs", "Min": "min", "Max": "max", "minimum": "min", "maximum": "max"},
    **{"sgn": "sign", "ceiling": "ceil", "Γ": "gamma", "Ai": "airy_ai", "Bi": "airy_bi"},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name.replace("_", ""): name for name in (*OF_ONE, *OF_TWO) if "_" in name},
    **{"jv": "bessel_j", "iv": "bessel_i", "yv": "bessel_y", "kv": "bessel_k"},
}
HINTS = {
    "|": "write abs(...) for |...|",
    "[": "use round parentheses",
    "{": "use round parentheses",
    "=": "give only the right-hand side, or write == for a comparison",
    ",": "the decimal mark is a point",
}
INFINITY = re.compile(r"([-+−]?)\s*(?:inf|infinity|oo|∞)", re.IGNORECASE)
SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
MODULE = re.compile(r"\b(?:np|numpy|math|mp|mpmath|sp|sympy)\.(?=[A-Za-z])")
SHOWN_AROUND = 35  # characters on each side of a fault


def read_formula(formula: Any, what: str = "the formula") -> Formula:
    if is_symbolic(formula):
        formula = text_of(formula)
    if not isinstance(formula, str):
        raise InputError(
            f"{what} must be text, such as 'exp(-abs(x-y))', or a SymPy expression. "
            f"A {type(formula).__name__} cannot be written into a certificate"
        )
    text = SUPERSCRIPTS.sub(lambda match: "^" + match[0].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")), formula)
    text = MODULE.sub("", text)
    try:
        return parse_formula(parse_formula(text, ALIASES).text)
    except FormulaError as error:
        raise InputError(_explained(error, text, what)) from None


def _explained(error: FormulaError, text: str, what: str) -> str:
    start = max(0, error.position - SHOWN_AROUND)
    excerpt = "".join(c if c.isprintable() else " " for c in text[start : error.position + SHOWN_AROUND])
    advice = _nearest(error.unknown) if error.unknown else HINTS.get(text[error.position : error.position + 1], "")
    reason = f"{error}; {advice}" if advice else str(error)
    return f"cannot read {what} at character {error.position + 1}: {reason}\n  {excerpt}\n  {' ' * (error.position - start)}^"


def _nearest(name: str) -> str:
    if set(name) <= set("xy"):
        return f"a product needs *, as in {'*'.join(name[:8])}"
    if bessel := re.fullmatch(r"([JYIK])_?([0-9])", name.upper()):
        return f"did you mean bessel_{bessel[1].lower()}({bessel[2]}, ...)?"
    known = {name: name for name in (*OF_ONE, *OF_TWO, *SYMBOLS)} | ALIASES
    lowered = {spelling.lower(): meaning for spelling, meaning in known.items() if meaning.isidentifier()}
    if len(name) == 1 and name.lower() not in lowered:
        return "the variables are x and y, and any other letter needs its number put in"
    (nearest,) = difflib.get_close_matches(name.lower()[:40], lowered, n=1, cutoff=0)
    return f"did you mean {lowered[nearest]}?"


def read_constant(value: Any, what: str) -> str:
    """Text is a formula without variables, and a float means its binary value."""
    if not (isinstance(value, str) or is_symbolic(value)):
        try:
            value = str(exact_number(value))
        except NotANumber as reason:
            raise InputError(f"{what}, {shown(value)}, {reason}") from None
    formula = read_formula(value, what)
    if formula.term.variables:
        raise InputError(f"{what} must be a number, such as 2, 1/3 or pi, and cannot depend on x or y")
    try:
        constant(formula.term)
    except NoEnclosure:
        raise InputError(f"{what}, {formula.text}, is not shown to be a real number") from None
    return formula.text


def read_end(value: Any, what: str) -> str:
    is_infinite = isinstance(value, float) and math.isinf(value)
    if (is_infinite or isinstance(value, str) or is_symbolic(value) or hasattr(value, "_mpf_")) and (
        match := INFINITY.fullmatch(str(value).strip())
    ):
        return "inf" if match[1] in ("", "+") else "-inf"
    return read_constant(value, what)
