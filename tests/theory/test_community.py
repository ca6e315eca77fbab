import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from analysis.theory import community
from analysis.theory.community import SURVEYS, Parameters, State
from analysis.theory.errors import ParameterError

P = Parameters()
HOSTS_LOST, COWBIRDS_LOST = P.but(I=40, R=10, f=0.1), P.but(I=5, R=250)
CYCLING = P.but(I=0.1, R=0.2, dC=0.32, dE=0.54, rC=1.25, rE=1.33, a=0.34, f=0)


@pytest.mark.parametrize(
    ("p", "epsilon", "regime", "state"),
    [
        (P, 2.5, 2, (26.072, 9.524)),
        (HOSTS_LOST, 1.25, 1, (0, 11.667)),
        (COWBIRDS_LOST, 2.5, 3, (100, 0)),
    ],
)
def test_the_three_regimes_end_at_the_solved_equilibria(p, epsilon, regime, state):
    assert (community.chi(p), community.epsilon(p)) == approx((2, epsilon))
    assert community.regime(p) == regime
    assert community.equilibrium(p) == approx(state, abs=5e-4)
    assert community.trajectory(p, 600)[-1] == approx(state, abs=5e-4)
    stable = [s for s in community.equilibria(p).values() if s and community.is_stable(p, s)]
    assert stable == [community.equilibrium(p)]


def test_with_few_other_hosts_the_community_cycles_from_0_03_to_68():
    assert (community.chi(CYCLING), community.epsilon(CYCLING)) == approx((1.578, 1.463), abs=5e-4)
    assert community.regime(CYCLING) == 2
    hosts = community.limit_cycle(CYCLING)[:, 0]
    assert hosts.min() == approx(0.03, abs=5e-3)
    assert hosts.max() == approx(68, abs=0.5)
    assert community.limit_cycle(P) is None


def test_the_equilibrium_is_at_rest_and_the_absent_cannot_invade():
    rng, regimes = np.random.default_rng(3), set()
    for _ in range(200):
        acceptors, ejectors, bI, bR = rng.exponential((20, 80, 1, 1)) * (rng.random(4) > 0.1)
        p = P.but(I=acceptors, R=ejectors + 0.1, bI=bI, bR=bR + 0.1, f=rng.random() * 0.6)
        E, C = community.equilibrium(p)
        regimes.add(regime := community.regime(p))
        assert (E > 0, C > 0) == (regime != 1, regime != 3)
        assert community.change(p, E, C) == approx((0, 0), abs=1e-9)
        assert np.all(np.array(community.change(p, E or 1e-12, C or 1e-12))[[not E, not C]] < 0)
    assert regimes == {1, 2, 3}


def test_each_isocline_is_where_its_species_is_steady():
    E = np.linspace(1, 99, 9)
    assert community.change(P, E, community.host_isocline(P, E))[0] == approx(0, abs=1e-12)
    assert community.change(P, E, community.cowbird_isocline(P, E))[1] == approx(0, abs=1e-12)


def test_a_host_that_replaces_itself_from_parasitized_nests_has_no_epsilon():
    p = HOSTS_LOST.but(f=0.5)
    assert community.epsilon(p) is None
    assert community.regime(p) == 2
    assert community.trajectory(p, 400)[-1] == approx(community.equilibrium(p), rel=1e-5)


def test_with_no_other_hosts_both_can_die_out():
    p = P.but(I=0, R=0, f=0)
    assert (community.regime(p), community.equilibrium(p)) == (1, (0, 0))
    assert community.trajectory(p, 200)[-1] == approx((0, 0), abs=1e-9)


def test_cowbirds_that_avoid_ejectors_act_as_if_there_were_fewer():
    assert community.equilibrium(P.but(bR=0.5)) == community.equilibrium(P.but(R=7.5))


def test_table_3_has_19_communities_and_those_without_acceptors_keep_their_hosts():
    assert len(SURVEYS) == 19
    assert [sum(survey[1:]) for survey in SURVEYS] == approx([100] * 19, abs=0.11)
    harsh = P.but(f=0, rC=30)
    safe = [survey for survey in SURVEYS if community.regime(survey.parameters(harsh)) == 2]
    assert safe == [survey for survey in SURVEYS if survey.I == 0]
    assert len(safe) == 4


@pytest.mark.parametrize("keep_K", [False, True])
def test_the_yearly_map_is_equations_3_run_for_one_season(keep_K):
    p, n, (E, C) = P.but(bI=2, bR=0.5), 4, (60, 8)
    rho = p.m * C / (p.bI * p.I + p.bR * p.R + E)

    def nests(rate):
        def slope(_, y):
            U, parasitized = y[:2]
            flow = (1 - p.a) * rate * U - parasitized
            return -flow, flow, U, parasitized

        end = solve_ivp(slope, (0, n), [1, 0, 0, 0], rtol=1e-10, atol=1e-12).y[:, -1]
        return end[:2] + end[2:]

    clean, parasitized = nests(rho)
    hosts = E * (clean + p.f * parasitized) * p.rE / (n + keep_K) - (p.rE - p.dE) * E**2 / p.K
    cowbirds = (E * parasitized + p.I * nests(p.bI * rho)[1]) * p.rC / (p.m * n)
    expected = E * (1 - p.dE) + hosts, C * (1 - p.dC) + cowbirds
    assert community.next_year(p, State(E, C), n, keep_K=keep_K) == approx(expected, rel=1e-8)


@pytest.mark.parametrize("p", [P, HOSTS_LOST, COWBIRDS_LOST])
def test_a_long_season_gives_the_papers_equilibria_and_a_short_one_its_own(p):
    paper = community.equilibrium(p)
    assert community.yearly_equilibrium(p, 1e6) == approx(paper, abs=1e-3)
    state = community.yearly_equilibrium(p, 10, keep_K=True)
    assert (state.E > 0, state.C > 0) == (paper.E > 0, paper.C > 0)
    assert community.yearly_is_stable(p, state, 10, keep_K=True)
    assert community.yearly_trajectory(p, 900, 10, keep_K=True)[-1] == approx(state, abs=1e-4)


def test_ten_cycles_add_10_percent_to_cowbirds_if_K_is_kept_and_42_if_not():
    paper = community.equilibrium(P).C
    assert community.yearly_equilibrium(P, 10, keep_K=True).C / paper == approx(1.10, abs=5e-3)
    assert community.yearly_equilibrium(P, 10).C / paper == approx(1.42, abs=5e-3)


def test_a_death_rate_over_1_cannot_be_a_winter():
    with pytest.raises(ParameterError, match=r"dC is 1\.2"):
        community.next_year(P.but(dC=1.2), State(1, 1), 10)
