"""Building, saving and loading certificates. Nothing here is trusted: see `check`."""

import base64
import hashlib
import json
import math
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from . import checker
from .checker import Name
from .errors import InputError
from .rounding import End, decimal_above, decimal_below, exact, telling_digits
from .runtime.storage import atomic, write_text

PathLike = str | os.PathLike[str]
INLINE_BYTES = 2**22  # witnesses up to this total go inside the JSON


@lru_cache(maxsize=2**16)
def parts_of(name: str) -> Name:
    """Text that is no name is a family of its own, which the checker will refuse."""
    return Name.parse(name) or Name(name)


@dataclass(frozen=True)
class Claim:
    """That a quantity lies between two decimals. `rests_on` lists families: names without their indices."""

    name: str
    lower: str
    upper: str
    rests_on: tuple[str, ...] = ()
    status: str = "proven"
    failure_probability: str | None = None

    @staticmethod
    def of(name: Name, lower: object, upper: object, rests_on: Iterable[str] = ()) -> "Claim":
        """With ends that are already decimals or whole numbers."""
        return Claim(str(name), str(lower), str(upper), tuple(rests_on))

    @staticmethod
    def around(
        name: str | Name, lower: End, upper: End, rests_on: Iterable[str] = (), digits: int | None = None
    ) -> "Claim":
        """Round outward, by default to a few more digits than the ends share."""
        digits = digits or telling_digits(lower, upper, 3)
        return Claim(str(name), decimal_below(lower, digits), decimal_above(upper, digits), tuple(rests_on))

    @property
    def family(self) -> str:
        return parts_of(self.name).family

    @property
    def indices(self) -> tuple[int, ...]:
        return parts_of(self.name).indices

    @property
    def ends(self) -> tuple[End, End]:
        return exact(self.lower), exact(self.upper)

    def as_json(self) -> dict[str, Any]:
        chance = {} if self.failure_probability is None else {"failure_probability": self.failure_probability}
        ends = {"lower": self.lower, "upper": self.upper}
        return {"name": self.name, **ends, "status": self.status, **chance, "rests_on": list(self.rests_on)}


