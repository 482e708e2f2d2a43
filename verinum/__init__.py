"""Eigenvalues that come with a proof anyone can re-check."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import watt
    from .certificate import Certificate, load
    from .certified import Certified, Results
    from .checking import Verdict, check
    from .combining import combine
    from .errors import InputError, NotProved
    from .inputs.objects import sparse_matrix
    from .integral.kernel import Kernel
    from .integral.results import Spectrum
    from .linalg.eigenvalues import eigh, eigvalsh
    from .linalg.inertia import inertia
    from .linalg.results import Eigenvalues
    from .linalg.singular import svdvals

__version__ = "0.2.0"

__all__ = [
    "Certificate",
    "Certified",
    "Eigenvalues",
    "InputError",
    "Kernel",
    "NotProved",
    "Results",
    "Spectrum",
    "Verdict",
    "check",
    "combine",
    "eigh",
    "eigvalsh",
    "inertia",
    "load",
    "sparse_matrix",
    "svdvals",
    "watt",
]

# Names load on first use, so that `verinum --help` is quick and a check never loads the prover.
_MODULES = {
    "certificate": ("Certificate", "load"),
    "checking": ("Verdict", "check"),
    "combining": ("combine",),
    "certified": ("Certified", "Results"),
    "errors": ("InputError", "NotProved"),
    "inputs.objects": ("sparse_matrix",),
    "integral.kernel": ("Kernel",),
    "integral.results": ("Spectrum",),
    "linalg.eigenvalues": ("eigh", "eigvalsh"),
    "linalg.inertia": ("inertia",),
    "linalg.results": ("Eigenvalues",),
    "linalg.singular": ("svdvals",),
}


def __getattr__(name: str) -> Any:
    if name == "watt":
        return import_module(".watt", __name__)
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'verinum' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
