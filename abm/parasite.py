"""A parasite female's season: make an egg, search, lay, and keep out of the traps."""

import math
from typing import TYPE_CHECKING

from abm import landscape, management, rules
from abm.bird import Female
from abm.conditions.actions import TRAPS
from abm.conditions.neighbours import COMMUTE
from abm.rules import NEVER

if TYPE_CHECKING:
    from abm.host import Host
    from abm.patch import ParasitePopulation, Patch


class Parasite(Female):
    """A female cowbird or cuckoo. To try a new behaviour, subclass her and override a method.

    She looks into host territories at random, and lays in the first that has an open nest. So she
    meets open nests at a rate set by their density, and Holling's type II response emerges.
    """

    population: "ParasitePopulation"
    arrival_day = -NEVER
    """The day on which she takes up her range, if she comes during the season."""
    eggs_laid = 0
    """Her eggs of this season."""

    def start_season(self, arrival_day: float = -NEVER) -> None:
        population, chance = self.population, self.model.chance
        traits = population.traits
        self.arrival_day, self.eggs_laid = arrival_day, 0
        self.pace = traits.yearling_laying_factor if self.yearling else 1.0
        self.feeding_patch = self.choose_feeding_patch()
        self.caught_day, self.caught_in_trap = NEVER, False
        self.risk_capture(self.patch, 1.0 - traits.feeding_time_share)
        self.risk_capture(self.feeding_patch, traits.feeding_time_share)
        ready = NEVER
        if self.pace > 0 and population.look_rate > 0:
            wait = rules.first_egg_wait(traits.egg_days, population.look_rate, chance.uniform())
            ready = max(arrival_day, traits.laying_start_day) + wait / self.pace
        self.search_from(ready)

    def choose_feeding_patch(self) -> "Patch":
        model = self.model
        here, species, u = self.patch.number, self.population.number, model.chance.uniform()
        chosen = landscape.choose_patch(model.tables, model.landscape, COMMUTE, here, species, u)
        return model.patch_list[chosen]

    def risk_capture(self, patch: "Patch", share_of_day: float) -> None:
        """Find when the traps or hunters in a patch would get her, if nothing else does first."""
        model, actions = self.model, self.model.tables.actions
        for number in actions.placed[actions.first[patch.number] : actions.first[patch.number + 1]]:
            action = actions.rows[number]
            rate = management.catch_rate(
                model.tables, model.year, model.effort, number, self.population.number
            )
            begins = float(action["start_day"])
            day = max(self.arrival_day, begins) + model.chance.wait(rate * share_of_day)
            if day < min(begins + action["days"], self.caught_day):
                self.caught_day, self.caught_in_trap = day, bool(action["kind"] == TRAPS)

    def search_from(self, day: float) -> None:
        """Set off with an egg ready, unless her laying is over."""
        population = self.population
        traits = population.traits
        look_day = NEVER
        if day < NEVER and self.eggs_laid + 1 <= traits.max_eggs * self.pace:
            look_day = day + self.model.chance.wait(population.look_rate * self.pace)
        if look_day >= traits.laying_start_day + traits.laying_days:
            look_day = NEVER
        self.model.calendar.book(self, min(look_day, self.caught_day))

    def act(self, day: float) -> None:
        if day == self.caught_day:
            self.be_caught(day)
        elif self.search(day):
            self.eggs_laid += 1
            self.population.tally.eggs_laid += 1
            self.search_from(day + self.population.traits.egg_days / self.pace)
        else:
            self.search_from(day)

    def search(self, day: float) -> bool:
        """Look for a nest, and say whether her egg is gone."""
        if self.population.look_rate < math.inf:
            return self.visit(self.choose_host(), day)
        if not any(self.visit(self.choose_host(), day) for _ in range(rules.INSTANT_LOOKS)):
            self.population.tally.eggs_wasted += 1
        return True

    def choose_host(self) -> "Host":
        """Pick a territory: first a species, by its numbers and her preference, then a female."""
        chance, territories = self.model.chance, self.population.territories
        species = rules.pick(territories, 0, len(territories), chance.uniform())
        females = self.patch.hosts[species].females
        return females[int(chance.uniform() * len(females))]

    def visit(self, host: "Host", day: float) -> bool:
        """Lay in this female's nest if it is open, and say whether she did."""
        nest = host.nest
        if nest is not None and nest.opens <= day < nest.closes:
            if host.is_found(nest, day):
                host.receive_egg(nest, day, self)
                return True
        elif day < host.decoy_until and self.model.chance.happens(
            1.0 / host.population.parasitism_peak
        ):
            self.population.tally.eggs_wasted += 1
            return True
        return False

    def be_caught(self, day: float) -> None:
        """Die, and leave a range that a newcomer from the regional pool may fill."""
        population = self.population
        traits = population.traits
        population.tally.trapped += self.caught_in_trap
        population.tally.shot += not self.caught_in_trap
        self.die()
        refilled = day + self.model.chance.wait(traits.replacement_per_day)
        if refilled < traits.laying_start_day + traits.laying_days:
            population.tally.replacements += 1
            newcomer = population.add_female()
            self.model.calendar.enrol(newcomer)
            newcomer.start_season(refilled)
