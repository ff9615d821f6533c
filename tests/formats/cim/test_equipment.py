"""Each kind of equipment, with values worked out by hand."""

import math

import pytest

import netrel
from tests.formats.cim.writing import Enum, Ref, mrid, ring, rows, said


@pytest.fixture
def read(tmp_path):
    return lambda cim, **options: netrel.read(cim.write(tmp_path), **options)


def open_points(network):
    return sorted(network.switches.loc[network.switches["open"], "id"])


@pytest.mark.parametrize(
    ("of_class", "kind", "reclosing"),
    [
        ("Recloser", "breaker", True),
        ("DisconnectingCircuitBreaker", "breaker", False),
        ("Fuse", "fuse", False),
        ("Sectionaliser", "load_switch", False),
        ("Switch", "load_switch", False),
        ("Jumper", "disconnector", False),
    ],
)
def test_kinds_of_switch(of_class, kind, reclosing, read):
    cim = ring()
    cim.switch(of_class, "A breaker", "A1", "A2")
    switch = rows(read(cim), "switches")["A breaker"]
    assert (switch["kind"], switch["reclosing"]) == (kind, reclosing)


def test_a_reclose_sequence_and_a_command(read):
    cim = ring()
    cim.add("RecloseSequence", "shot", RecloseSequence_ProtectedSwitch=Ref("A breaker"))
    cim.add("Command", "command", Control_PowerSystemResource=Ref("Farm in"))
    switches = read(cim).switches.set_index("id")
    assert [list(switches.index[switches[name]]) for name in ("reclosing", "remote_control")] == [
        ["A breaker"],
        ["Farm in"],
    ]


def test_the_normal_state_goes_before_that_of_the_moment(read):
    cim = ring()
    cim.set("Farm in", Switch_normalOpen="True", Switch_open=False)
    cim.set("Mill out", Switch_open=True)
    cim.set("K1.1", ACDCTerminal_connected=False)
    network = read(cim)
    assert open_points(network) == ["Farm in"]
    assert said(network, "not in their normal state", "Farm in", "Mill out") and said(network, "Disconnected now", "K1")

    cim.set("Farm in", Switch_normalOpen=False)
    assert said(read(cim), "Open now but not normally", "Mill out")[0].level == "warning"
    cim.set("Mill out", Switch_normalOpen=None)
    assert open_points(read(cim)) == ["Mill out"]


def test_out_of_service(read):
    cim = ring()
    cim.set("Farm in", Switch_normalOpen=False, Switch_open=False)
    cim.set("K2", Equipment_inService=False)
    cim.set("K1", Equipment_inService=False, Equipment_normallyInService=True)
    network = read(cim)
    assert {"K1", "K2"} & set(network.branches["id"]) == {"K1"} and said(network, "'K2'", "--open-out-of-service")
    assert open_points(read(cim, open_out_of_service=True)) == ["open point of K2"]
    cim.set("Farm in", Switch_normalOpen=True)
    assert open_points(read(cim, open_out_of_service=True)) == ["Farm in"]


def test_a_switch_for_each_phase_is_one(read):
    cim = ring()
    for phase in "ABC":
        cim.switch("Fuse", f"fuse {phase}", "Mill bar node", "spur")
        cim.set(f"fuse {phase}.1", Terminal_phases=Enum(f"PhaseCode.{phase}N"))
    cim.line("K4", "spur", "end", 1)
    network = read(cim)
    assert [(name, one["branch"]) for name, one in rows(network, "switches").items() if "fuse " in name] == [
        ("fuse A", "K4")
    ]
    assert said(network, "Phases are merged")


@pytest.mark.parametrize("per", [1, 1e-3])
def test_impedance_per_length(per, read):
    cim = ring("GIS")
    values = {"r": 0.3, "x": 0.35, "bch": 2 * math.pi * 50 * 1e-8}
    code = cim.add(
        "PerLengthSequenceImpedance",
        "code",
        **{f"PerLengthSequenceImpedance_{key}": per * value for key, value in values.items()},
    )
    cim.set("K1", ACLineSegment_r=None, ACLineSegment_x=None, ACLineSegment_PerLengthImpedance=code)
    line = rows(read(cim), "branches")["K1"]
    assert [line[name] for name in ("r_ohm", "x_ohm", "c_uf")] == pytest.approx([0.6, 0.7, 0.02])
    assert line["kind"] == "line"


