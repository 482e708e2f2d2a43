"""From users' files and Python objects to an exact matrix: see docs/guide/inputs.md.

`as_matrix` (assembly.py) has a reader give `Entries`, tests their symmetry, and returns a `Matrix`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .assembly import as_matrix
    from .matrix import Matrix

__all__ = ["Matrix", "as_matrix"]

# Names load on first use, because every result imports scalars.py, and needs no reader.
_MODULES = {"Matrix": "matrix", "as_matrix": "assembly"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)
