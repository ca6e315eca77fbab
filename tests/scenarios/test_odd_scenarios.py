"""Whatever a scenario holds, it runs or gets a one-sentence error."""

import numpy as np
from hypothesis import given, settings, strategies as st

import broodsim
from abm.compiled import CompiledModel
from abm.parameters.landscape import dotted
from scenarios.catalog import built_in

BASE = broodsim.load(
    "vireo-trapping",
    years=2,
    set={
        "patches.refuge.area_km2": 1,
        "max_birds": 2000,
        "timeline": [{"year": 1, "multiply": {"patches.refuge.area_km2": 0.5}}],
        "catastrophes.fire": {"probability": 0.5, "multiply": {"hosts.*.adult_survival": 0.5}},
        "strategies": {"traps": {"traps": [{"count": 1}]}},
    },
)
KEYS = [key for key in dotted(BASE.model_dump(mode="json")) if not key.startswith("sources")]
KEYS += ["hosts", "hosts.vireo", "patches", "patches.refuge", "strategies", "sources"]
KEYS += [f"timeline.0.{key}" for key in ("year", "years", "set", "multiply")]
KEYS += [f"strategies.traps.traps.0.{key}" for key in ("count", "days", "when", "patch", "years")]
WORDS = ["", "*", "none", "same", "instant", "auto", "vireo", "refuge", "a\nb", "\0", "x.csv"]
NUMBERS = st.sampled_from([0, 1, -1, 0.5, 2, 20, 1000, 1e-300, 1e300, 10**400]) | st.floats()
VALUES = st.recursive(
    NUMBERS | st.sampled_from(WORDS) | st.booleans(),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["mean", "sd", "yearly_sd", "low", "high", "samples", *WORDS]), inner
        )
    ),
    max_leaves=3,
)


def runs_or_is_refused(source, values=None):
    try:
        scenario = broodsim.load(source, set=values)
    except broodsim.InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        plan = broodsim.load(scenario, years=min(2, scenario.years)).plan()
        counts = CompiledModel(plan).census(1, 0).numbers()
        assert np.isfinite(counts[:-1]).all()
        assert np.nanmin(counts) >= 0


@settings(max_examples=400)
@given(st.dictionaries(st.sampled_from(KEYS), NUMBERS | VALUES, min_size=1, max_size=2))
def test_any_value_under_any_key(values):
    runs_or_is_refused(BASE, values)


@settings(max_examples=100)
@given(st.integers(0, 700), st.integers(0, 40), st.binary(max_size=4))
def test_any_damage_to_a_file(tmp_path_factory, start, length, junk):
    text = built_in("scenarios")["vireo-season"].read_bytes()
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_bytes(text[:start] + junk + text[start + length :])
    runs_or_is_refused(path)
