"""The differential equations (1a and 1b) and their analysis (Table 2 and Appendix 2).

Biased egg placement enters as the paper has it, with bI·I for I and bR·R for R.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from analysis.theory.arrays import Array
from analysis.theory.community.parameters import Parameters, State, start
from analysis.theory.cycles import settled_orbit
from analysis.theory.errors import ParameterError
from analysis.theory.linearize import flow_is_stable
from analysis.theory.symbols import YEARS


def change(p: Parameters, E: Any, C: Any) -> tuple[Any, Any]:
    """Return dE/dt and dC/dt (equations 1a and 1b), for numbers or arrays."""
    hosts, cowbirds = _per_bird(p, E, C)
    return E * hosts, C * cowbirds


def trajectory(p: Parameters, years: int, per_year: int = 1) -> Array:
    """Return rows of E, C from year 0 to `years`, at `per_year` even steps a year."""
    years = int(YEARS.check("years", years))
    return _solve(p, start(p), np.linspace(0, years, years * per_year + 1))


def chi(p: Parameters) -> float:
    """Return χ, the cowbird's greatest growth rate over its death rate."""
    return (p.rC * (1 - p.a) - p.dC) / p.dC


def epsilon(p: Parameters) -> float | None:
    """Return ε, the host's growth without cowbirds over its decline when all nests are parasitized.

    None when dE ≤ f·rE: the host then cannot be driven out, and the ratio has no meaning.
    """
    return (p.rE - p.dE) / _decline(p) if _decline(p) > 1e-12 else None


def regime(p: Parameters) -> int:
    """Return 1 if the hosts are lost, 2 if both persist, 3 if cowbirds are lost (Table 2).

    The inequalities are multiplied out, so that they hold for I = 0 too.
    """
    acceptors, ejectors, ratio = p.acceptors, p.ejectors, epsilon(p)
    if chi(p) * (acceptors + p.K) <= ejectors:
        return 3
    if ratio is None:
        return 2
    if acceptors + ejectors == 0:
        return 1 if chi(p) >= ratio else 2
    return 1 if chi(p) * acceptors - ejectors >= ratio * (acceptors + ejectors) else 2


def equilibria(p: Parameters) -> dict[str, State | None]:
    """Return Appendix 2's equilibria I to IV; None for one that is not feasible."""
    return {
        "I": State(0.0, 0.0),
        "II": State(p.K, 0.0),
        "III": _with_cowbirds(p, 0.0) if chi(p) * p.acceptors > p.ejectors else None,
        "IV": _with_cowbirds(p, _coexisting_hosts(p)) if regime(p) == 2 else None,
    }


def equilibrium(p: Parameters) -> State:
    """Return the equilibrium that the community approaches, or circles, in its regime."""
    # With no other host to live on, cowbirds follow the last extinction-prone ones out.
    return equilibria(p)[("III", "IV", "II")[regime(p) - 1]] or State(0.0, 0.0)


def is_stable(p: Parameters, state: State) -> bool:
    """Say whether an equilibrium is locally stable."""
    # Rare hosts alone always increase, and with I = R = 0 the origin has no derivative.
    return any(state) and flow_is_stable(partial(change, p), state)


def limit_cycle(p: Parameters) -> Array | None:
    """Return rows of E, C for years spent on the limit cycle; None if there is none."""
    centre = equilibrium(p)
    if regime(p) != 2 or min(centre) < 1e-8 * p.K or is_stable(p, centre):
        return None

    def run(first: Array, years: int) -> Array:
        return _solve(p, State(*first), np.linspace(0, years, 20 * years))

    return settled_orbit(run, np.array([2 * centre.E, centre.C]), 400, 12_800)


def cowbird_isocline(p: Parameters, E: Array) -> Array:
    """Return the C at which cowbirds are steady, for each of `E`; nan where there is none."""
    if p.a == 1:
        return np.full(E.shape, np.nan)
    C = (chi(p) * (p.acceptors + E) - p.ejectors) / (p.m * (1 - p.a))
    return np.where(C >= 0, C, np.nan)


def host_isocline(p: Parameters, E: Array) -> Array:
    """Return the C at which the hosts are steady, for each of `E`; nan where there is none."""
    room = (p.rE - p.dE) * (1 - E / p.K)
    cost = p.m * (1 - p.a) * (p.rE * (1 - p.f) - room)
    exists = (cost > 0) & (room >= 0)
    return (p.acceptors + p.ejectors + E) * room / np.where(exists, cost, np.nan)


def _decline(p: Parameters) -> float:
    return p.dE - p.f * p.rE


def _per_bird(p: Parameters, E: Any, C: Any) -> tuple[Any, Any]:
    nests, eggs = p.acceptors + p.ejectors + E, p.m * (1 - p.a) * C
    both = nests + eggs + 1e-300  # an empty community has no rates
    return (
        p.rE * (1 - (1 - p.f) * eggs / both) - p.dE - (p.rE - p.dE) * E / p.K,
        p.rC * (1 - p.a) * (E + p.acceptors) / both - p.dC,
    )


def _with_cowbirds(p: Parameters, E: float) -> State:
    return State(E, max(chi(p) * (p.acceptors + E) - p.ejectors, 0.0) / (p.m * (1 - p.a)))


def _coexisting_hosts(p: Parameters) -> float:
    """Solve Appendix 2's quadratic, multiplied by ε's denominator so that it holds without ε."""
    growth, decline, x = p.rE - p.dE, _decline(p), chi(p)
    square = growth * (1 + x)
    linear = square * p.acceptors + p.K * (x * decline - growth)
    others = p.acceptors + p.ejectors
    constant = p.K * (decline * (x * p.acceptors - p.ejectors) - growth * others)
    root = math.sqrt(max(linear**2 - 4 * square * constant, 0.0))
    return -2 * constant / (linear + root) if linear > 0 else (root - linear) / (2 * square)


def _solve(p: Parameters, first: State, times: Array) -> Array:
    """Integrate in logarithms, which keeps the deep troughs of a cycle accurate and positive."""
    scale = np.array(first)
    if times[-1] == 0:
        return scale[None, :]

    def slope(_: float, logs: Array) -> Array:
        growth = _per_bird(p, *(scale * np.exp(np.minimum(logs, 300))))
        return np.where(scale > 0, growth, 0.0)

    solution = solve_ivp(slope, (0, times[-1]), np.zeros(2), "LSODA", times, rtol=1e-9, atol=1e-10)
    if not solution.success:
        raise ParameterError("The equations are too stiff at these values: start nearer to K.")
    return np.asarray(scale * np.exp(solution.y.T))