@pytest.mark.parametrize("numbered", [False, True])
def test_a_matrix_gives_its_own_less_its_mutual_impedance(numbered, read):
    cim = ring("SI")
    code = cim.add("PerLengthPhaseImpedance", "matrix")
    for number, (row, column) in enumerate([(1, 1), (2, 1), (3, 1), (2, 2), (3, 2), (3, 3)], start=1):
        cell = {"sequenceNumber": number} if numbered else {"row": row, "column": column}
        cell |= {"PhaseImpedance": code, "r": 3e-4 if row == column else 1e-4, "x": 7e-4 if row == column else 3e-4}
        cim.add(
            "PhaseImpedanceData",
            f"cell {number}",
            **{f"PhaseImpedanceData_{key}": value for key, value in cell.items()},
        )
    cim.set("K1", ACLineSegment_r=None, ACLineSegment_x=None, ACLineSegment_PerLengthImpedance=code)
    line = rows(read(cim), "branches")["K1"]
    assert (line["r_ohm"], line["x_ohm"]) == pytest.approx((0.4, 0.8))


def test_ratings_and_kinds_of_line(read):
    cim = ring()
    for terminal, kind, amperes in (("K1.1", "patl", 300), ("K1.1", "warningThreshold", 100), ("K1.2", "patl", 200)):
        limit_set = cim.add("OperationalLimitSet", f"set {terminal}", OperationalLimitSet_Terminal=Ref(terminal))
        of_type = cim.add("OperationalLimitType", kind, OperationalLimitType_kind=Enum(f"LimitKind.{kind}"))
        links = {"OperationalLimit_OperationalLimitSet": limit_set, "OperationalLimit_OperationalLimitType": of_type}
        cim.add("CurrentLimit", f"{terminal} {kind}", CurrentLimit_normalValue=amperes, **links)
    cim.set("K2", PowerSystemResource_AssetDatasheet=cim.add("OverheadWireInfo", "wire", WireInfo_ratedCurrent=150))
    cim.set("K3", PowerSystemResource_PSRType=cim.add("PSRType", "Overhead"))
    branches = rows(read(cim), "branches")
    assert [branches[name]["rating_kva"] for name in ("K1", "K2")] == pytest.approx([3464.1016, 2598.0762])
    assert [branches[name]["kind"] for name in ("K1", "K2", "K3")] == ["cable", "line", "line"]


def test_a_line_without_a_length(read):
    cim = ring()
    for name in ("K1", "K2"):
        cim.set(name, Conductor_length=None)
    cim.place("K1", (150_000, 450_000), (150_300, 450_400), (150_300, 450_900))
    network = read(cim)
    assert rows(network, "branches")["K1"]["length_km"] == pytest.approx(1)
    assert said(network, "without a length never fail: 'K2'")[0].level == "warning"


def test_a_tap(read):
    cim = ring()
    steps = {"TapChanger_neutralStep": 3, "TapChanger_normalStep": 5, "RatioTapChanger_stepVoltageIncrement": 2.5}
    cim.add("RatioTapChanger", "tap", RatioTapChanger_TransformerEnd=Ref("T end 1"), **steps)
    assert rows(read(cim), "branches")["T"]["voltage_ratio"] == pytest.approx(1 / 1.05)


def test_three_windings_fail_as_one(read):
    cim = ring()
    cim.transformer("T3", ("HV", 110, 40_000, 30j), ("Main bar node", 10, 30_000, 0.02j), ("third", 20, 10_000, 1j))
    network = read(cim)
    legs = network.branches[network.branches["id"].str.startswith("T3")]
    assert legs["x_ohm"].tolist() == pytest.approx([30, 0.02, 1])
    assert (legs["type"].tolist(), legs["rating_kva"].tolist()) == (
        ["hv_transformer", "", ""],
        [40_000, 30_000, 10_000],
    )
    assert rows(network, "nodes")["star point of T3"]["no_station"]


