"""The sharp method: two-sided bounds from a count and piecewise linear trial functions."""
