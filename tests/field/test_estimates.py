"""Boundaries, doubtful failures, groups and inferred ages."""

import json
import math

import pandas as pd
import pytest

VIREO = "black-capped-vireo"


def quiet_nests(count):
    rows = "{0},6,0,active\n{0},12,0,active\n{0},35,0,fledged\n"
    return "nest,age,parasite_eggs,fate\n" + "".join(rows.format(n) for n in range(count))


def test_a_study_in_which_nothing_happens_still_admits_doubt(fit):
    found = fit(quiet_nests(10), VIREO, bootstrap=100)
    assert (found["daily_survival"], found["daily_survival_high"]) == (1, 1)
    assert found["daily_survival_low"] ** 290 == pytest.approx(0.025)
    for symbol, days in (("rho", 60), ("d", 290)):
        assert (found[symbol]["estimate"], found[symbol]["low"]) == (0, 0)
        assert math.exp(-found[symbol]["high"] * days) == pytest.approx(0.025)
    assert math.isnan(found["a"]["estimate"])
    assert (found["a"]["low"], found["a"]["high"]) == (0, 1)
    young = found["young_per_female"]
    assert young["low"] < young["estimate"] == pytest.approx(2 * 3.4)


def test_when_every_nest_fails_survival_is_zero_with_an_upper_limit(fit):
    found = fit("exposure,survived\n2,0\n2,0\n2,0\n")
    assert found["daily_survival"] == 0
    assert (1 - found["daily_survival_high"] ** 2) ** 3 == pytest.approx(0.025)


def test_nests_found_after_the_window_give_predation_but_no_parasitism(fit, visits):
    found = fit(visits[visits["age"].astype(int) >= 12], VIREO, bootstrap=40)
    assert math.isnan(found["rho"]["estimate"]) and "young_per_female" not in found
    assert found["d"]["low"] < found["d"]["estimate"] < found["d"]["high"]


def test_the_bounds_are_the_fits_with_doubtful_failures_all_of_one_cause(fit, visits):
    doubtful = (visits["fate"] == "deserted") & (visits["nest"] < "N0030")
    found = fit(visits.assign(fate=visits["fate"].mask(doubtful, "failed")), VIREO)
    assert found["ambiguous"]["failures"] == doubtful.sum()
    for reading, word in (("as_desertion", "deserted"), ("as_predation", "predated")):
        certain = fit(visits.assign(fate=visits["fate"].mask(doubtful, word)), VIREO)
        for name, value in found["ambiguous"][reading].items():
            assert value == pytest.approx(certain[name]["estimate"])


def test_a_desertion_noticed_one_visit_late_is_laid_to_the_egg_before_it(fit):
    start = quiet_nests(3) + "x,6,0,active\n"
    late = fit(start + "x,9,1,active\nx,13,1,deserted\n", VIREO)
    assert late["rho"] == fit(start + "x,9,1,deserted\n", VIREO)["rho"]
    assert (late["a"]["estimate"], late["ambiguous"]["as_predation"]["a"]) == (1, 0)


def test_an_egg_outside_the_window_is_reported(fit):
    found = fit(quiet_nests(3) + "x,15,0,active\nx,18,1,active\n", VIREO)
    assert any("1 parasite egg that appeared outside" in text for text in found["warnings"])


def test_each_group_gets_the_fit_of_its_own_rows(fit, visits):
    habitat = (visits["nest"] < "N0040").map({True: "Scrub", False: "Wood"})
    first_rows_only = visits.assign(habitat=habitat.mask(visits["nest"].duplicated()))
    for group in fit(first_rows_only, VIREO, by="Habitat")["groups"]:
        alone = fit(
            visits.assign(habitat=habitat), VIREO, where={"habitat": group["group"].lower()}
        )
        for key in ("nests", "daily_survival", "daily_survival_low", "rho"):
            assert group[key] == pytest.approx(alone[key])


def test_copies_of_one_nest_leave_the_bootstrap_nothing_to_vary(fit):
    rows = "{0},6,0,active\n{0},8,1,active\n{0},9,1,active\n{0},20,1,active\n{0},22,,predated\n"
    text = "nest,age,parasite_eggs,fate\n" + "".join(rows.format(n) for n in range(20))
    d = fit(text, VIREO, bootstrap=40)["d"]
    assert d["low"] == pytest.approx(d["high"])  # resampling intervals would spread them


@pytest.mark.parametrize(
    "clues",
    [
        {"host_eggs": [2, 4, None]},
        {"stage": ["eggs", "eggs", "hatching"]},
        {"first_egg_date": [99, 99, 99]},
        {"hatch_date": [114.5, None, None]},
    ],
)
def test_a_nests_age_is_inferred_from_laying_or_hatching(fit, clues):
    nest = pd.DataFrame(
        {"nest": "x", "day": [100, 104, 114], "parasite_eggs": [0, 1, 1], "fate": "active"}
    )
    found = fit(nest.assign(**clues), VIREO, set={"hatch_day": 22.5})
    assert found["rho"]["estimate"] == pytest.approx(1 / (12 - 8.5))


def test_nests_of_unknown_age_are_counted_and_survivors_alone_give_no_rates(fit, visits):
    bare = visits.drop(columns=["stage", "host_eggs"])
    lost = bare["nest"].isin(bare.loc[bare["fate"] == "predated", "nest"].head(3))
    found = fit(bare.assign(age=bare["age"].mask(lost)), VIREO)
    assert (found["nests"], found["nests_with_rates"]) == (80, 77)
    assert any("3 of the nests (3 failed)" in warning for warning in found["warnings"])
    assert "rho" not in fit(bare.drop(columns="age"), VIREO)


def test_the_command_prints_results_and_only_json_when_asked(cli, examples):
    file = examples / "simulated-vireo-visits.csv"
    bare = cli("estimate", file)
    assert bare.status == 0 and "daily_survival" in bare.out and "--species" in bare.err
    options = ["--species", VIREO, "--bootstrap", 40]
    found = json.loads(cli("estimate", file, *options, "--json").out)
    assert f"{found['rho']['estimate']:.4f}" in cli("estimate", file, *options).out
    young = found["young_per_female"]
    assert young["delta_low"] < young["estimate"] < young["delta_high"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--set", "te=6"], "lacks ti, tf"),
        (["--species", VIREO, "--set", "ti=nan"], "ti"),
        (["--species", VIREO, "--set", "ti=40"], "is after"),
        (["--species", "brown-headed-cowbird"], "not a host"),
        (["--by", "habitat"], "no column 'habitat'"),
        (["--where", "patch=study-aera"], "Did you mean 'study-area'"),
        (["--column", "nets=nest"], "Did you mean 'nest'"),
        (["--fate", "F=flown"], "the meaning must be"),
        (["--bootstrap", "3"], "--bootstrap"),
    ],
)
def test_a_bad_option_gets_a_sentence_and_status_2(cli, examples, options, cause):
    outcome = cli("estimate", examples / "simulated-vireo-visits.csv", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
