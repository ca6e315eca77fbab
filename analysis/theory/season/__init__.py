"""Seasonal fecundity under parasitism and predation (Pease & Grzybowski 1995).

`Parameters` and the functions that take it are the paper's constant model. `General` and
`solve_general` are the full one, in which rates vary and females keep their own dates.
"""

from analysis.theory.season.constant import (
    Parameters,
    attempts_per_female,
    cohort_fraction,
    nest_success,
    seasonal_fraction,
    snapshot_fraction,
    young_per_female,
)
from analysis.theory.season.general import General, Season, solve_general
from analysis.theory.season.inverse import (
    break_even_young,
    most_bearable_rate,
    rates_from_fraction,
)

__all__ = [
    "General",
    "Parameters",
    "Season",
    "attempts_per_female",
    "break_even_young",
    "cohort_fraction",
    "most_bearable_rate",
    "nest_success",
    "rates_from_fraction",
    "seasonal_fraction",
    "snapshot_fraction",
    "solve_general",
    "young_per_female",
]
