"""Results that others have printed."""

import json

import pytest

import broodsim


@pytest.mark.parametrize("name", ["rmark_mallard.csv", "mallard_MARK_format.inp"])
def test_mallards_survive_as_rmark_prints(field_data, name):
    found = broodsim.estimate(field_data / name).values
    assert (found["nests"], found["rows_used"], found["rows_skipped"]) == (565, 565, 0)
    assert found["daily_survival"] == pytest.approx(0.9528288, abs=5e-8)
    assert found["daily_survival_logit_standard_error"] == pytest.approx(0.0576808, abs=5e-7)
    assert found["deviance"] == pytest.approx(1567.116, abs=5e-4)


def test_mallards_survive_by_habitat_as_rmark_prints(field_data):
    printed = {
        "Native": 0.9459833,
        "Planted": 0.9562953,
        "Wetland": 0.950539,
        "Roadside": 0.9558094,
    }
    file = field_data / "rmark_mallard.csv"
    for habitat, survival in printed.items():
        found = broodsim.estimate(file, where={habitat: 1}).values
        assert found["daily_survival"] == pytest.approx(survival, abs=5e-7)
    groups = broodsim.estimate(
        field_data / "mallard_MARK_format.inp", by=["cov3", "cov4", "cov5"]
    ).groups
    assert sorted(groups["estimate"]) == pytest.approx(sorted(printed.values()), abs=5e-7)
    assert groups["nests"].sum() == 565


def test_killdeer_survive_as_rmark_prints(field_data, cli):
    found = json.loads(cli("estimate", field_data / "rmark_killdeer.csv", "--json").out)
    parts = [found[f"daily_survival{part}"] for part in ("", "_standard_error", "_low", "_high")]
    assert parts == pytest.approx([0.9722669, 0.0111679, 0.9396425, 0.9874919], abs=5e-7)
    assert found["deviance"] == pytest.approx(42.51028, abs=5e-6)


@pytest.mark.parametrize(("layout", "one"), [("nest", "failed"), ("interval", "survived")])
def test_vesper_sparrows_agree_though_their_fates_are_coded_oppositely(field_data, layout, one):
    found = broodsim.estimate(field_data / f"vesper_sparrow_per_{layout}.csv").values
    assert found["nests"] == 9
    assert (round(found["daily_survival"], 5), round(found["deviance"], 3)) == (0.96903, 18.123)
    assert any(f"1 was read as {one}" in reading for reading in found["readings"])


def test_nolans_counts_give_the_warbler_row_of_table_3(examples):
    found = broodsim.estimate(examples / "prairie-warbler-totals.csv", "prairie-warbler").values
    assert [round(x, 3) for x in found["rho"].values()] == [0.049, 0.039, 0.059]
    assert [round(x, 3) for x in found["d"].values()] == [0.057, 0.049, 0.065]
    # The paper's upper limit of 0.56 is the rounded 0.46 plus the rounded 0.10.
    a = found["a"]
    assert [round(x, 2) for x in (a["estimate"], a["low"], a["high"] - a["estimate"])] == [
        0.46,
        0.36,
        0.1,
    ]
    assert round(found["young_per_female"]["estimate"], 1) == 2.2
