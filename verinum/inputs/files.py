"""Reading a matrix from a file, whose kind is told by its contents."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .entries import Entries
from .limits import Request
from .market import read_market
from .objects import entries_of
from .table import read_table

MAX_BYTES = 2**28
MAX_TEXT_BYTES = 2**27
ENCODINGS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}


def read_file(path: str, request: Request) -> Entries:
    contents, skipped = _contents(_bytes(Path(path)), request.hankel, request.decimal)
    entries = entries_of(contents, request)
    return replace(entries, notes=(f"Skipped {skipped}.",)) if skipped else entries


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            compressed = file.peek(2).startswith(b"\x1f\x8b")
            stream, data = gzip.GzipFile(fileobj=file) if compressed else file, io.BytesIO()
            while data.tell() <= MAX_BYTES and (piece := stream.read(2**22)):
                data.write(piece)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short ({error}); fetch it again") from None
    except (OSError, ValueError) as error:
        raise InputError(getattr(error, "strerror", None) or str(error)) from None
    _require_within(data.tell(), MAX_BYTES)
    return data.getvalue()


def _require_within(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"its contents are past the limit of {limit >> 20} MiB; pass the matrix to eigvalsh in Python")


def _contents(data: bytes, hankel: bool, decimal: str | None) -> tuple[Any, str]:
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return _arrays(data), ""
    _require_within(len(data), MAX_TEXT_BYTES)
    text = _text(data)
    is_market = re.search(r"(?i)^\s*%*\s?matrixmarket|%%matrixmarket", text[:1000])
    return (read_market(text, hankel), "") if is_market else read_table(text, hankel, decimal)


def _text(data: bytes) -> str:
    marked = next((name for mark, name in ENCODINGS.items() if data.startswith(mark)), None)
    unmarked = {(False, True): "utf-16-le", (True, False): "utf-16-be"}.get((data[:1] == b"\0", data[1:2] == b"\0"))
    try:
        text = data.decode(marked or unmarked or "utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not text, .npy or .npz; save the matrix as one of those, such as CSV")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _arrays(data: bytes) -> Any:
    try:
        if data.startswith(b"\x93NUMPY"):
            return np.load(io.BytesIO(data), allow_pickle=False)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_within(sum(member.file_size for member in archive.infolist()), MAX_BYTES)
            if not all(name.endswith(".npy") for name in archive.namelist()):
                raise InputError("this is a workbook or an archive, not an .npz file; save the matrix as CSV")
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            if "format" in arrays:
                return _sparse(data, arrays)
            if len(arrays) != 1:
                raise InputError(f"it holds {len(arrays)} arrays; save only the matrix, with numpy.save")
            return np.asarray(arrays[arrays.files[0]])
    except InputError:
        raise
    except Exception as error:  # NumPy, SciPy and zipfile report damage in a dozen ways
        raise InputError(f"the array is damaged or holds Python objects ({error!s:.200}); save it again") from None


def _sparse(data: bytes, arrays: Any) -> Any:
    import scipy.sparse

    Request(hermitian=False).admit(tuple(arrays["shape"].tolist()), sparse=True)
    matrix = scipy.sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):
        # SciPy's compiled code trusts the indices.
        matrix.check_format(full_check=True)
        if np.any(np.diff(matrix.indptr) < 0):
            raise ValueError("the index pointers descend")
    return matrix.tocoo()
