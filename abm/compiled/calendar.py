"""The calendar, in the same order as `abm.calendar` but at a cost that does not grow with birds.

The season is cut into short buckets, each a linked list of birds. Only the bucket whose time has
come is sorted, in a small heap. How the buckets are cut affects speed alone.
"""

from abm import rules
from abm.compiled.jit import compiled, inlined
from abm.compiled.state import BUCKETS_PER_BIRD, NOBODY, OutOfRoom, Record, Rows, Season
from abm.rules import NEVER


@compiled
def open_calendar(m: Season) -> None:
    now = m.now[0]
    first, last = NEVER, -NEVER
    for species in range(len(m.traits)):
        traits = m.traits[species]
        if species < now.hosts:
            first = min(first, traits.start_day - traits.start_spread_days / 2)
            spread = max(traits.start_spread_days, traits.end_spread_days)
            last_start = traits.start_day + traits.season_days + spread / 2
            last = max(last, last_start + traits.fledge_day * (1 + 2 * traits.cycle_variation))
        else:
            first = min(first, traits.laying_start_day)
            last = max(last, traits.laying_start_day + traits.laying_days)
    now.buckets = BUCKETS_PER_BIRD * now.birds + 1
    now.first_day, now.buckets_per_day = first, now.buckets / (last - first)
    now.bucket, now.queued = -1, 0
    now.events_left = rules.EVENTS_PER_BIRD * now.max_birds
    for bucket in range(now.buckets):
        m.buckets[bucket] = NOBODY


@inlined
def bucket_of(now: Record, day: float) -> int:
    return int(max(0.0, min((day - now.first_day) * now.buckets_per_day, now.buckets - 1.0)))


@inlined
def book(m: Season, bird: int, day: float) -> None:
    """Make `day` the bird's next event, in place of any other."""
    now, booking = m.now[0], m.bookings[bird]
    if booking.due < NEVER and bucket_of(now, booking.due) > now.bucket:
        if booking.previous == NOBODY:
            m.buckets[bucket_of(now, booking.due)] = booking.next
        else:
            m.bookings[booking.previous].next = booking.next
        if booking.next != NOBODY:
            m.bookings[booking.next].previous = booking.previous
    booking.due = day
    if day < NEVER:
        bucket = bucket_of(now, day)
        if bucket <= now.bucket:
            push(now, m.queue, day, bird)
        else:
            booking.next, booking.previous = m.buckets[bucket], NOBODY
            if booking.next != NOBODY:
                m.bookings[booking.next].previous = bird
            m.buckets[bucket] = bird


@inlined
def next_event(m: Season) -> tuple[int, float]:
    """Take the next bird and her day off the calendar; NOBODY when the season is over."""
    now = m.now[0]
    while now.events_left > 0:
        while now.queued == 0:
            now.bucket += 1
            if now.bucket >= now.buckets:
                return NOBODY, NEVER
            waiting = m.buckets[now.bucket] + 0
            while waiting != NOBODY:
                push(now, m.queue, m.bookings[waiting].due, waiting)
                waiting = m.bookings[waiting].next
        bird, day = pop(now, m.queue)
        if day == m.bookings[bird].due:  # otherwise she has rebooked since
            m.bookings[bird].due = NEVER
            now.events_left -= 1
            return bird, day
    return NOBODY, NEVER


@inlined
def is_before(day: float, bird: int, other_day: float, other_bird: int) -> bool:
    return day < other_day or (day == other_day and bird < other_bird)


@compiled
def push(now: Record, queue: Rows, day: float, bird: int) -> None:
    place = now.queued
    if place == len(queue):
        raise OutOfRoom
    now.queued += 1
    while place > 0:
        parent = queue[(place - 1) >> 1]
        if not is_before(day, bird, parent.day, parent.bird):
            break
        queue[place] = parent
        place = (place - 1) >> 1
    queue[place].day, queue[place].bird = day, bird


@inlined
def pop(now: Record, queue: Rows) -> tuple[int, float]:
    first = queue[0].bird, queue[0].day
    now.queued -= 1
    day, bird = queue[now.queued].day, queue[now.queued].bird
    place, child = 0, 1
    while child < now.queued:
        if child + 1 < now.queued:
            left, right = queue[child], queue[child + 1]
            child += is_before(right.day, right.bird, left.day, left.bird)
        if not is_before(queue[child].day, queue[child].bird, day, bird):
            break
        queue[place] = queue[child]
        place, child = child, 2 * child + 1
    queue[place].day, queue[place].bird = day, bird
    return first
