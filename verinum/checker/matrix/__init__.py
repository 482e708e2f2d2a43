"""A user's matrix: how it is stored, the evidence about it, and one file for each question."""
