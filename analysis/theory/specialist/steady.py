"""Equilibria, their stability, and the thresholds of persistence and invasion."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError
from analysis.theory.linearize import map_is_stable
from analysis.theory.specialist.nests import SWAMPED, Form, nest_yield
from analysis.theory.specialist.parameters import Parameters
from analysis.theory.specialist.yearly import State, host_growth, specialist_growth, step, visits
from analysis.theory.symbols import AMOUNT

_VISITS = np.append(0.0, np.geomspace(1e-3, SWAMPED, 200))
_SPREAD = np.append(0.0, np.geomspace(1e-12, 1e12, 500))


class Invasion(NamedTuple):
    """Hosts at their crowded equilibrium with the generalist, as a specialist finds them."""

    host_density: float
    growth_when_rare: float  # the specialist invades if this is above 1


def critical_attacks(p: Parameters, form: Form = "fractional") -> float | None:
    """Return the visits per nest, by both parasites together, past which hosts decline.

    This solves equation A8, and for May & Robinson's form is equation A4. None means that hosts
    decline at any level, and infinity that they bear any.
    """

    def decline(total: Any) -> Any:
        return 1 - host_growth(p, nest_yield(p, form, 0.0, total), p.mu, p.s)

    if decline(SWAMPED) <= 0:
        return math.inf
    return _rise_through_zero(decline, _VISITS, last=True)


def critical_generalist_eggs(
    p: Parameters, form: Form = "fractional", host_density: float = 0.0
) -> float | None:
    """Return the `G` past which hosts decline with no specialist (equations 7, Figure 3).

    Desertion counts here as it does in equations 3, though equations 7 leave it out.
    Generalists saturate, so this rises with the density of hosts. At 0 it is the level past
    which rare hosts cannot recover. None and infinity are as for `critical_attacks`.
    """
    crowd = 1 + p.A * p.tm * AMOUNT.check("The host density", host_density)
    attacks = critical_attacks(p, form)
    return None if attacks is None else attacks * crowd / p.A


def equilibrium(p: Parameters, form: Form = "fractional") -> State | None:
    """Return the equilibrium at which specialists hold hosts in check, or None if there is none.

    Hosts are steady at one total of visits (equation A11), and specialists then at one density
    of hosts.
    """
    total = critical_attacks(p, form)
    if total is None or math.isinf(total):
        return None

    def surplus(N: Any) -> Any:
        generalist = visits(p, N, 0.0)[1]
        nests = nest_yield(p, form, np.maximum(total - generalist, 0), generalist)
        return specialist_growth(p, nests, N) - 1

    # Below this density the generalists alone make more visits than hosts can bear.
    excess = p.A * p.G / total - 1
    if excess >= 0 and p.tm == 0:
        return None
    fewest = excess / (p.A * p.tm) if excess > 0 else 0.0
    N = _rise_through_zero(surplus, fewest + _SPREAD / p.A)
    if N is None:
        return None
    return State(N, (total * (1 + p.A * p.tm * N) / p.A - p.G) / p.T)


def is_stable(p: Parameters, state: State, form: Form = "fractional") -> bool:
    """Say whether an equilibrium is locally stable."""
    return map_is_stable(partial(step, p, form), state)


def conditions_a7(p: Parameters) -> bool:
    """Say whether May & Robinson's form is stable with no generalist (conditions A6 and A7)."""
    if p.G:
        raise ParameterError(f"G is {p.G:g}, but conditions A7 have no generalist: set G to 0.")
    sigma, sigma1, reach = p.s * p.b / 2, p.s1 * p.b1 / 2, p.T * p.x * p.sp * p.p / 2
    if not (sigma1 < p.mu < sigma and reach > 0):
        return False
    attacks = math.log((sigma - sigma1) / (p.mu - sigma1))
    delay = p.tm * attacks * (sigma - sigma1) / reach
    overshoot = (p.mu - sigma1) / (sigma - p.mu) * attacks * (1 + sigma - p.mu + (1 - p.nu) * delay)
    return overshoot < 1 and p.nu * delay < sigma - p.mu


def invasion(p: Parameters, form: Form = "fractional") -> Invasion | None:
    """Return a rare specialist's prospects (equations 8 to 10); None if hosts cannot persist."""

    def decline(N: Any) -> Any:
        nests = nest_yield(p, form, *visits(p, N, 0.0))
        return 1 - host_growth(p, nests, p.mu, p.s) * np.exp(-p.delta * N)

    N = _rise_through_zero(decline, np.append(0.0, np.geomspace(1e-9, 6, 500)) / p.delta, last=True)
    if N is None:
        return None
    return Invasion(N, float(specialist_growth(p, nest_yield(p, form, *visits(p, N, 0.0)), N)))


def _rise_through_zero(
    function: Callable[[Any], Any], grid: Array, last: bool = False
) -> float | None:
    """Return the first or last place on `grid` where `function` turns from negative."""
    values = function(grid)
    rises = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if not rises.size:
        return None
    at = rises[-1 if last else 0]
    return brentq(lambda x: float(function(x)), grid[at], grid[at + 1], xtol=1e-14 * grid[at + 1])
