"""Public feeders, against OpenDSS itself."""

import numpy as np
import pytest

import netrel
from netrel.cli import main
from netrel.engine.topology import Topology
from netrel.results.normal_flow import NormalFlow
from tests.formats.cim.writing import SAMPLES, needs_samples

dss = pytest.importorskip("dss")
pytestmark = needs_samples
FOLDER = SAMPLES / "opendss"
# With their open points.
FEEDERS = {
    "123Bus/IEEE123Master.dss": 0,
    "123Bus/IEEE123Switches.dss": 2,
    "ckt7/Master_ckt7.dss": 2,
    "8500-Node/Master.dss": 5,
}
KM = {2: 0.3048, 3: 1, 4: 1e-3, 5: 0.3048e-3}  # by OpenDSS's number for the unit


def engine_with(path):
    engine = dss.DSS.NewContext()
    engine.Text.Command = f'redirect "{path}"'
    return engine


@pytest.mark.parametrize("name", FEEDERS)
def test_counts(name, tmp_path):
    network, circuit = netrel.read(FOLDER / name), engine_with(FOLDER / name).ActiveCircuit
    # The 123 has its unit on the line codes. The others have a few that the engine forgets, as an r1 follows.
    switches, km, bare_km = 0, 0, {"123Bus": 0.3048, "ckt7": 1e-3, "8500-Node": 1}[name.split("/")[0]]
    for line in circuit.Lines.AllNames:
        circuit.Lines.Name = line
        switches += circuit.Lines.IsSwitch
        km += 0 if circuit.Lines.IsSwitch else circuit.Lines.Length * KM.get(circuit.Lines.Units, bare_km)
    assert (len(network.switches), network.switches["open"].sum()) == (switches, FEEDERS[name])
    assert network.loads["p_kw"].sum() == pytest.approx(sum(load.kW for load in circuit.Loads))
    assert network.loads["customers"].sum() == sum(load.NumCust for load in circuit.Loads)
    assert set(network.nodes["id"]) == set(circuit.AllBusNames)
    kv = {bus.Name: bus.kVBase * np.sqrt(3) for bus in circuit.Buses}
    assert dict(network.nodes[["id", "kv"]].to_numpy()) == pytest.approx(kv, rel=1e-3)
    assert network.branches["length_km"].sum() == pytest.approx(km)
    assert main(["map", str(FOLDER / name), "--out", str(tmp_path / "grid.png")]) == 0


WITH_FUSES = """
    redirect {0}/8500-Node/Master.dss
    redirect {0}/8500-Node/Fuses.DSS
    new energymeter.head line.hvmv_sub_connector 1
    new relay.head line.hvmv_sub_connector 1
    reactor.hvmv_sub_hsb.faultrate=0
"""


@pytest.mark.parametrize(
    ("script", "feeder"),
    [
        ("redirect {0}/ckt7/Master_ckt7.dss\nnew relay.head line.333 1", "333"),
        (WITH_FUSES, "hvmv_sub_connector"),
        (WITH_FUSES + "redirect {0}/8500-Node/TplxFaultrate.dss", "hvmv_sub_connector"),
    ],
    ids=["ckt7", "8500", "8500 without faults in its services"],
)
def test_saifi_equals_relcalc(script, feeder, tmp_path):
    """RelCalc needs a meter and a device at the head, and knows no temporary faults, nor any above its meter."""
    (tmp_path / "study.dss").write_text(script.format(FOLDER))
    engine = engine_with(tmp_path / "study.dss")
    for command in ("set controlmode=off maxiterations=100", "solve", "relcalc"):
        engine.Text.Command = command
    meter = next(iter(engine.ActiveCircuit.Meters))

    network = netrel.read(tmp_path / "study.dss")
    lasting = network.replace(branches=network.branches.drop(columns=["temporary_rate", "temporary_rate_km"]))
    own = netrel.analyse(lasting).feeders.set_index("feeder").loc[feeder]
    assert (own["saifi"], own["customers"]) == pytest.approx((meter.SAIFI, meter.TotalCustomers), rel=1e-8)


def test_the_load_flow_of_ckt7_is_near_that_of_opendss():
    network, engine = netrel.read(FOLDER / "ckt7/Master_ckt7.dss"), engine_with(FOLDER / "ckt7/Master_ckt7.dss")
    # netrel's source has no impedance, its loads draw a constant power, and no control switches a capacitor.
    for command in ("vsource.source.z1=[0 1e-6]", "batchedit load..* model=1 vmaxpu=2", "set controlmode=off", "solve"):
        engine.Text.Command = command
    mean = {bus.Name: np.mean(bus.puVmagAngle[::2]) for bus in engine.ActiveCircuit.Buses}
    voltages = NormalFlow(Topology(network.grid), np.array([1.05])).solved(1, 1, np.array([True])).voltage
    assert np.abs(voltages - network.nodes["id"].map(mean)).max() < 0.005


def test_the_123_feeder_is_the_same_from_cim():
    """Only the CIM file has coordinates, and the taps of a solved case."""
    cim = netrel.read(SAMPLES / "cim/gridappsd/IEEE123.xml")
    own = netrel.read(FOLDER / "123Bus/IEEE123Switches.dss", catalogue_rates=True)
    for table, columns in {
        "nodes": ["kv", "type", "no_station"],
        "branches": ["from", "to", "kind", "type", "length_km", "r_ohm", "x_ohm", "c_uf", "rating_kva"],
        "switches": ["branch", "node", "kind", "open"],
        "loads": ["node", "p_kw", "q_kvar", "customers"],
    }.items():
        first, second = (getattr(one, table).set_index("id").sort_index() for one in (cim, own))
        for column in columns:
            expected = second[column].to_dict()
            if second[column].dtype == float:
                expected = pytest.approx(expected, rel=1e-4, abs=3e-5, nan_ok=True)
            assert first[column].to_dict() == expected
    assert netrel.analyse(cim).summary["saidi_min"] == pytest.approx(netrel.analyse(own).summary["saidi_min"])
