"""From what was measured, or what a host needs, back to the daily rate of parasitism."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from analysis.theory.errors import ParameterError
from analysis.theory.season.constant import (
    DAILY_RATE,
    Parameters,
    cohort_fraction,
    seasonal_fraction,
    snapshot_fraction,
    young_per_female,
)
from analysis.theory.symbols import POSITIVE_PROBABILITY, Range

MEASURES: dict[str, Callable[[Parameters], float]] = {
    "cohort": cohort_fraction,
    "seasonal": seasonal_fraction,
    "snapshot": snapshot_fraction,
}
_RATES = [0.0, *np.geomspace(1e-3, DAILY_RATE.high, 55).tolist()]
_BELOW_ONE = Range(0, 1, open_high=True)


def rates_from_fraction(p: Parameters, measure: str, fraction: float) -> tuple[float, ...]:
    """Return each `rho` that gives a cohort, seasonal or snapshot `fraction`, least first.

    `p.rho` is ignored. A snapshot can have two answers: under very heavy parasitism most
    parasitized nests are soon deserted, and the fraction falls again towards 1 − a.
    """
    if measure not in MEASURES:
        raise ParameterError(f"There is no '{measure}' fraction: use {', '.join(MEASURES)}.")
    fraction = _BELOW_ONE.check(f"The {measure} fraction", fraction)
    if fraction == 0:
        return (0.0,)

    def excess(rho: float) -> float:
        return MEASURES[measure](p.but(rho=rho)) - fraction

    top = int(np.argmax([excess(rho) for rho in _RATES]))
    around = _RATES[max(top - 1, 0)], _RATES[min(top + 1, len(_RATES) - 1)]
    peak = float(minimize_scalar(lambda rho: -excess(rho), bounds=around, method="bounded").x)
    if excess(peak) < 0:
        raise ParameterError(
            f"No daily rate gives a {measure} fraction of {fraction:g}: with these values it is at "
            f"most {excess(peak) + fraction:.4f}. Check a, te and ti, and how it was measured."
        )
    rates = [brentq(excess, 0, peak)]
    if excess(DAILY_RATE.high) < -1e-12:
        rates.append(brentq(excess, peak, DAILY_RATE.high))
    return tuple(rates)


def break_even_young(adult_survival: float, first_year_survival: float) -> float:
    """Return the young per female, half of them daughters, that just replace the year's dead."""
    adult = _BELOW_ONE.check("Adult survival", adult_survival)
    return 2 * (1 - adult) / POSITIVE_PROBABILITY.check("First-year survival", first_year_survival)


def most_bearable_rate(
    p: Parameters, adult_survival: float, first_year_survival: float
) -> float | None:
    """Return the least `rho` at which the host stops replacing itself; `p.rho` is ignored.

    None means that it declines even without parasites, and infinity that it bears any rate.
    """
    needed = break_even_young(adult_survival, first_year_survival)

    def surplus(rho: float) -> float:
        return young_per_female(p.but(rho=rho)) - needed

    borne = None
    for rho in _RATES:
        if surplus(rho) < 0:
            return None if borne is None else brentq(surplus, borne, rho)
        borne = rho
    return float("inf")
