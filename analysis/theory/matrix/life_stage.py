"""Life-stage simulation: how much of the spread in λ each vital rate's range accounts for."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np
from numpy.polynomial.legendre import leggauss

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError
from analysis.theory.matrix.cowbird import LAYING, Parameters, growth_rates
from analysis.theory.symbols import AMOUNT, PROBABILITY, Range

Ranges = Mapping[str, tuple[float, float]]

_TABLE_1 = {
    "egg": (0.08, 0.68),
    "nestling": (0.46, 0.76),
    "yearling": (0.15, 0.32),
    "adult": (0.31, 0.63),
    "lay_yearling": (0.37, 0.80),
    "lay_adult": (0.37, 0.80),
}


def field_ranges(p: Parameters) -> Ranges:
    """Return Table 1's ranges, each moved as far as `p` has moved its mean from the table's."""
    ranges: Ranges = _TABLE_1
    for name, mean in asdict(Parameters()).items():
        ranges = rescaled(ranges, name, shift=getattr(p, name) - mean)
    return ranges


def rescaled(ranges: Ranges, name: str, *, width: float = 1.0, shift: float = 0.0) -> Ranges:
    """Return `ranges` with one made `width` times as wide and moved by `shift` (Figures 4 to 6).

    It is cut off where the rate would become impossible.
    """
    allowed = _allowed(name)
    low, high = ranges[name]
    widening = (AMOUNT.check("The width", width) - 1) * (high - low) / 2
    ends = np.clip([low + shift - widening, high + shift + widening], allowed.low, allowed.high)
    return {**ranges, name: (float(ends[0]), float(ends[1]))}


def r_squared(ranges: Ranges) -> dict[str, float]:
    """Return R² of λ on each rate, for rates that are independent and uniform in their ranges.

    This is the value that the paper's 1,000 random matrices estimate, found by Gaussian
    quadrature and so free of sampling error.
    """
    ends = _checked(ranges)
    nodes, weights = leggauss(7)
    grid = np.meshgrid(*[nodes] * len(ends), indexing="ij", sparse=True)
    weight = np.prod(np.meshgrid(*[weights / 2] * len(ends)), axis=0)
    rates = [low + (high - low) * (x + 1) / 2 for (low, high), x in zip(ends, grid, strict=True)]
    growth = growth_rates(*rates)
    departure = growth - np.sum(weight * growth)
    variance = np.sum(weight * departure**2)
    if variance < 1e-24:
        raise ParameterError("λ does not vary over these ranges, so R² has no meaning: widen one.")
    # Each node variable is uniform on −1 to 1, with variance 1/3.
    return {
        name: float(3 * np.sum(weight * departure * x) ** 2 / variance) if high > low else 0.0
        for name, x, (low, high) in zip(_TABLE_1, grid, ends, strict=True)
    }


def draws(ranges: Ranges, count: int = 1000, seed: int = 0) -> dict[str, Array]:
    """Return the rates of `count` random matrices, and their growth under the key "lambda"."""
    rng = np.random.default_rng(seed)
    rates = [rng.uniform(low, high, count) for low, high in _checked(ranges)]
    return {**dict(zip(_TABLE_1, rates, strict=True)), "lambda": growth_rates(*rates)}


def _allowed(name: str) -> Range:
    if name not in _TABLE_1:
        raise ParameterError(f"There is no vital rate '{name}': use {', '.join(_TABLE_1)}.")
    return LAYING if name.startswith("lay_") else PROBABILITY


def _checked(ranges: Ranges) -> list[tuple[float, float]]:
    for name, (low, high) in ranges.items():
        for end in (low, high):
            _allowed(name).check(f"An end of the range of {name}", end)
        if low > high:
            raise ParameterError(f"The range of {name} is {low:g} to {high:g}: put the low first.")
    for name in _TABLE_1:
        if name not in ranges:
            raise ParameterError(f"{name} has no range: give one for every vital rate.")
    return [ranges[name] for name in _TABLE_1]
