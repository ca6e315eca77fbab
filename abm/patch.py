"""A patch, and the birds of each species in it."""

from itertools import accumulate
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from abm import rules
from abm.bird import Bird, Female
from abm.census import Tally
from abm.host import Host
from abm.nest import Nest
from abm.parameters import HostParameters, ParasiteParameters, SpeciesParameters
from abm.parasite import Parasite
from abm.rules import AA

if TYPE_CHECKING:
    from abm.model import BroodModel

F = TypeVar("F", bound=Female)


class Use(NamedTuple):
    """How a parasite fares with one host this year."""

    preference: float
    hatch_probability: float
    fledge_probability: float
    mimicry: float


class Population(Generic[F]):
    """The birds of one species in one patch, and what they have done this year."""

    traits: SpeciesParameters
    """The species' values for this year."""

    def __init__(self, patch: "Patch", number: int, species: str, female_class: type[F]) -> None:
        self.model, self.patch = patch.model, patch
        self.number, self.species = number, species
        self.female_class = female_class
        self.females: list[F] = []
        self.males: list[Bird] = []
        row = self.model.tables.species[0, number]
        self.has_males = bool(row["rejecter_locus"])
        self.crowding_rule = int(row["crowding_rule"])
        self.places = 0
        """The territories that there are next spring, under a ceiling or held constant."""
        self.shortfall = [0, 0]
        """The females and males that a species held constant lacks for next spring."""

    def start_year(self, traits: Any) -> None:
        self.traits = traits
        self.effort = self.model.effort.sites[self.patch.number, self.number]
        self.tally = Tally(cost=float(self.effort["cost"]))
        # Each of these is for adults, then for yearlings.
        self.cull_shares = float(self.effort["cull_adult"]), float(self.effort["cull_yearling"])
        self.cull_costs = float(self.effort["adult_cost"]), float(self.effort["yearling_cost"])
        self.fledglings = [[0, 0, 0], [0, 0, 0]]
        """This season's young, by whether their nest was parasitized and by genotype."""

    def add_female(self, genotype: int = AA, yearling: bool = False) -> F:
        self.females.append(self.female_class(self, genotype, yearling))
        return self.females[-1]

    def add_male(self, genotype: int, yearling: bool) -> Bird:
        self.males.append(Bird(self, genotype, yearling))
        return self.males[-1]


class HostPopulation(Population[Host]):
    traits: HostParameters
    steady_predation: bool
    steady_parasitism: bool

    def start_year(self, traits: HostParameters) -> None:
        super().start_year(traits)
        tables, year = self.model.tables, self.model.year
        species, patch = tables.species[year, self.number], tables.patches[year, self.patch.number]
        self.predation_peak = float(species["predation_peak"])
        self.parasitism_peak = float(species["parasitism_peak"])
        predation = traits.nest_predation_per_day * float(patch["predation_factor"])
        outside = traits.outside_parasitism_per_day * float(patch["outside_parasitism_factor"])
        self.predation_rate = predation * self.predation_peak
        self.outside_rate = outside * self.parasitism_peak
        self.steady_predation = traits.parasitized_predation_factor == 1 and not (
            traits.predation_by_cycle_day or traits.predation_by_season_day
        )
        self.steady_parasitism = traits.repeat_parasitism_factor == 1 and not (
            traits.parasitism_by_cycle_day or traits.parasitism_by_season_day
        )
        self.share_found = float(self.effort["found"])
        self.nest_cost = float(self.effort["nest_cost"])


class ParasitePopulation(Population[Parasite]):
    traits: ParasiteParameters
    look_rate: float

    def start_year(self, traits: ParasiteParameters) -> None:
        super().start_year(traits)
        rows = self.model.tables.uses[self.model.year, self.number]
        self.uses = [Use(*row) for row in rows.tolist()]

    def survey_hosts(self) -> None:
        """Weigh the hosts that have settled in the patch."""
        model, patch = self.model, self.patch
        self.territories = list(
            accumulate(
                use.preference * hosts.parasitism_peak * len(hosts.females)
                for use, hosts in zip(self.uses, patch.hosts, strict=True)
            )
        )
        """The running total of host females, each weighted by her appeal."""
        self.look_rate = rules.look_rate(self.traits, self.territories[-1], patch.area_km2)
        model.landscape.has_hosts[patch.number, self.number] = self.territories[-1] > 0

    def fledge_chick(self, nest: Nest) -> None:
        nest.parasite_young += 1
        self.fledglings[False][AA] += 1
        self.tally.young += 1
        self.tally.eggs_failed -= 1


class Patch:
    """A piece of habitat. `patch["vireo"]` is the vireos in it."""

    def __init__(self, model: "BroodModel", number: int, name: str) -> None:
        self.model, self.number, self.name = model, number, name
        parameters = model.parameters
        self.hosts = [
            HostPopulation(self, index, species, model.host_classes[species])
            for index, species in enumerate(parameters.hosts)
        ]
        self.parasites = [
            ParasitePopulation(self, index, species, model.parasite_classes[species])
            for index, species in enumerate(parameters.parasites, start=len(self.hosts))
        ]
        self.populations: list[Population[Any]] = [*self.hosts, *self.parasites]

    @property
    def area_km2(self) -> float:
        return float(self.model.tables.patches[self.model.year, self.number]["area_km2"])

    def __getitem__(self, species: str) -> Population[Any]:
        return {population.species: population for population in self.populations}[species]
