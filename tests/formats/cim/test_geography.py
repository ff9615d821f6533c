import pytest

import netrel
from tests.formats.cim.writing import ring, rows, said

MAIN, MILL, FARM = (155_000, 463_000), (156_800, 463_000), (156_800, 464_400)


def places(network):
    return {name: (node["x"], node["y"]) for name, node in rows(network, "nodes").items()}


@pytest.mark.parametrize("flavour", ["CGMES 3.0", "SI"])
def test_stations_and_a_route_that_is_drawn_backwards(flavour, tmp_path):
    cim = ring(flavour)
    for name, place in (("Main", MAIN), ("Mill bar", MILL), ("Farm", FARM)):
        cim.place(name, place)
    cim.place("K1", MILL, (156_000, 462_800), MAIN)
    network = netrel.read(cim.write(tmp_path))
    assert network.settings.map.crs == "EPSG:28992"
    assert [places(network)[name] for name in ("A2", "Mill bar", "Farm LV")] == [MAIN, MILL, FARM]
    assert rows(network, "branches")["K1"]["geometry"] == "LINESTRING (155000 463000, 156000 462800, 156800 463000)"


def test_nodes_lie_where_routes_meet_in_whichever_direction(tmp_path):
    cim = ring()
    cim.line("K4", "Mill bar node", "tee", 1)
    cim.line("K5", "tee", "end", 1)
    cim.place("K4", (157_700, 463_000), MILL)
    cim.place("K5", (157_700, 462_100), (157_700, 463_000))
    found = places(netrel.read(cim.write(tmp_path)))
    assert [found[name] for name in ("Mill bar", "tee", "end")] == [MILL, (157_700, 463_000), (157_700, 462_100)]


def test_two_systems_become_one(tmp_path):
    """The Dutch grid has its origin at 155,000 and 463,000, in Amersfoort."""
    cim = ring()
    cim.place("Main", (5.38720621, 52.15517440), crs="EPSG::4326")
    cim.place("Mill", MILL)
    cim.place("Farm", FARM)
    assert places(netrel.read(cim.write(tmp_path)))["Main bar"] == pytest.approx(MAIN, abs=2)


@pytest.mark.parametrize("code", [4336, 28992, 1])
def test_degrees_under_another_name(code, tmp_path):
    cim = ring()
    cim.place("Main", (5.38, 52.15), crs=f"urn:ogc:def:crs:EPSG::{code}")
    network = netrel.read(cim.write(tmp_path))
    assert network.settings.map.crs == "EPSG:4326" and said(network, f"EPSG::{code}", "longitude and latitude")
