"""The paper's symbols."""

from dataclasses import dataclass
from typing import NamedTuple

from analysis.theory.errors import ParameterError
from analysis.theory.symbols import AMOUNT, POSITIVE, PROBABILITY, Range, Symbols, symbol

_YEARLY_RATE = Range(1e-6, 100)


@dataclass(frozen=True)
class Parameters(Symbols):
    """Table 1. The defaults lie within the paper's ranges, but for `m`, for which it has none."""

    I: float = symbol(10, "density of insensitive acceptors", AMOUNT)  # noqa: E741
    R: float = symbol(15, "density of ejectors", AMOUNT)
    K: float = symbol(100, "density of extinction-prone hosts without cowbirds", POSITIVE)
    dC: float = symbol(0.6, "cowbird deaths per bird per year", _YEARLY_RATE)
    dE: float = symbol(0.5, "extinction-prone deaths per bird per year", _YEARLY_RATE)
    rC: float = symbol(3, "most cowbird recruits per bird per year", Range(0, 100))
    rE: float = symbol(1, "most extinction-prone recruits per bird per year", _YEARLY_RATE)
    a: float = symbol(0.4, "probability of deserting a newly parasitized nest", PROBABILITY)
    f: float = symbol(0.3, "share of a host brood that fledges when parasitized", PROBABILITY)
    m: float = symbol(10, "eggs that a cowbird lays in one nest cycle", POSITIVE)
    bR: float = symbol(1, "cowbirds' relative preference for ejectors' nests", AMOUNT)
    bI: float = symbol(1, "cowbirds' relative preference for insensitive hosts' nests", AMOUNT)
    E0: float = symbol(100, "extinction-prone density at the start", AMOUNT)
    C0: float = symbol(1, "cowbird density at the start", AMOUNT)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rE <= self.dE:
            raise ParameterError(
                f"rE ({self.rE:g}) is not above dE ({self.dE:g}), so the host dies out even "
                "without cowbirds and K has no meaning: raise rE or lower dE."
            )

    @property
    def acceptors(self) -> float:
        """`I` as cowbirds weigh it, which takes its place in the paper's equations."""
        return self.bI * self.I

    @property
    def ejectors(self) -> float:
        """`R` as cowbirds weigh it."""
        return self.bR * self.R


class State(NamedTuple):
    """Densities of extinction-prone hosts and of cowbirds."""

    E: float
    C: float


def start(p: Parameters) -> State:
    """Return the state in year 0."""
    return State(p.E0, p.C0)
