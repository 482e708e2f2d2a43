"""Lemmas about arrays. They know nothing of certificates."""
