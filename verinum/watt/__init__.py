"""Watt's kernel K(x,y) = 1/2 + floor(1/xy) - 1/xy: its grid, its matrices and its eigenvalues."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .quantities import cell_mean, epsilon, grid_point, kernel_norm, matrix_entry, step_kernel
    from .reproduction.laplace import laguerre_coefficients, laplace_transform
    from .reproduction.paper_study import study
    from .reproduction.probable import probable_bounds
    from .sharp.method import eigenvalues
    from .steps.approximation import approximation_error, growth_bound
    from .steps.method import paper_bounds, weighted_mean
    from .steps.spectra import approx_eigenfunctions, laguerre_spectrum, step_spectrum

__all__ = [
    "approx_eigenfunctions",
    "approximation_error",
    "cell_mean",
    "eigenvalues",
    "epsilon",
    "grid_point",
    "growth_bound",
    "kernel_norm",
    "laguerre_coefficients",
    "laguerre_spectrum",
    "laplace_transform",
    "matrix_entry",
    "paper_bounds",
    "probable_bounds",
    "step_kernel",
    "step_spectrum",
    "study",
    "weighted_mean",
]

# Names load on first use, so that a check can print the table of eigenvalues without loading the prover.
_MODULES = {
    "quantities": ("cell_mean", "epsilon", "grid_point", "kernel_norm", "matrix_entry", "step_kernel"),
    "reproduction.laplace": ("laguerre_coefficients", "laplace_transform"),
    "reproduction.paper_study": ("study",),
    "reproduction.probable": ("probable_bounds",),
    "sharp.method": ("eigenvalues",),
    "steps.approximation": ("approximation_error", "growth_bound"),
    "steps.method": ("paper_bounds", "weighted_mean"),
    "steps.spectra": ("approx_eigenfunctions", "laguerre_spectrum", "step_spectrum"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'verinum.watt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
