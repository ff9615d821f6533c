"""Vision's own drawing is kept in the `diagram` columns."""

from pathlib import Path

import pytest
import shapely

import netrel
from tests.formats.vision.vision_files import AT_B, ENDS, SAMPLES, needs_samples, rows, said, vnf_text

NETWORKS = Path(__file__).parents[3] / "networks"
ON_1, ON_2 = "\n#Presentation Sheet:'{1}'", "\n#Presentation Sheet:'{2}'"
A = "#General GUID:'{A}' Name:'A' Unom:10 GX:155000 GY:463000"
B = "#General GUID:'{B}' Name:'B' Unom:20 GX:156000 GY:463000"
C = "#General GUID:'{C}' Name:'C' Unom:0,4 GX:157000 GY:463000"
NODES = f"{A}{ON_1} X:100 Y:100 Symbol:2 Size:4\n{B}{ON_1} X:300 Y:200 Symbol:1"
CORNERS = "FirstCorners:'{(120 100) (120 150) }' SecondCorners:'{(300 210) (120 210) }'"
LINE = "LINESTRING (120 -100, 120 -150, 120 -210, 300 -210)"
CABLE = f"#General {ENDS}\n#CablePart Length:2000{ON_1} {CORNERS}"


def drawn(imported, table):
    return rows(imported, table)["diagram"].fillna("").to_dict()


def test_bars_and_corners_are_kept_beside_the_map(read):
    imported = read(NODE=NODES, CABLE=CABLE)
    assert drawn(imported, "nodes") == {"A": "LINESTRING (60 -100, 140 -100)", "B": "LINESTRING (300 -210, 300 -190)"}
    assert drawn(imported, "branches") == {"K": LINE}
    assert rows(imported, "nodes")["x"].tolist() == [155000, 156000]
    assert "geometry" not in rows(imported, "branches")


@pytest.mark.parametrize("symbol", ["", "Symbol:11 Size:4", "Symbol:51", "Symbol:what"])
def test_any_other_symbol_is_a_point(read, symbol):
    assert drawn(read(NODE=f"{A}{ON_1} X:100 Y:50 {symbol}\n{B}"), "nodes") == {"A": "POINT (100 -50)", "B": ""}


def test_a_transformer_runs_from_its_high_side(read):
    imported = read(NODE=NODES, CABLE="", TRANSFORMER=f"#General {ENDS}{ON_1} {CORNERS}")
    assert drawn(imported, "branches") == {"K": "LINESTRING (300 -210, 120 -210, 120 -150, 120 -100)"}


def test_a_line_that_stops_short_is_led_to_its_bars(read):
    imported = read(NODE=NODES, CABLE=CABLE.replace(CORNERS, "FirstCorners:'{(130 205) }'"))
    assert drawn(imported, "branches") == {"K": "LINESTRING (130 -100, 130 -205, 300 -205)"}


def test_sheets_lie_side_by_side_and_a_branch_between_them_is_blank(read):
    between = f"#General Name:'far' Node1:'{{B}}' Node2:'{{C}}'{ON_1} {CORNERS}{ON_2} {CORNERS}"
    imported = read(NODE=f"{NODES}\n{C}{ON_2} X:7000 Y:9000", CABLE=CABLE, LINK=between)
    assert drawn(imported, "nodes")["C"] == "POINT (500 -100)"
    assert drawn(imported, "branches") == {"K": LINE, "far": ""}


def test_broken_corners_are_left_out_with_a_notice(read):
    imported = read(NODE=NODES, CABLE=CABLE.replace("(120 150)", "(120"))
    assert "diagram" not in rows(imported, "branches")
    assert "cannot be read are left out: 'K'" in said(imported)


def test_a_star_point_and_its_legs(read):
    third = "ThirdCorners:'{(200 400) (210 400) }'"
    corners = f"FirstCorners:'{{(140 100) (210 100) }}' SecondCorners:'{{(300 200) }}' {third}"
    transformer = f"#General {ENDS} Node3:'{{C}}'{ON_1} X:210 Y:200 {corners}"
    imported = read(NODE=f"{NODES}\n{C}{ON_1} X:200 Y:400", CABLE="", THREEWINDINGSTRANSFORMER=transformer)
    assert drawn(imported, "nodes")["K star"] == "POINT (210 -200)"
    assert drawn(imported, "branches") == {
        "K winding 1": "LINESTRING (210 -200, 210 -100, 140 -100)",
        "K": "LINESTRING (300 -200, 210 -200)",
        "K winding 3": "LINESTRING (210 -200, 210 -400, 200 -400)",
    }


