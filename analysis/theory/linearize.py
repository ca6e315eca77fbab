"""Local stability, from the equations themselves rather than from hand-made derivatives."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from analysis.theory.arrays import Array

# An eigenvalue this close to the border is neutral, and which side it falls is rounding.
_MARGIN = 1e-10


def jacobian(function: Callable[..., Sequence[Any]], point: Sequence[float]) -> Array:
    """Differentiate `function(*point)` by the complex step, which is exact to rounding."""
    step = 1e-40
    nudged = np.array(point) + 1j * step * np.eye(len(point))
    return np.array([np.imag(function(*row)) / step for row in nudged]).T


def map_is_stable(function: Callable[..., Sequence[Any]], point: Sequence[float]) -> bool:
    """Say whether small departures from a fixed point of a yearly map die away."""
    return bool(np.abs(np.linalg.eigvals(jacobian(function, point))).max() < 1 - _MARGIN)


def flow_is_stable(function: Callable[..., Sequence[Any]], point: Sequence[float]) -> bool:
    """Say whether small departures from a rest point of differential equations die away."""
    return bool(np.linalg.eigvals(jacobian(function, point)).real.max() < -_MARGIN)
