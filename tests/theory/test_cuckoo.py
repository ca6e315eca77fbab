import math

import numpy as np
import pytest
from pytest import approx

from analysis.theory import cuckoo
from analysis.theory.cuckoo import Parameters, State

P = Parameters()


def at(aK, **changes):
    return P.but(K=aK / P.a, H0=aK / P.a, **changes)


def test_the_thresholds_are_as_printed():
    assert cuckoo.thresholds(P) == approx((3.333, 4.145), abs=5e-4)
    assert cuckoo.thresholds(P.but(eps=0.99))[1] == approx(3.472, abs=5e-4)
    assert cuckoo.thresholds(P.but(sH=0.339))[1] == approx(33.34, abs=5e-3)


def test_the_default_equilibrium_has_63_percent_rejecter_pairs():
    state = cuckoo.equilibrium(P)
    assert state == approx((0.07328, 13.2, 0.04842, 0.34324), abs=5e-6)
    assert cuckoo.rejecter_pairs(state) == approx(0.630, abs=5e-4)


def test_all_four_equilibria_are_fixed_points_and_only_the_last_is_stable():
    states = list(cuckoo.equilibria(P).values())
    for state in states:
        assert cuckoo.next_year(P, state) == approx(state, abs=1e-12)
    assert [cuckoo.is_stable(P, state) for state in states] == [False, False, False, True]


@pytest.mark.parametrize(("aK", "case"), [(3, 1), (3.8, 2), (11.2, 3)])
def test_each_case_ends_at_its_equilibrium(aK, case):
    p = at(aK)
    assert cuckoo.case(p) == case
    assert cuckoo.is_stable(p, cuckoo.equilibrium(p))
    assert cuckoo.trajectory(p, 2500)[-1] == approx(cuckoo.equilibrium(p), abs=1e-6)
    assert cuckoo.limit_cycle(p) is None


def test_parasitism_peaks_in_year_9_and_cuckoos_dip_in_year_26():
    path = cuckoo.trajectory(P, 60)
    rates = [cuckoo.parasitism(P, State(*row)) for row in path]
    assert (max(rates), np.argmax(rates)) == approx((0.445, 9), abs=5e-4)
    assert (path[9:, 0].min(), 9 + path[9:, 0].argmin()) == approx((0.045, 26), abs=5e-4)


def test_at_low_host_survival_the_equilibrium_is_unstable_up_to_aK_54_63():
    below, above = at(54.625, sH=0.339), at(54.635, sH=0.339)
    assert not cuckoo.is_stable(below, cuckoo.equilibrium(below))
    assert cuckoo.is_stable(above, cuckoo.equilibrium(above))


def test_an_unstable_equilibrium_lies_inside_a_cycle_of_fixed_size():
    p = at(40, sH=0.339)
    cycle = cuckoo.limit_cycle(p)
    assert 2 * cycle[:, 0].min() < cuckoo.equilibrium(p).P < cycle[:, 0].max() / 2
    P0, H0, x0, y0 = cycle[-1]
    later = cuckoo.trajectory(p.but(P0=P0, H0=H0, x0=x0, y0=y0), 30_000)[-4000:]
    assert later[:, 0].max() == approx(cycle[:, 0].max(), rel=0.01)


def test_from_figure_6s_start_the_allele_needs_117_years():
    assert cuckoo.years_to_spread(at(12, P0=1e-4, y0=1e-5)) == 117
    assert cuckoo.years_to_spread(at(3.8)) is None
    assert cuckoo.years_to_spread(P.but(y0=0)) is None


def test_the_half_life_is_the_first_year_below_half_and_grows_as_the_cost_falls():
    state, years = cuckoo.equilibrium(P), cuckoo.allele_half_life(P)
    path = cuckoo.trajectory(P.but(P0=0, H0=state.H, x0=state.x, y0=state.y), years)
    first, *_, before, last = (cuckoo.rejecter_pairs(State(*row)) for row in path)
    assert last <= first / 2 < before
    assert cuckoo.allele_half_life(P.but(eps=0.99)) > 4 * years


def test_free_rejection_closes_case_2_and_ends_the_cuckoo():
    p = P.but(eps=1)
    A1, A2 = cuckoo.thresholds(p)
    assert A1 == A2
    assert cuckoo.equilibrium(p).P == 0
    assert cuckoo.trajectory(p, 500)[-1, 0] < 1e-9


def test_rejecters_that_cannot_replace_themselves_never_spread():
    p = P.but(eps=0.5)
    assert cuckoo.thresholds(p)[1] == math.inf
    assert cuckoo.trajectory(p, 1500)[-1] == approx(cuckoo.equilibrium(p), abs=1e-6)
