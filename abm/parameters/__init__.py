"""Validated, frozen parameters. The reference in docs/ is generated from these classes."""

from abm.parameters.landscape import Catastrophe, Change, PatchParameters
from abm.parameters.management import Management
from abm.parameters.species import HostParameters, ParasiteParameters, SpeciesParameters
from abm.parameters.world import Parameters, World

__all__ = [
    "Catastrophe",
    "Change",
    "HostParameters",
    "Management",
    "Parameters",
    "ParasiteParameters",
    "PatchParameters",
    "SpeciesParameters",
    "World",
]
