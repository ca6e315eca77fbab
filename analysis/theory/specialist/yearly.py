"""The yearly map (equations 1 to 3, and 6)."""

import math
from typing import Any, NamedTuple

import numpy as np

from analysis.theory.arrays import Array
from analysis.theory.specialist.nests import Form, Yield, nest_yield
from analysis.theory.specialist.parameters import Parameters
from analysis.theory.symbols import YEARS

# Nothing in the map bounds the hosts; past this density they have escaped for good.
ESCAPED = 1e200


class State(NamedTuple):
    """Densities of host and specialist females."""

    N: float
    P: float


class Fractions(NamedTuple):
    """Shares of nests visited by each parasite, and deserted."""

    specialist: float
    generalist: float
    deserted: float


def start(p: Parameters) -> State:
    """Return the state in year 0."""
    return State(p.N0, p.P0)


def next_year(p: Parameters, state: State, form: Form = "fractional") -> State:
    """Return the state one year on (equations 3, or 6 for May & Robinson's form)."""
    return State(*map(float, step(p, form, *state)))


def trajectory(p: Parameters, years: int, form: Form = "fractional") -> Array:
    """Return a row of N, P for each year from 0 to `years`; nan once a density passes 1e200."""
    path = np.full((int(YEARS.check("years", years)) + 1, 2), np.nan)
    state = start(p)
    for row in path:
        if max(state) > ESCAPED:
            break
        row[:] = state
        state = next_year(p, state, form)
    return path


def fractions(p: Parameters, state: State, form: Form = "fractional") -> Fractions:
    """Return what becomes of the nests in a year that begins at `state`."""
    specialist, generalist = visits(p, *state)
    deserted = float(nest_yield(p, form, specialist, generalist).deserted)
    return Fractions(-math.expm1(-specialist), -math.expm1(-generalist), max(deserted, 0.0))


def visits(p: Parameters, N: Any, P: Any) -> tuple[Any, Any]:
    """Return λ and λ_G, the mean visits to a nest (equations A3.2 and A10)."""
    search = p.A / (1 + p.A * p.tm * N)
    return search * p.T * P, search * p.G


def host_growth(p: Parameters, nests: Yield, mu: Any, s: Any) -> Any:
    """Return next year's hosts per host (the first of equations 3)."""
    return 1 - mu + (s * p.b * nests.clean + p.s1 * nests.host_eggs) / 2


def specialist_growth(p: Parameters, nests: Yield, N: Any) -> Any:
    """Return next year's specialists per specialist (equation 1 and the second of equations 3)."""
    eggs = p.A * p.T * N / (1 + p.A * p.tm * N)
    return 1 - p.nu + p.x * p.sp / 2 * nests.egg_success * eggs


def step(p: Parameters, form: Form, N: Any, P: Any) -> tuple[Any, Any]:
    """The map, for real or complex numbers."""
    nests = nest_yield(p, form, *visits(p, N, P))
    return N * host_growth(p, nests, p.mu, p.s), P * specialist_growth(p, nests, N)
