"""The cowbird's two-stage matrix (Appendix 1), and removals from it (Appendix 2)."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError
from analysis.theory.linearize import jacobian
from analysis.theory.matrix.eigen import analyse
from analysis.theory.symbols import AMOUNT, POSITIVE, PROBABILITY, Range, Symbols, symbol

LAYING_DAYS = 40
POPULATION = 5000.0
LAYING = Range(0, 10)


@dataclass(frozen=True)
class Parameters(Symbols):
    """The vital rates. The defaults are Table 1's means."""

    egg: float = symbol(0.38, "survival from laying to hatching", PROBABILITY)
    nestling: float = symbol(0.64, "survival from hatching to fledging", PROBABILITY)
    yearling: float = symbol(0.24, "survival from fledging to the first spring", PROBABILITY)
    adult: float = symbol(0.47, "yearly survival of adults", PROBABILITY)
    lay_yearling: float = symbol(0.56, "eggs a day from a yearling", LAYING)
    lay_adult: float = symbol(0.69, "eggs a day from an older female", LAYING)


def stage_matrix(p: Parameters) -> Array:
    """Return the matrix for female eggs and adult females, counted just after breeding."""
    return np.reshape(_elements(*astuple(p)), (2, 2))


def growth_rate(p: Parameters) -> float:
    """Return λ."""
    return float(growth_rates(*astuple(p)))


def growth_rates(*rates: Any) -> Any:
    """Return λ for arrays of the six vital rates: the larger root for a 2 × 2 matrix."""
    F11, F12, G21, P22 = _elements(*rates)
    return (F11 + P22 + np.sqrt((F11 - P22) ** 2 + 4 * F12 * G21)) / 2


def spring_yearling_share(p: Parameters) -> float:
    """Return the stable share of yearlings among females in spring.

    The older ones are last spring's survivors, and the whole has grown by λ.
    """
    return 1 - p.adult / analyse(stage_matrix(p)).growth_rate


def sensitivities(p: Parameters) -> dict[str, float]:
    """Return the change in λ per unit change in each vital rate (equation 3)."""
    by_element = analyse(stage_matrix(p)).sensitivity.ravel()
    return dict(
        zip(asdict(p), (by_element @ jacobian(_elements, astuple(p))).tolist(), strict=True)
    )


def elasticities(p: Parameters) -> dict[str, float]:
    """Return the proportional change in λ per proportional change in each rate (equation 4)."""
    growth = growth_rate(p)
    return {name: slope * getattr(p, name) / growth for name, slope in sensitivities(p).items()}


def removable(p: Parameters, population: float = POPULATION) -> dict[str, float]:
    """Return how many survive each stage, in a stable `population` of eggs and adults."""
    shares = analyse(stage_matrix(p)).stable_stage
    eggs, adults = (POSITIVE.check("The population", population) * shares).tolist()
    return {
        "egg": eggs * p.egg,
        "nestling": eggs * p.egg * p.nestling,
        "yearling": eggs * p.egg * p.nestling * p.yearling,
        "adult": adults * p.adult,
    }


def growth_after_removal(
    p: Parameters, removed: Mapping[str, float], population: float = POPULATION
) -> float:
    """Return λ when so many of each stage are removed, after its natural deaths (Appendix 2).

    Removals from an early stage leave fewer to be taken from the later ones.
    """
    survivors = removable(p, population)
    for stage in removed:
        if stage not in survivors:
            raise ParameterError(f"There is no stage '{stage}': use {', '.join(survivors)}.")
    rates, young_left = {}, 1.0
    for stage, count in survivors.items():
        present = count if stage == "adult" else count * young_left
        taken = AMOUNT.check(f"The number removed at the {stage} stage", removed.get(stage, 0))
        if taken > present:
            raise ParameterError(
                f"Only {present:.1f} of a population of {population:g} survive the {stage} "
                f"stage, so {taken:g} cannot be removed: remove fewer, or raise the population."
            )
        spared = 1 - taken / present if taken else 1.0
        rates[stage] = getattr(p, stage) * spared
        young_left *= spared
    return growth_rate(p.but(**rates))


def _elements(
    egg: Any, nestling: Any, yearling: Any, adult: Any, lay_yearling: Any, lay_adult: Any
) -> tuple[Any, Any, Any, Any]:
    """Return F11, F12, G21 and P22. Half the eggs are female."""
    first_year = egg * nestling * yearling
    daughters = LAYING_DAYS / 2
    return lay_yearling * daughters * first_year, lay_adult * daughters * adult, first_year, adult
