"""What a circuit becomes, with values worked out by hand."""

import math

import pytest

import netrel
from tests.formats.cim.writing import rows, said


def ends(network, *columns):
    return {
        name: (one["branch"], one["node"], *map(one.get, columns)) for name, one in rows(network, "switches").items()
    }


def test_lasting_and_temporary_faults(read):
    network = read("New Relay.head Line.main 1 shots=1\nNew Fuse.f Line.spur 1")
    main = rows(network, "branches")["main"]
    columns = ("length_km", "failure_rate_km", "temporary_rate_km", "repair_min")
    assert [main[name] for name in columns] == pytest.approx([2, 0.1, 0.15, 240])
    assert [rows(network, "loads")["a"][name] for name in ("p_kw", "q_kvar", "customers")] == pytest.approx(
        [400, 300, 30]
    )
    assert netrel.analyse(network).summary["saifi"] == pytest.approx((30 * 0.5 + 10 * 0.8) / 40)
    assert not said(network, "defaults")


def test_lengths_and_rates_are_in_the_unit_of_each_line(read):
    network = read("""
        New Linecode.c units=mi r1=0.3 x1=0.6 faultrate=5
        New Line.feet bus1=a bus2=c length=1000 units=ft
        New Line.coded bus1=a bus2=d linecode=c length=2
        New Line.late bus1=a bus2=e length=500 units=m r1=0.0002 x1=0.0001 faultrate=0.05 pctperm=100
        New Line.bare bus1=a bus2=f length=3
    """)
    lines = rows(network, "branches")
    assert [lines[name]["length_km"] for name in ("feet", "coded", "late")] == pytest.approx([0.3048, 3.218688, 0.5])
    assert lines["feet"]["failure_rate_km"] * 0.3048 == pytest.approx(20)
    assert (lines["coded"]["r_ohm"], lines["coded"]["x_ohm"], lines["late"]["r_ohm"]) == pytest.approx((0.6, 1.2, 0.1))
    assert math.isnan(lines["bare"]["length_km"]) and lines["bare"]["failure_rate"] == pytest.approx(0.06)
    assert said(network, "3 of the 6 lines are only OpenDSS's defaults", "65.6")[0].level == "warning"
    assert said(network, "line code", "linecode.c") and said(network, "no unit", "'bare'")
    assert said(network, "per unit of a line's own length", "'late'")[0].level == "warning"


def test_catalogue_rates_with_a_unit_for_bare_lengths(read):
    network = read("New Line.bare bus1=a bus2=c length=3 linetype=ug", catalogue_rates=True, units="kft")
    bare = rows(network, "branches")["bare"]
    assert (bare["type"], bare["length_km"]) == ("mv_cable_with_joints", pytest.approx(0.9144))
    assert network.branches[["failure_rate_km", "temporary_rate_km"]].isna().all(axis=None)
    assert network.infeed["type"].tolist() == ["hv_infeed"]


def test_rates_of_zero_are_not_replaced(read):
    assert netrel.analyse(read("BatchEdit Line..* faultrate=0")).summary["saifi"] == 0


def test_every_way_to_open(read):
    network = read("""
        New Line.s1 bus1=b bus2=sub switch=yes
        New Line.s2 like=s1 bus1=b bus2=sub switch=yes enabled=no
        New Line.s3 bus1=b bus2=sub switch=yes
        New Line.s4 bus1=b bus2=c switch=yes
        New Line.t1 bus1=b bus2=sub
        New Line.t2 bus1=b bus2=sub
        New Line.t3 bus1=b bus2=sub
        Open Line.s1 2
        New SwtControl.c3 SwitchedObj=Line.s3 Normal=open State=closed
        Open Line.s4 1
        Close Line.s4 1
        Open Line.s4 term=1 cond=2
        Open Line.t1 terminal=2
        New SwtControl.c2 Line.t2 1 Open
        Disable Line.t3
    """)
    assert ends(network, "open") == {
        "s1": ("s1", "b", True),
        "s2": ("s2", "b", True),
        "s3": ("s3", "b", True),
        "s4": ("s4", "b", False),
        "open point of t1": ("t1", "sub", True),
        "c2": ("t2", "b", True),
    }
    assert said(network, "only some phases", "s4") and said(network, "line.t3", "--open-out-of-service")


