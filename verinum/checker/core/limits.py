"""Limits on the work that a file can ask for. Each is defined beside that work, and listed in the format's manual."""

from dataclasses import dataclass

from .errors import PastLimit


@dataclass
class Limit:
    what: str
    most: int


@dataclass
class Allowance:
    """The factor by which the user has raised every limit, and the least factor that would have served so far."""

    factor: int = 1
    needed: int = 1

    def admit(self, limit: Limit, amount: int) -> None:
        needed = -(-amount // limit.most)
        if needed > self.factor:
            raise PastLimit(f"{amount} {limit.what} is past the limit of {limit.most * self.factor}", needed)
        self.needed = max(self.needed, needed)
