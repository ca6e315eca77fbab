"""Arrival, as in `abm.spring`."""

from abm import landscape, rules
from abm.compiled import chance
from abm.compiled.jit import compiled, inlined
from abm.compiled.patch import add_female, add_male, empty, survey_hosts
from abm.compiled.state import FEMALE, MALE, Generator, Season, Year
from abm.compiled.winter import add_settler
from abm.rules import AA, RA, RR


@compiled
def add_birds(
    m: Season, y: Year, rng: Generator, number: int, females: int, males: int, yearling_share: float
) -> None:
    traits = m.traits[m.sites[number].species]
    for sex, count in ((FEMALE, females), (MALE, males)):
        u = rng.random() if traits.rejecter_locus and count > 0 else 0.0
        for index in range(count):
            genotype = AA
            if traits.rejecter_locus:
                genotype = rules.newcomer_genotype(traits, index, count, u)
            yearling = chance.happens(rng, yearling_share)
            if sex == FEMALE:
                add_female(m, number, genotype, yearling)
            else:
                add_male(m, y, number, genotype)


@inlined
def found(m: Season, y: Year, rng: Generator, number: int) -> None:
    """Make a site's first birds, and list them as settled for the first arrival."""
    site = m.sites[number]
    traits = m.traits[site.species]
    if site.species >= m.now[0].hosts:
        survey_hosts(m, y, number)
    count = chance.whole(rng, landscape.founders(y.tables, y.landscape, site.patch, site.species))
    males = count if traits.rejecter_locus else 0
    empty(m, number)
    add_birds(m, y, rng, number, count, males, traits.start_yearling_share)
    for female in m.birds[site.first_female : site.first_female + count]:
        add_settler(m, y, number, FEMALE, female.genotype + 0, female.yearling)
    for genotype in y.males[site.first_male : site.first_male + males]:
        add_settler(m, y, number, MALE, genotype + 0, False)


@inlined
def arrive(m: Season, y: Year, rng: Generator, number: int) -> None:
    now, site, tally = m.now[0], m.sites[number], m.tallies[number]
    traits = m.traits[site.species]
    females, males = y.groups[2 * number + FEMALE], y.groups[2 * number + MALE]
    if site.species >= now.hosts:
        survey_hosts(m, y, number)
        if y.landscape.access[site.patch, site.species] <= 0:
            tally.left, females.count = females.count, 0
    empty(m, number)
    for bird in y.settled[females.first : females.first + females.count]:
        add_female(m, number, bird.genotype + 0, bird.yearling)
    for bird in y.settled[males.first : males.first + males.count]:
        add_male(m, y, number, bird.genotype + 0)

    add_birds(m, y, rng, number, females.shortfall, males.shortfall, 0.0)
    room = now.max_birds + 1
    if traits.crowding_rule in (rules.CONSTANT, rules.CEILING):
        capacity = landscape.capacity(y.tables, now.year, y.landscape, site.patch, site.species)
        room = site.places if now.year else chance.whole(rng, capacity)

    habitat = landscape.habitat(y.tables, now.year, y.landscape, site.patch, site.species)
    pool = traits.immigrants_per_km2 * habitat if now.year else 0.0
    immigrants = chance.arrivals(rng, pool, room - site.females)
    tally.immigrants = females.shortfall + settle(m, y, rng, number, immigrants, room, 0.0)
    releases = chance.whole(rng, y.effort.sites[site.patch, site.species].releases)
    tally.released = settle(m, y, rng, number, releases, room, 1.0)

    if traits.rejecter_locus:
        pair(m, y, rng, number)
    count(m, y, number)


@compiled
def settle(
    m: Season, y: Year, rng: Generator, number: int, pairs: int, room: float, yearling_share: float
) -> int:
    site = m.sites[number]
    females, males = int(max(0, min(pairs, room - site.females))), 0
    if m.traits[site.species].rejecter_locus:
        males = int(max(0, min(pairs, room - site.males)))
    add_birds(m, y, rng, number, females, males, yearling_share)
    return females


@inlined
def pair(m: Season, y: Year, rng: Generator, number: int) -> None:
    site = m.sites[number]
    monogamous, males = m.traits[site.species].monogamous, site.males
    for index in range(males):
        y.suitors[index] = y.males[site.first_male + index]
    for index in range(site.females):
        female, waiting = m.birds[site.first_female + index], site.females - index
        if males == 0 or (monogamous and not chance.happens(rng, males / waiting)):
            continue
        choice = int(rng.random() * males)
        female.mate = y.suitors[choice]
        female.rejecter_pair = female.genotype != AA or female.mate != AA
        m.tallies[number].rejecter_pairs += female.rejecter_pair
        if monogamous:
            males -= 1
            y.suitors[choice] = y.suitors[males]


@inlined
def count(m: Season, y: Year, number: int) -> None:
    site, tally = m.sites[number], m.tallies[number]
    tally.females, tally.males = site.females, site.males
    for female in m.birds[site.first_female : site.first_female + site.females]:
        tally.yearlings += female.yearling
        tally.females_rr += female.genotype == RR
        tally.females_ra += female.genotype == RA
    for genotype in y.males[site.first_male : site.first_male + site.males]:
        tally.males_rr += genotype == RR
        tally.males_ra += genotype == RA