def test_a_disabled_line_as_an_open_point(read):
    network = read("New Line.tie bus1=b bus2=sub enabled=false", open_out_of_service=True)
    assert ends(network, "open") == {"open point of tie": ("tie", "sub", True)}


def test_protection(read):
    network = read("""
        New Line.sw bus1=b bus2=c switch=y
        New Recloser.r MonitoredObj=Line.main MonitoredTerm=1 PhaseFast=unknown
        New Fuse.f MonitoredObj=Line.main SwitchedObj=Line.spur SwitchedTerm=2 RatedCurrent=10 0.1
        New Relay.b Line.sw 2
        New Relay.v Line.spur 1 type=voltage
        New Fuse.off Line.main 2 enabled=no
        New Fuse.on_a_load Load.a 1
    """)
    assert ends(network, "kind", "reclosing", "fuse_saving") == {
        "r": ("main", "sub", "breaker", True, True),
        "f": ("spur", "b", "fuse", False, False),
        "v": ("spur", "a", "load_switch", False, False),
        "b": ("sw", "c", "breaker", True, False),
    }
    assert said(network, "on no line", "fuse.on_a_load")


def test_a_bank_is_one_component_and_parallel_transformers_are_two(read):
    unit = "phases=1 kvs=[7.2 0.277] kvas=[50 50] xhl=4 %loadloss=0 faultrate=0.01 pctperm=100"
    bank = "".join(f"New Transformer.t{n} buses=[b.{n} lv.{n}] {unit} repair={n}\n" for n in (1, 2, 3))
    twins = "".join(f"New Transformer.p{n} buses=[a mv] kvs=[12.47 4.16]\n" for n in (1, 2))
    network = read(f"{bank}{twins}New Fuse.f Transformer.t2 1\nSet voltagebases=[12.47 4.16 0.48]")
    branches = rows(network, "branches")
    assert list(branches) == ["main", "spur", "t1", "p1", "p2"] and ends(network) == {"f": ("t1", "b")}
    values = [branches["t1"][name] for name in ("rating_kva", "failure_rate", "repair_min", "x_ohm")]
    assert values == pytest.approx([150, 0.03, 120, 0.04 * 0.48**2 / 0.15], rel=2e-3)
    assert [rows(network, "nodes")[bus]["kv"] for bus in ("lv", "mv")] == [0.48, 4.16]
    assert said(network, "Phases are merged")


def test_an_open_delta_with_its_jumper(read):
    network = read("""
        New Line.jumper phases=1 bus1=b.2 bus2=r.2
        New Transformer.ra phases=1 bank=reg buses=[b.1.2 r.1.2] conns=[delta delta] kvs=[12.47 12.47]
        New Transformer.rc like=ra bank=reg buses=[b.3.2 r.3.2]
        New RegControl.c transformer=ra winding=2 debugtrace=yes
    """)
    (regulator,) = (one for one in rows(network, "branches").values() if one["to"] == "r")
    assert (regulator["kind"], regulator["controls_voltage"], rows(network, "nodes")["r"]["kv"]) == (
        "transformer",
        True,
        12.47,
    )


def test_a_centre_tap_is_one_branch_and_three_windings_a_star(read):
    network = read("""
        New Transformer.ct phases=1 windings=3 buses=[b.1 x.1.0 x.0.2] kvs=[7.2 .12 .12] kvas=[25 25 25]
        ~ %rs=[0.6 1.2 1.2] xhl=2.04 xht=2.04 xlt=1.36
        New Transformer.three windings=3 buses=[a m l] kvs=[12.47 4.16 0.48] kvas=[1000 600 400] xhl=6 xht=8 xlt=4
    """)
    branches = rows(network, "branches")
    # At full winding it has 1.2% and 1.7%, on 25 kVA and 120 V to the neutral.
    base_ohms = 3 * 0.12**2 / 0.025
    assert [branches["ct"][name] for name in ("r_ohm", "x_ohm", "rating_kva")] == pytest.approx(
        [0.012 * base_ohms, 0.017 * base_ohms, 25]
    )
    legs = [branches[name]["x_ohm"] for name in ("three", "three 2", "three 3")]
    assert legs == pytest.approx([0.05 * 12.47**2, 0.01 * 4.16**2, 0.03 * 0.48**2])


