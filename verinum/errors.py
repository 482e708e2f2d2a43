"""Errors that users can act on."""

import operator
from concurrent.futures import BrokenExecutor
from typing import Any


class InputError(ValueError):
    """An argument or an input file is unusable. The message names the cause and the remedy.

    It is a `ValueError`. A command prints the message and exits with status 2.

    Example:
        >>> import verinum
        >>> verinum.eigvalsh([[1, 2], [3, 4]])  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        verinum.errors.InputError: the matrix is not symmetric...
    """


class LimitError(InputError):
    """A certificate is past a limit that the caller can raise. A command words the remedy in its own way."""

    def __init__(self, excess: str, needed: int) -> None:
        super().__init__(excess, needed)
        self.excess = excess
        self.needed = needed

    def __str__(self) -> str:
        return f"{self.excess}; raise_limits={self.needed} would admit it"


class ClusterError(BrokenExecutor):
    """A Dask cluster cannot finish the work. The message names the cause and the remedy."""


class NotProved(Exception):
    """Nothing that was asked for could be proved. This says nothing about whether it is true.

    A comparison that the intervals do not decide raises it too. A command prints the message and exits with status 1.

    Example:
        >>> import verinum
        >>> try:
        ...     verinum.eigvalsh([[1]], radius="0.5")[0] < 1
        ... except verinum.NotProved:
        ...     print("undecided")
        undecided
    """


class Shortfall(str):
    """Something that was asked for and not proved, in words that follow "Could not prove".

    `name` is the quantity that it concerns, and `reason` what stood in the way.

    >>> shortfall = Shortfall("eigenvalue[2]", "the radii are too wide", "to 30 digits")
    >>> shortfall, shortfall.name
    ('eigenvalue[2] to 30 digits: the radii are too wide', 'eigenvalue[2]')
    """

    name: str
    reason: str

    def __new__(cls, name: object, reason: str, wanted: str = "") -> "Shortfall":
        return _shortfall(f"{name} {wanted}: {reason}" if wanted else f"{name}: {reason}", str(name), reason)

    @staticmethod
    def worded(text: str, name: object, reason: str) -> "Shortfall":
        """With a wording of its own."""
        return _shortfall(text, str(name), reason)

    def __reduce__(self) -> tuple[Any, ...]:
        return _shortfall, (str(self), self.name, self.reason)


def _shortfall(text: str, name: str, reason: str) -> Shortfall:
    shortfall = str.__new__(Shortfall, text)
    shortfall.name = name
    shortfall.reason = reason
    return shortfall


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!a:.40}")
    return operator.index(value)
