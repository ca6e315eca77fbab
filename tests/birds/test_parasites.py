import math

import pytest

from tests.worlds import HOST, PARASITE, binomial, finished, first_year, poisson, world


@pytest.mark.parametrize("density", [5, 50])
def test_hollings_type_two_response_emerges(density):
    parasite = {"search_km2_per_day": 0.05, "egg_days": 2, "start_per_km2": 30}
    _, tally = first_year({"start_per_km2": density}, parasite, area=20)
    assert tally["eggs_laid"] == poisson(600 * 10 * 0.05 * density / (1 + 0.05 * 2 * density))


def test_she_starts_at_a_random_point_of_her_laying_cycle():
    _, tally = first_year({}, {"egg_days": 4, "start_per_km2": 100})
    assert tally["eggs_laid"] - 2000 == binomial(1000, 0.5)


def test_with_no_egg_time_a_nest_escapes_with_the_poisson_chance():
    host, _ = first_year({}, {"search_km2_per_day": 0.007, "egg_days": 0}, area=50)
    assert host["parasitized"] == binomial(5000, 1 - math.exp(-0.7))


def test_she_meets_only_open_nests():
    parasite = {"search_km2_per_day": 0.02, "egg_days": 0}
    assert first_year({"open_day": 7}, parasite)[1]["eggs_laid"] == poisson(100 * 2 * 3)


def test_she_lays_only_in_her_laying_period():
    model = finished(world({}, {"laying_start_day": 3, "laying_days": 4}))
    days = [day for nest in model.nests for day in nest.visits]
    assert len(days) == 400
    assert 3 <= min(days) < max(days) < 7


def test_she_stops_at_her_seasonal_limit():
    assert first_year({}, {"max_eggs": 3})[1]["eggs_laid"] == 300


@pytest.mark.parametrize(("limit", "eggs"), [("none", 5), (6, 3)])
def test_yearlings_lay_less(limit, eggs):
    parasite = {"start_yearling_share": 1, "yearling_laying_factor": 0.5, "max_eggs": limit}
    assert first_year({}, parasite)[1]["eggs_laid"] == 100 * eggs


def test_with_no_search_time_and_no_open_nest_her_egg_is_wasted():
    _, tally = first_year({"close_day": 6}, {}, area=1)
    assert (tally["eggs_laid"], tally["eggs_wasted"]) == (100, 40)


def test_she_shares_her_eggs_by_numbers_and_preference():
    parasite = {"preference": 0.5, "hosts": {"host": {"preference": 3}}}
    host, other, _ = first_year({}, parasite, hosts={"other": HOST | {"start_per_km2": 200}})
    assert host["parasite_eggs"] == binomial(1000, 300 / (300 + 100))
    assert host["parasite_eggs"] + other["parasite_eggs"] == 1000


def test_a_specialist_never_lays_in_another_host():
    parasite = {"preference": 0, "hosts": {"other": {"preference": 1}}}
    host, other, _ = first_year({}, parasite, hosts={"other": HOST})
    assert (host["parasite_eggs"], other["parasite_eggs"]) == (0, 1000)


def test_her_eggs_hatch_and_fledge_by_their_host():
    parasite = {"hatch_probability": 0.5, "hosts": {"host": {"fledge_probability": 0.6}}}
    assert first_year({}, parasite)[1]["young"] == binomial(1000, 0.3)


def test_a_nest_fledges_no_more_parasites_than_the_limit():
    nests = finished(world({}, {"max_young_per_nest": 2})).nests
    assert max(len(nest.eggs) for nest in nests) > 2
    assert all(nest.parasite_young == min(2, len(nest.eggs)) for nest in nests)


def test_a_cuckoo_chick_leaves_no_other_young_of_any_species():
    given = world({}, {"evicts_nestmates": True}, parasites={"cowbird": PARASITE})
    nests = finished(given).nests
    with_cuckoo = [n for n in nests if any(egg.mother.species == "parasite" for egg in n.eggs)]
    assert {(nest.young, nest.parasite_young) for nest in with_cuckoo} == {(0, 1)}
    assert max(len(nest.eggs) for nest in with_cuckoo) > 2


def test_a_cuckoo_egg_that_does_not_hatch_evicts_nothing():
    host, cuckoo = first_year({}, {"evicts_nestmates": True, "hatch_probability": 0})
    assert host["young"] == 4000 - 3 * host["parasitized"]
    assert cuckoo["young"] == 0


def test_parasite_eggs_are_lost_with_the_nest():
    _, parasite = first_year(
        {"nest_predation_per_day": 5, "predation_by_cycle_day": [[0, 0], [10, 1]]}, {}
    )
    assert parasite["eggs_lost"] == parasite["eggs_laid"] == 1000


def test_a_hundred_times_the_area_changes_only_the_noise():
    parasite = {"search_km2_per_day": 0.01}
    for area in (1, 100):
        _, tally = first_year({}, parasite, area=area)
        assert tally["eggs_laid"] == poisson(area * 10 * 10 * 0.5)
