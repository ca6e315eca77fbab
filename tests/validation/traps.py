"""Plausible mistakes in the birds' rules. Each takes pytest's `monkeypatch`, and needs Mesa."""

import math

from abm import rules
from abm.host import Host


def only_a_first_egg_causes_desertion(patch):
    sound = Host.deserts
    patch.setattr(
        Host,
        "deserts",
        lambda host, nest, egg_stayed: len(nest.eggs) == 1 and sound(host, nest, egg_stayed),
    )


def events_wait_for_the_end_of_the_day(patch):
    sound = rules.waiting_time
    patch.setattr(rules, "waiting_time", lambda rate, u: math.ceil(sound(rate, u)) - 1e-9)


def rejecters_pay_only_when_parasitized(patch):
    def brood_size(host, nest):
        traits = host.population.traits
        cost = traits.rejecter_cost if host.rejecter_pair and nest.visits else 0
        return host.model.chance.whole(traits.young_per_clean_nest * (1 - cost))

    patch.setattr(Host, "brood_size", brood_size)


def crowding_counts_birds_after_breeding(patch):
    sound = rules.crowding_survival
    patch.setattr(
        rules,
        "crowding_survival",
        lambda rule, strength, _, capacity, pooled: sound(rule, strength, pooled, capacity, pooled),
    )


def an_egg_is_ready_on_the_first_day(patch):
    patch.setattr(rules, "first_egg_wait", lambda *_: 0.0)


def logistic_crowding_is_a_survival_factor(patch):
    sound = rules.crowding_survival
    patch.setattr(
        rules,
        "crowding_survival",
        lambda rule, strength, spring, capacity, _: sound(rule, strength, spring, capacity, spring),
    )


# Each with values that magnify it, so that the few birds of a test are enough.
TRAPS = [
    ("season", only_a_first_egg_causes_desertion, {}),
    ("season", events_wait_for_the_end_of_the_day, {}),
    ("cuckoo", rejecters_pay_only_when_parasitized, {"eps": 0.8}),
    ("cuckoo", crowding_counts_birds_after_breeding, {"f": 1.2}),
    ("specialist", an_egg_is_ready_on_the_first_day, {"T": 4, "tm": 2, "x": 1, "sp": 0.8, "P0": 3}),
    ("community", logistic_crowding_is_a_survival_factor, {"rE": 1.5, "m": 1}),
    (
        "matrix",
        an_egg_is_ready_on_the_first_day,
        {"lay_yearling": 0.06, "lay_adult": 0.08, "egg": 1, "nestling": 1},
    ),
]
