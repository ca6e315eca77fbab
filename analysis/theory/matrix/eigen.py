"""The eigen-analysis of a stage matrix, whose columns are "from" and rows "to"."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.sparse.csgraph import connected_components, shortest_path

from analysis.theory.arrays import Array
from analysis.theory.errors import ParameterError

MOST_STAGES = 500
LARGEST_ENTRY = 1e12


@dataclass(frozen=True)
class Eigen:
    """The long-run behaviour of a stage matrix."""

    growth_rate: float  # λ
    stable_stage: Array  # adds up to 1
    reproductive_value: Array  # 1 for the first stage that has any
    sensitivity: Array  # equation 1
    elasticity: Array  # equation 2
    damping_ratio: float  # λ over the next largest eigenvalue's size
    period: int  # above 1, the stages go round for ever and `stable_stage` is their average


def analyse(matrix: ArrayLike) -> Eigen:
    """Return the analysis of a square matrix with no negative entry. It may be periodic."""
    a = _checked(matrix)
    core = _fastest_group(a)
    values, left, right = cast(tuple[Any, Any, Any], linalg.eig(a, left=True))
    # In a periodic matrix several eigenvalues share the greatest size; λ is the one that is real.
    top = int(np.argmax(values.real))
    growth = float(values[top].real)

    # Stages that the fastest group never reaches, or is never reached from, are exactly zero.
    steps = shortest_path(a.T > 0, unweighted=True, indices=core[0])
    steps_back = shortest_path(a > 0, unweighted=True, indices=core[0])
    w = np.abs(right[:, top]) * np.isfinite(steps)
    v = np.abs(left[:, top]) * np.isfinite(steps_back)
    sensitivity = np.outer(v, w) / (v @ w)

    to, origin = core[np.array(np.nonzero(a[np.ix_(core, core)]))]
    period = int(np.gcd.reduce((steps[origin] + 1 - steps[to]).astype(int)))
    second = float(np.abs(np.delete(values, top)).max(initial=0.0))
    damping = growth / second if second > 1e-12 * growth else np.inf
    return Eigen(
        growth_rate=growth,
        stable_stage=w / w.sum(),
        reproductive_value=v / v[v > 0][0],
        sensitivity=sensitivity,
        elasticity=sensitivity * a / growth,
        damping_ratio=1.0 if period > 1 else damping,
        period=period,
    )


def _checked(matrix: ArrayLike) -> Array:
    try:
        a = np.array(matrix, dtype=float)
    except (TypeError, ValueError):
        raise ParameterError(
            "The matrix is ragged or holds text: give equal rows of numbers."
        ) from None
    if a.ndim != 2 or a.shape[0] != a.shape[1] or not a.size:
        raise ParameterError(
            f"The matrix has the shape {a.shape}: give one row and one column for each stage."
        )
    if len(a) > MOST_STAGES:
        raise ParameterError(f"The matrix has {len(a)} stages: give at most {MOST_STAGES}.")
    for row, column in np.argwhere(~((a >= 0) & (a <= LARGEST_ENTRY))):
        raise ParameterError(
            f"The matrix has {a[row, column]:g} in row {row + 1}, column {column + 1}: "
            f"give a number from 0 to {LARGEST_ENTRY:g}."
        )
    return a


def _fastest_group(a: Array) -> np.typing.NDArray[np.intp]:
    """Return the stages of the fastest-growing group whose members all lead to one another."""
    count, labels = connected_components(a > 0, connection="strong")
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    rates = np.array([linalg.eigvals(a[np.ix_(group, group)]).real.max() for group in groups])
    if rates.max() <= 0:
        raise ParameterError(
            "No stage of the matrix ever leads back to itself, so λ is 0 and there is no stable "
            "structure: give some survival or reproduction that closes the life cycle."
        )
    fastest = [groups[i] for i in np.flatnonzero(rates >= rates.max() * (1 - 1e-9))]
    if len(fastest) > 1:
        raise ParameterError(
            f"Stages {fastest[0][0] + 1} and {fastest[1][0] + 1} of the matrix lie in separate "
            f"life cycles that both grow at λ = {rates.max():.6g}, so it has no single stable "
            "structure: add the transitions that join them, or analyse them apart."
        )
    return fastest[0]
