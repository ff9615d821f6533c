"""Maps of grids with several supply areas."""

import json

import pytest
from matplotlib.text import Annotation

import netrel
from netrel.cli import main
from netrel.views.colours.colouring import by_feeder
from netrel.views.maps.canvas import feeder_ends
from netrel.views.maps.layout import lay_out
from tests.planning.two_areas import third_infeed, two_areas


def stars(network, **keywords):
    ax = netrel.plot_map(netrel.analyse(network), **keywords)
    return sorted(next(line for line in ax.lines if line.get_marker() == "*").get_xydata().tolist())


def test_every_infeed_has_its_symbol():
    assert stars(two_areas()) == [[0, 0], [4000, 0]]
    assert stars(two_areas(), feeder="EC") == [[4000, 0]]


def test_only_the_infeed_that_joins_supply_points_is_hidden():
    links = [
        {"id": "up", "from": "top", "to": "W", "kind": "link"},
        {"id": "over", "from": "top", "to": "C", "kind": "link"},
    ]
    spare = {"id": "spare", "branch": "over", "node": "C", "kind": "disconnector", "open": True}
    add = {"nodes": [{"id": "top", "kv": 10}], "branches": links, "switches": [spare]}
    scenario = netrel.Scenario("top", add=add, change={"infeed": [{"id": "west", "node": "top"}]})
    assert stars(netrel.apply_scenario(two_areas(), scenario)) == [[0, 0], [4000, 0]]


def test_a_feeder_is_named_far_from_its_own_infeed():
    network = two_areas()
    result = netrel.analyse(network.replace(infeed=network.infeed[::-1]))
    layout = lay_out(result.network, result.workings.topology)
    colouring = by_feeder(result, result.workings.topology.live)
    assert feeder_ends(result, layout.points, result.workings.topology.live_nodes) == {2: "WA", 3: "EC"}
    assert len({colouring.shades[colouring.of_node[node]].colour for node in (2, 3)}) == 2


def test_a_new_infeed_is_marked_as_a_change():
    base = two_areas()
    ax = netrel.plot_map(netrel.analyse(netrel.apply_scenario(base, third_infeed())), base=netrel.analyse(base))
    names = [text.get_text().split(":")[0] for text in ax.texts if isinstance(text, Annotation)]
    assert (names.count("B"), names.count("AB@A")) == (1, 1)
    rings = next(line for line in ax.lines if line.get_markeredgecolor() == "#00a87a")
    assert base.nodes.set_index("id").loc["B", ["x", "y"]].tolist() in rings.get_xydata().tolist()


@pytest.mark.parametrize(
    ("feeder", "km_and_p"),
    [("WA", [0, 12, 1, 26, 2, 26]), ("EC", [0, 60, 1, 60]), ("(substation)", [0, 12, 0, 60, 1, 26, 1, 60])],
)
def test_a_profile_starts_at_the_feeders_own_infeed(feeder, km_and_p):
    (line,) = netrel.plot_profile(netrel.analyse(two_areas()), feeder).lines
    assert [value for point in sorted(line.get_xydata().tolist()) for value in point] == pytest.approx(km_and_p)


def test_geojson_gives_infeeds_and_areas(tmp_path):
    netrel.write(two_areas(), tmp_path / "grid")
    assert main(["map", str(tmp_path / "grid"), "--out", str(tmp_path / "grid.geojson")]) == 0
    features = [feature["properties"] for feature in json.loads((tmp_path / "grid.geojson").read_text())["features"]]
    assert [one["id"] for one in features if one.get("infeed")] == ["W", "E"]
    assert [one["supply_area"] for one in features if one["element"] == "node"] == ["west"] * 3 + ["east"] * 2
