"""The years, as in `abm.model`."""

from abm import landscape, management
from abm.compiled import host, parasite, spring, winter
from abm.compiled.calendar import next_event, open_calendar
from abm.compiled.jit import compiled, inlined
from abm.compiled.patch import start_year
from abm.compiled.state import NOBODY, Generator, Season, Year
from abm.rules import NEVER


@inlined
def run(m: Season, y: Year, rng: Generator) -> bool:
    """Run every year, and say whether the birds passed the cap."""
    now = m.now[0]
    set_conditions(m, y)
    found(m, y, rng)
    while True:
        if now.year > 0:
            set_conditions(m, y)
        arrive(m, y, rng)
        exploded = bool(now.birds + now.males > now.max_birds)
        ended = exploded or now.year == len(y.counts) - 1
        if not ended:
            start_season(m, y, rng)
            run_season(m, y, rng)
            ended = exploded = now.events_left <= 0
        if not ended:
            winter.pass_winter(m, y, rng)
        take_census(m, y)
        if ended:
            return exploded
        now.year += 1


@compiled
def set_conditions(m: Season, y: Year) -> None:
    now = m.now[0]
    management.plan_effort(y.tables, now.year, y.counts, y.effort)
    for species in range(len(m.traits)):
        m.traits[species] = y.tables.species[now.year, species]
        for other in range(now.hosts):
            m.uses[species, other] = y.tables.uses[now.year, species, other]
    for number in range(len(m.sites)):
        start_year(m, y, number)


@compiled
def found(m: Season, y: Year, rng: Generator) -> None:
    landscape.map_feeding(y.tables, m.now[0].year, y.landscape)
    for number in range(len(m.sites)):
        spring.found(m, y, rng, number)
    winter.sort_settlers(m, y)


@compiled
def arrive(m: Season, y: Year, rng: Generator) -> None:
    m.now[0].birds = m.now[0].males = 0
    for number in range(len(m.sites)):
        spring.arrive(m, y, rng, number)


@compiled
def start_season(m: Season, y: Year, rng: Generator) -> None:
    now = m.now[0]
    now.eggs, now.free_egg = 0, NOBODY
    open_calendar(m)
    for bird in range(now.birds):
        if m.sites[m.birds[bird].site].species < now.hosts:
            host.start_season(m, rng, bird)
        else:
            parasite.start_season(m, y, rng, bird, -NEVER)


@compiled
def run_season(m: Season, y: Year, rng: Generator) -> None:
    while True:
        bird, day = next_event(m)
        if bird == NOBODY:
            return
        if m.sites[m.birds[bird].site].species < m.now[0].hosts:
            host.act(m, rng, bird, day)
        elif day == m.birds[bird].caught_day:
            parasite.be_caught(m, y, rng, bird, day)
        else:
            parasite.act(m, rng, bird, day)


@inlined
def take_census(m: Season, y: Year) -> None:
    for number in range(len(m.sites)):
        site = m.sites[number]
        y.counts[m.now[0].year, site.patch, site.species] = m.tallies[number]
