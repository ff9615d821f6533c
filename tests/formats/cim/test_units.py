import pytest

import netrel
from netrel.cli import main
from tests.formats.cim.writing import Cim, ring, rows, said

BARE = {"ACLineSegment_r": None, "ACLineSegment_x": None}


def one_line(flavour="GIS", kv=10, kw=500, **line):
    cim = Cim(flavour)
    cim.equipment("EnergySource", "grid", "A", kv=kv)
    cim.line("K", "A", "B", 1, kv=kv, **line)
    cim.load("load", "B", kw, kv=kv)
    return cim


def km(network):
    return rows(network, "branches")["K"]["length_km"]


@pytest.mark.parametrize(("ohms", "expected"), [(0.004, 0.02), (4, 20)])
def test_a_length_of_20_by_its_resistance(ohms, expected, tmp_path):
    network = netrel.read(one_line(Conductor_length=20, ACLineSegment_r=ohms, ACLineSegment_x=ohms).write(tmp_path))
    assert km(network) == pytest.approx(expected) and said(network, "lengths in", "(by the impedances)")


@pytest.mark.parametrize(("metres", "expected"), [(18, 0.02), (18_000, 20)])
def test_a_length_of_20_by_the_coordinates(metres, expected, tmp_path):
    cim = one_line(Conductor_length=20, **BARE)
    cim.place("K", (150_000, 450_000), (150_000 + metres, 450_000))
    assert km(netrel.read(cim.write(tmp_path))) == pytest.approx(expected)


@pytest.mark.parametrize("flavour", ["GIS", "CGMES 3.0"])
def test_an_ambiguous_length_stops_until_the_user_says(flavour, tmp_path, capsys):
    path = one_line(flavour, Conductor_length=20, **BARE).write(tmp_path)
    assert main(["run", str(path)]) == 2
    assert (
        "does not show the unit of its lengths, which run from 20 to 20. Give it with --units"
        in capsys.readouterr().err
    )
    assert main(["convert", str(path), str(tmp_path / "out"), "--units", "mi"]) == 0
    assert km(netrel.read(tmp_path / "out")) == pytest.approx(32.18688)


def test_overruling_what_the_data_show_gets_a_warning(tmp_path):
    network = netrel.read(ring().write(tmp_path), units=["M", "kW"])
    assert rows(network, "branches")["K1"]["length_km"] == 0.002
    assert rows(network, "loads")["Mill load"]["p_kw"] == 0.4
    assert said(network, "lengths are taken in m, as --units says", "they are in km")[0].level == "warning"


@pytest.mark.parametrize(("units", "complaint"), [("furlong", "not a unit"), ("m,km", "both units of length")])
def test_units_that_will_not_do(units, complaint, tmp_path):
    with pytest.raises(netrel.InputError, match=complaint):
        netrel.read(ring().write(tmp_path), units=units)


def test_each_file_has_its_own_units(tmp_path):
    folder = ring("CGMES 3.0").write(tmp_path)
    low = Cim("CGMES 3.0 in metres")
    low.line("street", "Farm LV node", "house", 0.05, kv=0.4)
    (folder / "LV.xml").write_text(low.document(low.body(), "LV"), "utf-8")
    network = netrel.read(folder)
    assert [rows(network, "branches")[name]["length_km"] for name in ("K1", "street")] == [2, 0.05]
    assert said(network, "lengths of 'EQ.xml' in km", "lengths of 'LV.xml' in m")


def test_milliohms(tmp_path):
    path = one_line(ACLineSegment_r=200, ACLineSegment_x=100).write(tmp_path)
    assert rows(network := netrel.read(path), "branches")["K"]["r_ohm"] == 0.2 and said(network, "milliohms")
    assert rows(netrel.read(path, units="ohm"), "branches")["K"]["r_ohm"] == 200


def test_400_is_volts_or_kilovolts(tmp_path):
    low, high = (
        one_line("SI", kv=0.4, kw=5),
        one_line("CGMES 3.0", kv=400, kw=2e5, ACLineSegment_r=0.03, ACLineSegment_x=0.3),
    )
    assert [netrel.read(cim.write(tmp_path)).nodes["kv"][0] for cim in (low, high)] == [0.4, 400]
    with pytest.raises(netrel.InputError, match="unit of its voltages"):
        netrel.read(one_line("SI", kv=0.4, **BARE).write(tmp_path))


def test_a_load_of_20_at_mv(tmp_path):
    """It is kW or MW. A header of CGMES settles that, and so does the transformer above it."""
    assert netrel.read(one_line("CGMES 3.0", kw=20_000).write(tmp_path)).loads["p_kw"][0] == 20_000
    cim = one_line(kw=20)
    with pytest.raises(netrel.InputError, match="unit of its powers"):
        netrel.read(cim.write(tmp_path))
    for kva, kw in ((40_000, 20_000), (1000, 20)):
        cim.transformer("T", ("HV", 50, kva, 5j), ("A", 10, kva, 0j))
        assert netrel.read(cim.write(tmp_path)).loads["p_kw"][0] == kw


