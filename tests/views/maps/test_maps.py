"""Maps, read back from their artists and their files."""

import itertools
import json
import math
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex, to_rgb
from matplotlib.text import Annotation, Text

import netrel
from netrel.cli import main
from netrel.engine.topology import Topology
from netrel.views.colours.bands import Bands, bands_from
from netrel.views.maps.layout import lay_out, shows_as_diagram
from tests.planning.exhaustive import small_town

NETWORKS = Path(__file__).parents[3] / "networks"
ODD_NAME = "</script><b>x & $y$"


def chain(names=("bus", "A", "B"), x=(0, 1000, 2000), y=(0, 0, 500), **settings):
    """F is 0.1 at the first node and 0.1 + 0.2 at the others, which floats make 0.30000000000000004."""
    return netrel.Network(
        nodes=pd.DataFrame({"id": names, "x": x, "y": y}),
        branches=pd.DataFrame(
            {"id": ["a", "b"], "from": names[:2], "to": names[1:], "failure_rate": [0.2, 0], "repair_min": 100}
        ),
        switches=pd.DataFrame([{"id": "Q", "branch": "a", "node": names[0], "kind": "breaker"}]),
        loads=pd.DataFrame({"id": ["L"], "node": names[2], "p_kw": 100}),
        infeed=pd.DataFrame([{"id": "grid", "node": names[0], "failure_rate": 0.1, "repair_min": 60}]),
        settings=settings,
    )


def legend_of(ax):
    return [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]


def test_a_value_on_an_edge_is_in_the_band_above():
    values = [0.0999, 0.1, 0.7 - 0.5, 0.2, 0.1 + 0.2, 0.29999, math.nan]
    assert Bands((0.1, 0.2, 0.3)).of(np.array(values)).tolist() == [0, 1, 2, 2, 3, 2, -1]
    ax = netrel.plot_map(netrel.analyse(chain()), "F")
    assert legend_of(ax)[:4] == ["below 0.1 (0)", "0.1 to below 0.2 (1)", "0.2 to below 0.3 (0)", "0.3 or more (2)"]
    darkest = next(line for line in ax.lines if line.get_markerfacecolor() == Bands((1, 2, 3)).colours[-1])
    assert darkest.get_xydata().tolist() == [[1000, 0], [2000, 500]]


@pytest.mark.parametrize("count", range(2, 10))
def test_bands_get_darker_in_grey(count):
    grey = [np.dot(to_rgb(colour), [0.299, 0.587, 0.114]) for colour in Bands(tuple(range(1, count))).colours]
    assert max(np.diff(grey)) < -0.06


def test_bands_from_the_data_are_round_and_none_is_empty():
    assert bands_from(np.arange(1.0, 101)).edges == (21, 41, 60, 80)
    assert bands_from(np.array([5.0, 5, 5, np.nan])).edges == ()


@pytest.mark.parametrize(
    ("value", "edges"), [("15,30", [15, 30]), ("0,1;0,25", [0.1, 0.25]), ("[1, 2]", [1, 2]), ("7", [7])]
)
def test_bands_as_a_setting(value, edges):
    assert netrel.read(NETWORKS / "two_feeders", overrides={"map.p_bands": value}).settings.map.p_bands == edges


def test_labels_do_not_collide():
    for name, keywords in (("rural", {}), ("town", {"colour_by": "feeder"}), ("town", {"feeder": "Z"})):
        ax = netrel.plot_map(netrel.analyse(netrel.read(NETWORKS / name)), **keywords)
        ax.figure.draw_without_rendering()
        boxes = [Text.get_window_extent(text) for text in ax.texts if isinstance(text, Annotation)]
        assert len(boxes) > 17
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_longitude_and_latitude_are_not_stretched():
    _, ax = pyplot.subplots()
    network = chain(x=(5, 5.02, 5.02), y=(60, 60, 60.01), map={"crs": "EPSG:4326"})
    assert netrel.plot_map(netrel.analyse(network), ax=ax) is ax
    ax.figure.draw_without_rendering()
    corner, east, north = ax.transData.transform(network.nodes[["x", "y"]].to_numpy())
    assert math.dist(corner, east) == pytest.approx(math.dist(east, north), rel=0.01)  # cos 60° is a half


def test_a_route_is_followed_whichever_way_it_was_drawn():
    network = chain()
    network = network.replace(
        branches=network.branches.assign(geometry=["LINESTRING (1000 0, 500 300, 0 0)", "LINE(1)"])
    )
    layout = lay_out(network, Topology(network.grid))
    assert [route.tolist() for route in layout.routes] == [[[0, 0], [500, 300], [1000, 0]], [[1000, 0], [2000, 500]]]
    assert any("'b'" in notice.text for notice in layout.notices)


def test_a_few_missing_coordinates_keep_the_map_and_more_give_a_diagram():
    network = small_town(1, feeders=5)
    for missing, is_diagram in ((1, False), (2, True)):
        partial = network.replace(
            nodes=network.nodes.assign(x=network.nodes["x"].mask(network.nodes.index.isin([3, 7][:missing])))
        )
        layout, notices = lay_out(partial, Topology(partial.grid)), []
        assert shows_as_diagram(partial, Topology(partial.grid), "auto", notices) == is_diagram == bool(notices)
        assert np.isfinite(layout.points).all() and layout.notices


