"""The layout of the single-line diagram."""

import random
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import netrel
from netrel.views.diagram import dividing, single_line
from netrel.views.diagram.layout import extending, generated
from netrel.views.diagram.layout.geometry import Box, Span, Wire
from netrel.views.diagram.single_line import SingleLine
from tests.bench.make_grid import write_grid
from tests.planning.two_areas import two_areas
from tests.random_grids import random_grid, to_network
from tests.random_towns import random_town
from tests.thorough import seeds
from tests.views.diagram.measures import check, covered_labels, lines_through_nodes, meetings

ROOT = Path(__file__).parents[3]


def example(name):
    return netrel.read(ROOT / "networks" / name)


def places(diagram):
    ids = diagram.parts.node_ids
    return {ids[node]: span for name in diagram.nodes_by_sheet for node, span in diagram.sheet(name).nodes.items()}


def routes(diagram):
    return {diagram.parts.branch_ids[wire.branch]: wire.corners for wire in diagram.sheet("").wires}


def test_the_measures_find_what_they_look_for():
    sheet = SingleLine(example("two_feeders")).sheet("")
    wire = sheet.wires[-1]
    (x, y), node = sheet.nodes[wire.end].centre, wire.end
    sheet.lines.append((0, [(x - 1, y), (x + 1, y)]))
    assert lines_through_nodes(sheet, {0: ()} | {one.branch: sheet.nodes for one in sheet.wires if one.branch}).count(
        (0, node)
    )
    sheet.wires.append(Wire(0, 0, 1, wire.corners))
    assert meetings(sheet)[1] > 0
    sheet.value_boxes[0] = Box(*sheet.labels[0].box)
    assert sheet.labels[0].words.lines in covered_labels(sheet)


# The town's eight bays of busbar 1 and one transformer pass a busbar. Oberrhein's three tied feeders hang on two bars.
@pytest.mark.parametrize(
    ("name", "most_crossings"),
    [("two_feeders", 0), ("vision_station", 0), ("rbts_bus2", 0), ("rural", 0), ("town", 9), ("oberrhein", 2)],
)
def test_the_examples_are_readable(name, most_crossings):
    assert check(SingleLine(example(name))) <= most_crossings


@pytest.mark.parametrize("make", [random_grid, random_town])
def test_random_grids_are_readable_with_few_crossings(make):
    crossings = rings = 0
    for seed in seeds(0, 40, thorough=400):
        network = to_network(make(seed)[0])
        graph = nx.MultiGraph(list(zip(network.branches["from"], network.branches["to"], strict=True)))
        own_rings = len(graph.edges) - len(graph) + nx.number_connected_components(graph)
        own_crossings = check(SingleLine(network))
        assert own_rings or not own_crossings
        crossings, rings = crossings + own_crossings, rings + own_rings
    assert rings > 100
    assert crossings < rings / 2


@pytest.mark.parametrize("seed", [67, 138, 144, 147])
def test_the_marks_of_a_crowded_station_stay_off_the_labels(seed):
    check(SingleLine(to_network(random_grid(seed)[0])))


@pytest.mark.parametrize("seed", range(0, 60, 6))
def test_the_order_of_rows_does_not_matter(seed):
    tables, _ = random_grid(seed)
    one, other = (SingleLine(to_network({name: rows[::way] for name, rows in tables.items()})) for way in (1, -1))
    assert places(one) == places(other)
    assert routes(one) == routes(other)


def test_tied_feeders_lie_side_by_side_below_their_voltage_levels():
    at = places(SingleLine(example("town")))
    order = "".join(sorted("ABCDEFGHJKLMNPQRZ", key=lambda feeder: at[f"{feeder}1"].left))
    assert all(ring in order or ring[::-1] in order for ring in ("AB", "CD", "EF", "GH", "JK", "LM", "NP", "QR"))
    assert at["HV"].top < at["busbar 1"].top < at["busbar 2"].top < at["A1"].top
    assert all(at[name].is_bar for name in ("HV", "busbar 1", "busbar 2")) and not at["A1"].is_bar


