"""Watt's kernel K(x,y) = 1/2 + floor(1/xy) - 1/xy: its grid, its matrices and its eigenvalues."""

from .approximation import approximation_error, growth_bound
from .laplace import laguerre_coefficients, laplace_transform
from .paper_method import paper_bounds, weighted_mean
from .paper_study import study
from .probable import probable_bounds
from .quantities import cell_mean, epsilon, grid_point, kernel_norm, matrix_entry, step_kernel
from .sharp_method import eigenvalues
from .spectra import approx_eigenfunctions, laguerre_spectrum, step_spectrum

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
