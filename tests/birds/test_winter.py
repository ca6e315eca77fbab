import math

import pytest

from tests.worlds import binomial, counts, first_year, poisson, world

DOUBLING = {"first_year_survival": 0.5}
"""With every adult surviving, 1,000 females become about 2,000 before crowding."""


def test_adults_and_young_survive_with_their_own_chances():
    (host,) = first_year({"adult_survival": 0.6, "first_year_survival": 0.3})
    assert host["died"] == binomial(1000, 0.4)
    assert host["recruits"] == binomial(4000, 0.15)


def test_young_from_parasitized_nests_can_survive_less():
    host = {"outside_parasitism_per_day": 0.1, "parasitized_first_year_survival": 0.2}
    (tally,) = first_year(host | {"young_per_parasitized_nest": 4})
    assert tally["recruits"] == binomial(4 * tally["parasitized"], 0.1)


def test_recruits_are_yearlings_for_one_year():
    census = counts(world(DOUBLING, years=2, area=1))[:, 0, 0]
    assert list(census["yearlings"]) == [0, *census["recruits"][:2]]


@pytest.mark.parametrize(
    ("rule", "survival"), [("none", 1), ("beverton-holt", 1 / 1.75), ("ricker", math.exp(-0.75))]
)
def test_crowding_follows_the_females_in_spring_and_not_after_breeding(rule, survival):
    crowding = {"crowding": rule, "capacity_per_km2": 200, "crowding_strength": 1.5}
    before, after = counts(world(DOUBLING | crowding))[:, 0, 0]
    assert after["females"] == binomial(1000 + before["recruits"], survival)
    assert after["yearlings"] == binomial(before["recruits"], survival)


def test_logistic_crowding_removes_a_number_and_not_a_share():
    crowding = {"crowding": "logistic", "capacity_per_km2": 200, "crowding_strength": 0.8}
    (host,) = first_year(DOUBLING | crowding)
    assert host["crowded_out"] == poisson(0.8 * 1000**2 / 2000)


def test_a_ceiling_keeps_as_many_as_there_are_territories_and_favours_no_age():
    crowding = {"crowding": "ceiling", "capacity_per_km2": 120}
    before, after = counts(world(DOUBLING | crowding))[:, 0, 0]
    assert after["females"] == 1200
    assert after["yearlings"] == binomial(1200, before["recruits"] / (1000 + before["recruits"]))


def test_a_ceiling_does_not_lift_a_falling_population():
    host = {"crowding": "ceiling", "capacity_per_km2": 100, "adult_survival": 0.5}
    assert counts(world(host))[1, 0, 0]["females"] == binomial(1000, 0.5)


@pytest.mark.parametrize("survival", [DOUBLING, {"adult_survival": 0.2}])
def test_a_species_held_constant_stays_at_its_capacity(survival):
    host = {"crowding": "constant", "capacity_per_km2": 100, "rejecter_locus": True}
    census = counts(world(host | survival, years=3, area=2))[:, 0, 0]
    assert set(census["females"]) == set(census["males"]) == {200}


def test_a_fractional_constant_is_kept_on_average():
    host = {"crowding": "constant", "capacity_per_km2": 0.3, "start_per_km2": "capacity"}
    assert counts(world(host, years=999, area=1))["females"].sum() == binomial(1000, 0.3)


def test_males_share_the_females_survival_and_crowding():
    host = {"rejecter_locus": True, "adult_survival": 0.8, "crowding": "beverton-holt"}
    after = counts(world(host | {"capacity_per_km2": 100}))[1, 0, 0]
    assert after["males"] == binomial(1000, 0.4)


def test_parasites_are_crowded_by_the_same_rules():
    parasite = {"crowding": "beverton-holt", "capacity_per_km2": 10, "laying_days": 0}
    assert counts(world({"start_per_km2": 1}, parasite, area=100))[1, 0, 1]["females"] == binomial(
        1000, 0.5
    )


def test_the_regional_pool_sends_birds_each_spring():
    census = counts(world({}, {"immigrants_per_km2": 20, "adult_survival": 0}, years=3))[:, 0, 1]
    assert census["immigrants"][0] == 0
    assert census["females"][1:].sum() == census["immigrants"].sum() == poisson(600)


def test_immigrants_settle_only_where_there_is_room():
    pool = {"immigrants_per_km2": 50, "crowding": "ceiling", "capacity_per_km2": 10}
    before, after = counts(world({}, pool | {"adult_survival": 0.5}))[:, 0, 1]
    assert (after["females"], after["immigrants"]) == (100, before["died"])


def test_patches_with_room_for_part_of_a_bird_hold_that_many_on_average():
    host = {"crowding": "ceiling", "capacity_per_km2": 0.4, "immigrants_per_km2": 50}
    patches = {f"wood{number}": {"area_km2": 1} for number in range(500)}
    spring = counts(world(host | {"start_per_km2": 0}, patches=patches))[1]["females"]
    assert spring.max() == 1
    assert spring.sum() == binomial(500, 0.4)
