"""The community as a yearly map, for a season of `cycles` mean nest cycles.

Every host starts the season with a clean nest, and equations 3a and 3b then run for the season's
length; nests begun by its end are finished in peace. A clean nest yields rE/n hosts, and a
parasitized one f·rE/n hosts and rC/(m·n) cowbirds, for n cycles. Adults then survive with
1 − dE and 1 − dC, and (rE − dE)·E²/K hosts are removed, E being the density in spring.

A female finishes n + 1 nests, so that scaling lifts the hosts above K, and the cowbirds with
them. With `keep_K` a clean nest yields rE/(n + 1) instead, which comes far closer to the paper.

As n grows the equilibria tend to the paper's, if bI is 1. Otherwise they differ, because here a
preferred host's nests fill up sooner, which putting bI·I for I leaves out.
"""

from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq

from analysis.theory.arrays import Array
from analysis.theory.community.parameters import Parameters, State, start
from analysis.theory.errors import ParameterError
from analysis.theory.linearize import map_is_stable
from analysis.theory.symbols import YEARS, Range

_CYCLES = Range(0.01, 1e9)


def next_year(p: Parameters, state: State, cycles: float, *, keep_K: bool = False) -> State:
    """Return the spring densities one year on."""
    _check(p, cycles)
    E, C = _step(p, cycles, keep_K, *state)
    return State(max(float(E), 0.0), float(C))


def yearly_trajectory(p: Parameters, years: int, cycles: float, *, keep_K: bool = False) -> Array:
    """Return a row of E, C for each spring from 0 to `years`."""
    path = [start(p)]
    for _ in range(int(YEARS.check("years", years))):
        path.append(next_year(p, path[-1], cycles, keep_K=keep_K))
    return np.array(path)


def yearly_equilibrium(p: Parameters, cycles: float, *, keep_K: bool = False) -> State:
    """Return the equilibrium that the yearly map approaches, or circles."""
    _check(p, cycles)

    def hosts(pressure: float) -> float:
        surplus = float(_host_recruits(p, cycles, keep_K, pressure)) - p.dE
        return max(p.K * surplus / (p.rE - p.dE), 0.0)

    def surplus(pressure: float) -> float:
        return float(_cowbird_recruits(p, cycles, pressure, hosts(pressure))) - p.dC

    if surplus(0.0) <= 0:
        return State(hosts(0.0), 0.0)
    high = 1.0
    while surplus(high) > 0:
        high *= 2
    pressure = brentq(surplus, 0, high, xtol=1e-14)
    E = hosts(pressure)
    # With no other host, the root can be the point at which both vanish together.
    E = E if E > 1e-9 * p.K else 0.0
    return State(E, pressure * (p.acceptors + p.ejectors + E) / p.m)


def yearly_is_stable(p: Parameters, state: State, cycles: float, *, keep_K: bool = False) -> bool:
    """Say whether an equilibrium of the yearly map is locally stable."""
    _check(p, cycles)
    return any(state) and map_is_stable(partial(_step, p, cycles, keep_K), state)


def _check(p: Parameters, cycles: float) -> None:
    _CYCLES.check("The number of nest cycles in a season", cycles)
    for name, value in (("dE", p.dE), ("dC", p.dC)):
        if value > 1:
            raise ParameterError(
                f"{name} is {value:g}, but with a yearly winter it is the share of adults that "
                "die: give 1 or less."
            )


def _step(p: Parameters, cycles: float, keep_K: bool, E: Any, C: Any) -> tuple[Any, Any]:
    nests = p.acceptors + p.ejectors + E
    pressure = p.m * C / nests if abs(nests) > 1e-200 else 0.0  # ρ/h
    return (
        E * (1 - p.dE + _host_recruits(p, cycles, keep_K, pressure) - (p.rE - p.dE) * E / p.K),
        C * (1 - p.dC + _cowbird_recruits(p, cycles, pressure, E)),
    )


def _broods_per_kept_egg(cycles: float, kept: Any) -> Any:
    """Return a female's parasitized nests, over the rate `kept` = (1 − a)·ρ/h.

    By equation 3b her nest is parasitized at time t with probability
    kept·(1 − exp(−(1 + kept)·t)) / (1 + kept). Its integral counts the nests that end during
    the season, and its last value the nest that ends afterwards.
    """
    settled = -np.expm1(-(1 + kept) * cycles)
    return (cycles + settled * kept / (1 + kept)) / (1 + kept)


def _host_recruits(p: Parameters, cycles: float, keep_K: bool, pressure: Any) -> Any:
    kept = (1 - p.a) * pressure
    parasitized = kept * _broods_per_kept_egg(cycles, kept)
    per_nest = p.rE / (cycles + 1 if keep_K else cycles)
    return per_nest * (cycles + 1 - (1 - p.f) * parasitized)


def _cowbird_recruits(p: Parameters, cycles: float, pressure: Any, E: Any) -> Any:
    nests, kept = p.acceptors + p.ejectors + E, (1 - p.a) * pressure
    if abs(nests) <= 1e-200:
        return 0.0
    prone = E * _broods_per_kept_egg(cycles, kept)
    insensitive = p.acceptors * _broods_per_kept_egg(cycles, p.bI * kept)
    return p.rC * (1 - p.a) / cycles * (prone + insensitive) / nests
