"""Following a limit cycle until it has reached its full size."""

from collections.abc import Callable

import numpy as np

from analysis.theory.arrays import Array


def settled_orbit(run: Callable[[Array, int], Array], first: Array, years: int, most: int) -> Array:
    """Return the later half of the first run whose swing is within 1% of the run before.

    `run(state, years)` gives the states that follow. Each run is twice as long as the last, up to
    `most` years, because near the border of stability a cycle can grow for many millennia.
    """
    swing = np.nan
    while True:
        path = run(first, years)
        late = path[len(path) // 2 :]
        before, swing = swing, np.ptp(late[:, 0])
        if abs(swing - before) <= 0.01 * swing or years >= most:
            return late
        first, years = path[-1], 2 * years