def test_a_bank_of_tanks_is_one_transformer(read):
    """Three of 50 kVA and 4% make one of 150 kVA and 4%, which at 0.4 kV is 0.0427 ohm."""
    cim = ring("SI")
    sheet = cim.add("TransformerTankInfo", "sheet")
    for number, volts in ((1, 10_000 / math.sqrt(3)), (2, 400 / math.sqrt(3))):
        values = {"TransformerTankInfo": sheet, "endNumber": number, "ratedU": volts, "ratedS": 50e3}
        cim.add(
            "TransformerEndInfo",
            f"info {number}",
            **{f"TransformerEndInfo_{key}": value for key, value in values.items()},
        )
    test = {"EnergisedEnd": Ref("info 1"), "GroundedEnds": Ref("info 2"), "leakageImpedance": 0.04 * 1e8 / 3 / 50e3}
    cim.add("ShortCircuitTest", "test", **{f"ShortCircuitTest_{key}": value for key, value in test.items()})
    cim.equipment("PowerTransformer", "bank", *["Mill bar node", "LV"] * 3, kv=None)
    for tank, phase in enumerate("ABC"):
        cim.add("TransformerTank", phase, TransformerTank_TransformerTankInfo=sheet)
        for number, kv in ((1, 10), (2, 0.4)):
            cim.add(
                "TransformerTankEnd",
                f"{phase} end {number}",
                TransformerEnd_endNumber=number,
                TransformerEnd_Terminal=Ref(f"bank.{2 * tank + number}"),
                TransformerEnd_BaseVoltage=cim.voltage(kv),
                TransformerTankEnd_TransformerTank=Ref(phase),
                TransformerTankEnd_orderedPhases=Enum(f"OrderedPhaseCodeKind.{phase}N"),
            )
    (bank,) = (one for one in rows(read(cim), "branches").values() if one["to"] == "LV")
    assert (bank["rating_kva"], bank["x_ohm"]) == pytest.approx((150, 0.04 * 0.4**2 / 0.15))


def test_usage_points_are_customers_once(read):
    cim = ring()
    cim.set("Farm load", EnergyConsumer_customerCount=None)
    for number, equipment in enumerate((["Farm load"], ["T", "Farm load"], ["Mill load"], ["T"])):
        cim.add("UsagePoint", f"meter {number}", UsagePoint_Equipments=list(map(Ref, equipment)))
    network = read(cim)
    assert network.loads["customers"].tolist() == [120, 2]
    assert said(network, "not counted as customers: 'meter 3'")


def test_generation_whichever_its_sign(read):
    cim, node = ring(), "Mill bar node"
    cim.equipment("SynchronousMachine", "CHP", node, RotatingMachine_p=-0.5, RotatingMachine_q=-0.1)
    cim.equipment("AsynchronousMachine", "pump", node, RotatingMachine_p=0.2)
    cim.equipment("PowerElectronicsConnection", "sun 1", node, PowerElectronicsConnection_p=-0.03)
    cim.equipment("PowerElectronicsConnection", "sun 2", node, PowerElectronicsConnection_p=0.04)
    battery = cim.add("BatteryUnit", "cells", BatteryUnit_batteryState=Enum("BatteryStateKind.charging"))
    cim.equipment(
        "PowerElectronicsConnection",
        "battery",
        node,
        PowerElectronicsConnection_p=0.1,
        PowerElectronicsConnection_PowerElectronicsUnit=battery,
    )
    cim.equipment("EnergySource", "wind", node, EnergySource_activePower=-0.8)
    cim.equipment(
        "LinearShuntCompensator",
        "capacitor",
        node,
        LinearShuntCompensator_bPerSection=0.003,
        ShuntCompensator_normalSections=2,
    )
    cim.load("exporter", node, -50, 1)
    network = read(cim)
    generators = network.generators.set_index("id")
    expected = {"CHP": 500, "sun 1": 30, "sun 2": 40, "battery": 0, "wind": 800, "capacitor": 0, "exporter": 50}
    assert generators["p_kw"].to_dict() == pytest.approx(expected)
    assert generators.loc[["CHP", "capacitor"], "q_kvar"].tolist() == pytest.approx([100, 600])
    assert dict(network.loads[["id", "p_kw"]].to_numpy()) == {
        "Mill load": 400,
        "Farm load": 300,
        "exporter": 0,
        "pump": 200,
    }
    assert network.infeed["id"].tolist() == ["grid"]


def test_loads_without_their_file_of_states(tmp_path):
    (ring().write(tmp_path) / "SSH.xml").unlink()
    assert said(netrel.read(tmp_path / "grid"), "Loads without a power", "SSH")[0].level == "warning"


def without_supply():
    cim = ring()
    del cim.objects["grid"], cim.objects["grid.1"]
    return cim


def test_an_equivalent_supplies_only_at_the_highest_voltage(read):
    cim = without_supply()
    cim.equipment("EquivalentInjection", "above", "Main bar node")
    cim.equipment("EquivalentInjection", "below", "Farm LV node", kv=0.4, EquivalentInjection_p=0.05)
    network = read(cim)
    assert (network.infeed["id"].tolist(), rows(network, "loads")["below"]["p_kw"]) == (["above"], 50)


def test_a_supply_point_that_is_off_stands_by(read):
    cim = ring()
    cim.equipment("ExternalNetworkInjection", "spare", "Farm bar node")
    cim.set("spare.1", ACDCTerminal_connected=False)
    network = read(cim)
    assert network.infeed["id"].tolist() == ["grid"] and said(network, "switched off", "spare")


