"""Scenarios, patch tables and timelines, saved the way people save them."""

import openpyxl
import pytest

import broodsim

SCENARIO = """\
title = "Réserve São João – ½"
years = 6
patches = "patches.csv"

[hosts.vireo]
species = "black-capped-vireo"
crowding = "ceiling"
"""
PATCHES = "name,area_km2,x_km,capacity.vireo\nForêt,2.5,0,30\nhill,1.25,3.5,12\n"


@pytest.fixture
def load(tmp_path):
    def write(patches=PATCHES, text=SCENARIO, encoding="utf-8", newline="\n", **values):
        (tmp_path / "patches.csv").write_text(patches, encoding=encoding, newline=newline)
        (tmp_path / "mine.toml").write_text(text, encoding=encoding, newline=newline)
        return broodsim.load(tmp_path / "mine.toml", set=values)

    return write


def test_a_patch_table_gives_its_patches(load):
    hill = load().patches["hill"]
    assert (hill.area_km2, hill.x_km, hill.capacity) == (1.25, 3.5, {"vireo": 12})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_from_windows_editors_load_like_clean_ones(load, encoding):
    assert load(encoding=encoding, newline="\r\n") == load()


def test_a_title_semicolons_decimal_commas_and_loose_headings_change_nothing(load):
    messy = (
        "Our patches;;;;\n\nPatch;Area (km²);X;Capacity vireo;Notes\n"
        "Forêt;2,5;0;30;wet\n;;;;\n hill ;1,25;3,5;12;\n"
    )
    assert load(messy) == load()


def test_patches_can_come_from_a_workbook(load, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "area_km2", "x_km", "capacity.vireo"])
    book.active.append(["Forêt", 2.5, 0, 30])
    book.active.append(["hill", 1.25, 3.5, 12])
    book.save(tmp_path / "patches.xlsx")
    assert load(text=SCENARIO.replace(".csv", ".xlsx")) == load()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1.25", "", "row 3.*area_km2.*empty"),
        ("1.25", "-1.25", "row 3.*area_km2.*not an area"),
        ("hill", "Forêt", "row 3.*name.*also the name in row 2"),
        (",12", ",lots", "row 3.*capacity.vireo"),
        (",12", ",nan", "row 3.*capacity.vireo"),
        ("capacity.vireo", "capacity.virio", "Did you mean 'capacity.vireo'"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row_and_column(load, old, new, words):
    with pytest.raises(broodsim.InputError, match=f"patches.csv.*{words}"):
        load(PATCHES.replace(old, new))


def test_a_timeline_can_come_from_a_table(load, tmp_path):
    (tmp_path / "changes.csv").write_text(
        "year,last_year,key,set,multiply\n"
        "1,4,patches.hill.capacity.vireo,24,\n"
        "6,,patches.*.capacity.vireo,,0.5\n"
    )
    scenario = load(text='timeline = "changes.csv"\n' + SCENARIO)
    capacity = scenario.plan().mean_tables.sites["capacity"][:, 1, 0]
    assert capacity.tolist() == pytest.approx([12, 12, 16, 20, 24, 24, 12])


def test_a_shortened_run_drops_the_changes_that_it_does_not_reach():
    scenario = broodsim.load("warbler-habitat", years=3)
    assert scenario.strategies["loss"].timeline == ()
