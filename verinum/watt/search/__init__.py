"""The search for long trial vectors, which both methods share."""
