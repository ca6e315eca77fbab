"""What moves the cowbird's growth rate (Citta & Mills 1999), and any stage matrix's analysis."""

from analysis.theory.matrix.cowbird import (
    Parameters,
    elasticities,
    growth_after_removal,
    growth_rate,
    removable,
    sensitivities,
    spring_yearling_share,
    stage_matrix,
)
from analysis.theory.matrix.eigen import Eigen, analyse
from analysis.theory.matrix.life_stage import Ranges, draws, field_ranges, r_squared, rescaled

__all__ = [
    "Eigen",
    "Parameters",
    "Ranges",
    "analyse",
    "draws",
    "elasticities",
    "field_ranges",
    "growth_after_removal",
    "growth_rate",
    "r_squared",
    "removable",
    "rescaled",
    "sensitivities",
    "spring_yearling_share",
    "stage_matrix",
]
