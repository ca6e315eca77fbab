"""A host female's season, as in `abm.host`.

Where the Mesa host calls `sit` or `build_nest`, this one leaves it to her caller's `carry_on`, so
that each is compiled once. The draws fall in the same order.
"""

from abm import rules
from abm.compiled import chance, nest
from abm.compiled.calendar import book
from abm.compiled.jit import inlined
from abm.compiled.state import NOBODY, Generator, Record, Season
from abm.rules import AA, NEVER


@inlined
def start_season(m: Season, rng: Generator, bird: int) -> None:
    host = m.birds[bird]
    traits = m.traits[m.sites[host.site].species]
    host.attempts, host.broods, host.decoy_until, host.has_nest = 0, 0, -NEVER, False
    host.first_egg, host.foreign = NOBODY, 0
    if traits.rejecter_locus and host.mate == NOBODY:
        return
    first_day = chance.around(rng, traits.start_day, traits.start_spread_days)
    last_day = chance.around(rng, traits.start_day + traits.season_days, traits.end_spread_days)
    host.last_day = max(first_day, last_day)
    carry_on(m, rng, bird, first_day)


@inlined
def carry_on(m: Season, rng: Generator, bird: int, day: float) -> None:
    """Begin a nest on `day` if she has none, and wait for whatever comes first."""
    host = m.birds[bird]
    if not host.has_nest:
        build_nest(m, rng, host, day)
    book(m, bird, sit(host) if host.has_nest else NEVER)


@inlined
def build_nest(m: Season, rng: Generator, host: Record, day: float) -> None:
    site, tally = m.sites[host.site], m.tallies[host.site]
    traits = m.traits[site.species]
    spent = host.attempts >= traits.max_attempts or host.broods >= traits.max_broods
    if day > host.last_day or spent:
        return
    stretch = 1.0
    if traits.cycle_variation > 0:
        stretch = rules.cycle_stretch(traits.cycle_variation, rng.random())
    host.start, host.stretch, host.clutch = day, stretch, chance.whole(rng, traits.clutch_size)
    host.opens = day + traits.open_day * stretch
    host.closes = day + traits.close_day * stretch
    host.fledges = day + traits.fledge_day * stretch
    host.has_nest, host.visited, host.broken, host.check_day = True, False, 0, NEVER
    host.attempts += 1
    tally.attempts += 1
    if chance.happens(rng, site.share_found):
        host.check_day = host.closes
        tally.nests_found += 1
        tally.cost += site.nest_cost / site.share_found
    host.predator_day = host.opens + chance.wait(rng, site.predation_rate)
    host.visit_day = host.opens + chance.wait(rng, site.outside_rate)


@inlined
def sit(host: Record) -> float:
    if host.visit_day >= host.closes:
        host.visit_day = NEVER
    return float(min(host.predator_day, host.visit_day, host.check_day, host.fledges))


@inlined
def act(m: Season, rng: Generator, bird: int, day: float) -> None:
    host = m.birds[bird]
    if day == host.predator_day:
        face_predator(m, rng, host, day)
    elif day == host.visit_day:
        face_outside_parasite(m, rng, host, day)
    elif day == host.check_day:
        have_eggs_removed(m, host, day)
    else:
        day = fledge(m, rng, host, day)
    carry_on(m, rng, bird, day)


@inlined
def face_predator(m: Season, rng: Generator, host: Record, day: float) -> None:
    site = m.sites[host.site]
    if site.steady_predation or chance.happens(rng, danger(m, host, day)):
        m.tallies[host.site].predated += 1
        lose_nest(m, host, day)
    else:
        host.predator_day = day + chance.wait(rng, site.predation_rate)


@inlined
def danger(m: Season, host: Record, day: float) -> float:
    species = m.sites[host.site].species
    traits = m.traits[species]
    return rules.share_of_peak(
        m.profiles[species, 0],
        m.profiles[species, 1],
        nest.cycle_day(host, day),
        day,
        traits.parasitized_predation_factor if host.foreign else 1.0,
        traits.predation_peak,
    )


@inlined
def face_outside_parasite(m: Season, rng: Generator, host: Record, day: float) -> None:
    if is_found(m, rng, host, day):
        receive_egg(m, rng, host, day, NOBODY)
    if host.has_nest:
        host.visit_day = day + chance.wait(rng, m.sites[host.site].outside_rate)


@inlined
def is_found(m: Season, rng: Generator, host: Record, day: float) -> bool:
    if m.sites[host.site].steady_parasitism:
        return True
    species = m.sites[host.site].species
    traits = m.traits[species]
    appeal = rules.share_of_peak(
        m.profiles[species, 2],
        m.profiles[species, 3],
        nest.cycle_day(host, day),
        day,
        traits.repeat_parasitism_factor if host.foreign else 1.0,
        traits.parasitism_peak,
    )
    return chance.happens(rng, appeal)


