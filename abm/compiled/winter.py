"""Winter, as in `abm.winter`."""

from abm import landscape, rules
from abm.compiled import chance
from abm.compiled.jit import compiled, inlined
from abm.compiled.state import FEMALE, MALE, Generator, OutOfRoom, Season, Year
from abm.conditions.neighbours import DISPERSAL


@compiled
def pass_winter(m: Season, y: Year, rng: Generator) -> None:
    now = m.now[0]
    landscape.map_feeding(y.tables, now.year + 1, y.landscape)
    for species in range(len(m.traits)):
        traits = m.traits[species]
        if traits.young_dispersal_probability > 0 or traits.adult_dispersal_probability > 0:
            landscape.map_dispersal(y.tables, now.year + 1, y.landscape, species)
    now.settlers = 0
    for number in range(len(m.sites)):
        survive(m, y, rng, number)
        recruit(m, y, rng, number)
    sort_settlers(m, y)
    for number in range(len(m.sites)):
        crowd(m, y, rng, number)


@inlined
def survive(m: Season, y: Year, rng: Generator, number: int) -> None:
    site, tally = m.sites[number], m.tallies[number]
    survival, newcomer = m.traits[site.species].adult_survival, site.first_newcomer
    for index in range(site.females + site.males):
        sex = FEMALE if index < site.females else MALE
        if sex == MALE:
            genotype = y.males[site.first_male + index - site.females]
        else:
            bird = site.first_female + index
            if index >= tally.females:
                bird, newcomer = newcomer, m.birds[newcomer].next_newcomer
            if not m.birds[bird].alive:
                continue
            genotype = m.birds[bird].genotype
        if not chance.happens(rng, survival):
            tally.died += sex == FEMALE
        elif not is_culled(m, y, rng, number, False):
            add_settler(m, y, disperse(m, y, rng, number, sex, False), sex, genotype + 0, False)


@inlined
def recruit(m: Season, y: Year, rng: Generator, number: int) -> None:
    species = m.sites[number].species
    traits = m.traits[species]
    for parasitized in range(2):
        survival = traits.first_year_survival
        if species < m.now[0].hosts:
            survival = rules.first_year_survival(traits, parasitized == 1)
        for genotype in range(3):
            for _ in range(m.fledglings[number, parasitized, genotype]):
                u = rng.random()
                sex = FEMALE if u < survival / 2 else MALE
                if u >= survival or (sex == MALE and not traits.rejecter_locus):
                    continue
                m.tallies[number].recruits += sex == FEMALE
                if not is_culled(m, y, rng, number, True):
                    add_settler(m, y, disperse(m, y, rng, number, sex, True), sex, genotype, True)


@inlined
def is_culled(m: Season, y: Year, rng: Generator, number: int, yearling: bool) -> bool:
    effort = y.effort.sites[m.sites[number].patch, m.sites[number].species]
    share = effort.cull_yearling if yearling else effort.cull_adult
    if not chance.happens(rng, share):
        return False
    m.tallies[number].culled += 1
    m.tallies[number].cost += (effort.yearling_cost if yearling else effort.adult_cost) / share
    return True


@inlined
def disperse(m: Season, y: Year, rng: Generator, number: int, sex: int, yearling: bool) -> int:
    site = m.sites[number]
    traits = m.traits[site.species]
    moves = traits.young_dispersal_probability if yearling else traits.adult_dispersal_probability
    if not chance.happens(rng, moves):
        return number
    u = rng.random()
    there = landscape.choose_patch(y.tables, y.landscape, DISPERSAL, site.patch, site.species, u)
    destination: int = there * len(m.traits) + site.species
    if there != site.patch and sex == FEMALE:
        m.tallies[number].moved_out += 1
        m.tallies[destination].moved_in += 1
    return destination


@inlined
def add_settler(m: Season, y: Year, number: int, sex: int, genotype: int, yearling: bool) -> None:
    now = m.now[0]
    if now.settlers == len(y.settlers):
        raise OutOfRoom
    settler = y.settlers[now.settlers]
    settler.group, settler.genotype, settler.yearling = 2 * number + sex, genotype, yearling
    now.settlers += 1


@compiled
def sort_settlers(m: Season, y: Year) -> None:
    """Put each site's females, and its males, side by side in the order in which they came."""
    settlers = y.settlers[: m.now[0].settlers]
    for group in y.groups:
        group.count = 0
    for settler in settlers:
        y.groups[settler.group].count += 1
    first = 0
    for group in y.groups:
        group.first, first, group.count = first, first + group.count, 0
    for settler in settlers:
        group = y.groups[settler.group]
        y.settled[group.first + group.count] = settler
        group.count += 1


@inlined
def crowd(m: Season, y: Year, rng: Generator, number: int) -> None:
    site, tally = m.sites[number], m.tallies[number]
    traits, year = m.traits[site.species], m.now[0].year
    rule = traits.crowding_rule
    capacity = landscape.capacity(y.tables, year + 1, y.landscape, site.patch, site.species)
    counted = rule in (rules.CONSTANT, rules.CEILING)
    places = site.places = chance.whole(rng, capacity) if counted else 0
    pooled = y.groups[2 * number + FEMALE].count
    survival = rules.crowding_survival(
        rule, traits.crowding_strength, int(tally.females), capacity, pooled
    )
    for sex in range(2 if traits.rejecter_locus else 1):
        group = y.groups[2 * number + sex]
        waiting, room, group.count = group.count, places, 0
        for index in range(waiting):
            if chance.happens(rng, room / (waiting - index) if counted else survival):
                room -= 1
                y.settled[group.first + group.count] = y.settled[group.first + index]
                group.count += 1
            else:
                tally.crowded_out += sex == FEMALE
        group.shortfall = room if rule == rules.CONSTANT else 0
