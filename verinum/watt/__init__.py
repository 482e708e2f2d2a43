"""Watt's kernel K(x,y) = 1/2 + floor(1/xy) - 1/xy: its grid, its matrices and its eigenvalues."""

from .paper_method import paper_bounds, weighted_mean
from .quantities import cell_mean, epsilon, grid_point, kernel_norm, matrix_entry, step_kernel
from .sharp_method import eigenvalues

__all__ = [
    "cell_mean",
    "eigenvalues",
    "epsilon",
    "grid_point",
    "kernel_norm",
    "matrix_entry",
    "paper_bounds",
    "step_kernel",
    "weighted_mean",
]
