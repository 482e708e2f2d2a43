"""Watt's kernel: the kinds `kernel` and `kernel-steps`."""
