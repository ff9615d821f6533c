"""Each supply area has one infeed, and a mistake elsewhere is not blamed on the infeeds."""

import pandas as pd
import pytest

import netrel
from tests.network.small_grid import TABLES, folder, network, places, problems_of

INFEEDS = "id,node,type,failure_rate,repair_min\nwest,bus,hv_infeed,,\neast,south,,0.2,50\n"
SWITCHES = "id,branch,node,kind,open\nS1,K1,bus,breaker,\nS2,K2,north,load_switch,true\n"
TWO_AREAS = {"infeed": INFEEDS, "switches": SWITCHES}


def test_an_open_point_parts_two_supply_areas():
    two = network(**TWO_AREAS)
    assert two.grid.infeed_nodes.tolist() == [0, 2]
    assert two.grid.infeed_rate.tolist() == [0.13, 0.2]
    assert two.grid.infeed_repair_min.tolist() == [48, 50]
    assert two.notices == ()
    assert repr(two).endswith("; infeeds at 'bus', 'south'>")
    assert dict(two.to_networkx().nodes(data="infeed")) == {"bus": True, "north": False, "south": True}


@pytest.mark.parametrize("node", ["bus", "north"])
def test_a_second_infeed_in_an_area_is_named_with_the_first(node):
    (problem,) = problems_of(network, switches=SWITCHES, infeed=INFEEDS + f"extra,{node},,,\n")
    assert places([problem]) == [("infeed", 4, "id")]
    assert "'extra' is one too many" in problem.message
    assert "'west' (row 2)" in problem.message
    assert "open point" in problem.remedy
    assert "--join-infeeds" in problem.remedy


def test_closing_the_open_point_is_an_error():
    two = network(**TWO_AREAS)
    assert places(problems_of(two.replace, switches=two.switches.assign(open=False))) == [("infeed", 3, "id")]


def test_a_misnamed_open_column_is_pointed_out():
    (problem,) = problems_of(network, infeed=INFEEDS, switches=SWITCHES.replace("open", "normally_open"))
    assert "'normally_open'" in problem.remedy


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("switches", SWITCHES.replace("true", "perhaps")),
        ("switches", SWITCHES.replace("S2,K2", "S2,K9")),
        ("switches", SWITCHES.replace("K2,north", "K2,nort")),
        ("switches", SWITCHES.replace("K2,north", "K2,bus")),
        ("switches", SWITCHES.replace("true", "true,and,more")),
        ("switches", SWITCHES.replace("branch", "cable")),
        ("switches", b"PK\x03\x04\x00\x00"),
        ("branches", TABLES["branches"].replace("north,south", "north,sout")),
        ("branches", TABLES["branches"] + "K2,north,south,,\n"),
        ("branches", None),
        ("nodes", TABLES["nodes"] + "south\n"),
        ("infeed", INFEEDS.replace("south", "sout")),
        ("infeed", INFEEDS + "east,south,,,\n"),
    ],
)
def test_another_mistake_brings_no_problem_with_the_areas(tmp_path, table, text):
    problems = problems_of(netrel.read, folder(tmp_path, **TWO_AREAS | {table: text}))
    assert [problem.file for problem in problems] == [f"{table}.csv"]


def test_a_shared_area_is_reported_beside_mistakes_that_cannot_have_caused_it():
    problems = problems_of(network, infeed=INFEEDS, loads="id,node,p_kw\nL1,nort,100\n")
    assert places(problems) == [("loads", 2, "node"), ("infeed", 3, "id")]


@pytest.mark.parametrize("name", ["folder", "grid.xlsx"])
def test_several_infeeds_are_written_and_read_back(tmp_path, name):
    two = network(**TWO_AREAS)
    netrel.write(two, tmp_path / name)
    pd.testing.assert_frame_equal(netrel.read(tmp_path / name).infeed, two.infeed)