def test_a_difference_marks_what_changed_and_who_is_cut_off():
    network = small_town(1)
    opened = netrel.Scenario("open", change={"switches": [{"id": "bus-F2S1@F2S1", "open": True}]})
    ax = netrel.plot_map(netrel.analyse(netrel.apply_scenario(network, opened)), base=netrel.analyse(network))
    assert {"CUT OFF (4)", "changed (1)"} <= set(legend_of(ax))
    assert "bus-F2S1@F2S1" in [text.get_text() for text in ax.texts]


def test_a_profile_holds_the_figures_by_distance():
    network = chain()
    result = netrel.analyse(network.replace(branches=network.branches.assign(length_km=[1.5, 2])))
    (points,) = netrel.plot_profile(result, "a", "F").lines
    np.testing.assert_allclose(points.get_xydata(), [[0, 0.1], [1.5, 0.3], [3.5, 0.3]])


@pytest.fixture
def drawn(tmp_path, capsys):
    def draw(network, name, *options):
        if not (tmp_path / "grid").exists():
            netrel.write(network, tmp_path / "grid")
        assert main(["map", str(tmp_path / "grid"), "--out", str(tmp_path / name), *options]) == 0, (
            capsys.readouterr().err
        )
        return tmp_path / name

    return draw


def test_an_odd_name_shows_as_typed(drawn):
    network = chain(("bus", ODD_NAME, "\\frac{$\x07"))
    texts = [element.text for element in ET.parse(drawn(network, "map.svg")).iter("{http://www.w3.org/2000/svg}text")]
    assert ODD_NAME in texts
    # In a PNG, as wide as the same letters without any that could be markup.
    ax = netrel.plot_map(netrel.analyse(network))
    label = next(text for text in ax.texts if text.get_text() == ODD_NAME)
    plain = ax.text(0, 0, ODD_NAME.replace("$", r"\$"), fontsize=label.get_fontsize())
    assert Text.get_window_extent(label).width == pytest.approx(plain.get_window_extent().width)
    assert pyplot.imread(drawn(network, "map.png")).shape[1] > 1500


def test_the_same_input_gives_the_same_file_and_a_foreign_file_is_kept(drawn, tmp_path):
    for name in ("map.pdf", "map.svg", "map.png"):
        assert drawn(chain(), name).read_bytes() == drawn(chain(), name).read_bytes()
    (tmp_path / "photo.png").write_text("mine")
    assert main(["map", str(tmp_path / "grid"), "--out", str(tmp_path / "photo.png")]) == 2
    assert (tmp_path / "photo.png").read_text() == "mine"


def test_geojson_is_in_longitude_and_latitude(drawn):
    # The origin of the Dutch grid is the church tower of Amersfoort, at 52.15517 N, 5.38721 E.
    network = chain(x=(155_000, 156_000, math.nan), y=(463_000,) * 3, map={"crs": "EPSG:28992"})
    features = {
        one["properties"]["id"]: one
        for one in json.loads(drawn(network, "map.geojson", "--index", "F").read_text())["features"]
    }
    assert features["bus"]["geometry"]["coordinates"] == pytest.approx([5.38721, 52.15517], abs=3e-5)
    assert features["a"]["geometry"]["coordinates"][1] == features["A"]["geometry"]["coordinates"]
    assert features["B"]["geometry"] is None
    assert (features["A"]["properties"]["f_per_year"], features["A"]["properties"]["band"]) == (
        pytest.approx(0.3),
        "0.3 or more",
    )


@pytest.mark.parametrize(
    "options",
    [
        ["--index", "Q"],
        ["--bands", "3,2"],
        ["--feeder", "none"],
        ["--difference"],
        ["--colour-by", "x"],
        ["--set", "map.crs=EPSG:1"],
    ],
)
def test_bad_options_leave_no_file(options, tmp_path):
    assert main(["map", str(NETWORKS / "two_feeders"), "--out", str(tmp_path / "map.png"), *options]) == 2
    assert not list(tmp_path.iterdir())


def test_a_grid_of_one_node_can_be_drawn():
    lone = netrel.Network(pd.DataFrame({"id": ["bus"]}), pd.DataFrame(), pd.DataFrame([{"id": "grid", "node": "bus"}]))
    for index, colour in (("F", "#ffe9a0"), ("D", "#ffffff"), ("NGE", "#ffffff")):  # F is 0, and the others undefined
        ax = netrel.plot_map(netrel.analyse(lone), index)
        assert "bus" in [text.get_text() for text in ax.texts]
        assert colour in [to_hex(patch.get_edgecolor()) for patch in ax.patches]


def test_a_notebook_gets_tables_with_names_as_text():
    page = netrel.analyse(chain(("bus", ODD_NAME, "B")))._repr_html_()
    assert "<table" in page and "&lt;/script&gt;&lt;b&gt;x &amp; $y$" in page and "</script>" not in page