def test_a_transformer_load_stands_at_its_symbol(read):
    load = f"{AT_B} Name:'T' FailureFrequency:0,01 RepairDuration:60{ON_1} X:380 Y:205"
    imported = read(NODE=NODES, TRANSFORMERLOAD=load)
    assert drawn(imported, "nodes")["T LV"] == "POINT (380 -205)"
    assert drawn(imported, "branches") == {"K": "", "T transformer": "LINESTRING (300 -205, 380 -205)"}


@pytest.mark.parametrize("name", ["copy", "copy.xlsx"])
def test_the_drawing_survives_a_copy(path, name):
    path.write_text(vnf_text(NODE=NODES, CABLE=CABLE))
    netrel.write(netrel.read(path), path.with_name(name))
    copy = netrel.read(path.with_name(name))
    assert copy.nodes["diagram"][0] == "LINESTRING (60 -100, 140 -100)"
    assert copy.branches["diagram"].tolist() == [LINE]


def test_a_file_without_a_drawing_gets_no_column(path):
    path.write_text(vnf_text())
    netrel.write(netrel.read(path), path.with_name("copy"))
    assert not [table for table in path.with_name("copy").glob("*.csv") if "diagram" in table.read_text()]


@needs_samples
@pytest.mark.parametrize("name", ["AllComponents.vnf", "vision_validation.vnf"])
def test_in_files_drawn_in_vision_each_branch_meets_its_bars_at_right_angles(name):
    network = netrel.read(SAMPLES / name)
    bars = dict(zip(network.nodes["id"], shapely.from_wkt(network.nodes["diagram"]), strict=True))
    for branch in network.branches.to_dict("records"):
        points = list(shapely.from_wkt(branch["diagram"]).coords)
        for node, (end, next_to_it) in ((branch["from"], points[:2]), (branch["to"], points[:-3:-1])):
            assert bars[node].intersects(shapely.Point(end))
            assert bars[node].geom_type == "Point" or end[1] == next_to_it[1]  # all their bars are vertical


def with_a_drawing(network):
    tables = {"nodes": "POINT ({} 0)", "branches": "LINESTRING ({} 0, 0 1)"}
    frames = {name: getattr(network, name) for name in tables}
    return network.replace(
        **{name: frame.assign(diagram=list(map(tables[name].format, frame.index))) for name, frame in frames.items()}
    )


def assert_drawing_is_kept(before, after):
    for table in ("nodes", "branches"):
        old, new = (getattr(network, table).set_index("id")["diagram"].to_dict() for network in (before, after))
        assert new == {name: old.get(name, "") for name in new}


def test_joined_infeeds_and_added_breakers_keep_the_drawing(path):
    sources = "#General Node:'{A}' Name:'one'\n#General Node:'{B}' Name:'two'"
    path.write_text(vnf_text(NODE=NODES, CABLE=CABLE.replace("SwitchState2:1", "SwitchState2:0"), SOURCE=sources))
    apart = netrel.read(path)
    changed = netrel.add_feeder_breakers(netrel.read(path, join_infeeds=True))
    assert len(changed.nodes) == 3
    assert_drawing_is_kept(apart, changed)


@pytest.mark.parametrize("kind", ["replace", "tie"])
def test_a_relaid_cable_keeps_its_line_and_a_new_one_has_none(kind):
    better = {"data": {"types": {"sound": {"failure_rate_km": 0.001, "repair_min": 480}}}}
    network = with_a_drawing(netrel.read(NETWORKS / "town", settings=better | {"suggest": {"cable_type": "sound"}}))
    planned = netrel.apply_scenario(network, netrel.suggest(network, kind, 1).plan)
    assert not planned.branches.equals(network.branches)
    assert_drawing_is_kept(network, planned)
