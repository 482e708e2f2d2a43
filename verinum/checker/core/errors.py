"""The ways in which a check can fail."""


class Unreadable(ValueError):
    """The file is not a certificate that this version can read, or it is past a limit."""


class PastLimit(Unreadable):
    """The file would be admitted if the limits were raised by the factor `needed`."""

    def __init__(self, excess: str, needed: int) -> None:
        super().__init__(excess, needed)
        self.excess = excess
        self.needed = needed

    def __str__(self) -> str:
        return self.excess


class Rejected(Exception):
    """A claim does not follow from the evidence."""


def expect(condition: object, reason: str) -> None:
    """Go on only if the file keeps this rule of the format."""
    if not condition:
        raise Unreadable(reason)


def require(condition: object, reason: str) -> None:
    """Go on only if the positive statement holds: a comparison with NaN or an overlapping ball is False."""
    if not condition:
        raise Rejected(reason)
