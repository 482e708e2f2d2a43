"""What a command has begun on the disk, noted for the supervisor that tidies up if the command is killed."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Literal

Kind = Literal["partial file", "locked file", "locked folder"]

pipe: int | None = None  # to the supervisor, if this process has one


def note(kind: Kind, path: Path) -> None:
    if pipe is not None:
        with suppress(OSError):
            os.write(pipe, os.fsencode(f"{kind}:{path.absolute()}\0"))


def entries(notes: bytes) -> list[tuple[str, Path]]:
    """Each once, and without one that was cut short."""
    pairs = (os.fsdecode(entry).partition(":") for entry in dict.fromkeys(notes.split(b"\0")[:-1]))
    return [(kind, Path(path)) for kind, _, path in pairs]
