"""From users' files and Python objects to an exact matrix."""