def test_a_single_phase_line_in_the_capacity_check(read):
    line = rows(read("New Line.one phases=1 bus1=b.2 bus2=c.2 rmatrix=[0.5] xmatrix=[0.4] normamps=100"), "branches")[
        "one"
    ]
    assert [line[name] for name in ("r_ohm", "x_ohm", "rating_kva")] == pytest.approx(
        [1.5, 1.2, 100 * 12.47 / math.sqrt(3)]
    )


def test_a_line_by_its_geometry(read):
    """At 60 Hz it has 0.12134 ln(GMD / GMR) = 0.627 ohm a mile, as the GMD of 2.5, 4.5 and 7 feet is 4.286."""
    network = read("""
        New WireData.acsr GMR=0.0244 DIAM=0.721 RAC=0.306 Runits=mi radunits=in gmrunits=ft normamps=530
        New LineGeometry.g nconds=3 nphases=3
        ~ cond=1 wire=acsr x=0 h=29 units=ft
        ~ cond=2 wire=acsr x=2.5 h=29 units=ft
        ~ cond=3 wire=acsr x=7 h=29 units=ft
        Set earthmodel=carson
        New Line.g bus1=b bus2=c geometry=g length=1 units=mi
    """)
    line = rows(network, "branches")["g"]
    assert (line["r_ohm"], line["x_ohm"], line["kind"]) == (
        pytest.approx(0.306, rel=0.01),
        pytest.approx(0.627, rel=0.01),
        "line",
    )


def test_generation_and_allocated_load(read):
    network = read("""
        New Generator.g bus1=a kw=300 kvar=40 model=3
        New PVSystem.pv bus1=a pmpp=200 irradiance=0.8 kva=500 effcurve=absent
        New Storage.s bus1=a kwrated=50 state=discharging
        New Storage.idle bus1=a kwrated=50
        New Capacitor.c bus1=b numsteps=3 kvar=[150 150 150] states=[1 1 0]
        New Load.export bus1=b kw=-20
        New Load.share bus1=b xfkva=50 pf=0.9
        Load.share.allocationfactor=0.4
        New Load.off bus1=b enabled=no
        New Isource.i bus1=b
        Set loadmult=0.5
    """)
    generators = network.generators.set_index("id")
    assert generators["p_kw"].to_dict() == pytest.approx(
        {"g": 300, "pv": 160, "s": 50, "idle": 0, "c": 0, "export": 20}
    )
    assert generators.loc[["g", "c"], "q_kvar"].tolist() == pytest.approx([40, 300])
    assert generators.loc["g", "controls_voltage"]
    assert dict(network.loads[["id", "p_kw"]].to_numpy()) == pytest.approx(
        {"a": 400, "b": 100, "export": 0, "share": 18}
    )
    assert said(network, "left out", "isource") and said(network, "loadmult=0.5") and said(network, "load.off")


def test_a_second_source_behind_an_open_point(read):
    network = read("New Vsource.other bus1=far basekv=12.47 pu=1.02\nNew Line.tie bus1=b bus2=far switch=y enabled=n")
    assert network.infeed[["node", "voltage_pu"]].to_numpy().tolist() == [["sub", 1], ["far", 1.02]]


def test_coordinates(read, tmp_path):
    (tmp_path / "Places.CSV").write_text("bus,lat,lon\nSUB, 52.1, 5.3\n// none\na 52.11 5.31\nelsewhere,1,1\n")
    network = read("LatLongCoords places.csv\nSetBusXY bus=b x=5.32 y=52.12\nBuscoords absent.dat")
    assert network.nodes[["x", "y"]].to_numpy().tolist() == [[5.3, 52.1], [5.31, 52.11], [5.32, 52.12]]
    assert (
        network.settings.map.crs == "EPSG:4326" and said(network, "absent.dat") and said(network, "Places.CSV, line 1")
    )