def test_a_guessed_supply_gets_the_first_warning(read):
    cim = without_supply()
    cim.add("Feeder", "A", Feeder_NormalHeadTerminal=Ref("A breaker.1"))
    network = read(cim)
    assert network.infeed["node"].tolist() == ["Main bar"] and "is a guess" in network.notices[0].text


@pytest.mark.parametrize("name", ["Farm bar", "Farm", "Farm bar node", mrid("Farm bar"), mrid("Farm bar node")])
def test_the_user_names_the_supply(name, read):
    network = read(without_supply(), supply_at=name)
    assert network.infeed["node"].tolist() == ["Farm bar"] and not said(network, "guess")


def test_a_supply_that_is_not_there(read):
    with pytest.raises(
        netrel.InputError, match=r"--supply-at: No busbar.* is called 'Farm barr'. Did you mean 'Farm bar'"
    ):
        read(ring(), supply_at=["Farm barr"])


def test_a_power_by_phase_or_from_a_load_flow_counts_once(tmp_path):
    cim = ring()
    for load in ("Mill load", "Farm load"):
        cim.set(load, EnergyConsumer_p=None)
    for phase in "AB":
        cim.add(
            "EnergyConsumerPhase", phase, EnergyConsumerPhase_EnergyConsumer=Ref("Mill load"), EnergyConsumerPhase_p=0.1
        )
    cim.add("SvPowerFlow", "noon", SvPowerFlow_Terminal=Ref("Farm load.1"), SvPowerFlow_p=0.05)
    folder = cim.write(tmp_path)
    (folder / "copy.xml").write_bytes((folder / "EQ.xml").read_bytes())
    assert netrel.read(folder).loads["p_kw"].tolist() == [200, 50]
    cim.add("SvPowerFlow", "night", SvPowerFlow_Terminal=Ref("Farm load.1"), SvPowerFlow_p=0.02)
    with pytest.raises(netrel.InputError, match="second SvPowerFlow"):
        netrel.read(cim.write(tmp_path))


def test_a_fixed_power_beside_a_power_of_0(read):
    cim = ring()
    cim.set("Mill load", EnergyConsumer_p=0, EnergyConsumer_pfixed=0.25)
    cim.set("Farm load", EnergyConsumer_pfixed=0)
    assert read(cim).loads["p_kw"].tolist() == [250, 300]


def test_motors_are_loads(read):
    cim = ring()
    cim.equipment("AsynchronousMachine", "no power", "Mill bar node")
    cim.equipment("SynchronousMachine", "draws", "Mill bar node", RotatingMachine_p=2)
    network = read(cim)
    assert network.loads["p_kw"].tolist() == [400, 300, 0, 2000] and said(network, "without a power", "no power")


def test_usage_points_on_a_transformer(read):
    cim = ring()
    cim.set("Farm load", EnergyConsumer_customerCount=None)
    for number in range(3):
        cim.add("UsagePoint", f"meter {number}", UsagePoint_Equipments=Ref("T"))
    assert read(cim).loads.groupby("node")["customers"].sum().to_dict() == {"Farm LV": 3, "Mill bar": 120}


@pytest.mark.parametrize(
    ("node", "kv", "volts"),
    [("Farm LV node", 0.4, None), ("Farm LV node", 0.4, 0.4), ("Mill bar node", 10, None), ("Mill bar node", 10, 10)],
)
def test_a_source_within_a_supplied_grid_is_no_second_supply(node, kv, volts, read):
    cim = ring()
    cim.equipment("EnergySource", "sun", node, kv=kv, EnergySource_voltageMagnitude=volts)
    network = read(cim)
    assert network.infeed["node"].tolist() == ["Main bar"] and said(network, "taken as generation", "sun")


def test_the_guess_is_the_busbar_with_breakers(read):
    assert read(without_supply()).infeed["node"].tolist() == ["Main bar"]


def test_naming_the_supply_leaves_out_the_one_in_the_file(read):
    network = read(ring(), supply_at="Mill")
    assert said(network, "--supply-at does not name", "grid") and not said(network, "switched off")


def test_a_joint_with_two_terminals_and_a_clamp_connect(read):
    cim = ring()
    cim.equipment("Junction", "joint", "Mill bar node", "past the joint")
    cim.load("first", "past the joint", 10)
    cim.equipment("Clamp", "clamp", "tap", Clamp_ACLineSegment=Ref("K3"), Clamp_lengthFromTerminal1=2.5)
    cim.load("second", "tap", 10)
    network = read(cim)
    loads = rows(network, "loads")
    assert (loads["first"]["node"], loads["second"]["node"]) == ("Mill bar", rows(network, "branches")["K3"]["to"])


