"""Scenarios whose answers are known exactly."""

QUIET = {"jobs": 1, "engine": "compiled", "progress": False}


def dwindling(survival=0.5, females=100, **more):
    """Birds with no recruits, so the females left after y years are binomial(n, survival^y)."""
    host = {
        "season_days": 0,
        "open_day": 0,
        "close_day": 10,
        "fledge_day": 20,
        "renest_day": 30,
        "clutch_size": 4,
        "young_per_clean_nest": 4,
        "young_per_parasitized_nest": 1,
        "adult_survival": survival,
        "first_year_survival": 0,
        "start_per_km2": females,
    }
    return {
        "years": 1,
        "replicates": 20,
        "threshold_females": {"bird": 30},
        "hosts": {"bird": host | more.pop("host", {})},
        "patches": {"wood": {"area_km2": 1}},
    } | more
