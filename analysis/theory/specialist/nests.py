"""What nests yield when parasites' visits fall on them at random (equations 4 and 5)."""

import math
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import binom, factorial

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError
from analysis.theory.specialist.parameters import Parameters

Form = Literal["fractional", "whole", "may-robinson"]
FORMS: tuple[Form, ...] = get_args(Form)

# With this many visits a nest, none is left with MBS eggs or fewer, to floating point.
SWAMPED = 600.0


class Yield(NamedTuple):
    """Means over all nests. Each is a number or an array, like the visits that were given."""

    clean: Any  # share of nests never visited
    host_eggs: Any  # left in parasitized nests that are kept: g + g_G + ĝ
    egg_success: Any  # specialist eggs that count, per egg laid: (f + f̂) / λ
    deserted: Any


def nest_yield(p: Parameters, form: Form, specialist: Any, generalist: Any) -> Yield:
    """Return the yield at mean visits per nest of λ and λ_G, which may be arrays or complex.

    Both parasites treat a nest alike, so the double sums of equations 4 depend only on the total
    of visits, which is itself Poisson.
    """
    if form not in FORMS:
        raise ParameterError(f"There is no form '{form}': use {', '.join(FORMS)}.")
    visits = specialist + generalist
    visits = np.where(np.real(visits) > SWAMPED, SWAMPED, visits)
    clean = np.exp(-visits)
    if form == "may-robinson":
        few = np.real(specialist) < 1e-8
        safe = np.where(few, 1.0, specialist)
        first_eggs = np.where(few, 1 - specialist / 2, -np.expm1(-safe) / safe)
        return Yield(clean, p.b1 * (1 - clean), p.p * first_eggs, 0 * clean)
    host_eggs, kept_after_one_more, kept = (
        clean * polyval(visits, series) for series in _series(p.b, p.Pun, int(p.MBS), form)
    )
    return Yield(clean, host_eggs, kept_after_one_more, 1 - kept)


@lru_cache(maxsize=64)
def _series(b: float, Pun: float, MBS: int, form: Form) -> tuple[Array, Array, Array]:
    """Return the Poisson sums' coefficients. They end at MBS visits, as more always desert."""
    visits = np.arange(MBS + 1.0)
    kept, host_eggs = (_whole if form == "whole" else _fractional)(b, Pun, MBS, visits)
    host_eggs[0] = 0
    orders = factorial(visits)
    return host_eggs / orders, kept[1:] / orders[:-1], kept / orders


def _fractional(b: float, Pun: float, MBS: int, visits: Array) -> tuple[Array, Array]:
    left = np.maximum(b - visits * Pun, 0)
    # A nest with exactly MBS eggs is kept: only that reading gives the paper's printed fractions.
    kept = (left + visits <= MBS + 1e-9).astype(float)
    return kept, kept * left


def _whole(b: float, Pun: float, MBS: int, visits: Array) -> tuple[Array, Array]:
    """Average over whole punctures, and over the two whole clutches whose mean is `b`.

    A visit adds one egg and takes at most one, so a nest that is ever too full is too full at
    the end.
    """
    n, punctures = visits[:, None], visits[None, :]
    chance = binom(n, punctures) * Pun**punctures * (1 - Pun) ** np.maximum(n - punctures, 0)
    kept, host_eggs = np.zeros_like(visits), np.zeros_like(visits)
    smaller = math.floor(b)
    for clutch, share in ((smaller, 1 - (b - smaller)), (smaller + 1, b - smaller)):
        left = np.maximum(clutch - punctures, 0)
        stays = share * chance * (left + n <= MBS)
        kept += stays.sum(axis=1)
        host_eggs += (stays * left).sum(axis=1)
    return kept, host_eggs
