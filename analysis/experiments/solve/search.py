"""Choosing what to run next: scan the range, narrow the bracket, then confirm on fresh seeds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from analysis.experiments.solve.trials import FRESH, Trials
from analysis.experiments.values import spaced

Run = Callable[[list[float], range], list[tuple[float, pd.DataFrame]]]
"""Runs these replicates at each value, and returns the focal species' rows."""

SCANNED = 9
CLOSE_CALL = 4
"""A value that may decide the answer by itself gets this many times the replicates."""
CONFIRMATIONS = 3
USUAL_TRIALS = 12
"""About how many full sets of replicates a search takes."""
_EDGE = 0.3
"""An end of the bracket stays once it is within this share of its width of an unsure value."""


def _rounded(value: float, gap: float) -> float:
    """A value with no more digits than it needs among others that are `gap` away."""
    return round(value, -math.floor(math.log10(gap / 2))) + 0.0


def scan_values(low: float, high: float, whole: bool) -> list[float]:
    values = spaced(low, high, SCANNED, whole)
    inner = values[1:-1] if whole else [_rounded(v, (high - low) / SCANNED) for v in values[1:-1]]
    return list(dict.fromkeys([low, *inner, high]))


def between(one: float, other: float, whole: bool) -> float:
    middle = (one + other) / 2
    return math.floor(middle) if whole else _rounded(middle, abs(one - other) / 2)


@dataclass
class Search:
    trials: Trials
    run: Run
    low: float
    high: float
    whole: bool
    judged: Callable[[float, bool], None] = lambda value, fresh: None
    """Told of each value as its runs come in."""

    def go(self) -> None:
        trials = self.trials
        trials.add(self.run(scan_values(self.low, self.high, self.whole), range(self._quick)))
        for value in trials.order:
            self._judge(value)
            if trials.verdict(value) == "meets":
                break
        else:
            self._settle(trials.best())
        if trials.bracket().meets is None:
            return
        self._narrow()
        if self.whole and len(close := trials.bracket().unsure) <= 2:
            for value in close:
                self._settle(value)
            self._narrow()
        self._confirm()

    @property
    def _quick(self) -> int:
        full = self.trials.replicates
        return max(full // 5, min(full, 20))

    def _extend(self, value: float, count: int) -> None:
        if (done := self.trials.count(value)) < count:
            self.trials.add(self.run([value], range(done, count)))

    def _judge(self, value: float) -> None:
        self._extend(value, self._quick)
        if self.trials.verdict(value) == "unsure":
            self._extend(value, self.trials.replicates)
        self.judged(value, False)

    def _settle(self, value: float) -> None:
        if self.trials.verdict(value) == "unsure":
            self._extend(value, CLOSE_CALL * self.trials.replicates)
            self.judged(value, False)

    def _finest(self, value: float) -> float:
        """The least difference near a value that is worth telling apart."""
        width = self.high - self.low
        return (
            1
            if self.whole
            else max(0.002 * min(abs(value), width), 1e-6 * width, 1e-11 * abs(value))
        )

    def _narrow(self) -> None:
        while True:
            fails, unsure, meets = self.trials.bracket()
            values = [value for value in (fails, *unsure, meets) if value is not None]
            gaps = [values[-2:], values[:2]] if fails is not None else [values[-2:]]
            gap = max(gaps, key=lambda pair: abs(pair[0] - pair[-1]))
            enough = max(self._finest(gap[-1]), _EDGE * abs(values[-1] - values[0]))
            if meets is None or abs(gap[0] - gap[-1]) <= enough:
                return
            self._judge(between(gap[0], gap[-1], self.whole))

    def _confirm(self) -> None:
        """Run the answer on fresh seeds. If it does not hold, step toward the easy end."""
        trials = self.trials
        fails, _, value = trials.bracket()
        if value is None:
            return
        hard, *_, easy = trials.order
        step = max(self._finest(value), abs(value - (hard if fails is None else fails)) / 2)
        for attempt in range(CONFIRMATIONS):
            start = FRESH + attempt * trials.replicates
            trials.add(self.run([value], range(start, start + trials.replicates)))
            self.judged(value, True)
            if trials.holds(value) or value == easy:
                return
            step = math.ceil(step) if self.whole else step
            further = between(value, value + math.copysign(2 * step, easy - hard), self.whole)
            value, step = min(self.high, max(self.low, further)), 2 * step
