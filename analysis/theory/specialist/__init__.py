"""A host, a specialist and a generalist (Ney-Nifle, Bernstein, Reboreda & Kacelnik 2005).

Most functions take a `form`: "fractional" is the paper's, in which a visit removes `Pun` of a
host egg; "whole" removes one egg with probability `Pun`, as birds do; "may-robinson" is
equations 6, with neither puncture nor desertion and a fixed yield from a parasitized nest.
"""

from analysis.theory.specialist.fates import Fate, fate, fate_map
from analysis.theory.specialist.nests import FORMS, Form
from analysis.theory.specialist.parameters import Parameters
from analysis.theory.specialist.steady import (
    Invasion,
    conditions_a7,
    critical_attacks,
    critical_generalist_eggs,
    equilibrium,
    invasion,
    is_stable,
)
from analysis.theory.specialist.yearly import (
    Fractions,
    State,
    fractions,
    next_year,
    start,
    trajectory,
)

__all__ = [
    "FORMS",
    "Fate",
    "Form",
    "Fractions",
    "Invasion",
    "Parameters",
    "State",
    "conditions_a7",
    "critical_attacks",
    "critical_generalist_eggs",
    "equilibrium",
    "fate",
    "fate_map",
    "fractions",
    "invasion",
    "is_stable",
    "next_year",
    "start",
    "trajectory",
]
