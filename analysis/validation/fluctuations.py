"""How a year's chance spreads through the years after it, near a stable equilibrium.

Successive years are far from independent, so the scatter of a run says little about the error of
its mean. But each year's surprise (what the birds did, less what the map expected from their own
last state) is independent of the others, and the map says how far it moves the mean. One large run
therefore gives its own standard error. Many small ones would too, but their mean is biased.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from analysis.theory.arrays import Array


class Fluctuations:
    """A yearly map near its equilibrium `centre`, in which every variable is above 0."""

    def __init__(self, step: Callable[[Array], Array], centre: Array) -> None:
        self._step, self._centre = step, centre
        nudges = np.diag(1e-5 * centre)
        changes = [step(centre + nudge) - step(centre - nudge) for nudge in nudges]
        self._slopes = np.transpose(changes) / (2 * nudges.diagonal())

    @property
    def return_years(self) -> float:
        """Years for the slowest departure to shrink by a factor of e."""
        kept = float(np.abs(np.linalg.eigvals(self._slopes)).max())
        return -1 / float(np.log(np.clip(kept, 1e-9, 1 - 1e-12)))

    def surprises(self, path: Array) -> Array:
        """Each year's surprise, less their mean, so that a wrong rule cannot widen the error."""
        found = path[1:] - np.array([self._step(state) for state in path[:-1]])
        return np.asarray(found - found.mean(axis=0))

    def _weights(self, years: int) -> Array:
        """For each year, the effect of its surprise on the mean of years 1 to `years`."""
        one = np.eye(len(self._centre))
        weights = [one]
        for _ in range(years - 1):
            weights.append(one + self._slopes @ weights[-1])
        return np.array(weights[::-1]) / years

    def variance_of_mean(self, path: Array) -> Array:
        """The squared standard error of a run's mean over every year but its start."""
        effects = np.einsum("tij,tj->ti", self._weights(len(path) - 1), self.surprises(path))
        return np.asarray((effects**2).sum(axis=0))

    def forecast(self, noise: Array, years: int) -> tuple[Array, Array, Array]:
        """Given the surprises' covariance, return the variance of a run's mean, the variance of
        one year, and the bias that the map's curvature gives the mean. All go as 1/area."""
        weights, centre = self._weights(years), self._centre
        spread = solve_discrete_lyapunov(self._slopes, noise)
        sizes, directions = np.linalg.eigh(spread / np.outer(centre, centre))
        small, bend = 1e-3, np.zeros(len(centre))
        for size, direction in zip(sizes, directions.T, strict=True):
            up, down = (self._step(centre * (1 + way * direction)) for way in (small, -small))
            bend += size * (up + down - 2 * self._step(centre)) / (2 * small**2)
        bias = np.linalg.solve(np.eye(len(centre)) - self._slopes, bend)
        of_mean = np.einsum("tij,jk,tik->i", weights, noise, weights)
        return of_mean, np.asarray(spread.diagonal(), float), np.asarray(bias, float)
