import math

import numpy as np
import pytest

import broodsim
from tests.worlds import binomial, counts, finished, first_year, poisson, world


def test_a_successful_female_renests_until_her_last_day_and_finishes_that_nest():
    model = finished(world({"season_days": 60}, area=0.01))
    assert [(nest.start, nest.end) for nest in model.nests] == [(0, 20), (30, 50), (60, 80)]


def test_a_female_starts_again_on_the_day_that_she_loses_a_nest():
    model = finished(world({"season_days": 60, "nest_predation_per_day": 0.2}, area=0.5))
    gaps = [
        later.start - earlier.end
        for host in model.hosts
        for earlier, later in zip(host.nests, host.nests[1:], strict=False)
        if earlier.fate == "predated"
    ]
    assert len(gaps) > 100
    assert set(gaps) == {0}


@pytest.mark.parametrize("limit", ["max_attempts", "max_broods"])
def test_she_stops_at_her_limit(limit):
    (host,) = first_year({"season_days": 200, limit: 2})
    assert host["attempts"] == 2000


def test_failed_nests_do_not_count_towards_her_limit_of_broods():
    (host,) = first_year({"season_days": 900, "max_broods": 1, "nest_predation_per_day": 0.05})
    assert host["fledged"] == 1000 < host["attempts"]


def test_females_start_and_stop_on_their_own_dates():
    spread = {"start_day": 5, "start_spread_days": 10, "season_days": 50, "end_spread_days": 20}
    hosts = finished(world(spread)).hosts
    starts, ends = [host.nests[0].start for host in hosts], hosts.get("last_day")
    assert (min(starts), max(starts)) == pytest.approx((0, 10), abs=0.1)
    assert (min(ends), max(ends)) == pytest.approx((45, 65), abs=0.2)


def test_predation_is_a_rate_that_acts_from_opening_to_fledging():
    (host,) = first_year({"open_day": 8, "nest_predation_per_day": 0.15}, area=100)
    assert host["fledged"] == binomial(10_000, math.exp(-0.15 * 12))


def test_outside_parasites_lay_only_while_the_nest_is_open():
    model = finished(world({"open_day": 4, "outside_parasitism_per_day": 0.3}))
    days = [day for nest in model.nests for day in nest.visits]
    assert len(days) == poisson(1000 * 6 * 0.3)
    assert 4 <= min(days) < max(days) < 10


@pytest.mark.parametrize("variation", [0.3, 1])
def test_the_cycle_keeps_its_mean_length_as_it_varies(variation):
    model = finished(world({"cycle_variation": variation}, area=50))
    lengths = np.array([nest.end - nest.start for nest in model.nests])
    assert lengths.mean() == pytest.approx(20, abs=4 * 20 * variation / math.sqrt(5000))
    assert lengths.std() == pytest.approx(20 * variation, rel=4 * math.sqrt(2 / 5000))


@pytest.mark.parametrize(
    ("key", "start", "exposure"),
    [("predation_by_cycle_day", 7, 15 + 5 * 3), ("predation_by_season_day", 7, 8 + 12 * 3)],
)
def test_predation_can_vary_over_the_cycle_and_the_season(key, start, exposure):
    (host,) = first_year(
        {"start_day": start, "nest_predation_per_day": 0.03, key: [[15, 3]]}, area=30
    )
    assert host["fledged"] == binomial(3000, math.exp(-0.03 * exposure))


@pytest.mark.parametrize(
    ("key", "exposure"), [("parasitism_by_cycle_day", 6 + 4 * 3), ("parasitism_by_season_day", 28)]
)
def test_parasitism_can_vary_over_the_cycle_and_the_season(key, exposure):
    (host,) = first_year({"start_day": 5, "outside_parasitism_per_day": 0.1, key: [[6, 3]]})
    assert host["parasite_eggs"] == poisson(1000 * 0.1 * exposure)


def test_parasitized_nests_can_have_their_own_predation_rate():
    rates = {"outside_parasitism_per_day": 20, "close_day": 1, "nest_predation_per_day": 0.02}
    (host,) = first_year(rates | {"parasitized_predation_factor": 4, "max_eggs_tolerated": "none"})
    assert host["fledged"] == binomial(1000, math.exp(-0.08 * 20))
    (clean,) = first_year({"nest_predation_per_day": 0.02, "parasitized_predation_factor": 4})
    assert clean["fledged"] == binomial(1000, math.exp(-0.02 * 20))


def test_parasites_can_avoid_nests_that_are_already_parasitized():
    (host,) = first_year({"outside_parasitism_per_day": 0.1, "repeat_parasitism_factor": 0})
    assert host["parasite_eggs"] == host["parasitized"] == binomial(1000, 1 - math.exp(-1))


def test_a_patch_scales_predation_and_outside_parasitism():
    patch = {"area_km2": 10, "predation_factor": 2, "outside_parasitism_factor": 0}
    rates = {"nest_predation_per_day": 0.03, "outside_parasitism_per_day": 1}
    (host,) = first_year(rates, patches={"home": patch})
    assert host["fledged"] == binomial(1000, math.exp(-0.06 * 20))
    assert host["parasitized"] == 0


def test_broods_are_whole_numbers_with_the_given_mean():
    broods = [nest.young for nest in finished(world({"young_per_clean_nest": 3.4})).nests]
    assert set(broods) == {3, 4}
    assert broods.count(4) == binomial(1000, 0.4)


def test_a_fractional_clutch_keeps_both_its_own_mean_and_the_broods():
    (host,) = first_year({"clutch_size": 3.5, "young_per_clean_nest": 3.5})
    assert host["young"] == host["eggs_laid"]
    assert host["young"] - 3000 == binomial(1000, 0.5)


def test_brood_size_can_follow_the_number_of_parasite_eggs():
    model = finished(world({"outside_parasitism_per_day": 0.2, "young_by_parasite_eggs": [3, 2]}))
    seen = {(min(len(nest.eggs), 3), nest.young) for nest in model.nests}
    assert seen == {(0, 4), (1, 3), (2, 2), (3, 2)}


def test_the_snapshot_counts_parasitized_days_among_active_days():
    model = finished(world({"open_day": 2, "outside_parasitism_per_day": 0.1}, area=1))
    host = model.census().counts[0, 0, 0]
    assert (host["open_days"], host["nest_days"]) == (800, 1800)
    days = sum(20 - nest.visits[0] for nest in model.nests if nest.visits)
    assert host["parasitized_nest_days"] == pytest.approx(days)


def test_vireos_fledge_what_the_season_equations_give():
    """Pease & Grzybowski 1995: 0.9696 young and 4.806 attempts a female."""
    model = broodsim.model("vireo-season", set={"patches.study-area.area_km2": 2000})
    model.advance(200)
    young = np.array([sum(nest.young for nest in host.nests) for host in model.hosts])
    attempts = np.array([len(host.nests) for host in model.hosts])
    for found, expected in ((young, 0.9696), (attempts, 4.806)):
        assert found.mean() == pytest.approx(expected, abs=4 * found.std() / math.sqrt(len(found)))


def test_with_no_birds_nothing_happens():
    census = counts(world({"start_per_km2": 0}, {}, years=3))
    assert census["attempts"].sum() == census["eggs_laid"].sum() == 0
    assert len(census) == 4
