"""The verdicts, and the errors that they rest on."""

import numpy as np
import pytest

from analysis.validation.checks import Check
from analysis.validation.fluctuations import Fluctuations


@pytest.mark.parametrize(
    ("kind", "simulated", "error", "passed"),
    [
        ("one year", 10.07, 0.02, True),
        ("one year", 10.09, 0.02, False),
        ("one year", 10.0, 0.03, None),
        ("one year", 15.0, 1.0, False),
        ("long run", 10.3, 0.1, True),
        ("long run", 10.0, 0.11, None),
        ("long run", np.nan, np.nan, None),
    ],
)
def test_a_check_passes_only_when_both_near_and_precise(kind, simulated, error, passed):
    assert Check("m", kind, "q", 10.0, 10.0).judged(simulated, error, "").passed is passed


def test_one_long_run_tells_the_scatter_between_many():
    slopes, centre = np.array([[0.9, -0.3], [0.2, 0.8]]), np.array([5.0, 2.0])

    def step(state):
        return centre + (state - centre) @ slopes.T

    rng, states = np.random.default_rng(1), [np.tile(centre, (2000, 1))]
    for _ in range(200):
        states.append(step(states[-1]) + rng.normal(0, [0.05, 0.02], (2000, 2)))
    paths, near = np.stack(states, axis=1), Fluctuations(step, centre)
    scatter = paths[:, 1:].mean(axis=1).var(axis=0)
    told = np.mean([near.variance_of_mean(path) for path in paths[:30]], axis=0)
    assert told == pytest.approx(scatter, rel=0.1)
    foretold, yearly, _ = near.forecast(np.diag([0.05, 0.02]) ** 2, 200)
    assert foretold == pytest.approx(scatter, rel=0.1)
    assert yearly == pytest.approx(paths[:, -1].var(axis=0), rel=0.1)


def test_a_curved_map_biases_the_mean_as_foretold():
    # Under the logistic map, the mean falls short of K by the variance over K.
    near = Fluctuations(lambda n: n + 0.5 * n * (1 - n / 10), np.array([10.0]))
    _, variance, bias = near.forecast(np.array([[0.3]]), 200)
    assert variance == pytest.approx([0.4])
    assert bias == pytest.approx([-0.04], rel=1e-4)
