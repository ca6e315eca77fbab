"""A parasite female's season, as in `abm.parasite`."""

from abm import landscape, management, rules
from abm.compiled import chance, host as hosts
from abm.compiled.calendar import book
from abm.compiled.jit import compiled, inlined
from abm.compiled.patch import add_female
from abm.compiled.state import NOBODY, Generator, Record, Season, Year
from abm.conditions.actions import TRAPS
from abm.conditions.neighbours import COMMUTE
from abm.rules import AA, NEVER


@inlined
def pace_of(traits: Record, parasite: Record) -> float:
    return float(traits.yearling_laying_factor) if parasite.yearling else 1.0


@compiled
def start_season(m: Season, y: Year, rng: Generator, bird: int, arrival_day: float) -> None:
    parasite = m.birds[bird]
    site = m.sites[parasite.site]
    traits = m.traits[site.species]
    parasite.eggs_laid, pace = 0, pace_of(traits, parasite)
    u = rng.random()
    feeding = landscape.choose_patch(y.tables, y.landscape, COMMUTE, site.patch, site.species, u)
    parasite.caught_day, parasite.caught_in_trap = NEVER, False
    share = traits.feeding_time_share
    for patch, share_of_day in ((site.patch, 1.0 - share), (feeding, share)):
        risk_capture(m, y, rng, parasite, patch, share_of_day, arrival_day)
    ready = NEVER
    if pace > 0 and site.look_rate > 0:
        wait = rules.first_egg_wait(traits.egg_days, site.look_rate, rng.random())
        ready = max(arrival_day, traits.laying_start_day) + wait / pace
    search_from(m, rng, bird, ready)


@inlined
def risk_capture(
    m: Season,
    y: Year,
    rng: Generator,
    parasite: Record,
    patch: int,
    share_of_day: float,
    arrival_day: float,
) -> None:
    actions, species = y.tables.actions, m.sites[parasite.site].species
    for number in actions.placed[actions.first[patch] : actions.first[patch + 1]]:
        action = actions.rows[number]
        rate = management.catch_rate(y.tables, m.now[0].year, y.effort, number, species)
        day = max(arrival_day, action.start_day) + chance.wait(rng, rate * share_of_day)
        if day < min(action.start_day + action.days, parasite.caught_day):
            parasite.caught_day, parasite.caught_in_trap = day, action.kind == TRAPS


@inlined
def search_from(m: Season, rng: Generator, bird: int, day: float) -> None:
    parasite = m.birds[bird]
    site = m.sites[parasite.site]
    traits = m.traits[site.species]
    pace, look_day = pace_of(traits, parasite), NEVER
    if day < NEVER and parasite.eggs_laid + 1 <= traits.max_eggs * pace:
        look_day = day + chance.wait(rng, site.look_rate * pace)
    if look_day >= traits.laying_start_day + traits.laying_days:
        look_day = NEVER
    book(m, bird, min(look_day, parasite.caught_day))


@inlined
def act(m: Season, rng: Generator, bird: int, day: float) -> None:
    """Search and lay. Being caught needs the whole state, and is left to the caller."""
    parasite = m.birds[bird]
    if search(m, rng, parasite.site + 0, day):
        parasite.eggs_laid += 1
        m.tallies[parasite.site].eggs_laid += 1
        traits = m.traits[m.sites[parasite.site].species]
        day += traits.egg_days / pace_of(traits, parasite)
    search_from(m, rng, bird, day)


@inlined
def search(m: Season, rng: Generator, layer: int, day: float) -> bool:
    instant = m.sites[layer].look_rate == NEVER
    for _ in range(rules.INSTANT_LOOKS if instant else 1):
        if visit(m, rng, layer, choose_host(m, rng, layer), day):
            return True
    m.tallies[layer].eggs_wasted += instant
    return bool(instant)


@inlined
def choose_host(m: Season, rng: Generator, layer: int) -> int:
    species = rules.pick(m.territories[layer], 0, m.now[0].hosts, rng.random())
    site = m.sites[layer - m.sites[layer].species + species]
    return int(site.first_female + int(rng.random() * site.females))


@inlined
def visit(m: Season, rng: Generator, layer: int, bird: int, day: float) -> bool:
    host = m.birds[bird]
    if host.has_nest and host.opens <= day < host.closes:
        if hosts.is_found(m, rng, host, day):
            hosts.receive_egg(m, rng, host, day, layer)
            if not host.has_nest:
                hosts.carry_on(m, rng, bird, day)
            return True
    elif day < host.decoy_until and chance.happens(
        rng, 1.0 / m.traits[m.sites[host.site].species].parasitism_peak
    ):
        m.tallies[layer].eggs_wasted += 1
        return True
    return False


@compiled
def be_caught(m: Season, y: Year, rng: Generator, bird: int, day: float) -> None:
    parasite = m.birds[bird]
    site, tally = m.sites[parasite.site], m.tallies[parasite.site]
    traits = m.traits[site.species]
    tally.trapped += parasite.caught_in_trap
    tally.shot += not parasite.caught_in_trap
    parasite.alive = False
    refilled = day + chance.wait(rng, traits.replacement_per_day)
    if refilled < traits.laying_start_day + traits.laying_days:
        tally.replacements += 1
        newcomer = add_female(m, parasite.site + 0, AA, False)
        if site.first_newcomer == NOBODY:
            site.first_newcomer = newcomer
        else:
            m.birds[site.last_newcomer].next_newcomer = newcomer
        site.last_newcomer = newcomer
        start_season(m, y, rng, newcomer, refilled)
