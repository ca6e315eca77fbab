"""The vireo season as a Mesa user would first write it: an agent a female, a step a day."""

import math

import mesa

OPENS, CLOSES, FLEDGES, RENESTS, LAST_START = 6, 12, 35, 46, 68
PARASITISM, PREDATION, DESERTION = 1 - math.exp(-0.32), 1 - math.exp(-0.035), 0.43


class Vireo(mesa.Agent):
    def __init__(self, model: "Season") -> None:
        super().__init__(model)
        self.cycle_day, self.parasitized, self.done, self.young = 0, False, False, 0.0

    def step(self) -> None:
        if self.done:
            return
        self.cycle_day += 1
        if OPENS < self.cycle_day <= FLEDGES and self.random.random() < PREDATION:
            self.renest()
        elif OPENS < self.cycle_day <= CLOSES and self.random.random() < PARASITISM:
            self.parasitized = True
            if self.random.random() < DESERTION:
                self.renest()
        elif self.cycle_day == FLEDGES:
            self.young += 0.2 if self.parasitized else 3.4
        elif self.cycle_day == RENESTS:
            self.renest()

    def renest(self) -> None:
        self.cycle_day, self.parasitized = 0, False
        self.done = self.model.day > LAST_START


class Season(mesa.Model):
    def __init__(self, females: int) -> None:
        super().__init__(rng=1)
        self.day = 0
        Vireo.create_agents(self, females)

    def step(self) -> None:
        self.day += 1
        self.agents.shuffle_do("step")


def run_season(females: int) -> float:
    """Return the young per female."""
    season = Season(females)
    for _ in range(LAST_START + FLEDGES):
        season.step()
    return sum(vireo.young for vireo in season.agents) / females
