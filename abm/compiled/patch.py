"""The birds of one species in one patch, as in `abm.patch`. Here that is called a site."""

from abm import rules
from abm.compiled.jit import compiled, inlined
from abm.compiled.state import NOBODY, OutOfRoom, Season, Year
from abm.rules import NEVER


@compiled
def start_year(m: Season, y: Year, number: int) -> None:
    site, year = m.sites[number], m.now[0].year
    traits, effort = m.traits[site.species], y.effort.sites[site.patch, site.species]
    m.tallies[number] = y.counts[year, site.patch, site.species]  # still all zero
    m.tallies[number].cost = effort.cost
    for parasitized in range(2):
        for genotype in range(3):
            m.fledglings[number, parasitized, genotype] = 0
    patch = y.tables.patches[year, site.patch]
    predation = traits.nest_predation_per_day * patch.predation_factor
    outside = traits.outside_parasitism_per_day * patch.outside_parasitism_factor
    site.predation_rate = predation * traits.predation_peak
    site.outside_rate = outside * traits.parasitism_peak
    site.steady_predation = is_steady(m, site.species, 0, traits.parasitized_predation_factor)
    site.steady_parasitism = is_steady(m, site.species, 2, traits.repeat_parasitism_factor)
    site.share_found, site.nest_cost = effort.found, effort.nest_cost


@inlined
def is_steady(m: Season, species: int, profile: int, factor: float) -> bool:
    """Whether a threat is the same for every nest on every day, given its first profile."""
    if species < m.now[0].hosts and m.profiles.shape[2] > 0:
        first_step = min(m.profiles[species, profile, 0, 0], m.profiles[species, profile + 1, 0, 0])
        return bool(factor == 1 and first_step == NEVER)
    return factor == 1


@inlined
def empty(m: Season, number: int) -> None:
    """Make a site's birds the next that are added."""
    site, now = m.sites[number], m.now[0]
    site.first_female, site.females, site.first_newcomer = now.birds, 0, NOBODY
    site.first_male, site.males = now.males, 0


@inlined
def add_female(m: Season, number: int, genotype: int, yearling: bool) -> int:
    bird: int = m.now[0].birds
    if bird == len(m.birds):
        raise OutOfRoom
    m.now[0].birds += 1
    m.sites[number].females += 1
    female = m.birds[bird]
    female.site, female.genotype, female.yearling, female.alive = number, genotype, yearling, True
    female.mate, female.rejecter_pair, female.next_newcomer = NOBODY, False, NOBODY
    female.due = NEVER
    return bird


@inlined
def add_male(m: Season, y: Year, number: int, genotype: int) -> None:
    now = m.now[0]
    if now.males == len(y.males):
        raise OutOfRoom
    y.males[now.males] = genotype
    now.males += 1
    m.sites[number].males += 1


@compiled
def survey_hosts(m: Season, y: Year, number: int) -> None:
    site, total = m.sites[number], 0.0
    for host in range(m.now[0].hosts):
        females = m.sites[number - site.species + host].females
        total += m.uses[site.species, host].preference * m.traits[host].parasitism_peak * females
        m.territories[number, host] = total
    area = y.tables.patches[m.now[0].year, site.patch].area_km2
    site.look_rate = rules.look_rate(m.traits[site.species], total, area)
    y.landscape.has_hosts[site.patch, site.species] = total > 0
