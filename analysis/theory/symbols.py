"""A paper's symbols: their meanings, their ranges, and reading them from text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from numbers import Real
from typing import Any, Self

from analysis.theory.errors import ParameterError

__all__ = ["Symbols"]


@dataclass(frozen=True)
class Range:
    """The values that a symbol may take. The ends belong to it unless marked open."""

    low: float
    high: float
    open_low: bool = False
    open_high: bool = False
    whole: bool = False

    def check(self, name: str, value: object) -> float:
        """Return `value` as a float, or refuse it; `name` begins the sentence."""
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ParameterError(f"{name} is {value!r}: give a number {self}.")
        number = float(value)
        above = number > self.low if self.open_low else number >= self.low
        below = number < self.high if self.open_high else number <= self.high
        if not (above and below) or (self.whole and number != math.floor(number)):
            kind = "a whole number" if self.whole else "a number"
            raise ParameterError(f"{name} is {number:.12g}: give {kind} {self}.")
        return number

    def __str__(self) -> str:
        low, high = f"{self.low:,.12g}", f"{self.high:,.12g}"
        if not (self.open_low or self.open_high):
            return f"from {low} to {high}"
        start = "above" if self.open_low else "of at least"
        return f"{start} {low} and {'below' if self.open_high else 'at most'} {high}"


# The outer limits lie far beyond any bird, and keep every product within floating point.
PROBABILITY = Range(0, 1)
POSITIVE_PROBABILITY = Range(1e-9, 1)
AMOUNT = Range(0, 1e9)
POSITIVE = Range(1e-9, 1e9)
YEARS = Range(0, 100_000, whole=True)


def symbol(default: float, meaning: str, allowed: Range) -> Any:
    """Declare a field of a paper's `Parameters`."""
    return field(default=default, metadata={"meaning": meaning, "allowed": allowed})


@dataclass(frozen=True)
class Symbols:
    """What every paper's `Parameters` can do. An instance always holds values in range."""

    def __post_init__(self) -> None:
        for item in fields(self):
            name = f"{item.name} ({item.metadata['meaning']})"
            value = item.metadata["allowed"].check(name, getattr(self, item.name))
            object.__setattr__(self, item.name, value)

    @classmethod
    def from_mapping(cls, values: Mapping[str, str | float]) -> Self:
        """Return the defaults, changed by a mapping from symbol to number or text."""
        known = list(cls.meanings())
        numbers = {}
        for name, value in values.items():
            if name not in known:
                raise ParameterError(f"This model has no symbol '{name}'. {_nearest(name, known)}")
            numbers[name] = _number(name, value) if isinstance(value, str) else value
        return cls(**numbers)

    @classmethod
    def meanings(cls) -> dict[str, str]:
        """Return what each symbol stands for."""
        return {item.name: item.metadata["meaning"] for item in fields(cls)}

    def but(self, **changes: float) -> Self:
        """Return a copy with some values changed."""
        return replace(self, **changes)


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ParameterError(
            f"{name} is '{text}': write a plain number with a decimal point, such as 0.25."
        ) from None


def _nearest(name: str, known: list[str]) -> str:
    by_lower_case = {choice.lower(): choice for choice in known}
    close = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.6)
    listing = f"The symbols are: {' '.join(known)}."
    return f"Did you mean '{by_lower_case[close[0]]}'? {listing}" if close else listing
