"""Which actions run this year, and what they come to in each patch. Both engines call this."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.conditions import Tables
from abm.conditions.actions import ALWAYS, CULLING, EGG_REMOVAL, RELEASE, SHOOTING, TRAPS

_FIELDS = "found nest_cost cull_adult adult_cost cull_yearling yearling_cost releases cost"
SITE_EFFORT = np.dtype([(name, np.float64) for name in _FIELDS.split()])


class Effort(NamedTuple):
    running: NDArray[np.bool_]
    """By action, whether it runs this year."""
    set_off_until: NDArray[np.int64]
    """By action, the first year for which its rule has not set it off."""
    area: NDArray[np.float64]
    """By action, the area over which it is spread."""
    sites: NDArray[np.void]
    """By patch and species: the shares found and culled, each with its expected cost for a nest
    or bird; females to release; and the cost that does not depend on what happens."""


def new_effort(tables: Tables) -> Effort:
    actions = len(tables.actions.rows)
    return Effort(
        np.zeros(actions, np.bool_),
        np.zeros(actions, np.int64),
        np.zeros(actions),
        np.zeros(tables.sites.shape[1:], SITE_EFFORT),
    )


def rule_is_met(tables: Tables, action: int, year: int, census: NDArray[np.void]) -> bool:
    """Whether last year's census sets an action off."""
    rule = tables.actions.rows[action]
    if year == 0:
        return bool(rule["at_start"])
    females = attempts = parasitized = 0.0
    for place in range(rule["first_watch"], rule["end_watch"]):
        tally = census[year - 1, tables.actions.watched[place], rule["watched"]]
        females += tally["females"]
        attempts += tally["attempts"]
        parasitized += tally["parasitized"]
    share = parasitized / attempts if attempts > 0 else 0.0
    in_range = rule["females_above"] < females < rule["females_below"]
    return bool(in_range and share > rule["parasitism_above"])


def plan_effort(tables: Tables, year: int, census: NDArray[np.void], effort: Effort) -> None:
    """Decide this year's management. The last count has no season, and so has none."""
    actions = tables.actions
    if len(actions.rows) == 0:
        return
    for number in range(len(actions.rows)):
        action = actions.rows[number]
        in_years = action["first_year"] <= year <= min(action["last_year"], len(census) - 2)
        if action["watched"] == ALWAYS:
            effort.set_off_until[number] = year + 1
        elif in_years and rule_is_met(tables, number, year, census):
            effort.set_off_until[number] = year + action["for_years"]
        due = in_years and (year - action["first_year"]) % action["every"] == 0
        effort.running[number] = due and year < effort.set_off_until[number]
        effort.area[number] = 0.0
    for patch in range(len(effort.sites)):
        for place in range(actions.first[patch], actions.first[patch + 1]):
            effort.area[actions.placed[place]] += tables.patches[year, patch]["area_km2"]
    for patch in range(len(effort.sites)):
        for species in range(effort.sites.shape[1]):
            plan_site(tables, year, effort, patch, species)


def plan_site(tables: Tables, year: int, effort: Effort, patch: int, species: int) -> None:
    """Add up the actions on one species in one patch. Overlapping shares act independently."""
    actions, site = tables.actions, effort.sites[patch, species]
    site["found"] = site["cull_adult"] = site["cull_yearling"] = site["releases"] = 0.0
    site["nest_cost"] = site["adult_cost"] = site["yearling_cost"] = site["cost"] = 0.0
    for place in range(actions.first[patch], actions.first[patch + 1]):
        number = actions.placed[place]
        if not (effort.running[number] and actions.targets[number, species]):
            continue
        action = actions.rows[number]
        amount, unit_cost, cost = action["amount"], action["unit_cost"], action["cost_per_year"]
        share = tables.patches[year, patch]["area_km2"] / effort.area[number]
        if action["kind"] == EGG_REMOVAL:
            site["found"] += (1.0 - site["found"]) * amount
            site["nest_cost"] += amount * unit_cost
        elif action["kind"] == CULLING:
            adults = (1.0 - site["cull_adult"]) * amount
            yearlings = (1.0 - site["cull_yearling"]) * action["yearling_amount"]
            site["cull_adult"] += adults
            site["adult_cost"] += adults * unit_cost
            site["cull_yearling"] += yearlings
            site["yearling_cost"] += yearlings * unit_cost
        else:
            cost += amount * unit_cost
            if action["kind"] == RELEASE:
                site["releases"] += amount * share
        if action["charged_to"] == species:
            site["cost"] += cost * share


def catch_rate(tables: Tables, year: int, effort: Effort, number: int, species: int) -> float:
    """The daily rate at which an action catches a female who is all day in its patches."""
    action, traits = tables.actions.rows[number], tables.species[year, species]
    if not (effort.running[number] and tables.actions.targets[number, species]):
        return 0.0
    per_km2 = action["amount"] / effort.area[number]
    if action["kind"] == TRAPS:
        return float(per_km2 * traits["trap_catch_km2_per_day"])
    if action["kind"] == SHOOTING:
        return float(per_km2 / action["days"] * traits["shooting_catch_km2_per_day"])
    return 0.0
