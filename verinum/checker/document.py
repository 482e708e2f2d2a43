"""Reading a certificate, strictly and within limits. The format is specified in docs/certificates.md."""

import base64
import hashlib
import json
import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .errors import Unreadable, require
from .exact import End

LIMITS = {"bytes of JSON": 2**24, "JSON values": 2**20, "claims": 2**16, "rows": 2**24, "bytes of witnesses": 2**34}
LIMITS |= {"limbs of precision": 128, "rows in one front": 2**12, "entries of fronts for each row": 2**13}
MAX_DEPTH = 8
DECIMAL = re.compile(r"-?[0-9]{1,2000}(\.[0-9]{1,2000})?(e[-+]?[0-9]{1,4})?")
NAME = re.compile(r"([A-Za-z_]{1,32}[+-]?)(?:\[((?:0|[1-9][0-9]{0,11})(?:,(?:0|[1-9][0-9]{0,11}))?)\])?")


def expect(condition: object, reason: str) -> None:
    if not condition:
        raise Unreadable(reason)


def within(limit: str, amount: int, scale: int) -> None:
    most = LIMITS[limit] * scale
    expect(amount <= most, f"{amount} {limit} is past the limit of {most}; --raise-limits FACTOR raises it")


def fields(value: Any, where: str, required: dict[str, type], optional: dict[str, type] | None = None) -> Any:
    """`value` itself, once it is an object with just these fields, each of exactly its type."""
    expect(type(value) is dict, f"{where} must be an object")
    types = required | (optional or {})
    for key in required | value:
        expect(key in types, f"{where} has the unknown field {key[:40]!a}")
        expect(type(value.get(key)) is types[key], f"{where} needs the field {key!a} as a {types[key].__name__}")
    return value


def decimal(text: Any) -> Fraction:
    expect(type(text) is str and DECIMAL.fullmatch(text), f"{text!a:.40} is not an exact decimal within the limits")
    return Fraction(text)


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


def _claim(value: Any) -> Claim:
    required = {"name": str, "lower": str, "upper": str, "status": str, "rests_on": list}
    fields(value, "a claim", required, {"failure_probability": str})
    name, status = value["name"], value["status"]
    match = NAME.fullmatch(name)
    if not match:
        raise Unreadable(f"{name!a:.60} is not the name of a quantity")
    expect(status in ("proven", "probable", "conjectural"), f"{name} has an unknown status")
    expect(("failure_probability" in value) == (status == "probable"), f"{name}: probable needs failure_probability")
    expect(0 <= decimal(value.get("failure_probability", "0")) <= 1, f"{name} has an impossible probability")
    expect(all(type(f) is str and NAME.fullmatch(f) for f in value["rests_on"]), f"{name} has a malformed rests_on")
    lower = -math.inf if value["lower"] == "-inf" else decimal(value["lower"])
    upper = math.inf if value["upper"] == "inf" else decimal(value["upper"])
    index = tuple(map(int, match[2].split(","))) if match[2] else ()
    return Claim(name, match[1], index, lower, upper, status, tuple(value["rests_on"]))


@dataclass(frozen=True)
class StoredArray:
    """A witness in the witness file. It is mapped only while a slice of it is in use."""

    path: Path
    dtype: np.dtype
    shape: tuple[int, ...]
    offset: int

    def __getitem__(self, key: Any) -> np.ndarray:
        return np.asarray(np.memmap(self.path, self.dtype, "r", self.offset, self.shape)[key])


@dataclass
class Document:
    """A parsed certificate. A witness is an array, or has an array's `shape`, `dtype` and slicing."""

    source: dict[str, Any]
    claims: list[Claim]
    limit_scale: int = 1
    witnesses: dict[str, Any] = field(default_factory=dict)
    witness_file: Path | None = None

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
    within("claims", len(source["claims"]), limit_scale)
    document = Document(source, [_claim(claim) for claim in source["claims"]], limit_scale)
    expect(len({claim.name for claim in document.claims}) == len(document.claims), "two claims have the same name")
    if "witness_file" in source:
        stored = fields(source["witness_file"], "witness_file", {"name": str, "bytes": int, "sha256": str})
        plain = re.fullmatch(r"[^/\\:\x00-\x1f\ud800-\udfff]{1,240}\.witness", stored["name"])
        expect(plain and len(stored["name"].encode()) < 256, "witness_file must be a plain name that ends in .witness")
        document.witness_file = folder / stored["name"]
        expect(not document.witness_file.is_symlink(), "the witness file must be beside the certificate, not a link")
        within("bytes of witnesses", stored["bytes"], limit_scale)
    for name, value in source["witnesses"].items():
        document.witnesses[name] = _witness(f"the witness {name[:40]!a}", value, document)
    return document


def _witness(where: str, value: Any, document: Document) -> Any:
    fields(value, where, {"dtype": str, "shape": list}, {"base64": str, "offset": int})
    expect(value["dtype"] in ("<f8", "<i4", "<i8", "|u1"), f"{where} has an unknown dtype")
    dtype, shape = np.dtype(value["dtype"]), tuple(value["shape"])
    expect(1 <= len(shape) <= 3 and all(type(n) is int and 0 <= n < 2**40 for n in shape), f"{where} has a bad shape")
    within("bytes of witnesses", dtype.itemsize * math.prod(max(n, 1) for n in shape), document.limit_scale)
    size = dtype.itemsize * math.prod(shape)
    expect(("base64" in value) != ("offset" in value), f"{where} needs either base64 or offset")
    if "base64" in value:
        try:
            return np.frombuffer(base64.b64decode(value["base64"], validate=True), dtype).reshape(shape)
        except ValueError:
            raise Unreadable(f"{where} does not hold {size} bytes in base64") from None
    if document.witness_file is None:
        raise Unreadable(f"{where} has an offset, but there is no witness_file")
    inside = 0 <= value["offset"] < value["offset"] + size <= document.source["witness_file"]["bytes"]
    expect(inside, f"{where} lies outside the witness file")
    return StoredArray(document.witness_file, dtype, shape, value["offset"])


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(dict(pairs)) == len(pairs), "an object has a duplicate key")
    return dict(pairs)


def _integer(text: str) -> int:
    expect(re.fullmatch(r"-?[0-9]{1,18}", text), f"{text:.40} is not an integer of at most 18 digits; quote decimals")
    return int(text)


def read(path: Path, limit_scale: int = 1) -> Document:
    """Parse a file without checking its claims."""
    expect(path.is_file(), "there is no such file")
    within("bytes of JSON", path.stat().st_size, limit_scale)
    data = path.read_bytes()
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


def require_intact(document: Document, path: Path) -> None:
    """The hash detects damage. It is no part of the proof."""
    expected = document.source["witness_file"]
    damaged = "the witness file is damaged or belongs to another certificate; `verinum witness` rebuilds it"
    require(path.stat().st_size == expected["bytes"], damaged)
    with path.open("rb") as stream:
        require(hashlib.file_digest(stream, "sha256").hexdigest() == expected["sha256"], damaged)
