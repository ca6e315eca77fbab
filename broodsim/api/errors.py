"""The errors that the functions raise: for bad input, and for a run that could not finish."""

from abm.errors import CutShort, InputError

__all__ = ["CutShort", "InputError"]
