"""The draws of `abm.chance.Chance`, straight from the same generator."""

from abm import rules
from abm.compiled.jit import compiled, inlined
from abm.compiled.state import Generator


@inlined
def happens(rng: Generator, probability: float) -> bool:
    return probability > 0 and (probability >= 1 or rng.random() < probability)


@inlined
def wait(rng: Generator, rate: float) -> float:
    return rules.waiting_time(rate, rng.random()) if rate > 0 else rules.NEVER


@inlined
def whole(rng: Generator, mean: float) -> int:
    return int(mean) if mean == int(mean) else rules.whole_number(mean, rng.random())


@inlined
def around(rng: Generator, centre: float, spread: float) -> float:
    return rules.spread_day(centre, spread, rng.random()) if spread > 0 else centre


@compiled
def arrivals(rng: Generator, mean: float, most: float) -> int:
    arrived, elapsed = 0, wait(rng, mean)
    while elapsed < 1 and arrived < most:
        arrived += 1
        elapsed += wait(rng, mean)
    return arrived
