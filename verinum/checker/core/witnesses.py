"""Reading a certificate's witnesses, from its JSON or from the file beside it."""

import base64
import hashlib
import math
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .errors import Unreadable, expect
from .fields import fields
from .limits import Allowance, Limit

WITNESSES = Limit("witnesses", 2**6)
BYTES = Limit("bytes of witnesses", 2**34)
HOLES = Limit("bytes of witness file for each byte on disk", 2**4)
DTYPES = ("<f8", "<i4", "|u1")
PLAIN_NAME = re.compile(r"[^/\\:\x00-\x1f\ud800-\udfff]+\.witness")


@dataclass(frozen=True)
class WitnessFile:
    path: Path
    size: int
    sha256: str

    def stamp(self) -> tuple[int, int, int] | None:
        """What a write to the file would change, or None if there is no such file."""
        if not self.path.is_file():
            return None
        status = self.path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def is_intact(self) -> bool:
        """The hash detects damage. It is no part of the proof."""
        if not self.path.is_file() or self.path.stat().st_size != self.size:
            return False
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == self.sha256


@dataclass(frozen=True)
class StoredArray:
    """A witness in the witness file. It is mapped only while a slice of it is in use."""

    file: WitnessFile
    dtype: np.dtype
    shape: tuple[int, ...]
    offset: int
    nbytes: int

    def __getitem__(self, key: Any) -> np.ndarray:
        return np.asarray(np.memmap(self.file.path, self.dtype, "r", self.offset, self.shape)[key])


def parse_witnesses(source: dict[str, Any], folder: Path, allowance: Allowance) -> dict[str, Any]:
    allowance.admit(WITNESSES, len(source["witnesses"]))
    file = _witness_file(source["witness_file"], folder, allowance) if "witness_file" in source else None
    witnesses = {name: _witness(name, value, file, allowance) for name, value in source["witnesses"].items()}
    stored = [array for array in witnesses.values() if isinstance(array, StoredArray)]
    expect(file is None or stored, "no witness is in the witness file")
    for first, second in pairwise(sorted(stored, key=lambda array: array.offset)):
        expect(first.offset + first.nbytes <= second.offset, "two witnesses overlap")
    return witnesses


def _witness_file(value: Any, folder: Path, allowance: Allowance) -> WitnessFile:
    name = fields(value, "witness_file", {"name": str, "bytes": int, "sha256": str})["name"]
    is_plain = PLAIN_NAME.fullmatch(name) and len(name.encode()) < 256
    expect(is_plain, "witness_file must be a plain name that ends in .witness")
    allowance.admit(BYTES, value["bytes"])
    path = folder / name
    expect(not path.is_symlink(), "the witness file must be beside the certificate, not a link")
    if path.is_file():  # a file that is mostly holes can come in a tiny archive
        status = path.stat()
        on_disk = 512 * getattr(status, "st_blocks", status.st_size) + 2**16
        allowance.admit(HOLES, status.st_size // on_disk)
    return WitnessFile(path, value["bytes"], value["sha256"])


def _witness(name: str, value: Any, file: WitnessFile | None, allowance: Allowance) -> Any:
    where = f"the witness {name[:40]!a}"
    fields(value, where, {"dtype": str, "shape": list}, {"base64": str, "offset": int})
    expect(value["dtype"] in DTYPES, f"{where} has an unknown dtype")
    dtype = np.dtype(value["dtype"])
    shape = tuple(value["shape"])
    expect(1 <= len(shape) <= 3 and all(type(n) is int and n >= 0 for n in shape), f"{where} has a bad shape")
    allowance.admit(BYTES, dtype.itemsize * math.prod(max(n, 1) for n in shape))
    size = dtype.itemsize * math.prod(shape)
    expect(("base64" in value) != ("offset" in value), f"{where} needs either base64 or offset")
    if "base64" in value:
        try:
            return np.frombuffer(base64.b64decode(value["base64"], validate=True), dtype).reshape(shape)
        except ValueError:
            raise Unreadable(f"{where} does not hold {size} bytes in base64") from None
    if file is None:
        raise Unreadable(f"{where} has an offset, but there is no witness_file")
    expect(0 <= value["offset"] < value["offset"] + size <= file.size, f"{where} lies outside the witness file")
    return StoredArray(file, dtype, shape, value["offset"], size)