def test_feet_or_a_long_way_round_is_for_the_user_to_say(tmp_path):
    cim = one_line(Conductor_length=3300, **BARE)
    cim.place("K", (150_000, 450_000), (151_000, 450_000))
    with pytest.raises(netrel.InputError, match="unit of its lengths"):
        netrel.read(cim.write(tmp_path))
    assert km(netrel.read(cim.write(tmp_path), units="ft")) == pytest.approx(1.00584)


@pytest.mark.parametrize("flavour", ["SI", "CGMES 3.0"])
def test_lines_of_about_1_are_no_metres(flavour, tmp_path):
    assert km(netrel.read(one_line(flavour, Conductor_length=1.25, **BARE).write(tmp_path))) == 1.25


def test_volts_do_not_make_metres_of_an_mv_cable_of_6(tmp_path):
    with pytest.raises(netrel.InputError, match="unit of its lengths"):
        netrel.read(one_line("SI", Conductor_length=6, **BARE).write(tmp_path))


def test_coordinates_against_impedances(tmp_path):
    cim = one_line(Conductor_length=6, ACLineSegment_r=1.2)
    cim.place("K", (150_000, 450_000), (150_010, 450_000))
    with pytest.raises(netrel.InputError, match="By the coordinates it is m, and by the impedances km"):
        netrel.read(cim.write(tmp_path))


def test_customers_tell_kilowatts(tmp_path):
    cim = one_line(kw=3)
    with pytest.raises(netrel.InputError, match="unit of its powers"):
        netrel.read(cim.write(tmp_path))
    cim.set("load", EnergyConsumer_customerCount=2)
    assert netrel.read(cim.write(tmp_path)).loads["p_kw"][0] == 3


def test_reactive_power_alone(tmp_path):
    cim = one_line("CGMES 3.0")
    cim.set("load", EnergyConsumer_p=0)
    assert netrel.read(cim.write(tmp_path)).loads["q_kvar"][0] == 125


def test_a_house_on_mv_is_in_watts_as_the_rest_of_its_file(tmp_path):
    assert netrel.read(one_line("SI", kw=3).write(tmp_path)).loads["p_kw"][0] == 3
    with pytest.raises(netrel.InputError, match="unit of its powers"):
        netrel.read(one_line("SI", kw=0.3).write(tmp_path))


def test_cgmes_is_in_megawatts_though_a_transformer_seems_too_small(tmp_path):
    cim = one_line("CGMES 3.0", kv=150, kw=600_000)
    cim.transformer("T", ("HV", 380, 100_000, 5j), ("A", 150, 100_000, 0j))
    assert netrel.read(cim.write(tmp_path)).loads["p_kw"][0] == 600_000


def test_volts_with_kva_and_kw(tmp_path):
    cim = one_line("SI", kv=0.4, kw=0.4, Conductor_length=100)
    cim.transformer("T", ("HV", 10, 1, 5j), ("A", 0.4, 1, 0j))
    cim.set("load", EnergyConsumer_p=5)
    network = netrel.read(cim.write(tmp_path))
    assert (rows(network, "branches")["T"]["rating_kva"], network.loads["p_kw"][0]) == (1000, 5)


def test_without_the_file_that_holds_the_base_voltages(tmp_path):
    cim = ring()
    del cim.objects["10 kV"]
    network = netrel.read(cim.write(tmp_path))
    assert rows(network, "nodes")["Mill bar"]["kv"] == 10 and said(network, "rated voltage", "boundary file")
    cim.set("T end 1", PowerTransformerEnd_ratedU=None)
    assert said(netrel.read(cim.write(tmp_path)), "without a voltage are taken as MV")[0].level == "warning"


def test_base_voltages_that_disagree(tmp_path):
    cim = ring()
    cim.set("K1", ConductingEquipment_BaseVoltage=cim.voltage(20))
    assert said(netrel.read(cim.write(tmp_path)), "Base voltages differ", "A3")


def test_110_is_kilovolts_whatever_its_cables_are_like(tmp_path):
    assert netrel.read(one_line(kv=110, kw=20_000).write(tmp_path), units="kW").nodes["kv"][0] == 110


def test_watts_that_would_leave_a_transformer_idle_may_be_kilowatts(tmp_path):
    cim = one_line("SI", kv=0.4, kw=0.3)
    cim.transformer("T", ("HV", 10, 1000, 5j), ("A", 0.4, 1000, 0j))
    with pytest.raises(netrel.InputError, match="unit of its powers"):
        netrel.read(cim.write(tmp_path))


@pytest.mark.parametrize("typed", [3, 5])
def test_a_load_per_customer_that_is_odd_in_either_unit_tells_nothing(typed, tmp_path):
    cim = one_line(kw=typed)
    cim.set("load", EnergyConsumer_customerCount=50)
    with pytest.raises(netrel.InputError, match="unit of its powers"):
        netrel.read(cim.write(tmp_path))