def test_rings_are_paired_whatever_their_feeders_are_called():
    names = random.Random(1).sample(range(12), 12)
    rings = list(zip(names[::2], names[1::2], strict=True))
    branches = [{"id": f"k{n}", "from": "bus", "to": f"s{n}"} for n in names]
    branches += [{"id": f"t{a}", "from": f"s{a}", "to": f"s{b}"} for a, b in rings]
    tables = {
        "nodes": [{"id": name} for name in ("bus", *(f"s{n}" for n in names))],
        "branches": branches,
        "switches": [
            {"id": f"o{a}", "branch": f"t{a}", "node": f"s{a}", "kind": "load_switch", "open": True} for a, _ in rings
        ],
        "infeed": [{"id": "grid", "node": "bus"}],
    }
    diagram = SingleLine(to_network(tables))
    order = sorted(names, key=lambda n: places(diagram)[f"s{n}"].left)
    assert [abs(order.index(a) - order.index(b)) for a, b in rings] == [1] * 6
    assert check(diagram) == 0


def test_bars_of_one_voltage_share_a_row_though_one_has_no_transformer_above_it():
    add = {
        "nodes": [{"id": "HV", "kv": 150}],
        "branches": [{"id": "T", "from": "HV", "to": "W", "kind": "transformer"}],
    }
    scenario = netrel.Scenario("HV", add=add, change={"infeed": [{"id": "west", "node": "HV"}]})
    at = places(SingleLine(netrel.apply_scenario(two_areas(), scenario)))
    assert at["HV"].top < at["W"].top == at["E"].top


def test_every_supply_area_has_its_infeed_whatever_the_order_of_rows():
    network = two_areas(placed=False)
    one, other = SingleLine(network), SingleLine(network.replace(infeed=network.infeed[::-1]))
    assert places(one) == places(other)
    assert [symbol.shape for symbol in one.sheet("").symbols].count("infeed") == 2


def test_every_rail_of_the_vision_station_is_a_bar():
    at = places(SingleLine(example("vision_station")))
    assert [name for name, span in at.items() if not span.is_bar] == ["MV bay"]
    assert at["rail 11"].top == at["rail 12"].top


def test_each_kind_of_equipment_has_its_symbol():
    diagram = SingleLine(example("vision_station"))
    shapes = pd.Series([symbol.shape for symbol in diagram.sheet("").symbols]).value_counts().to_dict()
    del shapes["junction"]
    # Counted in the tables: twelve breakers, all remote and signalling, and eight signalling nodes.
    assert shapes == {
        "breaker": 11,
        "open_breaker": 1,
        "disconnector": 1,
        "open_disconnector": 1,
        "transformer": 2,
        "infeed": 1,
        "remote_control": 12,
        "remote_signal": 20,
    }
    assert {"fuse", "load_switch", "generator"} < {one.shape for one in SingleLine(example("rural")).sheet("").symbols}


@pytest.mark.parametrize("name", ["tie", "breaker", "coupler", "new_customer", "automate"])
def test_an_option_moves_nothing(name):
    town = example("town")
    base = SingleLine(town)
    option = SingleLine(
        netrel.apply_scenario(town, netrel.read_scenario(ROOT / "scenarios" / f"{name}.toml")), like=base
    )
    check(option)
    assert places(base).items() <= places(option).items()
    assert routes(base).items() <= routes(option).items()
    assert not option.notices


def test_a_station_put_into_a_cable_moves_nothing():
    town = example("town")
    cables = [{"id": "in", "from": "K4", "to": "new"}, {"id": "out", "from": "new", "to": "K5"}]
    changed = town.replace(
        nodes=pd.concat([pd.DataFrame([{"id": "new", "kv": 10}]), town.nodes]),
        branches=pd.concat([town.branches[town.branches["id"] != "cable K5"], pd.DataFrame(cables)]),
        switches=town.switches[town.switches["branch"] != "cable K5"],
    )
    option = SingleLine(changed, like=(base := SingleLine(town)))
    check(option)
    assert places(base).items() <= places(option).items()


def test_even_without_the_base_a_moved_open_point_moves_only_its_ring():
    town = example("town")
    switches = town.switches.set_index("id")
    was_open = switches["open"].eq(True) & switches["node"].isin(["D17"])
    switches["open"] = (switches["open"].eq(True) & ~was_open) | (switches.index == "cable D16@D16")
    before, after = places(SingleLine(town)), places(SingleLine(town.replace(switches=switches.reset_index())))
    assert {name for name in before if before[name] != after[name]} == {"D16", "D17"}


