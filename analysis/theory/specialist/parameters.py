"""The paper's symbols."""

from dataclasses import dataclass

from analysis.theory.errors import ParameterError
from analysis.theory.symbols import (
    AMOUNT,
    POSITIVE,
    POSITIVE_PROBABILITY,
    PROBABILITY,
    Range,
    Symbols,
    symbol,
)

_EGGS = Range(0, 100)


@dataclass(frozen=True)
class Parameters(Symbols):
    """Table 2, with Table 1's `s` and `mu` and the text's `G`. `s1` and `b1` are s′ and b′."""

    A: float = symbol(0.2, "searching efficiency of both parasites", POSITIVE)
    sp: float = symbol(0.27, "first-year survival of specialist chicks", PROBABILITY)
    s: float = symbol(0.39, "first-year survival of hosts from clean nests", PROBABILITY)
    s1: float = symbol(0.34, "first-year survival of hosts from parasitized nests", PROBABILITY)
    b: float = symbol(4, "host eggs in a clutch", _EGGS)
    x: float = symbol(0.2, "share of specialist eggs laid in time to hatch", PROBABILITY)
    nu: float = symbol(0.7, "yearly mortality of adult specialists", POSITIVE_PROBABILITY)
    mu: float = symbol(0.24, "yearly mortality of adult hosts", POSITIVE_PROBABILITY)
    Pun: float = symbol(0.6, "host eggs punctured per visit", PROBABILITY)
    MBS: float = symbol(7, "most eggs that a host will sit on", Range(1, 100, whole=True))
    T: float = symbol(50, "days on which a specialist can lay", POSITIVE)
    tm: float = symbol(1, "days to make an egg", Range(0, 1000))
    G: float = symbol(3.8, "eggs that the generalists can lay in this host's nests", AMOUNT)
    N0: float = symbol(10, "host density at the start", AMOUNT)
    P0: float = symbol(1, "specialist density at the start", AMOUNT)
    b1: float = symbol(2, "host eggs in a parasitized nest, for May & Robinson", _EGGS)
    p: float = symbol(2.54, "parasite eggs in a parasitized nest, for May & Robinson", _EGGS)
    delta: float = symbol(1e-10, "strength of host crowding, for invasion", Range(1e-30, 1e9))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.b > self.MBS:
            raise ParameterError(
                f"b ({self.b:g}) is above MBS ({self.MBS:g}), so a host would desert her own "
                "clutch: raise MBS or lower b."
            )
