"""The diagram as a picture, read back from its artists and its files."""

import itertools
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex

import netrel
from netrel.cli import main
from netrel.views.diagram import dividing
from netrel.views.diagram.shapes import SHAPES
from netrel.views.language.language import DUTCH
from tests.bench.make_grid import write_grid
from tests.random_grids import random_grid, to_network

ROOT = Path(__file__).parents[3]
NETWORKS = ROOT / "networks"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    write_grid(1000, folder := tmp_path_factory.mktemp("large"))
    return folder


@pytest.fixture
def svg_texts(tmp_path):
    def draw(network, *options):
        assert main(["map", str(network), "--out", str(tmp_path / "diagram.svg"), *map(str, options)]) == 0
        return list(ET.parse(tmp_path / "diagram.svg").iter("{http://www.w3.org/2000/svg}text"))

    return draw


def words(elements):
    return [element.text for element in elements]


@pytest.mark.parametrize("name", ["rbts_bus2", "vision_station"])
def test_as_matplotlib_measures_them_no_two_labels_overlap(name):
    network = netrel.read(NETWORKS / name)
    names = [f"Wijkstation Müller-Wâlde {at} " * (at % 3) for at in range(len(network.nodes))]
    ax = pyplot.figure(figsize=(25, 25)).add_axes((0, 0, 1, 1))
    netrel.plot_map(netrel.analyse(network.replace(nodes=network.nodes.assign(name=names))), ax=ax)
    boxes = [text.get_window_extent().padded(-1) for text in ax.texts]
    assert len(boxes) > 2 * len(names)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_busbar_has_the_colour_of_its_own_figure():
    """P is 9.5 on busbar 2, in the lightest band, and 50 or more all along its feeder Z."""
    ax = netrel.plot_map(netrel.analyse(netrel.read(NETWORKS / "town")), layout="diagram")
    widest = max(ax.patches, key=lambda patch: (patch.get_zorder(), patch.get_linewidth()))
    assert (to_hex(widest.get_edgecolor()), len(widest.get_path().vertices)) == ("#ffe9a0", 3 * 2)


def test_each_figure_stands_below_its_nodes_name():
    """D of A6 is 77.5 minutes by the hand calculation of this example."""
    ax = netrel.plot_map(netrel.analyse(netrel.read(NETWORKS / "two_feeders")), "D", layout="diagram")
    x, y = next(text.get_position() for text in ax.texts if text.get_text() == "A6")
    below = [
        text.get_text() for text in ax.texts if text.get_position()[0] == x and 0 < text.get_position()[1] - y < 2.5
    ]
    assert below in (["77"], ["78"])


def test_a_scenario_keeps_the_names_where_they_were(svg_texts):
    def offsets(*options):
        texts = svg_texts(NETWORKS / "town", "--layout", "diagram", *options)
        at = {text.text: (float(text.get("x")), float(text.get("y"))) for text in texts if text.get("x")}
        return [axis - origin for name in ("B1", "K9", "Z29") for axis, origin in zip(at[name], at["A1"], strict=True)]

    assert offsets("--scenario", ROOT / "scenarios" / "tie.toml") == pytest.approx(offsets(), abs=0.01)


@pytest.mark.parametrize("seed", range(0, 60, 5))
def test_any_grid_can_be_drawn_in_any_colouring(seed):
    network = to_network(random_grid(seed)[0])
    ax = netrel.plot_map(netrel.analyse(network), "D", colour_by=("index", "group", "feeder", "cause")[seed % 4])
    ax.figure.draw_without_rendering()
    assert set(network.nodes["id"]) <= {text.get_text() for text in ax.texts}


def test_in_dutch(svg_texts):
    texts = words(svg_texts(NETWORKS / "vision_station", "--language", "nl"))
    assert {"netvoeding", "verremelding", "afstandbediening", "transformator", "150/10 kV", "10,1"} <= set(texts)
    assert {shape.meaning for shape in SHAPES.values()} - DUTCH.phrases.keys() == {None}


def test_one_feeder_with_where_it_is_tied(svg_texts):
    texts = words(svg_texts(NETWORKS / "town", "--layout", "diagram", "--feeder", "E"))
    assert {"busbar 2", "E1", "E17", "open at F17"} <= set(texts)
    assert not {"F1", "HV"} & set(texts)