@inlined
def receive_egg(m: Season, rng: Generator, host: Record, day: float, layer: int) -> None:
    """`layer` is the site of the parasite, or NOBODY for one from outside."""
    species, tally = m.sites[host.site].species, m.tallies[host.site]
    traits = m.traits[species]
    tally.parasite_eggs += 1
    tally.parasitized += not host.visited
    host.visited = True
    mimicry = 0.0
    if layer != NOBODY:
        mimicry = m.uses[m.sites[layer].species, species].mimicry
        if chance.happens(rng, m.traits[m.sites[layer].species].puncture_probability):
            lose_egg(traits, host, day)
    ejects = rules.ejection_chance(traits, host.rejecter_pair, host.yearling, mimicry)
    ejected = chance.happens(rng, ejects)
    if not ejected:
        nest.add_egg(m, host, day, layer)
    else:
        if layer != NOBODY:
            m.tallies[layer].eggs_ejected += 1
        if chance.happens(rng, traits.ejection_damage_probability):
            lose_egg(traits, host, day)
    own = host.clutch - host.broken
    if chance.happens(rng, rules.desertion_chance(traits, own, host.foreign, not ejected)):
        desert(m, host, day)


@inlined
def lose_egg(traits: Record, host: Record, day: float) -> None:
    if nest.own_eggs(traits, host, day) > 0:
        host.broken += 1


@inlined
def desert(m: Season, host: Record, day: float) -> None:
    m.tallies[host.site].deserted += 1
    if m.traits[m.sites[host.site].species].deserted_nests_attract:
        host.decoy_until = host.closes
    lose_nest(m, host, day)


@inlined
def have_eggs_removed(m: Season, host: Record, day: float) -> None:
    count_parasitized_days(m.tallies[host.site], host, day)
    egg = host.first_egg
    while egg != NOBODY:
        m.tallies[m.eggs[egg].site].eggs_removed += 1
        egg = m.eggs[egg].next
    nest.clear_eggs(m, host)
    host.check_day = NEVER


@inlined
def lose_nest(m: Season, host: Record, day: float) -> None:
    own = nest.own_eggs(m.traits[m.sites[host.site].species], host, day)
    m.tallies[host.site].eggs_lost += own
    egg = host.first_egg
    while egg != NOBODY:
        m.tallies[m.eggs[egg].site].eggs_lost += 1
        egg = m.eggs[egg].next
    leave_nest(m, host, day, own)


@inlined
def fledge(m: Season, rng: Generator, host: Record, day: float) -> float:
    """Fledge the nest, and return the day on which she could begin the next."""
    traits, tally = m.traits[m.sites[host.site].species], m.tallies[host.site]
    own, parasitized = host.clutch - host.broken, int(host.foreign > 0)
    evicted = host.first_egg != NOBODY and rear_parasites(m, rng, host)
    young = 0 if evicted else brood_size(m, rng, host)
    for _ in range(young):
        genotype = AA
        if host.mate != NOBODY:
            for parent in (host.genotype, host.mate):
                genotype += chance.happens(rng, rules.passes_r(parent, traits.mutation_probability))
        m.fledglings[host.site, parasitized, genotype] += 1
    tally.fledged += 1
    tally.fledged_parasitized += parasitized
    tally.young += young
    tally.eggs_failed += own - young
    host.broods += 1
    leave_nest(m, host, day, own)
    return float(host.start + traits.renest_day * host.stretch)


@inlined
def brood_size(m: Season, rng: Generator, host: Record) -> int:
    species = m.sites[host.site].species
    traits = m.traits[species]
    mean = rules.mean_brood(
        traits,
        m.broods[species, : traits.brood_sizes],
        host.clutch + 0,
        host.clutch - host.broken,
        host.foreign,
        host.rejecter_pair,
    )
    return chance.whole(rng, mean)


@inlined
def rear_parasites(m: Season, rng: Generator, host: Record) -> bool:
    species = m.sites[host.site].species
    egg = host.first_egg
    while egg != NOBODY:
        layer, egg = m.eggs[egg].site, m.eggs[egg].next
        m.tallies[layer].eggs_failed += 1  # until it fledges
        m.reared[m.sites[layer].species] = 0
    egg = host.first_egg
    while egg != NOBODY:
        layer, egg = m.eggs[egg].site, m.eggs[egg].next
        parasite = m.sites[layer].species
        use = m.uses[parasite, species]
        if m.traits[parasite].evicts_nestmates and chance.happens(rng, use.hatch_probability):
            if chance.happens(rng, use.fledge_probability):
                fledge_chick(m, host, layer)
            return True
    egg = host.first_egg
    while egg != NOBODY:
        layer, egg = m.eggs[egg].site, m.eggs[egg].next
        parasite = m.sites[layer].species
        traits, use = m.traits[parasite], m.uses[parasite, species]
        has_room = not traits.evicts_nestmates and m.reared[parasite] < traits.max_young_per_nest
        if has_room and chance.happens(rng, use.hatch_probability * use.fledge_probability):
            m.reared[parasite] += 1
            fledge_chick(m, host, layer)
    return False


@inlined
def fledge_chick(m: Season, host: Record, layer: int) -> None:
    m.tallies[host.site].parasite_young += 1
    m.fledglings[layer, 0, AA] += 1
    m.tallies[layer].young += 1
    m.tallies[layer].eggs_failed -= 1


@inlined
def leave_nest(m: Season, host: Record, day: float, own_eggs: int) -> None:
    tally = m.tallies[host.site]
    host.has_nest = False
    tally.eggs_laid += own_eggs + host.broken
    tally.eggs_broken += host.broken
    tally.open_days += min(day, host.closes) - host.opens
    tally.nest_days += day - host.opens
    count_parasitized_days(tally, host, day)
    nest.clear_eggs(m, host)


@inlined
def count_parasitized_days(tally: Record, host: Record, day: float) -> None:
    if host.foreign:
        tally.parasitized_nest_days += day - host.first_egg_day
