"""Errors that users can act on."""


class InputError(ValueError):
    """An argument or an input file is unusable. The message names the cause and the remedy."""


class NotProved(Exception):
    """Nothing that was asked for could be proved. This says nothing about whether it is true."""
