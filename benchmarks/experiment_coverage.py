"""How often do the 95% intervals of `solve` and `sensitivity` hold the truth?

`solve` is run whole, on birds whose answer is known exactly. The indices of `sensitivity` are
tried on a formula with noise. Run as: python -m benchmarks.experiment_coverage --help
"""

import argparse
import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.stats import binom
from tqdm import tqdm

import broodsim
from analysis.experiments.sensitivity.indices import regression, sobol, unit_points
from analysis.theory.season import Parameters, young_per_female

FEMALES, THRESHOLD, LEVEL, SURVIVAL = 100, 30, 0.05, 0.93
BARREN = {
    "patches.study-area.area_km2": FEMALES / 10,
    "hosts.vireo.first_year_survival": 0,
    "hosts.vireo.max_attempts": 1,
    "threshold_females.vireo": THRESHOLD,
}
"""With no recruits, the females left are binomial."""


def _risk(survival: float) -> float:
    return float(binom.cdf(THRESHOLD - 1, FEMALES, survival))


def problems() -> dict[str, tuple[float, dict[str, Any]]]:
    """Each problem's true answer, and the arguments of `solve`."""
    break_even = brentq(
        lambda rho: 0.6 + 0.3 * young_per_female(Parameters(rho=rho)) / 2 - 1, 0.01, 0.3
    )
    return {
        "most parasitism, for growth": (
            break_even,
            {"vary": {"outside_parasitism_per_day": (0, 0.3)}, "growth": 0, "replicates": 30},
        ),
        "least survival, for risk": (
            brentq(lambda survival: _risk(survival) - LEVEL, 0.1, 0.9),
            {"vary": {"adult_survival": (0.1, 0.9)}, "set": BARREN, "risk": LEVEL},
        ),
        "most years, for risk": (
            max(years for years in range(1, 30) if _risk(SURVIVAL**years) < LEVEL),
            {
                "vary": {"years": (1, 30)},
                "set": BARREN | {"hosts.vireo.adult_survival": SURVIVAL},
                "risk": LEVEL,
            },
        ),
    }


def solve_coverage(seeds: int) -> pd.DataFrame:
    rows = []
    for name, (truth, arguments) in problems().items():
        options = {"replicates": 200, "engine": "compiled", "jobs": 1, "progress": False}
        for seed in tqdm(range(seeds), name, disable=None):
            found = broodsim.solve("vireo-season", seed=seed, **options | arguments)
            value, estimate, low, high = (
                math.nan if number is None else number
                for number in (found.value, found.estimate, found.low, found.high)
            )
            safe = value >= truth if found.direction == "lowest" else value <= truth
            rows.append(
                {"problem": name, "truth": truth, "estimate": estimate, "width": high - low}
                | {"covered": low <= truth <= high, "answer_is_safe": safe}
                | {"warned": bool(found.cautions), "runs": found.trials["replicates"].sum()}
            )
    return pd.DataFrame(rows).groupby("problem", sort=False).mean()


def index_coverage(seeds: int, samples: int = 256) -> pd.DataFrame:
    """For 2a + b + ab + noise, with a and b of variance 1, and a third value that does nothing."""
    variance = 4 + 1 + 1 + 2
    truths = {
        "r_squared": [4, 1, 0, math.nan],
        "first_order": [4, 1, 0, math.nan],
        "total": [5, 2, 0, 2],
    }
    rows = []
    for seed in tqdm(range(seeds), "indices", disable=None):
        values = (unit_points(3, 4 * samples, samples, seed) - 0.5) * math.sqrt(12)
        a, b, _ = values.T
        outcome = 2 * a + b + a * b + np.random.default_rng(seed).normal(0, math.sqrt(2), len(a))
        hypercube, blocks = np.split(outcome, [4 * samples])
        found = sobol(blocks, 3, seed).join(regression(values[: 4 * samples], hypercube, seed))
        for index, parts in truths.items():
            truth = np.array(parts) / variance
            covered = (found[f"{index}_low"] <= truth) & (truth <= found[f"{index}_high"])
            table = {"index": index, "of": ["a", "b", "idle", "chance"], "truth": truth}
            rows.append(pd.DataFrame(table | {"estimate": found[index], "covered": covered}))
    return pd.concat(rows).dropna().groupby(["index", "of"], sort=False).mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    seeds = parser.parse_args().seeds
    print(index_coverage(seeds).round(3).to_string(), flush=True)
    print(solve_coverage(seeds).round(4).to_string())
