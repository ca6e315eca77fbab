import numpy as np
import pytest
from pytest import approx

from analysis.theory import matrix
from analysis.theory.errors import ParameterError

P = matrix.Parameters()
RANGES = matrix.field_ranges(P)


def test_the_mean_matrix_grows_as_printed():
    eigen = matrix.analyse(matrix.stage_matrix(P))
    assert (eigen.growth_rate, matrix.growth_rate(P)) == approx((1.184, 1.184), abs=5e-4)
    assert eigen.stable_stage == approx([0.9244, 0.0756], abs=5e-5)
    assert matrix.analyse([[0.65, 6.49], [0.06, 0.47]]).growth_rate == approx(1.190, abs=5e-4)


def test_the_vital_rates_have_the_solved_sensitivities_and_elasticities():
    sensitivity, elasticity = matrix.sensitivities(P), matrix.elasticities(P)
    assert list(sensitivity.values()) == approx([1.788, 1.062, 2.831, 1.074, 0.67, 0.441], abs=5e-4)
    assert list(elasticity.values()) == approx([0.574] * 3 + [0.426, 0.317, 0.257], abs=5e-4)


def test_r_squared_is_what_many_random_matrices_give():
    exact = matrix.r_squared(RANGES)
    assert list(exact.values()) == approx([0.613, 0.059, 0.129, 0.061, 0.049, 0.020], abs=5e-4)
    sample = matrix.draws(RANGES, 1_000_000, seed=5)
    sampled = {name: np.corrcoef(sample[name], sample["lambda"])[0, 1] ** 2 for name in exact}
    assert sampled == approx(exact, abs=0.0025)  # four standard errors of the least certain


@pytest.mark.parametrize(("mean", "leader"), [(0.29, "egg"), (0.48, "yearling")])
def test_with_the_egg_range_halved_the_leader_depends_on_its_mean(mean, leader):
    ranges = matrix.rescaled(matrix.field_ranges(P.but(egg=mean)), "egg", width=0.5)
    assert ranges["egg"] == approx((mean - 0.15, mean + 0.15), abs=0.01)
    explained = matrix.r_squared(ranges)
    assert max(explained, key=explained.get) == leader


def test_a_moved_range_stops_where_survival_would_pass_1():
    assert matrix.field_ranges(P.but(egg=0.9))["egg"] == approx((0.6, 1))


@pytest.mark.parametrize(
    ("removed", "growth"),
    [({"egg": 200}, 1.106), ({"yearling": 100}, 0.930), ({"adult": 100}, 0.894)],
)
def test_removals_from_5000_cowbirds_give_the_solved_growth(removed, growth):
    assert matrix.growth_after_removal(P, removed) == approx(growth, abs=5e-4)


def test_a_bird_removed_as_an_egg_cannot_be_removed_again():
    survivors = matrix.removable(P)
    half = {"egg": survivors["egg"] / 2, "yearling": survivors["yearling"] / 4}
    assert matrix.growth_after_removal(P, half) == approx(matrix.growth_rate(P.but(egg=P.egg / 4)))
    with pytest.raises(ParameterError, match="cannot be removed"):
        matrix.growth_after_removal(P, {**half, "yearling": survivors["yearling"] * 0.6})


def test_the_spring_share_of_yearlings_is_that_of_a_spring_census():
    recruits = 20 * P.egg * P.nestling * P.yearling
    spring = [[recruits * P.lay_yearling, recruits * P.lay_adult], [P.adult, P.adult]]
    assert matrix.spring_yearling_share(P) == approx(matrix.analyse(spring).stable_stage[0])


def test_a_periodic_matrix_has_a_real_growth_rate_and_never_settles():
    eigen = matrix.analyse([[0, 0, 48], [0.5, 0, 0], [0, 1 / 3, 0]])
    assert (eigen.growth_rate, eigen.period, eigen.damping_ratio) == approx((2, 3, 1))
    assert eigen.stable_stage == approx(np.array([24, 6, 1]) / 31)
    assert eigen.reproductive_value == approx([1, 4, 24])


def test_element_sensitivities_are_slopes_of_lambda():
    a = np.random.default_rng(4).random((4, 4))
    eigen = matrix.analyse(a)
    for cell in np.ndindex(a.shape):
        nudged = a.copy()
        nudged[cell] += 1e-7
        slope = (max(abs(np.linalg.eigvals(nudged))) - eigen.growth_rate) / 1e-7
        assert eigen.sensitivity[cell] == approx(slope, rel=1e-5)
    assert eigen.elasticity.sum() == approx(1)


@pytest.mark.parametrize(
    ("a", "reason"),
    [
        ([[0, 0], [1, 0]], "λ is 0"),
        ([[0.9, 0], [0.1, 0.9]], "no single stable"),
        ([[1, -1], [1, 1]], "row 1, column 2"),
        ([[1, 1], [np.nan, 1]], "row 2, column 1"),
        ([[1, 2, 3], [1, 2, 3]], "shape"),
    ],
)
def test_a_matrix_with_no_answer_is_refused(a, reason):
    with pytest.raises(ParameterError, match=reason):
        matrix.analyse(a)
