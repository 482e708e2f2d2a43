"""Reading a certificate, strictly and within limits. The format is specified in docs/certificates.md."""

import base64
import hashlib
import json
import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .errors import Unreadable, require
from .exact import End

LIMITS = {
    "bytes of JSON": 2**24,
    "JSON values": 2**19,
    "claims": 2**15,
    "digits in all claims": 2**23,
    "witnesses": 2**6,
    "rows": 2**24,
    "bytes of witnesses": 2**34,
    "bytes of witness file for each byte on disk": 2**4,
    "claims named rest or norm_A": 2**3,
    "pairs of claims for each byte of witness": 2**5,
    "trial vectors": 2**12,
    "limbs of precision": 2**7,
    "rows in one front": 2**12,
    "entries of fronts for each row": 2**13,
    "entries of waiting updates": 2**24,
}
MAX_DEPTH = 8
DECIMAL = re.compile(r"-?[0-9]{1,2000}(?:\.[0-9]{1,2000})?(?:e([-+]?[0-9]{1,4}))?")
FAMILY = re.compile(r"[A-Za-z_]{1,32}[+-]?")
NAME = re.compile(f"({FAMILY.pattern})" + r"(?:\[((?:0|[1-9][0-9]{0,11})(?:,(?:0|[1-9][0-9]{0,11}))?)\])?")


def expect(condition: object, reason: str) -> None:
    if not condition:
        raise Unreadable(reason)


