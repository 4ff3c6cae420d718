"""Checks a record or a data package, and recomputes it."""
