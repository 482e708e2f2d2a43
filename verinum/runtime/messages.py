"""Standard error, which may be missing, closed or broken. No computation fails for that."""

import sys
import warnings
from contextlib import suppress
from typing import Any


class LenientStream:
    """A text stream that drops what it cannot write."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if self._stream is not None:
            with suppress(OSError, ValueError):
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(AttributeError, OSError, ValueError):
            self._stream.flush()

    def isatty(self) -> bool:
        try:
            return bool(self._stream.isatty())
        except (AttributeError, OSError, ValueError):
            return False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def printable(text: object) -> str:
    """Users' text stays text in a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in str(text))


def say(text: object) -> None:
    """A line on standard error."""
    print(printable(text), file=LenientStream(sys.stderr), flush=True)


def warn(text: str, stacklevel: int = 1) -> None:
    """`warnings.warn`, which by itself raises ValueError if standard error is closed."""
    with suppress(ValueError):
        warnings.warn(text, stacklevel=stacklevel + 1)
