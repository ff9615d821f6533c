"""One ring in every flavour, and what comes of it."""

import random

import pytest

import netrel
from netrel.cli import main
from netrel.planning.suggest.kinds import open_point
from netrel.planning.suggest.survey import Survey
from tests.formats.cim.writing import FLAVOURS, Cim, Ref, mrid, ring, rows, said


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_every_flavour_gives_the_same_ring(flavour, tmp_path):
    network = netrel.read(ring(flavour).write(tmp_path))
    nodes, branches, switches, loads = (rows(network, table) for table in ("nodes", "branches", "switches", "loads"))

    assert {name: node["kv"] for name, node in nodes.items() if not node["no_station"]} == {
        "Main bar": 10,
        "Mill bar": 10,
        "Farm bar": 10,
        "Farm LV": 0.4,
    }
    assert [branches[name]["length_km"] for name in ("K1", "K2", "K3")] == pytest.approx([2, 1.5, 3])
    assert (branches["K3"]["r_ohm"], branches["K3"]["x_ohm"]) == pytest.approx((0.6, 0.3))
    # 2.5 + 10j ohm at 10 kV, seen from 0.4 kV.
    assert [branches["T"][name] for name in ("r_ohm", "x_ohm", "rating_kva")] == pytest.approx([0.004, 0.016, 400])
    assert len(switches) == 11
    assert [(one["branch"], one["node"]) for one in switches.values() if one["open"]] == [("K2", "Farm bar")]
    assert [loads["Mill load"][name] for name in ("p_kw", "q_kvar", "customers")] == pytest.approx([400, 100, 120])
    assert network.infeed["node"].tolist() == ["Main bar"]
    assert [notice.text for notice in network.notices if notice.level == "warning"] == []


def test_the_figures_by_hand(tmp_path):
    """Mill is lost with the infeed, Main's busbar, the bus side of both bays, and all of feeder A."""
    nodes = netrel.analyse(netrel.read(ring().write(tmp_path))).nodes.set_index("node")
    at_main = 0.13 + 0.0001 + 2 * (0.0002 + 0.0012)
    on_feeder = 0.0002 + 0.019 * (2 + 1.5) + 0.0001 + 2 * 0.0001
    assert nodes.loc["Mill bar", "f_per_year"] == pytest.approx(at_main + on_feeder)


def test_the_points_of_a_bay_are_no_stations(tmp_path):
    network = netrel.read(ring().write(tmp_path), overrides={"restoration.locate": "sequential"})
    points = network.nodes[network.nodes["no_station"]]
    assert (points["id"].tolist(), points["type"].tolist()) == (["A2", "B2"], ["", ""])
    # Signalling, crew, one station to search, isolating, switching in and switching over.
    causes = netrel.explain(network, "Mill bar").causes.set_index("cause")
    assert causes.loc["K1", "d_min"] == 5 + 30 + 10 + 15 + 30 + 30


def test_nor_are_they_named_in_the_diagram(tmp_path):
    assert main(["map", str(ring().write(tmp_path)), "--layout", "diagram", "--out", str(tmp_path / "ring.svg")]) == 0
    picture = (tmp_path / "ring.svg").read_text("utf-8")
    assert ">Mill<" in picture and ">A2<" not in picture


def test_results_join_back_by_mrid_also_after_converting(tmp_path):
    netrel.write(netrel.read(ring().write(tmp_path)), tmp_path / "ring.xlsx")
    result = netrel.analyse(netrel.read(tmp_path / "ring.xlsx"))
    mill = result.nodes.set_index("node").loc["Mill bar"]
    assert (mill["mrid"], mill["station_mrid"], mill["name"]) == (mrid("Mill bar node"), mrid("Mill"), "Mill")
    causes = result.causes.set_index(["kind", "cause"])["mrid"]
    assert (causes["branch", "K1"], causes["switch", "A breaker"]) == (mrid("K1"), mrid("A breaker"))


def test_a_repeated_name_gains_its_station_or_else_its_mrid(tmp_path):
    cim = ring()
    for name in ("Mill out", "Farm out", "Farm in"):
        cim.set(name, IdentifiedObject_name="Q1")
    cim.set("K1", IdentifiedObject_name=None)
    network = netrel.read(cim.write(tmp_path))
    assert {"Q1 (Mill)", f"Q1 ({mrid('Farm in')[:8]})", f"Q1 ({mrid('Farm out')[:8]})"} < set(network.switches["id"])
    assert mrid("K1") in set(network.branches["id"])


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_objects_does_not_matter(seed, tmp_path):
    cim = ring()
    expected = netrel.analyse(netrel.read(cim.write(tmp_path))).summary
    cim.objects = dict(random.Random(seed).sample(list(cim.objects.items()), len(cim.objects)))
    summary = netrel.analyse(netrel.read(cim.write(tmp_path))).summary
    assert (summary["saifi"], summary["saidi_min"]) == pytest.approx((expected["saifi"], expected["saidi_min"]))


