"""The arrays that stand in for the Mesa model's objects."""

from typing import Any, NamedTuple

import numpy as np

from abm import landscape, management
from abm.census import TALLY
from abm.conditions import Tables
from abm.conditions.tables import SPECIES, USE

Record = Any
"""A row of one of these arrays, whose fields Numba reads as attributes."""
Rows = Any
Generator = Any

NOBODY = -1
FEMALE, MALE = 0, 1
SHEET = 16
"""The lines on a sheet of the calendar: a power of two."""
MOST_PAGES = 4096


class OutOfRoom(Exception):
    """The arrays are too short. The replicate is run again, the same, in longer ones."""


def _record(**fields_by_type: str) -> np.dtype[np.void]:
    fields = [(name, kind) for kind, names in fields_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


# A female and her one nest. What a searching parasite reads comes first, side by side.
BIRD = _record(
    bool="has_nest yearling alive rejecter_pair visited caught_in_trap",
    i1="clutch broken genotype mate",
    i4="site",
    f8="opens closes decoy_until due start stretch fledges predator_day visit_day check_day "
    "last_day first_egg_day caught_day",
    int32="attempts broods foreign first_egg last_egg eggs_laid next_newcomer",
)
# A bird between one season and the next. `group` is twice the site, plus the sex.
SETTLER = _record(i4="group", i1="genotype", bool="yearling")
EGG = _record(i4="site next")
# A population: one species in one patch. Its birds lie side by side, but for in-season newcomers.
SITE = _record(
    i8="patch species places first_female females first_male males first_newcomer last_newcomer",
    f8="predation_rate outside_rate share_found nest_cost look_rate",
    bool="steady_predation steady_parasitism",
)
GROUP = _record(i8="first count shortfall")
PAGE = _record(i4="lines first_sheet last_sheet")
EVENT = _record(f8="day", i4="bird slot")
NOW = _record(
    i8="year hosts birds males settlers eggs free_egg "
    "page pages line lines queued sheets free_sheet",
    f8="first_day pages_per_day events_left max_birds",
)


class Season(NamedTuple):
    """What the birds touch as they act. It is kept small, as it is passed at every event."""

    now: Rows
    birds: Rows
    eggs: Rows
    sites: Rows
    tallies: Rows
    traits: Rows
    uses: Rows
    profiles: Rows
    broods: Rows
    territories: Rows
    fledglings: Rows
    reared: Rows
    pages: Rows
    sheets: Rows
    next_sheet: Rows
    open_page: Rows
    slots: Rows
    queue: Rows


class Year(NamedTuple):
    """What only the yearly phases need."""

    tables: Tables
    landscape: landscape.Landscape
    effort: management.Effort
    counts: Rows
    males: Rows
    suitors: Rows
    settlers: Rows
    settled: Rows
    groups: Rows


def new_state(tables: Tables, max_birds: float, room: int) -> tuple[Season, Year]:
    """Return a replicate's state, with room for so many birds, settlers and eggs."""
    _, patches, species = tables.sites.shape
    hosts, count = len(tables.profiles), patches * species
    now = np.zeros(1, NOW)
    now["hosts"], now["max_birds"] = hosts, max_birds
    sites = np.zeros(count, SITE)
    sites["patch"], sites["species"] = np.divmod(np.arange(count), species)
    pages = min(room, MOST_PAGES)
    sheets = pages + room // SHEET
    season = Season(
        now=now,
        birds=np.empty(room, BIRD),
        eggs=np.empty(room, EGG),
        sites=sites,
        tallies=np.zeros(count, TALLY),
        traits=np.zeros(species, SPECIES),
        uses=np.zeros((species, hosts), USE),
        profiles=tables.profiles,
        broods=tables.broods,
        territories=np.zeros((count, hosts)),
        fledglings=np.zeros((count, 2, 3), np.int64),
        reared=np.zeros(species, np.int64),
        pages=np.empty(pages, PAGE),
        sheets=np.empty((sheets, SHEET), EVENT),
        next_sheet=np.empty(sheets, np.int32),
        open_page=np.empty(room, EVENT),
        slots=np.empty(room, np.int32),
        queue=np.empty(room, EVENT),
    )
    year = Year(
        tables=tables,
        landscape=landscape.new_landscape(tables),
        effort=management.new_effort(tables),
        counts=np.zeros(tables.sites.shape, TALLY),
        males=np.empty(room, np.int8),
        suitors=np.empty(room, np.int8),
        settlers=np.empty(room, SETTLER),
        settled=np.empty(room, SETTLER),
        groups=np.zeros(2 * count, GROUP),
    )
    return season, year
