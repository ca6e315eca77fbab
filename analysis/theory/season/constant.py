"""The constant model: one set of rates for every nest, and one season for every female."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import exprel

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError
from analysis.theory.symbols import PROBABILITY, Range, Symbols, symbol

DAYS = Range(0, 1000)
CYCLE_DAYS = Range(1, 1000)
YOUNG = Range(0, 1000)
DAILY_RATE = Range(0, 1e6)


@dataclass(frozen=True)
class Parameters(Symbols):
    """Table 1's simple model. The defaults are the Black-capped Vireo's, from Tables 2 and 3."""

    te: float = symbol(6, "day of the cycle when the nest opens to parasites and predators", DAYS)
    ti: float = symbol(12, "day of the cycle when it closes to parasites", DAYS)
    tf: float = symbol(35, "day of the cycle when the young fledge", CYCLE_DAYS)
    tr: float = symbol(46.5, "day of the cycle when a successful female starts again", CYCLE_DAYS)
    ss: float = symbol(68, "last day of the season on which a nest is begun", DAYS)
    fu: float = symbol(3.4, "young fledged by a successful clean nest", YOUNG)
    fp: float = symbol(0.2, "host young fledged by a successful parasitized nest", YOUNG)
    rho: float = symbol(0.32, "parasite eggs per open nest per day", DAILY_RATE)
    a: float = symbol(0.43, "probability of desertion after each parasite egg", PROBABILITY)
    d: float = symbol(0.035, "nest predation rate per day", DAILY_RATE)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_order(self.te, self.ti, self.tf, self.tr)


def check_order(te: float, ti: float, tf: float, tr: float) -> None:
    """Refuse a nest cycle whose events are out of the order of Figure 1."""
    for early, first, late, second in (
        ("te", te, "ti", ti),
        ("ti", ti, "tf", tf),
        ("tf", tf, "tr", tr),
    ):
        if first > second:
            raise ParameterError(
                f"{early} ({first:g}) is after {late} ({second:g}): "
                "give days in the order te, ti, tf, tr."
            )
    if te == tf:
        raise ParameterError(f"te and tf are both {te:g}: make tf, the day of fledging, later.")


def young_per_female(p: Parameters) -> float:
    """Return seasonal fecundity: host young of both sexes fledged per female (equation 10)."""
    success = nest_success(p)
    clean = success * math.exp(-(1 - p.a) * p.rho * (p.ti - p.te))
    return attempts_per_female(p) * (p.fu * clean + p.fp * (success - clean))


def nest_success(p: Parameters) -> float:
    """Return the probability that a nest is neither taken nor deserted (equations 4 and 9)."""
    return math.exp(-p.d * (p.tf - p.te) - p.a * p.rho * (p.ti - p.te))


def cohort_fraction(p: Parameters) -> float:
    """Return the share of nests begun that ever get a parasite egg (equation 12)."""
    window = p.ti - p.te
    return float(p.rho * window * exprel(-(p.rho + p.d) * window))


def seasonal_fraction(p: Parameters) -> float:
    """Return the share of the season's attempts that are parasitized (equation 13).

    With constant rates every cohort fares alike, so this is the cohort fraction.
    """
    return cohort_fraction(p)


def snapshot_fraction(p: Parameters) -> float:
    """Return parasitized nest-days over all active nest-days, from `te` to `tf` (equation 14).

    It is also the share of active nests that one survey finds parasitized, once the ages of
    nests have settled (Figure 2).
    """
    end = np.array(p.tf)
    clean = _nest_days(p, p.rho, end)
    return float(1 - clean / _nest_days(p, p.a * p.rho, end))


def attempts_per_female(p: Parameters) -> float:
    """Return the nests that a female begins in days 0 to `ss` (the integral of equation 6).

    Equation 6 is a renewal equation. Starts that follow no failure or one failure have jumps
    and corners, so they are summed exactly; the smooth remainder is found on a lattice.
    """
    success = nest_success(p)
    # The allowance keeps a start that falls on day ss itself from being lost to rounding.
    broods = np.arange(math.floor(p.ss / p.tr + 1e-12) + 1)
    failed = 1 - _survival(p, p.ss - broods * p.tr)
    few_failures = np.sum(success**broods * (1 + (broods + 1) * failed))
    return float(few_failures) + _starts_after_two_failures(p, success)


def _days_at_risk(p: Parameters, t: Array) -> tuple[Array, Array]:
    """Split the days of the cycle up to `t` into those open to parasites and those after."""
    return np.clip(t, p.te, p.ti) - p.te, np.clip(t, p.ti, p.tf) - p.ti


def _survival(p: Parameters, t: Array) -> Array:
    early, late = _days_at_risk(p, t)
    return np.exp(-(p.d + p.a * p.rho) * early - p.d * late)


def _nest_days(p: Parameters, loss: float, t: Array) -> Array:
    """Return mean active days up to `t`, for nests that parasites end at the rate `loss`."""
    early, late = _days_at_risk(p, t)
    rate = p.d + loss
    return early * exprel(-rate * early) + np.exp(-rate * early) * late * exprel(-p.d * late)


def _starts_after_two_failures(p: Parameters, success: float) -> float:
    if p.ss <= 2 * p.te:
        return 0.0
    # The step must be short beside the cycle, the season and the life of a nest.
    life = 1 / max(p.d + p.a * p.rho, 1e-9)
    wanted_step = max(min(p.tf / 1000, p.ss / 2000, life / 50), p.ss / 20_000, 1e-4)
    cycle = math.ceil(p.tr / wanted_step)
    step = p.tr / cycle
    count = math.ceil(p.ss / step) + 2
    t = step * np.arange(count + 1.0)

    # Sharing each failure between the two nearest lattice days keeps its mean date.
    lived = np.minimum(t, p.te) + _nest_days(p, p.a * p.rho, t) + success * np.maximum(t - p.tf, 0)
    failures = -np.diff(np.diff(lived) / step, prepend=1.0)
    successes = np.zeros(count)
    successes[cycle : cycle + 1] = success

    # Damping stops the endless tail of starts from wrapping round the transform.
    size = fft.next_fast_len(4 * count, real=True)
    damping = 1e-13 ** (np.arange(count) / size)
    fail, succeed = fft.rfft(failures * damping, size), fft.rfft(successes * damping, size)
    transform = (fail / (1 - succeed)) ** 2 / (1 - succeed - fail)
    starts = fft.irfft(transform, size)[:count] / damping
    return float(np.interp(p.ss, t[:-1] + step / 2, np.cumsum(starts)))
