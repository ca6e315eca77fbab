import math

import numpy as np
import pytest
from pytest import approx

from analysis.theory import season
from analysis.theory.errors import ParameterError
from analysis.theory.season import General, Parameters, solve_general, young_per_female

VIREO = Parameters()
WARBLER = Parameters(4.5, 10.5, 29.5, 38, 50, 3.36, 0.91, 0.049, 0.46, 0.057)


@pytest.mark.parametrize(
    ("p", "young", "attempts", "cohort", "snapshot"),
    [(VIREO, 0.9696, 4.806, 0.7943, 0.5335), (WARBLER, 2.1801, 3.459, 0.2175, 0.1160)],
)
def test_the_two_species_give_the_solved_values(p, young, attempts, cohort, snapshot):
    assert young_per_female(p) == approx(young, abs=5e-5)
    assert season.attempts_per_female(p) == approx(attempts, abs=5e-4)
    assert season.cohort_fraction(p) == approx(cohort, abs=5e-5)
    assert season.snapshot_fraction(p) == approx(snapshot, abs=5e-5)


@pytest.mark.parametrize(
    ("p", "expected"),
    [(VIREO, [3.762, 0.852, 1.088, 0.941, 1.000]), (WARBLER, [2.589, 1.850, 2.523, 2.104, 2.261])],
)
def test_table_4s_changes_give_the_solved_values(p, expected):
    changes = [{"rho": 0}, {"ss": p.ss - 10}, {"ss": p.ss + 10}, {"tr": p.tr + 5}, {"tr": p.tr - 5}]
    assert [young_per_female(p.but(**change)) for change in changes] == approx(expected, abs=5e-4)


@pytest.mark.parametrize(("ss", "broods"), [(0, 1), (46.49, 1), (46.5, 2), (92.99, 2), (93, 3)])
def test_a_nest_begun_on_the_last_day_counts(ss, broods):
    safe = VIREO.but(rho=0, d=0, ss=ss)
    assert young_per_female(safe) == approx(3.4 * broods)
    assert solve_general(General.of(safe)).young_per_female == approx(3.4 * broods)


@pytest.mark.parametrize("d", [0.01, 0.3, 20])
def test_nests_open_all_season_fail_as_a_poisson_process(d):
    p = Parameters(te=0, ti=0, tf=50, tr=50, ss=40, rho=0, d=d)
    assert season.attempts_per_female(p) == approx(1 + 40 * d, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_general_model_agrees_with_the_constant_one(seed):
    rng = np.random.default_rng(seed)
    p = Parameters(*np.cumsum(rng.uniform(1, 9, 4)), rng.uniform(30, 70), 3, 1, *rng.random(3) / 4)
    solved = solve_general(General.of(p), step=0.05)
    assert solved.young_per_female == approx(young_per_female(p), rel=1e-4)
    assert solved.seasonal_fraction == approx(season.seasonal_fraction(p), rel=1e-5)
    assert solved.snapshot_fraction == approx(season.snapshot_fraction(p), rel=1e-5)


def test_a_late_survey_finds_the_equilibrium_snapshot():
    p = Parameters(te=1, ti=4, tf=8, tr=9, ss=120, d=0.2)
    solved = solve_general(General.of(p))
    found = np.interp(115, solved.days, solved.snapshot_by_day)
    assert found == approx(season.snapshot_fraction(p), abs=1e-3)
    assert np.interp(1.5, solved.days, solved.snapshot_by_day) < found / 3


def _follow_females(model, females, rng):
    """Live each female's season egg by egg, thinning events that come at a constant rate."""
    ceiling = 0.5
    totals = np.zeros((females, 3))
    for total in totals:
        day, last, first = rng.uniform(0, 20), rng.uniform(30, 60), True
        while first or (day <= last and rng.random() < model.renesting):
            t, eggs, found, first = model.te, 0, False, False
            while (t := t + rng.exponential(1 / ceiling)) < model.tf:
                rho = (model.rho_p if eggs else model.rho_u(t, day + t)) * (t < model.ti)
                d = model.d_p if eggs else model.d_u(t, day + t)
                draw = rng.uniform(0, ceiling)
                found |= draw < rho
                if draw < rho and rng.random() > (model.a_p if eggs else model.a_u):
                    eggs += 1
                elif draw < rho + d:
                    break
            else:
                total[0] += model.fp[min(eggs, 3) - 1] if eggs else model.fu(day + model.tf)
                t = model.tr
            total[1:] += 1, found
            day += t
    return totals


def test_the_general_model_agrees_with_females_followed_one_by_one():
    model = General.of(
        WARBLER,
        ss=60,
        rho_u=lambda t, s: 0.3 - s / 300,
        rho_p=0.35,
        a_u=0.5,
        a_p=0.1,
        d_u=lambda t, s: t / 500,
        d_p=0.06,
        fu=lambda s: 4 - s / 50,
        fp=[2, 1, 0],
        started=lambda s: np.clip(s / 20, 0, 1),
        stopped=lambda s: np.clip((s - 30) / 30, 0, 1),
        renesting=0.9,
    )
    solved = solve_general(model)
    totals = _follow_females(model, 20_000, np.random.default_rng(1))
    attempts = solved.attempts_per_female
    expected = solved.young_per_female, attempts, attempts * solved.seasonal_fraction
    error = totals.std(axis=0) / math.sqrt(len(totals))
    assert np.all(np.abs(totals.mean(axis=0) - expected) < 4 * error)
    assert np.all(error < 0.012 * np.array(expected))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"d_p": lambda t, s: 0.05 - s / 100}, "d_p"),
        ({"a_u": float("nan")}, "a_u"),
        ({"started": lambda s: 1 - s / 100}, "started"),
        ({"fp": []}, "fp"),
        ({"ti": 40}, "ti"),
    ],
)
def test_the_general_model_refuses_impossible_functions(change, named):
    with pytest.raises(ParameterError, match=named):
        solve_general(General.of(VIREO, **change))


@pytest.mark.parametrize("measure", ["cohort", "seasonal", "snapshot"])
def test_a_fraction_converts_back_to_its_rate(measure):
    fraction = getattr(season, f"{measure}_fraction")(WARBLER)
    assert season.rates_from_fraction(WARBLER.but(rho=9), measure, fraction) == approx((0.049,))


def test_a_high_snapshot_has_two_rates_and_a_higher_one_none():
    low, high = season.rates_from_fraction(VIREO, "snapshot", 0.6)
    assert high > 3 * low
    assert [season.snapshot_fraction(VIREO.but(rho=r)) for r in (low, high)] == approx([0.6, 0.6])
    with pytest.raises(ParameterError, match="at most"):
        season.rates_from_fraction(VIREO, "snapshot", 0.9)


def test_the_vireo_breaks_even_at_36_percent_by_cohort_and_21_by_snapshot():
    limit = VIREO.but(rho=season.most_bearable_rate(VIREO, 0.6, 0.3))
    assert season.break_even_young(0.6, 0.3) == approx(2.67, abs=5e-3)
    assert limit.rho == approx(0.083, abs=5e-4)
    assert season.cohort_fraction(limit) == approx(0.36, abs=5e-3)
    assert season.snapshot_fraction(limit) == approx(0.21, abs=5e-3)


def test_some_hosts_bear_no_parasitism_and_some_any():
    assert season.most_bearable_rate(VIREO, 0.3, 0.1) is None
    assert season.most_bearable_rate(VIREO.but(a=0, fp=3), 0.6, 0.3) == math.inf