def test_an_open_cut(read):
    cim = ring()
    cim.set("Farm in", Switch_normalOpen=False, Switch_open=False)
    cim.add("Cut", "cut", Cut_ACLineSegment=Ref("K2"), Switch_normalOpen=True)
    assert open_points(read(cim)) == ["open point of K2"]


def test_a_neutral_is_no_path_and_a_single_phase_tie_gets_a_warning(read):
    cim = ring()
    cim.line("neutral", "Mill bar node", "Farm bar node", 1.5)
    cim.set("neutral.1", Terminal_phases=Enum("PhaseCode.N"))
    cim.set("Farm in.1", Terminal_phases=Enum("PhaseCode.BN"))
    network = read(cim)
    assert "neutral" not in set(network.branches["id"]) and said(network, "Neutral", "'neutral'")
    assert said(network, "restore all three", "Farm in")[0].level == "warning"


def test_what_is_not_for_studies_is_out_of_service(read):
    cim = ring()
    cim.set("K2", Equipment_networkAnalysisEnabled=False)
    assert "K2" not in set(read(cim).branches["id"])


def test_an_open_switch_of_a_writers_own_class(read):
    cim = ring()
    cim.switch("VendorSwitch", "Farm in", "Farm bar node", "Farm in end", True, Switch_normalOpen=None)
    assert open_points(read(cim)) == ["Farm in"]


def test_a_line_between_two_busbars_has_no_switch_of_its_own(read):
    cim = ring()
    cim.line("X", "Main bar node", "Farm bar node", 4, Equipment_inService=False)
    assert open_points(read(cim, open_out_of_service=True)) == ["Farm in", "open point of X"]


def test_earthing_switches_that_share_a_ground_are_no_tie(read):
    cim = ring()
    for station in ("Mill", "Farm"):
        cim.switch("Disconnector", f"{station} earth", f"{station} bar node", "earth", is_open=True)
    cim.equipment("Ground", "ground", "earth")
    assert open_points(read(cim)) == ["Farm in"]


def test_a_doubtful_source_gets_a_warning_and_an_equivalent_goes_first(read):
    cim = without_supply()
    cim.equipment("EnergySource", "sun", "Farm LV node", kv=0.4)
    assert said(read(cim), "supply is taken to be at 'sun'")[0].level == "warning"
    cim.equipment("EquivalentInjection", "above", "Main bar node")
    assert read(cim).infeed["id"].tolist() == ["above"]


def test_an_equivalent_supplies_the_substation_behind_a_tie(read):
    cim = ring()
    cim.switch("LoadBreakSwitch", "tie", "Mill bar node", cim.busbar("Far bar", "Far"), is_open=True)
    cim.equipment("EquivalentInjection", "far grid", "Far bar node")
    assert read(cim).infeed["id"].tolist() == ["grid", "far grid"]


def test_two_equivalents_on_a_busbar_are_load(read):
    cim = ring()
    for name in "AB":
        cim.equipment("EquivalentInjection", name, "Mill bar node", EquivalentInjection_p=0.5)
    assert read(cim).loads["p_kw"].sum() == 1700


def test_phases_with_a_power_go_before_a_total_of_0(read):
    cim = ring()
    cim.set("Mill load", EnergyConsumer_p=0)
    cim.add("EnergyConsumerPhase", "A", EnergyConsumerPhase_EnergyConsumer=Ref("Mill load"), EnergyConsumerPhase_p=0.1)
    assert read(cim).loads["p_kw"].tolist() == [100, 300]


def test_a_clamp_stays_on_its_side_of_a_cut(read):
    cim = ring()
    cim.add("Cut", "cut", Cut_ACLineSegment=Ref("K1"), Cut_lengthFromTerminal1=0.2, Switch_normalOpen=True)
    cim.equipment("Clamp", "clamp", "tap", Clamp_ACLineSegment=Ref("K1"), Clamp_lengthFromTerminal1=0.5)
    cim.load("tapped", "tap", 10)
    network = read(cim)
    assert rows(network, "loads")["tapped"]["node"] == rows(network, "branches")["K1"]["to"]


def test_a_bank_of_switches_is_of_its_most_protective_kind(read):
    cim = ring()
    for of_class, phase in (("Jumper", "A"), ("Fuse", "B")):
        cim.switch(of_class, phase, "Mill bar node", "spur")
        cim.set(f"{phase}.1", Terminal_phases=Enum(f"PhaseCode.{phase}"))
    assert rows(read(cim), "switches")["B"]["kind"] == "fuse"