@dataclass(frozen=True, eq=False)
class Certificate:
    """A problem, claims about it, and the witnesses from which `check` can verify them."""

    problem: dict[str, Any]
    claims: tuple[Claim, ...]
    witnesses: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    search: dict[str, Any] = field(default_factory=dict)  # how `verinum witness` finds the witnesses again

    def __repr__(self) -> str:
        return f"<Certificate: {len(self.claims)} claims about {self.problem.get('kind')!a}>"

    def only(self, names: Iterable[str]) -> "Certificate":
        """These claims, with all that they rest on."""
        wanted = set(names)
        needs: dict[str, set[str]] = {}
        for claim in self.claims:
            needs.setdefault(claim.family, set()).update(claim.rests_on)
        families = {family for claim in self.claims if claim.name in wanted for family in claim.rests_on}
        for _ in needs:
            families = families.union(*(needs.get(family, ()) for family in families))
        return replace(self, claims=tuple(c for c in self.claims if c.name in wanted or c.family in families))

    def save(self, path: PathLike) -> None:
        """Write the JSON, and beside it a `.witness` file if the witnesses are large."""
        path = Path(path)
        source = self._source()
        if self._witness_bytes() <= INLINE_BYTES:
            for name, array in self.witnesses.items():
                data = base64.b64encode(np.ascontiguousarray(array[:]).tobytes()).decode()
                source["witnesses"][name] = {**_layout(array), "base64": data}
        else:
            source["witness_file"] = self._save_witnesses(path, source["witnesses"])
        replaced = _witness_file_of(path)
        write_text(path, _formatted(source))
        if replaced and replaced.name != source.get("witness_file", {}).get("name"):
            replaced.unlink(missing_ok=True)

    def _save_witnesses(self, path: Path, index: dict[str, Any]) -> dict[str, Any]:
        """The name includes the hash, so an old certificate keeps its witnesses until the new one replaces it."""
        digest, offset, stem = hashlib.sha256(), 0, _stem(path)
        pending = path.with_name(f".{stem}.pending")
        with atomic(pending) as stream:
            for name, array in self.witnesses.items():
                if _size(array) == 0:
                    index[name] = {**_layout(array), "base64": ""}
                    continue
                index[name] = {**_layout(array), "offset": offset}
                rows = max(1, 2**26 * array.shape[0] // _size(array))
                for start in range(0, array.shape[0], rows):
                    data = np.ascontiguousarray(array[start : start + rows]).data
                    digest.update(data)
                    offset += stream.write(data)
                padding = bytes(-offset % 8)
                digest.update(padding)
                offset += stream.write(padding)
        name = f"{stem}.{digest.hexdigest()[:12]}.witness"
        pending.replace(path.with_name(name))
        return {"name": name, "bytes": offset, "sha256": digest.hexdigest()}

    def _source(self) -> dict[str, Any]:
        head = {"format": "verinum", "version": 1, "problem": self.problem, "parameters": self.parameters}
        search = {"search": self.search} if self.search else {}
        return {**head, **search, "claims": [claim.as_json() for claim in self.claims], "witnesses": {}}

    def _witness_bytes(self) -> int:
        return sum(map(_size, self.witnesses.values()))


def _size(array: Any) -> int:
    return math.prod(array.shape) * array.dtype.itemsize


def _layout(array: Any) -> dict[str, Any]:
    return {"dtype": array.dtype.str, "shape": list(array.shape)}


def _stem(path: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_.+-]", "_", path.stem)[:100]


def _witness_file_of(path: Path) -> Path | None:
    """The witness file that an earlier save wrote for this same path, if any."""
    try:
        files = [file.path for file in checker.read(path).witness_files()]
    except (checker.Unreadable, OSError):
        return None
    own = (
        files
        and _stem(path) == path.stem
        and re.fullmatch(rf"{re.escape(path.stem)}\.\w{{12}}\.witness", files[0].name)
    )
    return files[0] if own else None


def _formatted(source: dict[str, Any]) -> str:
    """One claim or witness to a line."""

    def value(key: str) -> str:
        if key == "claims":
            return "[\n" + ",\n".join(f"  {json.dumps(claim)}" for claim in source[key]) + "\n ]"
        if key == "witnesses" and source[key]:
            return "{\n" + ",\n".join(f"  {json.dumps(n)}: {json.dumps(w)}" for n, w in source[key].items()) + "\n }"
        return json.dumps(source[key])

    return "{\n" + ",\n".join(f" {json.dumps(key)}: {value(key)}" for key in source) + "\n}\n"


def from_document(document: Any) -> Certificate:
    source = document.source
    claims = tuple(Claim(**{**claim, "rests_on": tuple(claim["rests_on"])}) for claim in source["claims"])
    return Certificate(source["problem"], claims, document.witnesses, source["parameters"], source.get("search", {}))


def load(path: PathLike, *, raise_limits: int = 1) -> Certificate:
    """Read a certificate without verifying it. For intervals that are proven, use `check(path).results`.

    Args:
        path: The JSON file. A witness file beside it is read only when it is needed.
        raise_limits: A factor for the limits on the size of a file.

    Returns:
        What the file claims, unchecked.

    Raises:
        InputError: If the file is not a certificate, or is past a limit.

    Example:
        >>> import verinum
        >>> verinum.eigvalsh([[2, 1], [1, 2]]).save("matrix.json")
        >>> verinum.load("matrix.json")
        <Certificate: 5 claims about 'dense'>
    """
    return from_document(read_document(path, raise_limits))


def read_document(path: PathLike, raise_limits: int) -> Any:
    try:
        return checker.read(Path(path), raise_limits)
    except (checker.Unreadable, OSError) as error:
        raise InputError(f"cannot read {os.fspath(path)!a}: {error}") from None


def witnesses_intact(path: PathLike, raise_limits: int = 1) -> bool:
    return all(file.is_intact() for file in read_document(path, raise_limits).witness_files())
