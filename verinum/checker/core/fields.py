"""The plain values of a certificate: objects with typed fields, and exact decimals."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .errors import Unreadable, expect

DECIMAL = re.compile(r"-?[0-9]{1,2000}(?:\.[0-9]{1,2000})?(?:e([-+]?[0-9]{1,4}))?")


def fields(value: Any, where: str, required: dict[str, type], optional: dict[str, type] | None = None) -> Any:
    """`value` itself, once it is an object with just these fields, each of exactly its type."""
    expect(type(value) is dict, f"{where} must be an object")
    types = required | (optional or {})
    for key in required | value:
        if key not in types:
            raise Unreadable(f"{where} has the unknown field {key[:40]!a}")
        if type(value.get(key)) is not types[key]:
            raise Unreadable(f"{where} needs the field {key!a} as a {types[key].__name__}")
    return value


def decimal_length(text: str) -> int:
    """About how long a decimal is when it is written without an exponent."""
    match = DECIMAL.fullmatch(text)
    if not match:
        raise Unreadable(f"{text[:40]!a} is not an exact decimal within the limits")
    exponent = int(match[1] or 0)
    return len(text) + abs(exponent)


def decimal(text: str) -> Fraction:
    """The exact value of a decimal."""
    decimal_length(text)
    return Fraction(Decimal(text))