def test_feeders(tmp_path):
    cim = ring("SI")
    cim.set("Mill bar node", ConnectivityNode_ConnectivityNodeContainer=cim.add("Feeder", "North"))
    cim.set("Farm load", Equipment_AdditionalEquipmentContainer=cim.add("Feeder", "South"))
    nodes = rows(netrel.read(cim.write(tmp_path)), "nodes")
    assert [nodes[name]["feeder"] for name in ("Main bar", "Mill bar", "Farm LV")] == ["", "North", "South"]


def test_a_bus_branch_model_shows_its_open_point_by_a_terminal(tmp_path):
    cim = Cim("CGMES 2.4", bus_branch=True)
    cim.equipment("ExternalNetworkInjection", "grid", "A")
    for name in ("AB", "BC", "CA"):
        cim.line(name, *name, 2)
    cim.load("load", "C", 500)
    cim.set("BC.2", ACDCTerminal_connected=False)
    network = netrel.read(cim.write(tmp_path))
    assert sorted(network.nodes["id"]) == ["A", "B", "C"]
    assert network.switches[["branch", "node", "open", "type"]].to_numpy().tolist() == [["BC", "C", True, ""]]
    assert said(network, "taken as open points", "'BC'")


def test_failure_data_in_an_extension_is_named(tmp_path):
    cim = ring()
    cim.set("K1", Conductor_failureRate=0.1)
    assert said(netrel.read(cim.write(tmp_path)), "not used", "Conductor.failureRate")[0].level == "warning"


def test_equipment_of_other_classes(tmp_path):
    cim = ring()
    cim.switch("VendorSwitch", "own", "Mill bar node", "X")
    cim.equipment("WaveTrap", "trap", "X", "Y")
    cim.equipment("StaticVarCompensator", "svc", "Y")
    cim.switch("GroundDisconnector", "earth 1", "A3", "E1", is_open=True)
    cim.switch("Disconnector", "earth 2", "B3", "E2", is_open=True)
    cim.equipment("Ground", "ground", "E2")
    network = netrel.read(cim.write(tmp_path))
    assert rows(network, "switches")["own"]["kind"] == "load_switch"
    assert rows(network, "branches")["trap"]["kind"] == "link"
    assert network.switches["open"].sum() == 1
    assert said(network, "link that never fails", "WaveTrap (1)") and said(network, "left out", "StaticVarCompensator")
    assert said(network, "Earthing", "earth 1", "earth 2")


def test_broken_topology_is_named(tmp_path):
    cim = ring()
    cim.line("stub", "A3", "A3", 1)
    cim.line("half", "A3", "nowhere", 1)
    del cim.objects["half.2"]
    cim.line("loose", "B3", "end", 1)
    cim.set("loose.2", Terminal_ConnectivityNode=None)
    network = netrel.read(cim.write(tmp_path))
    assert said(network, "same node twice", "stub") and said(network, "lacks a terminal", "half")
    assert said(network, "connected to nothing", "loose")

    cim.set("K1.1", Terminal_ConductingEquipment=Ref("absent"))
    with pytest.raises(
        netrel.InputError, match=r"EQ.xml, line \d+: Terminal 'K1.1' belongs to .* in none of the files"
    ):
        netrel.read(cim.write(tmp_path))


def test_options_for_other_formats_are_said_to_have_no_effect(tmp_path):
    assert said(netrel.read(ring().write(tmp_path), catalogue_rates=True), "--catalogue-rates had no effect")
    network = netrel.read("networks/two_feeders", units="m", supply_at="A1")
    assert said(network, "--units had no effect") and said(network, "--supply-at had no effect")


def test_unnamed_points_of_bays_are_named_after_their_branch_also_without_busbars(tmp_path):
    cim = ring()
    cim.switch("Fuse", "Farm fuse", "Farm bar node", "F1")
    cim.switch("Disconnector", "Farm isolator", "F1", "Farm hv")
    for node in ("A2", "F1"):
        cim.set(node, IdentifiedObject_name=None)
    del cim.objects["Farm bar"], cim.objects["Farm bar.1"], cim.objects["Farm LV"], cim.objects["Farm LV.1"]
    nodes = netrel.read(cim.write(tmp_path)).nodes
    assert sorted(nodes.loc[nodes["no_station"], "id"]) == ["B2", "bay of K1", "bay of T"]


def test_automating_a_station_reaches_the_breakers_in_its_bays(tmp_path):
    network = netrel.read(ring().write(tmp_path))
    automated = netrel.apply_scenario(network, netrel.suggest(network, "station", 4).plan).switches
    assert automated.loc[~automated["remote_control"], "id"].tolist() == ["Farm fuse"]


def test_an_open_point_moves_to_the_switch_in_a_bay_that_can_break_load(tmp_path):
    cim = ring()
    cim.switch("Disconnector", "Mill isolator", "Mill in end", "K1 end")
    cim.line("K1", "A3", "K1 end", 2)
    network = netrel.read(cim.write(tmp_path))
    moves = open_point.moves(Survey(netrel.analyse(network), ()))
    opened = {network.switches["id"][row.position] for move in moves for row in move.changes}
    assert {"Mill in", "Mill out", "Farm out"} <= opened and not any(
        "side" in name or "isolator" in name for name in opened
    )
