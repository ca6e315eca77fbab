import math

import pytest

from tests.worlds import after_season, binomial, counts, finished, first_year, poisson, world

OUTSIDE = {"outside_parasitism_per_day": 0.2}
CARRIERS = {"rejecter_locus": True, "start_ra_share": 0.5}


def test_every_egg_can_cause_desertion():
    (host,) = first_year(OUTSIDE | {"desertion_probability": 0.4})
    assert host["deserted"] == binomial(1000, 1 - math.exp(-2 * 0.4))


def test_later_eggs_can_have_their_own_chance_of_causing_desertion():
    (host,) = first_year(OUTSIDE | {"desertion_probability": 0.4, "later_desertion_probability": 0})
    assert host["deserted"] == binomial(1000, (1 - math.exp(-2)) * 0.4)


def test_a_nest_with_exactly_the_tolerated_eggs_is_kept():
    nests = finished(world(OUTSIDE | {"max_eggs_tolerated": 6})).nests
    fates = {(len(nest.eggs), nest.fate) for nest in nests}
    assert fates == {(0, "fledged"), (1, "fledged"), (2, "fledged"), (3, "deserted")}


def test_she_deserts_when_too_few_of_her_own_eggs_are_left():
    nests = finished(world({"min_own_eggs": 3}, {"puncture_probability": 1})).nests
    fates = {(nest.broken, nest.fate) for nest in nests}
    assert fates == {(0, "fledged"), (1, "fledged"), (2, "deserted")}


def test_a_puncture_takes_one_whole_egg_with_its_probability():
    host, _ = first_year({"clutch_size": 20}, {"puncture_probability": 0.6})
    assert host["eggs_broken"] == binomial(host["parasite_eggs"], 0.6)


def test_no_egg_is_punctured_before_it_is_laid():
    nests = finished(world({"egg_interval_days": 6}, {"puncture_probability": 1})).nests
    assert all(nest.broken == any(day >= 6 for day in nest.visits) for nest in nests)
    assert any(nest.visits and not nest.broken for nest in nests)


@pytest.mark.parametrize("included", [True, False])
def test_a_field_figure_for_parasitized_broods_is_not_shrunk_again_by_puncture(included):
    host = {"young_per_parasitized_nest": 2, "parasitized_brood_includes_puncture": included}
    nests = finished(world(host, {"puncture_probability": 1})).nests
    assert {nest.young for nest in nests if nest.broken == 2} == {2 if included else 1}


def test_an_ejector_keeps_a_clean_nest_but_loses_what_was_punctured():
    model = finished(
        world({"ejection_probability": 1, "desertion_probability": 1}, {"puncture_probability": 1})
    )
    assert all(nest.young == max(0, 4 - len(nest.visits)) for nest in model.nests)
    host, parasite = model.census().counts[0, 0]
    assert parasite["eggs_ejected"] == parasite["eggs_laid"] == 1000
    assert host["deserted"] == parasite["young"] == 0


def test_mimicry_lowers_ejection():
    _, parasite = first_year({"ejection_probability": 0.8}, {"hosts": {"host": {"mimicry": 0.25}}})
    assert parasite["eggs_ejected"] == binomial(1000, 0.6)


@pytest.mark.parametrize(("yearlings", "ejected"), [(1, 0.3), (0, 1)])
def test_young_females_eject_less(yearlings, ejected):
    host = {"ejection_probability": 1, "yearling_ejection_factor": 0.3}
    _, parasite = first_year(host | {"start_yearling_share": yearlings}, {})
    assert parasite["eggs_ejected"] == binomial(1000, ejected)


def test_ejecting_can_break_one_of_her_own_eggs():
    host = {"ejection_probability": 1, "ejection_damage_probability": 0.3, "clutch_size": 20}
    assert first_year(host, {})[0]["eggs_broken"] == binomial(1000, 0.3)


@pytest.mark.parametrize("attracts", [True, False])
def test_a_deserted_nest_may_go_on_attracting_eggs(attracts):
    host = {"desertion_probability": 1, "max_attempts": 1, "deserted_nests_attract": attracts}
    tally, parasite = first_year(host, {"search_km2_per_day": 0.02, "egg_days": 0})
    assert tally["deserted"] == binomial(1000, 1 - math.exp(-2))
    assert parasite["eggs_laid"] == (poisson(2000) if attracts else tally["deserted"])
    assert parasite["eggs_wasted"] == parasite["eggs_laid"] - tally["deserted"]


def test_a_rejecter_pair_ejects_the_cuckoo_egg_whichever_bird_carries_the_allele():
    model = after_season(world(CARRIERS, {}))
    visited = [nest for nest in model.nests if nest.visits]
    kept = {(nest.mother.genotype, nest.mother.mate.genotype, bool(nest.eggs)) for nest in visited}
    assert kept == {(0, 0, True), (0, 1, False), (1, 0, False), (1, 1, False)}
    assert model.census().counts[0, 0, 0]["rejecter_pairs"] == binomial(1000, 0.75)


def test_rejecters_can_miss_an_egg():
    host = {"rejecter_locus": True, "start_rr_share": 1, "rejecter_ejection_probability": 0.7}
    assert first_year(host, {})[1]["eggs_ejected"] == binomial(1000, 0.7)


def test_a_rejecter_pair_pays_its_cost_even_with_no_parasites():
    nests = after_season(world(CARRIERS | {"rejecter_cost": 0.25})).nests
    assert {(nest.mother.rejecter_pair, nest.young) for nest in nests} == {(True, 3), (False, 4)}


def test_inheritance_is_mendelian_in_both_sexes():
    parents = {"rejecter_locus": True, "start_ra_share": 1}
    young = counts(world(parents | {"adult_survival": 0, "first_year_survival": 1}))[1, 0, 0]
    assert young["females"] + young["males"] == 4000
    for sex in ("females", "males"):
        assert young[sex] == binomial(4000, 0.5)
        assert young[f"{sex}_rr"] == binomial(young[sex], 0.25)
        assert young[f"{sex}_ra"] == binomial(young[sex], 0.5)


def test_mutation_makes_new_alleles():
    host = {"rejecter_locus": True, "mutation_probability": 0.05, "first_year_survival": 1}
    tally = counts(world(host))[1, 0, 0]
    alleles = sum(2 * tally[f"{sex}_rr"] + tally[f"{sex}_ra"] for sex in ("females", "males"))
    assert alleles == binomial(8000, 0.05)


@pytest.mark.parametrize("monogamous", [True, False])
def test_under_monogamy_a_shortage_of_males_leaves_females_unpaired(monogamous):
    host = {"rejecter_locus": True, "monogamous": monogamous, "adult_survival": 0.8}
    census = counts(world(host, years=10, area=2))[:-1, 0, 0]
    assert (census["males"] < census["females"]).any()
    fewer = list(map(min, census["females"], census["males"]))
    assert list(census["attempts"]) == (fewer if monogamous else list(census["females"]))


def test_a_monogamous_male_has_one_mate():
    hosts = finished(world({"rejecter_locus": True, "monogamous": True})).hosts
    assert len({host.mate.unique_id for host in hosts}) == 1000
