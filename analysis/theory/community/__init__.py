"""Cowbirds among ejecting, insensitive and extinction-prone hosts (Grzybowski & Pease 1999).

The `yearly_` functions and `next_year` are the same community with a season of finite length and
a winter, which is what whole birds live through.
"""

from analysis.theory.community.continuous import (
    change,
    chi,
    cowbird_isocline,
    epsilon,
    equilibria,
    equilibrium,
    host_isocline,
    is_stable,
    limit_cycle,
    regime,
    trajectory,
)
from analysis.theory.community.parameters import Parameters, State, start
from analysis.theory.community.surveys import SURVEYS, Survey
from analysis.theory.community.yearly import (
    next_year,
    yearly_equilibrium,
    yearly_is_stable,
    yearly_trajectory,
)

__all__ = [
    "SURVEYS",
    "Parameters",
    "State",
    "Survey",
    "change",
    "chi",
    "cowbird_isocline",
    "epsilon",
    "equilibria",
    "equilibrium",
    "host_isocline",
    "is_stable",
    "limit_cycle",
    "next_year",
    "regime",
    "start",
    "trajectory",
    "yearly_equilibrium",
    "yearly_is_stable",
    "yearly_trajectory",
]