@pytest.mark.parametrize("name", ["Bus 19", "Bus 56"])
def test_one_substation_by_its_name_or_a_node_of_it(name, svg_texts):
    texts = words(svg_texts(NETWORKS / "oberrhein", "--substation", name))
    assert {"Line 162", "Line 165"} <= set(texts)
    assert "Line 193" not in texts


def test_a_large_grid_gets_an_overview_and_a_page_for_each_substation(large, svg_texts, tmp_path, capsys):
    texts = words(svg_texts(large, "--layout", "diagram"))
    worst = netrel.analyse(netrel.read(large)).nodes.query("feeder == 'KS1F7N0'")["p_min_per_year"].max()
    assert texts[texts.index("KS1F7N0") + 1] == f"{worst:.1f}"
    assert "tied to S1" in texts and "S1F7N3" not in texts
    assert "--substation" in capsys.readouterr().err
    assert main(["map", str(large), "--layout", "diagram", "--out", str(tmp_path / "book.pdf")]) == 0
    papers = re.findall(rb"/MediaBox \[ 0 0 (\d+) (\d+)", (tmp_path / "book.pdf").read_bytes())
    assert len(papers) == 4  # the overview, the HV grid and two substations
    assert {side for paper in papers for side in paper} <= {b"595", b"842", b"1191", b"1684", b"2384"}


def test_names_stay_text_and_the_same_input_gives_the_same_file(tmp_path, svg_texts):
    network = netrel.read(NETWORKS / "vision_station")
    names = ["<b>&$x$", "Łódź", "a\x07(b", *[""] * 5]
    netrel.write(network.replace(nodes=network.nodes.assign(name=names)), tmp_path / "grid")
    assert {"<b>&$x$", "Łódź", "a\\x07(b"} <= set(words(svg_texts(tmp_path / "grid")))
    files = []
    for _ in range(2):
        assert main(["map", str(tmp_path / "grid"), "--out", str(tmp_path / "grid.pdf")]) == 0
        files.append((tmp_path / "grid.pdf").read_bytes())
    assert files[0] == files[1]


@pytest.mark.parametrize(
    "options",
    [["--substation", "nowhere"], ["--substation", "HV", "--layout", "map"], ["--substation", "HV", "--feeder", "A"]],
)
def test_bad_options_leave_no_file(options, tmp_path):
    assert main(["map", str(NETWORKS / "town"), "--out", str(tmp_path / "diagram.pdf"), *options]) == 2
    assert not list(tmp_path.iterdir())


def test_part_of_a_substation_says_where_the_rest_is(svg_texts, monkeypatch, capsys):
    monkeypatch.setattr(dividing, "MOST_NODES_ON_A_SHEET", 200)
    svg_texts(NETWORKS / "town", "--substation", "busbar 2")
    assert "part of the substation. It goes on at 'busbar 1'" in capsys.readouterr().err


def test_an_open_tie_is_dashed_in_any_colouring():
    ax = netrel.plot_map(netrel.analyse(netrel.read(NETWORKS / "rbts_bus2")), colour_by="feeder")
    lines = [(patch.get_linestyle() in ("-", "solid"), (patch.get_path().codes == 1).sum()) for patch in ax.patches]
    # 56 closed branches and a busbar, and two ties. Each is drawn twice, for its casing, and the infeed's lead once.
    assert [sum(count for is_solid, count in lines if is_solid == wanted) for wanted in (True, False)] == [115, 4]


def test_the_largest_causes_are_named_at_their_cables(svg_texts):
    assert any(
        text.startswith("cable Z1:") and ";" not in text
        for text in words(svg_texts(NETWORKS / "town", "--layout", "diagram", "--colour-by", "cause"))
    )


def test_a_removed_cable_shows_where_it_ran():
    network = netrel.read(NETWORKS / "rbts_bus2")
    kept = {"branches": network.branches.query("id != 'BS2'"), "switches": network.switches.query("branch != 'BS2'")}
    ax = netrel.plot_map(netrel.analyse(network.replace(**kept)), base=netrel.analyse(network))
    assert "removed" in [text.get_text() for text in ax.get_legend().get_texts()]
    assert [to_hex(patch.get_edgecolor()) for patch in ax.patches].count("#e00000") == 1
