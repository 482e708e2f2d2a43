"""The name of a quantity, such as E, lambda+[2] or rest[2,1]."""

import re
from typing import NamedTuple

FAMILY = re.compile(r"[A-Za-z_]{1,32}[+-]?")
INDEX = r"(0|[1-9][0-9]{0,11})"
NAME = re.compile(rf"({FAMILY.pattern})(?:\[{INDEX}(?:,{INDEX})?\])?")


class Name(NamedTuple):
    family: str
    indices: tuple[int, ...] = ()

    @staticmethod
    def of(family: str, *indices: int) -> "Name":
        return Name(family, indices)

    @staticmethod
    def parse(text: str) -> "Name | None":
        """None if the text is not a name."""
        match = NAME.fullmatch(text)
        if match is None:
            return None
        family, *indices = match.groups()
        return Name(family, tuple(int(index) for index in indices if index is not None))

    def __str__(self) -> str:
        if not self.indices:
            return self.family
        return f"{self.family}[{','.join(map(str, self.indices))}]"
