"""The error that the equations raise."""

__all__ = ["ParameterError"]


class ParameterError(ValueError):
    """The equations cannot use a value. The message names the symbol and the mend."""
