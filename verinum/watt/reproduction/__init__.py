"""The rest of the paper: its long run, its probable bounds and its conjectures."""
