"""Arrays that live on disk, and the finished pieces of a long run."""

import hashlib
import json
import math
import secrets
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .files import atomic, file_hash, write_text
from .messages import say


@dataclass(frozen=True)
class DiskArray:
    """A matrix in a file, which workers read and write in pieces. Only the slice in use takes memory."""

    path: Path
    dtype: np.dtype
    shape: tuple[int, int]

    def __getitem__(self, key: Any) -> np.ndarray:
        return np.asarray(np.memmap(self.path, self.dtype, "r", shape=self.shape)[key])


def write_rows(target: np.ndarray | DiskArray, first: int, rows: np.ndarray) -> None:
    """Into an array that `Workspace.array` gave, from its row `first` on."""
    if isinstance(target, np.ndarray):
        target[first : first + len(rows)] = rows
        return
    # Plain writes report a full disk as an error, where writes to a mapped file would kill the process.
    with target.path.open("r+b") as stream:
        stream.seek(first * target.shape[1] * target.dtype.itemsize)
        stream.write(np.ascontiguousarray(rows, target.dtype).data)


Piece = dict[str, Any]


class Workspace:
    """A folder of finished pieces, each a dictionary of arrays. Without a folder, everything stays in memory."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder and folder.absolute()

    def array(self, name: str, shape: tuple[int, int], dtype: Any) -> Any:
        """Room for a large matrix. A folder gets a fresh file, which no task of an earlier run can still write."""
        if self.folder is None or math.prod(shape) < 2**20:
            return np.empty(shape, dtype)
        self.folder.mkdir(parents=True, exist_ok=True)
        for stale in self.folder.glob(f"{name}.*.array"):
            _remove(stale)
        array = DiskArray(self.folder / f"{name}.{secrets.token_hex(6)}.array", np.dtype(dtype), shape)
        with array.path.open("xb") as stream:
            stream.truncate(math.prod(shape) * array.dtype.itemsize)
        return array

    def piece(self, name: str, compute: Callable[[], Piece]) -> Piece:
        """The saved piece if it is whole, and otherwise a new one. `name` must spell out all that it depends on."""
        if self.folder is None:
            return compute()
        try:
            return self._load(self.folder, name)
        except (OSError, ValueError, KeyError, TypeError):
            piece = compute()
        self.folder.mkdir(parents=True, exist_ok=True)
        index = {key: self._save(self.folder / f"{name}.{key}.npy", value) for key, value in piece.items()}
        write_text(self.folder / f"{name}.json", json.dumps({"arrays": index, "sha256": _index_hash(index)}))
        return piece

    @staticmethod
    def _save(path: Path, value: Any) -> dict[str, Any]:
        if isinstance(value, DiskArray):
            layout = {"dtype": value.dtype.str, "shape": list(value.shape)}
            return {"file": value.path.name, "sha256": file_hash(value.path), **layout}
        with atomic(path) as stream:
            np.save(stream, value, allow_pickle=False)
        return {"file": path.name, "sha256": file_hash(path)}

    @staticmethod
    def _load(folder: Path, name: str) -> Piece:
        saved, piece = json.loads((folder / f"{name}.json").read_bytes()), Piece()
        if saved["sha256"] != _index_hash(saved["arrays"]):
            raise ValueError("the index is damaged")
        for key, entry in saved["arrays"].items():
            path = folder / Path(entry["file"]).name
            if file_hash(path) != entry["sha256"]:
                raise ValueError("an array is damaged")
            on_disk = "shape" in entry
            piece[key] = DiskArray(path, np.dtype(entry["dtype"]), tuple(entry["shape"])) if on_disk else np.load(path)
        return piece

    def clear(self, spared: Container[Path] = ()) -> None:
        """Remove the pieces, and the folder if it held nothing else."""
        if self.folder is None or not self.folder.is_dir():
            return
        for path in self.folder.iterdir():
            if path.suffix in (".json", ".npy", ".array", ".partial") and path not in spared:
                _remove(path)
        if not any(self.folder.iterdir()):
            self.folder.rmdir()


@contextmanager
def resumable(folder: Path, request: str) -> Iterator[Workspace]:
    """A workspace that is cleared when the block succeeds, except for the pieces of other unfinished requests."""
    folder = folder.absolute()
    folder.mkdir(exist_ok=True)
    workspace = Workspace(folder)
    marker = folder / f"{_index_hash(request)[:12]}.unfinished"
    earlier = set(folder.iterdir())
    write_text(marker, request)
    try:
        yield workspace
    except BaseException:
        if marker not in earlier and set(folder.iterdir()) <= earlier | {marker}:  # there is nothing to go on from
            marker.unlink(missing_ok=True)
            workspace.clear(spared=earlier)
        raise
    marker.unlink(missing_ok=True)
    others = sorted(f"`{path.read_text('utf-8', 'replace'):.200}`" for path in folder.glob("*.unfinished"))
    workspace.clear(spared=earlier if others else ())
    if others:
        say(f"Kept {str(folder)!a} for the unfinished {' and '.join(others)}; delete it if you will not go on.")


def _remove(path: Path) -> None:
    with suppress(PermissionError):  # Windows removes no file that is mapped, and that must not fail a finished run
        path.unlink()


def _index_hash(index: Any) -> str:
    return hashlib.sha256(json.dumps(index, sort_keys=True).encode()).hexdigest()