def test_a_control_switches_what_it_last_monitors(read):
    network = read("""
        New Recloser.r1 monitoredobj=Line.main switchedobj=Line.main switchedterm=1 shots=4.0
        New Recloser.r2 like=r1 monitoredobj=Line.spur monitoredterm=2
        New Fuse.off Line.spur 1 enabled=no
    """)
    assert ends(network) == {"r1": ("main", "sub"), "r2": ("spur", "b")}
    assert said(network, "Out of service", "fuse.off")[0].level == "warning"


def test_neutrals_and_earthing_are_no_paths(read):
    network = read("""
        New Line.neutral phases=1 bus1=a.4 bus2=b.4
        New Reactor.earth phases=1 bus1=b.4 bus2=b.0 r=10 x=0.01
        New Capacitor.ca bus1=a bus2=n.4.4.4 kv=12.47 kvar=300
        New Capacitor.cb bus1=b kv=12.47 cuf=1
        New Reactor.coil bus1=b kv=12.47 kvar=50 conn=delta
    """)
    assert network.branches["id"].tolist() == ["main", "spur"] and said(
        network, "Neutral", "line.neutral", "reactor.earth"
    )
    by_hand = {"ca": 300, "cb": 2 * math.pi * 60e-6 * 12.47**2 * 1e3, "coil": -50}
    assert dict(network.generators[["id", "q_kvar"]].to_numpy()) == pytest.approx(by_hand, rel=1e-4)


def test_a_switch_with_a_real_length_is_a_line(read):
    network = read("New Line.sw bus1=b bus2=c switch=y length=5 units=km", catalogue_rates=True)
    assert rows(network, "branches")["sw"]["length_km"] == 5 and ends(network, "kind") == {
        "sw": ("sw", "b", "load_switch")
    }


def test_what_may_mislead_is_named(read):
    network = read("""
        New Loadshape.year npts=2 mult=(200 300) useactual=yes
        New Load.shaped bus1=b yearly=year
        New Linecode.c units=km
        New Line.feet bus1=b bus2=c linecode=c length=100 units=feet faultrate=0.001 normamps=400
        New Line.untyped bus1=b bus2=d units=km pctperm=100
        New Line.tie phases=1 bus1=b.1 bus2=sub.1 switch=y enabled=no
        New Generator.g bus1=b kww=5
        New SwtControl.s Line.spur acton=open
        New Relay.r Line.main normal=closed state=open
        Line.main.epsrmedium=1
        Set loadmult=10
    """)
    assert math.isnan(rows(network, "branches")["feet"]["length_km"])
    for words in (
        ("useactual", "load.shaped"),
        ("does not know these units", "feet"),
        ("default for pctperm", "'feet'"),
        ("default for repair", "'feet'"),
        ("1 of the 4 lines are only",),
        ("400 A: 'main', 'spur', 'untyped'.",),
        ("restore all three", "'tie'"),
        ("generator.kww", "swtcontrol.acton", "line.epsrmedium"),
        ("not in their normal state", "relay.r"),
        ("loadmult=10",),
    ):
        assert said(network, *words), words


@pytest.mark.parametrize(
    ("lines", "is_open"),
    [
        ("New Relay.s Line.tie state=closed\nRelay.s.action=open", True),
        ("New Relay.s Line.tie state=open\nRelay.s.action=close", False),
        ("New SwtControl.s Line.tie state=open\nClose Line.tie 1", False),
        ("Line.tie.phases=1\nNew Fuse.s Line.tie state=[open closed closed]", True),
    ],
)
def test_the_last_switching_command_wins(lines, is_open, read):
    assert read(f"New Line.tie bus1=b bus2=sub\n{lines}").switches["open"].tolist() == [is_open]


def test_more_outage_than_there_is_year(read):
    notices = netrel.check(read("New Line.feet bus1=b bus2=c length=200000 units=ft"))
    assert any("P is longer than a year" in notice.text for notice in notices)


def test_services_without_coordinates_lie_at_their_transformer(read):
    network = read("New Transformer.t buses=[b x] kvs=[12.47 0.48]\nNew Line.s bus1=x bus2=house\nSetBusXY b 7 8")
    assert network.nodes.dropna(subset="x")[["id", "x"]].to_numpy().tolist() == [["b", 7], ["x", 7], ["house", 7]]
