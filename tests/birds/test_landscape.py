import math

import pytest

import broodsim
from tests.worlds import binomial, counts, poisson, world

LIMITED = {"crowding": "ceiling", "start_per_km2": "capacity"}


def patch(x, females=0, area=10, **more):
    return {"area_km2": area, "x_km": x, "capacity": {"host": females}} | more


def test_young_disperse_by_distance_and_capacity_within_their_reach():
    patches = {
        "home": patch(0, 1000),
        "near": patch(1, 10_000, start={"host": 0}),
        "far": patch(-3, 30_000, start={"host": 0}),
        "barren": patch(0.5),
        "beyond": patch(11, 1e6, start={"host": 0}),
    }
    host = LIMITED | {"first_year_survival": 1, "young_dispersal_probability": 0.6}
    home, near, far, barren, beyond = counts(world(host, patches=patches))[0, :, 0]
    assert home["moved_out"] == binomial(home["recruits"], 0.6)
    pull = math.exp(-1 / 2), 3 * math.exp(-3 / 2)
    assert near["moved_in"] == binomial(home["moved_out"], pull[0] / sum(pull))
    assert near["moved_in"] + far["moved_in"] == home["moved_out"]
    assert barren["moved_in"] == beyond["moved_in"] == 0


def test_some_adults_move_too():
    patches = {"home": patch(0, 1000), "next": patch(1, 1000, start={"host": 0})}
    census = counts(world(LIMITED | {"adult_dispersal_probability": 0.2}, patches=patches))
    assert census[1, 1, 0]["females"] == binomial(1000, 0.2)


def test_a_bird_with_nowhere_to_go_stays():
    assert counts(world({"adult_dispersal_probability": 1}))[1, 0, 0]["females"] == 1000


def test_a_full_patch_exports_its_surplus_and_stays_full():
    patches = {"source": patch(0, 100), "small": patch(1, 20, start={"host": 0})}
    host = LIMITED | {"first_year_survival": 1, "young_dispersal_probability": 0.5}
    assert list(counts(world(host, patches=patches))[1, :, 0]["females"]) == [100, 20]


def forest_and_pasture(parasite, distance=1, **more):
    patches = {
        "forest": patch(0, 1000, feeding_value=0),
        "pasture": patch(distance, area=1, feeding_value=1),
    }
    return world(LIMITED, parasite | {"commute_km": 2}, patches=patches, **more)


@pytest.mark.parametrize(("distance", "access"), [(1, math.exp(-0.5)), (4, math.exp(-2)), (8, 0)])
def test_parasites_settle_where_hosts_are_and_feeding_is_in_range(distance, access):
    given = forest_and_pasture({"immigrants_per_km2": 100, "adult_survival": 0}, distance)
    forest, pasture = counts(given)[1, :, 1]
    assert forest["females"] == poisson(1000 * access)
    assert pasture["females"] == 0


def test_each_parasite_feeds_in_one_patch_chosen_by_its_value_and_distance():
    patches = {
        "forest": patch(0, 100, feeding_value=0, start={"parasite": 1000}),
        "near": patch(1, feeding_value=1),
        "rich": patch(3, feeding_value=4),
    }
    model = broodsim.model(world(LIMITED, {"commute_km": 2}, patches=patches))
    model.advance(0)
    feeding = [bird.feeding_patch.name for bird in model.parasites]
    assert feeding.count("near") == binomial(1000, 1 / (1 + 4 * math.exp(-1)))
    assert set(feeding) == {"near", "rich"}


def test_removing_the_livestock_sends_the_parasites_away():
    timeline = [{"year": 1, "set": {"patches.pasture.feeding_value": 0}}]
    before, after = counts(forest_and_pasture({}, timeline=timeline))[:, 0, 1]
    assert after["left"] == before["females"] > 0
    assert after["females"] == 0


@pytest.mark.parametrize(
    ("place", "traps_per_km2", "share"), [("forest", 0.5, 0.7), ("pasture", 5, 0.3)]
)
def test_traps_catch_a_female_where_she_breeds_or_feeds(place, traps_per_km2, share):
    parasite = {"start_per_km2": 300, "trap_catch_km2_per_day": 0.1, "feeding_time_share": 0.3}
    traps = {"traps": [{"patch": place, "count": 5, "days": 10}]}
    tally = counts(forest_and_pasture(parasite | {"laying_days": 0}, strategy=traps))[0, 0, 1]
    caught = 1 - math.exp(-0.1 * traps_per_km2 * share * 10)
    assert tally["trapped"] == binomial(tally["females"], caught)


def test_links_between_patches_grow_with_neighbours_and_not_with_patches_squared():
    def links(side):
        patches = {
            f"{x}-{y}": patch(3 * x, 10, y_km=3 * y) for x in range(side) for y in range(side)
        }
        return len(
            broodsim.load(world(LIMITED, {}, patches=patches)).plan().mean_tables.neighbours.km
        )

    assert links(32) / links(16) < 5
