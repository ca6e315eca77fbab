import numpy as np
import pytest
from pytest import approx
from scipy.stats import poisson

from analysis.theory import specialist
from analysis.theory.specialist import FORMS, Fate, Parameters, State

P = Parameters()


def test_the_papers_form_gives_the_solved_equilibrium():
    state = specialist.equilibrium(P)
    assert state == approx((8.449, 1.146), abs=5e-4)
    assert specialist.fractions(P, state) == approx((0.986, 0.246, 0.090), abs=5e-4)
    assert specialist.is_stable(P, state)


def test_whole_eggs_leave_29_percent_more_hosts():
    state = specialist.equilibrium(P, "whole")
    assert state == approx((10.923, 1.326), abs=5e-4)
    assert specialist.fractions(P, state, "whole").deserted == approx(0.143, abs=5e-4)
    ratio = state.N / specialist.equilibrium(P).N
    assert ratio == approx(1.29, abs=5e-3)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_settles_at_its_equilibrium(form):
    p = P.but(mu=0.4) if form == "may-robinson" else P
    end = specialist.trajectory(p, 600, form)[-1]
    assert end == approx(specialist.equilibrium(p, form), rel=1e-6)


def test_the_map_equals_the_double_sums_of_equations_4():
    p, N, parasites = P.but(G=15, b=3.75), 7.0, 0.9
    search = p.A / (1 + p.A * p.tm * N)
    r, q = np.meshgrid(np.arange(60), np.arange(60))
    chance = poisson.pmf(r, search * p.T * parasites) * poisson.pmf(q, search * p.G)
    left = np.maximum(p.b - (r + q) * p.Pun, 0)
    kept = chance * (left + r + q <= p.MBS)
    hosts = 1 - p.mu + np.sum(kept * left * np.where(r + q, p.s1, p.s)) / 2
    expected = hosts * N, (1 - p.nu) * parasites + p.x * p.sp / 2 * np.sum(kept * r) * N
    assert specialist.next_year(p, State(N, parasites)) == approx(expected, rel=1e-12)


def test_whole_eggs_agree_with_nests_visited_one_egg_at_a_time():
    p, rng, nests = P.but(b=3.75, tm=0, G=0), np.random.default_rng(2), 400_000
    visits = rng.poisson(p.A * p.T * 0.45, nests)
    own = 3 + (rng.random(nests) < 0.75)
    deserted = np.zeros(nests, dtype=bool)
    for visit in range(1, visits.max() + 1):
        own -= (visits >= visit) & (own > 0) & (rng.random(nests) < p.Pun)
        deserted |= (visits >= visit) & (own + visit > p.MBS)
    hosts = 1 - p.mu + ~deserted * own * np.where(visits, p.s1, p.s) / 2
    parasites = (1 - p.nu) * 0.45 + ~deserted * visits * p.x * p.sp / 2
    expected = specialist.next_year(p, State(1, 0.45), "whole")
    for sample, value in zip((hosts, parasites), expected, strict=True):
        assert abs(sample.mean() - value) < 4 * sample.std() / np.sqrt(nests)


def test_conditions_a7_agree_with_the_jacobian():
    rng, verdicts = np.random.default_rng(1), []
    for _ in range(150):
        mu, s, T, nu, tm = rng.uniform((0.3, 0.34, 5, 0.3, 0), (0.9, 1, 60, 0.9, 2))
        p = P.but(G=0, mu=mu, s=s, T=T, nu=nu, tm=tm)
        state = specialist.equilibrium(p, "may-robinson")
        stable = state and specialist.is_stable(p, state, "may-robinson")
        assert specialist.conditions_a7(p) == bool(stable)
        verdicts.append(stable)
    assert min(verdicts.count(kind) for kind in (True, False, None)) > 10


def test_an_equilibrium_exists_from_32_eggs_but_is_reached_only_from_39():
    assert specialist.equilibrium(P.but(T=31)) is None
    assert specialist.equilibrium(P.but(T=32)) is not None
    assert specialist.fate(P.but(G=0, T=38)) is Fate.HOSTS_ESCAPE
    assert specialist.fate(P.but(G=0, T=39)) is Fate.STEADY


def test_the_equilibrium_turns_to_cycles_past_G_26():
    calm, cycling = P.but(G=26), P.but(G=27)
    assert specialist.is_stable(calm, specialist.equilibrium(calm))
    assert not specialist.is_stable(cycling, specialist.equilibrium(cycling))
    assert specialist.fate(cycling) is Fate.SMALL_CYCLES


def test_rising_host_mortality_leads_from_escape_through_cycles_to_loss():
    fates = specialist.fate_map(P.but(G=0), np.array([0.05, 0.24, 0.35, 0.55, 0.95]), np.r_[0.39])
    assert [Fate(fate).words for fate in fates.ravel()] == [
        "hosts escape",
        "steady",
        "small cycles",
        "large cycles",
        "hosts lost",
    ]
    assert specialist.fate(P.but(G=0, mu=0.9, s=0.7)) is Fate.GROWING_CYCLES


def test_critical_G_for_rare_hosts_is_14_1_and_10_0_for_may_and_robinson():
    p = P.but(mu=0.4)
    assert specialist.critical_generalist_eggs(p) == approx(14.1, abs=0.05)
    assert specialist.critical_generalist_eggs(p, "may-robinson") == approx(10.0, abs=0.05)


def test_hosts_are_steady_at_the_critical_G_for_their_density():
    p = P.but(G=specialist.critical_generalist_eggs(P, host_density=6))
    assert specialist.next_year(p, State(6, 0)) == approx((6, 0))


def test_a_specialist_invades_only_if_she_lays_enough():
    found = specialist.invasion(P)
    assert found.host_density == approx(np.log(1 - P.mu + P.s * P.b / 2) / P.delta)
    assert found.growth_when_rare == approx(1 - P.nu + P.x * P.sp * P.T / 2)
    assert specialist.fate(P, invading=True) is Fate.STEADY
    assert specialist.invasion(P.but(T=20)).growth_when_rare < 1
    assert specialist.fate(P.but(T=20), invading=True) is Fate.SPECIALIST_LOST
    assert specialist.invasion(P.but(mu=0.9)) is None


def test_hosts_that_escape_end_as_missing_numbers_rather_than_overflow():
    path = specialist.trajectory(P.but(P0=0), 2000)
    assert np.isfinite(path[500]).all()
    assert np.isnan(path[-1]).all()
