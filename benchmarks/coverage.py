"""Do the estimates centre on the truth, and do 95% intervals cover it 95% of the time?

Each virtual study simulates vireos bird by bird, writes an observer's visits to a file, and runs
`estimate` on that file. Run as: python benchmarks/coverage.py --help
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd
from tqdm import tqdm

import broodsim
from analysis.theory.season import Parameters, young_per_female

VIREO = Parameters()
TRUTH = {"rho": VIREO.rho, "a": VIREO.a, "d": VIREO.d, "young_per_female": young_per_female(VIREO)}


def study(seed: int, nests: int, bootstrap: int, without: list[str], file: Path) -> pd.DataFrame:
    area = {"patches.study-area.area_km2": 2 + nests / 15}  # about 2.5 times the nests needed
    visits = broodsim.survey("vireo-season", area, nests=nests, seed=seed)
    visits.drop(columns=without).to_csv(file, index=False)
    result = broodsim.estimate(file, "black-capped-vireo", bootstrap=bootstrap, seed=seed)
    table = result.estimates.set_index("quantity").loc[list(TRUTH)].assign(truth=TRUTH)
    young = result.values["young_per_female"]
    delta = {"low": young["delta_low"], "high": young["delta_high"]}
    return pd.concat([table, table.tail(1).assign(**delta).set_axis(["young, delta method"])])


def coverage(studies: int, nests: int, bootstrap: int, without: list[str]) -> pd.DataFrame:
    """Return each quantity's mean estimate, and the share of intervals that hold the truth."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "visits.csv"
        seeds = tqdm(range(studies), disable=None)
        found = pd.concat(study(seed, nests, bootstrap, without, file) for seed in seeds)
    found["covered"] = found["truth"].between(found["low"], found["high"])
    found["width"] = found["high"] - found["low"]
    return found.groupby(level=0, sort=False).agg(
        truth=("truth", "first"),
        mean=("estimate", "mean"),
        error_of_mean=("estimate", "sem"),
        mayfield=("mayfield", "mean"),
        covered=("covered", "mean"),
        width=("width", "mean"),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=800)
    parser.add_argument("--nests", type=int, default=150)
    parser.add_argument("--bootstrap", type=int, default=300)
    parser.add_argument("--without", nargs="*", default=[], help="columns to drop, such as age")
    print(coverage(**vars(parser.parse_args())).round(4).to_string())
