"""Text cut into cells, without a Python object for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .words import MAX_WIDTH, characters_of

SPACE = ord(" ")
PADDING = 16  # bytes that an array of words may take for each cell, and for each byte of the text


@dataclass(frozen=True, eq=False)
class Cells:
    """Pieces of UTF-8 text. The data holds no zero byte."""

    data: bytes
    starts: np.ndarray
    ends: np.ndarray

    @classmethod
    def between_spaces(cls, data: bytes) -> "Cells":
        """Every ASCII control character counts as a space."""
        is_ink = np.zeros(len(data) + 2, bool)
        np.greater(np.frombuffer(data, np.uint8), SPACE, out=is_ink[1:-1])
        edges = np.flatnonzero(is_ink[1:] != is_ink[:-1])
        return cls(data, edges[::2], edges[1::2])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> str:
        return self.data[self.starts[index] : self.ends[index]].decode()

    def __iter__(self) -> Iterator[str]:
        for start, end in zip(self.starts, self.ends, strict=True):
            yield self.data[start:end].decode()

    def take(self, places: np.ndarray | slice) -> "Cells":
        return Cells(self.data, self.starts[places], self.ends[places])

    def words(self) -> np.ndarray | None:
        """The cells as an array of type S, or None if a few long ones would make that wasteful."""
        lengths = self.ends - self.starts
        width = int(lengths.max(initial=1))
        if width > MAX_WIDTH or width * len(self) > PADDING * (len(self) + len(self.data)):
            return None
        padded = self.data + bytes(width)
        overlapping = np.ndarray(len(self.data) + 1, f"S{width}", padded, strides=(1,))
        found = overlapping[self.starts]
        masks = np.tri(width + 1, width, -1, np.uint8) * np.uint8(255)
        characters = characters_of(found)
        characters &= masks.take(lengths, axis=0)
        return found
