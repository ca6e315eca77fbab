"""The season's calendar, on which each bird waits for her next event."""

from heapq import heappop, heappush
from typing import TYPE_CHECKING

from abm.rules import NEVER

if TYPE_CHECKING:
    from abm.bird import Female


class Calendar:
    """Events run in order of day, and on the same day in order of bird number."""

    def __init__(self, most_events: float) -> None:
        self._queue: list[tuple[float, int, Female]] = []
        self._birds = 0
        self.events_left = most_events

    def enrol(self, bird: "Female") -> None:
        """Give the bird her number for this season."""
        bird.number = self._birds
        self._birds += 1

    def book(self, bird: "Female", day: float) -> None:
        """Make `day` the bird's next event, in place of any other."""
        bird.due = day
        if day < NEVER:
            heappush(self._queue, (day, bird.number, bird))

    @property
    def next_day(self) -> float:
        """The day of the next event, or infinity when the season is over."""
        queue = self._queue
        while queue and queue[0][0] != queue[0][2].due:
            heappop(queue)
        return queue[0][0] if queue and self.events_left > 0 else NEVER

    def run(self, until: float = NEVER) -> None:
        """Let the birds act, up to and including day `until`."""
        queue = self._queue
        while queue and queue[0][0] <= until and self.events_left > 0:
            day, _, bird = heappop(queue)
            if day == bird.due:  # otherwise she has rebooked or died since
                bird.due = NEVER
                self.events_left -= 1
                bird.act(day)