@pytest.mark.parametrize("seed", range(15))
def test_random_additions_are_readable(seed):
    tables, _ = random_town(seed)
    rng, names = random.Random(seed), [row["id"] for row in tables["nodes"] if row["kv"] == 10]
    one, other, third = rng.sample(names, 3)
    cables = [{"id": "x", "from": one, "to": "new"}, {"id": "y", "from": other, "to": third}]
    tables |= {"infeed": tables["infeed"][:1]}  # the new cable may join two areas
    more = tables | {"nodes": [{"id": "new", "kv": 10}, *tables["nodes"]], "branches": cables + tables["branches"]}
    base = SingleLine(to_network(tables))
    option = SingleLine(to_network(more), like=base)
    check(option)
    assert places(base).items() <= places(option).items() or "laid out anew" in option.notices[0].text


def test_ties_beyond_the_limit_get_an_arrow_at_each_end(monkeypatch):
    monkeypatch.setattr(generated, "MOST_ROUTES", 2)
    diagram = SingleLine(example("oberrhein"))
    check(diagram)
    assert sum(wire.leaves_sheet for wire in diagram.sheet("").wires) == 2 * (6 - 2)


def test_a_large_grid_has_a_sheet_for_each_substation(tmp_path):
    write_grid(1000, tmp_path)
    diagram = SingleLine(netrel.read(tmp_path))
    assert {name: len(nodes) for name, nodes in diagram.nodes_by_sheet.items()} == {"HV grid": 1, "S0": 502, "S1": 502}
    assert check(diagram) == 0
    assert ("open at S1F10N19", "(S1)") in [label.words.lines for label in diagram.sheet("S0").labels]


@pytest.mark.parametrize("name", ["town", "rbts_bus2", "oberrhein"])
def test_what_does_not_fit_goes_on_to_other_sheets(name, monkeypatch):
    for module in (dividing, single_line):
        monkeypatch.setattr(module, "MOST_NODES_ON_A_SHEET", 25)
    diagram = SingleLine(example(name))
    check(diagram)
    assert max(map(len, diagram.nodes_by_sheet.values())) <= 25


def drawn(nodes, branches):
    ends = {"a": ("bus", "A"), "b": ("A", "B"), "c": ("bus", "C"), "d": ("B", "C"), "e": ("C", "D")}
    nodes = {"bus": "LINESTRING (0 0, 400 0)", "A": "POINT (0 -100)", "B": "POINT (0 -200)"} | nodes
    nodes = {"C": "POINT (400 -200)", "D": "POINT (400 -300)"} | nodes
    branches = {
        "a": "LINESTRING (0 0, 0 -100)",
        "d": "LINESTRING (400 -200, 200 -200, 200 -260, 0 -260, 0 -200)",
    } | branches
    return to_network(
        {
            "nodes": [{"id": name, "diagram": text} for name, text in nodes.items()],
            "branches": [
                {"id": name, "from": a, "to": b, "diagram": branches.get(name)} for name, (a, b) in ends.items()
            ],
            "infeed": [{"id": "grid", "node": "bus"}],
        }
    )


def test_a_networks_own_drawing_is_kept_and_completed():
    diagram = SingleLine(drawn({}, {}))
    check(diagram)
    assert (diagram.sheet("").is_own, diagram.notices) == (True, [])
    assert places(diagram)["bus"] == Span(0, 0, 40, 0) and places(diagram)["C"] == Span(40, 20, 40, 20)
    assert routes(diagram)["d"] == [(0, 20), (0, 26), (20, 26), (20, 20), (40, 20)]
    assert not SingleLine(drawn({}, {}), use_own=False).sheet("").is_own


@pytest.mark.parametrize(
    ("nodes", "branches", "told", "is_own"),
    [
        ({"D": "somewhere"}, {}, "no usable place for 'D'", True),
        ({"D": "POINT (400 -200)"}, {}, "no usable place for 'D'", True),
        ({}, {"c": "LINESTRING (0 0, 0 -200, 400 -200)"}, "through nodes that they do not join: 'c'", True),
        ({"C": "", "D": ""}, {}, "lacks 'C', 'D'", False),
        ({"D": "POINT (1e12 -1e12)"}, {}, "too far apart", False),
    ],
)
def test_a_flaw_in_the_own_drawing_is_mended_and_told(nodes, branches, told, is_own):
    diagram = SingleLine(drawn(nodes, branches))
    check(diagram)
    assert diagram.sheet("").is_own == is_own
    assert told in diagram.notices[-1].text


