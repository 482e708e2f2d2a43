"""Errors that users can act on."""

import operator
from typing import Any


class InputError(ValueError):
    """An argument or an input file is unusable. The message names the cause and the remedy."""


class NotProved(Exception):
    """Nothing that was asked for could be proved. This says nothing about whether it is true."""


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!a:.40}")
    return operator.index(value)
