"""What becomes of the community in the long run, found by iteration as in Figures 1, 2 and 4."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.theory.arrays import Array
from analysis.theory.specialist.nests import Form, nest_yield
from analysis.theory.specialist.parameters import Parameters
from analysis.theory.specialist.steady import invasion
from analysis.theory.specialist.yearly import host_growth, specialist_growth, visits

YEARS = 3000
_SMALL_CYCLE = 100  # the paper's limit, in birds
_INOCULUM = 1e-8
_BOOM = 1e6
_FLOOR, _CEILING = 1e-100, 1e100


class Fate(IntEnum):
    """The state of the community after `YEARS` years."""

    HOSTS_LOST = 0
    SPECIALIST_LOST = 1
    STEADY = 2
    SMALL_CYCLES = 3
    LARGE_CYCLES = 4
    GROWING_CYCLES = 5
    HOSTS_ESCAPE = 6

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


def fate(p: Parameters, form: Form = "fractional", *, invading: bool = False) -> Fate:
    """Return the fate from `N0` and `P0`.

    If `invading`, hosts are crowded by `delta` (equation 10) and begin at their equilibrium with
    the generalist, among a trace of specialists.
    """
    return Fate(fate_map(p, np.array([p.mu]), np.array([p.s]), form, invading=invading).item())


def fate_map(
    p: Parameters, mu: Array, s: Array, form: Form = "fractional", *, invading: bool = False
) -> NDArray[np.int_]:
    """Return each `Fate`, with a row for each of `mu` and a column for each of `s`."""
    mus, ss = np.meshgrid(mu, s, indexing="ij")
    N: Any = np.full(mus.shape, p.N0)
    P: Any = np.full(mus.shape, _INOCULUM if invading else p.P0)
    delta = p.delta if invading else 0.0
    if invading:
        for cell in np.ndindex(mus.shape):
            found = invasion(p.but(mu=float(mus[cell]), s=float(ss[cell])), form)
            N[cell] = found.host_density if found else 0.0

    late = np.empty((YEARS // 4, *mus.shape))
    most_specialists = np.zeros(mus.shape)
    escaped = np.zeros(mus.shape, dtype=bool)
    first, peak, boom_and_bust = N, N, escaped.copy()
    for year in range(-YEARS, 0):
        nests = nest_yield(p, form, *visits(p, N, P))
        P = P * specialist_growth(p, nests, N)
        N = N * host_growth(p, nests, mus, ss) * np.exp(-delta * N)
        escaped |= N > _CEILING
        peak = np.maximum(peak, N)
        boom_and_bust |= ~escaped & (peak > _BOOM * np.maximum(first, N))
        N, P = (np.where(escaped | (density < _FLOOR), 0.0, density) for density in (N, P))
        if year >= -len(late):
            late[year] = N
            most_specialists = np.maximum(most_specialists, P)
    fates = _classify(late, most_specialists, escaped, p.A, 1e-3 / delta if delta else np.inf)
    # Swings that grow without limit end at the floor or the ceiling, whichever they meet first.
    diverged = boom_and_bust & np.isin(fates, (Fate.HOSTS_LOST, Fate.HOSTS_ESCAPE))
    return np.where(diverged, Fate.GROWING_CYCLES, fates)


def _classify(
    late: Array, specialists: Array, escaped: NDArray[np.bool_], A: float, crowded: float
) -> NDArray[np.int_]:
    """Read fates from the hosts' last years. Densities are judged against 1/A, their scale."""
    earlier, later = np.split(late, 2)
    swing, change = np.ptp(later, axis=0), np.diff(late, axis=0)
    still = swing <= 1e-3 * later.max(axis=0)
    damped = swing < 0.8 * np.ptp(earlier, axis=0)
    rising, falling = (change > 0).all(axis=0), (change < 0).all(axis=0)
    rules = [
        (escaped | (rising & ~still & ~damped), Fate.HOSTS_ESCAPE),
        ((later.max(axis=0) * A < 1e-6) | (falling & ~still), Fate.HOSTS_LOST),
        (specialists < _INOCULUM, Fate.SPECIALIST_LOST),
        (later.min(axis=0) > max(crowded, 1e6 / A), Fate.HOSTS_ESCAPE),
        (still | (damped & (swing < later.min(axis=0))), Fate.STEADY),
        (swing < _SMALL_CYCLE, Fate.SMALL_CYCLES),
    ]
    return np.select([rule for rule, _ in rules], [name for _, name in rules], Fate.LARGE_CYCLES)
