"""Watt's kernel K(x,y) = 1/2 + floor(1/xy) - 1/xy: its grid, its matrices and its eigenvalues."""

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