def test_blank_branches_of_an_own_drawing_are_routed_however_many(monkeypatch):
    monkeypatch.setattr(extending, "MOST_ROUTES", 1)
    sheet = SingleLine(drawn({}, {"a": "", "d": ""})).sheet("")
    assert sheet.is_own and not any(wire.leaves_sheet for wire in sheet.wires)


def test_nodes_too_far_apart_to_route_between_get_arrows():
    diagram = SingleLine(drawn({"D": "POINT (30000 -30000)"}, {}))
    check(diagram)
    assert sum(wire.leaves_sheet for wire in diagram.sheet("").wires) == 2


def test_an_own_drawing_is_spread_until_its_names_fit():
    network = drawn({"C": "POINT (80 -200)"}, {"d": ""})
    names = network.nodes["id"].map({"B": "Burgemeesterlaan"})
    assert places(SingleLine(network))["C"][:2] == (8, 20)
    assert places(SingleLine(network.replace(nodes=network.nodes.assign(name=names))))["C"][:2] == (12, 30)


def test_what_is_not_used_of_an_own_drawing_is_told():
    network = drawn({}, {})
    moved = netrel.apply_scenario(
        network, netrel.Scenario("moved", change={"nodes": [{"id": "D", "diagram": "POINT (9 9)"}]})
    )
    assert "drawing of 'D' is not used" in SingleLine(moved, like=SingleLine(network)).notices[0].text
    assert "netrel's layout" in SingleLine(network, by_substation=True).notices[0].text


def double_busbar():
    """Two transformers and four feeders, each with a selector to both rails."""
    bays = {"T1": "A", "T2": "B", "f1": "A", "f2": "B", "f3": "B", "f4": "A"}
    nodes = [{"id": "HV", "kv": 150}, *({"id": name, "kv": 10} for name in ("A", "B", *bays, "s1", "s2", "s3", "s4"))]
    branches = [{"id": f"{bay}{rail}", "from": rail, "to": bay, "kind": "link"} for bay in bays for rail in "AB"]
    switches = [
        {
            "id": one["id"],
            "branch": one["id"],
            "node": one["from"],
            "kind": "load_switch",
            "open": bays[one["to"]] != one["from"],
        }
        for one in branches
    ]
    branches += [{"id": f"t{bay}", "from": "HV", "to": bay, "kind": "transformer"} for bay in ("T1", "T2")]
    branches += [{"id": f"k{at}", "from": f"f{at}", "to": f"s{at}", "kind": "cable"} for at in range(1, 5)]
    return to_network(
        {"nodes": nodes, "branches": branches, "switches": switches, "infeed": [{"id": "grid", "node": "HV"}]}
    )


def test_a_double_busbar_is_two_parallel_rails_with_the_selectors_of_a_bay_together():
    diagram = SingleLine(double_busbar())
    at, way = places(diagram), routes(diagram)
    assert check(diagram) == 6  # one selector of each bay passes the other rail
    assert {name for name, span in at.items() if span.is_bar} == {"HV", "A", "B"}
    assert (at["A"].left, at["A"].right) == (at["B"].left, at["B"].right) and at["A"].top < at["B"].top
    for bay in ("T1", "T2", "f1", "f2", "f3", "f4"):
        assert all(abs(x - at[bay].left) <= 6 for rail in "AB" for x, _ in way[bay + rail])
    assert {1, 2} <= diagram.sheet_of_feeders({1}).nodes.keys()  # one feeder still has both rails


def test_many_separate_trees_go_on_in_bands():
    names = [f"n{at}" for at in range(150)]
    tables = {"nodes": [{"id": name} for name in names], "infeed": [{"id": name, "node": name} for name in names]}
    diagram = SingleLine(
        netrel.Network(**{name: pd.DataFrame(rows) for name, rows in tables.items()}, branches=pd.DataFrame())
    )
    check(diagram)
    assert len({span.top for span in places(diagram).values()}) == 4  # of 40 columns
