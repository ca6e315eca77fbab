import itertools
from pathlib import Path

import pandas as pd
import pytest

import broodsim

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture
def visits():
    """The first 80 nests of the simulated example, as text."""
    table = pd.read_csv(EXAMPLES / "simulated-vireo-visits.csv", skiprows=1, dtype=str)
    return table[table["nest"] <= "N0080"].fillna("").drop(columns=["year", "patch"])


@pytest.fixture
def fit(tmp_path):
    """Save text or a table, and return what `estimate` finds in it."""
    names = itertools.count()

    def run(records, species=None, *, suffix=".csv", bootstrap=0, **options):
        path = tmp_path / f"nests-{next(names)}{suffix}"
        text = records if isinstance(records, str) else records.to_csv(index=False)
        path.write_bytes(text.encode())
        return broodsim.estimate(path, species, bootstrap=bootstrap, **options).values

    return run