def within(limit: str, amount: int, scale: int) -> None:
    most, factor = LIMITS[limit] * scale, -(-amount // LIMITS[limit])
    expect(amount <= most, f"{amount} {limit} is past the limit of {most}; --raise-limits {factor} would admit it")


def fields(value: Any, where: str, required: dict[str, type], optional: dict[str, type] | None = None) -> Any:
    """`value` itself, once it is an object with just these fields, each of exactly its type."""
    expect(type(value) is dict, f"{where} must be an object")
    types = required | (optional or {})
    for key in required | value:
        if key not in types:
            raise Unreadable(f"{where} has the unknown field {key[:40]!a}")
        if type(value.get(key)) is not types[key]:
            raise Unreadable(f"{where} needs the field {key!a} as a {types[key].__name__}")
    return value


def _digits(text: str) -> int:
    """About how long a decimal is without its exponent."""
    match = DECIMAL.fullmatch(text)
    if not match:
        raise Unreadable(f"{text[:40]!a} is not an exact decimal within the limits")
    return len(text) + abs(int(match[1] or 0))


def decimal(text: str) -> Fraction:
    _digits(text)
    return Fraction(Decimal(text))


@dataclass(frozen=True)
class Claim:
    """That the quantity called `name` lies in [lower, upper]."""

    name: str
    family: str
    index: tuple[int, ...]
    lower: End
    upper: End
    status: str
    rests_on: tuple[str, ...]


def _claims(values: list[Any], limit_scale: int) -> list[Claim]:
    """The numbers are measured before any is converted."""
    within("claims", len(values), limit_scale)
    required: dict[str, type] = {"name": str, "lower": str, "upper": str, "status": str, "rests_on": list}
    texts = []
    for value in values:
        fields(value, "a claim", required, {"failure_probability": str})
        texts += [value["lower"], value["upper"], value.get("failure_probability", "0")]
    within("digits in all claims", sum(_digits(text) for text in texts if text not in ("-inf", "inf")), limit_scale)
    expect(len({value["name"] for value in values}) == len(values), "two claims have the same name")
    return [_claim(value) for value in values]


def _claim(value: dict[str, Any]) -> Claim:
    name, status, chance = value["name"], value["status"], value.get("failure_probability")
    match = NAME.fullmatch(name)
    if not match:
        raise Unreadable(f"{name[:60]!a} is not the name of a quantity")
    expect(status in ("proven", "probable", "conjectural"), f"{name} has an unknown status")
    expect((chance is None) != (status == "probable"), f"{name} must have a failure_probability just if it is probable")
    expect(chance is None or 0 <= decimal(chance) <= 1, f"{name} has an impossible probability")
    expect(all(type(f) is str and FAMILY.fullmatch(f) for f in value["rests_on"]), f"{name} has a malformed rests_on")
    lower = -math.inf if value["lower"] == "-inf" else decimal(value["lower"])
    upper = math.inf if value["upper"] == "inf" else decimal(value["upper"])
    index = tuple(map(int, match[2].split(","))) if match[2] else ()
    return Claim(name, match[1], index, lower, upper, status, tuple(value["rests_on"]))


@dataclass(frozen=True)
class WitnessFile:
    path: Path
    size: int
    sha256: str

    def stamp(self) -> tuple[int, int, int] | None:
        """What a write to the file would change, or None if there is no such file."""
        status = self.path.stat() if self.path.is_file() else None
        return status and (status.st_ino, status.st_size, status.st_mtime_ns)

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


@dataclass
class Document:
    """A parsed certificate. A witness is an array, or has an array's `shape`, `dtype` and slicing."""

    source: dict[str, Any]
    claims: list[Claim]
    limit_scale: int = 1
    witnesses: dict[str, Any] = field(default_factory=dict)

    def witness_files(self) -> set[WitnessFile]:
        return {array.file for array in self.witnesses.values() if isinstance(array, StoredArray)}

    def witness_bytes(self) -> int:
        return sum(array.dtype.itemsize * math.prod(array.shape) for array in self.witnesses.values())

    def witness(self, name: str, dtypes: str, *shape: int | None) -> Any:
        """The named witness, which must have one of these types and this shape. None stands for any length."""
        require(name in self.witnesses, f"the witness {name!a} is missing")
        array = self.witnesses[name]
        fits = len(array.shape) == len(shape) and all(b in (a, None) for a, b in zip(array.shape, shape, strict=True))
        require(fits and array.dtype.str in dtypes.split(), f"the witness {name!a} has the wrong shape or type")
        within("rows", max(array.shape), self.limit_scale)
        return array

    def floats(self, name: str, *shape: int | None) -> np.ndarray:
        """A private copy of a float witness, far from overflow."""
        array = np.array(self.witness(name, "<f8", *shape)[:])
        require(np.all(abs(array) < 2.0**100), f"the witness {name!a} holds a number that is too large or not finite")
        return array


def parse(source: Any, limit_scale: int = 1, folder: Path = Path()) -> Document:
    expect(type(source) is dict and source.get("format") == "verinum", "this is not a verinum certificate")
    expect(source.get("version") == 1, "this release reads only format version 1; a newer verinum may read this one")
    required = {"format": str, "version": int, "problem": dict, "parameters": dict, "claims": list, "witnesses": dict}
    fields(source, "the certificate", required, {"witness_file": dict, "search": dict})
    within("witnesses", len(source["witnesses"]), limit_scale)
    file = _witness_file(source["witness_file"], folder, limit_scale) if "witness_file" in source else None
    witnesses = {name: _witness(name, value, file, limit_scale) for name, value in source["witnesses"].items()}
    document = Document(source, _claims(source["claims"], limit_scale), limit_scale, witnesses)
    expect(file is None or document.witness_files(), "no witness is in the witness file")
    spans = sorted((w.offset, w.offset + w.nbytes) for w in witnesses.values() if isinstance(w, StoredArray))
    expect(all(first[1] <= second[0] for first, second in pairwise(spans)), "two witnesses overlap")
    return document


def _witness_file(value: Any, folder: Path, limit_scale: int) -> WitnessFile:
    name = fields(value, "witness_file", {"name": str, "bytes": int, "sha256": str})["name"]
    plain = re.fullmatch(r"[^/\\:\x00-\x1f\ud800-\udfff]+\.witness", name)
    expect(plain and len(name.encode()) < 256, "witness_file must be a plain name that ends in .witness")
    within("bytes of witnesses", value["bytes"], limit_scale)
    path = folder / name
    expect(not path.is_symlink(), "the witness file must be beside the certificate, not a link")
    if path.is_file():  # a file that is mostly holes can come in a tiny archive
        status = path.stat()
        on_disk = 512 * getattr(status, "st_blocks", status.st_size) + 2**16
        within("bytes of witness file for each byte on disk", status.st_size // on_disk, limit_scale)
    return WitnessFile(path, value["bytes"], value["sha256"])


def _witness(name: str, value: Any, file: WitnessFile | None, limit_scale: int) -> Any:
    where = f"the witness {name[:40]!a}"
    fields(value, where, {"dtype": str, "shape": list}, {"base64": str, "offset": int})
    expect(value["dtype"] in ("<f8", "<i4", "|u1"), f"{where} has an unknown dtype")
    dtype, shape = np.dtype(value["dtype"]), tuple(value["shape"])
    expect(1 <= len(shape) <= 3 and all(type(n) is int and n >= 0 for n in shape), f"{where} has a bad shape")
    within("bytes of witnesses", dtype.itemsize * math.prod(max(n, 1) for n in shape), limit_scale)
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


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(dict(pairs)) == len(pairs), "an object has a duplicate key")
    return dict(pairs)


def _integer(text: str) -> int:
    if len(text) > 18 or not text.lstrip("-").isdigit():
        raise Unreadable(f"{text:.40} is not an integer of at most 18 characters; quote decimals")
    return int(text)


def read(path: Path, limit_scale: int = 1) -> Document:
    """Parse a file without checking its claims."""
    expect(path.is_file(), "there is no such file, or it is not a regular one")
    size = path.stat().st_size
    within("bytes of JSON", size, limit_scale)
    with path.open("rb") as stream:
        data = stream.read(size)
    within("JSON values", sum(map(data.count, b",[{")), limit_scale)
    too_deep = f"the JSON is nested more than {MAX_DEPTH} deep"
    try:
        numbers: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), _integer)
        source = json.loads(data.decode("utf-8-sig"), object_pairs_hook=_object, **numbers)
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise Unreadable(f"this is not complete JSON in UTF-8 ({error}); fetch or make the file again") from None
    except RecursionError:
        raise Unreadable(too_deep) from None
    level = [source]
    for _ in range(MAX_DEPTH + 1):
        level = [x for v in level if type(v) in (dict, list) for x in (v.values() if type(v) is dict else v)]
    expect(not level, too_deep)
    return parse(source, limit_scale, path.absolute().parent)
