"""The error that every function raises for bad input."""

from abm.errors import InputError

__all__ = ["InputError"]
