"""What a map or a profile calls things, in each language, and the symbols of its equipment."""

import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation

import netrel
from netrel.cli import main
from netrel.views.colours import colouring
from netrel.views.colours.bands import INDICES, Bands, auto_tells_apart
from netrel.views.colours.heading import rounded_apart
from netrel.views.language.language import DUTCH
from netrel.views.maps import canvas
from tests.views.maps.test_maps import NETWORKS, chain, legend_of
from tests.views.maps.test_momentary import drawn, lateral

TIE = NETWORKS.parent / "scenarios" / "tie.toml"


@pytest.fixture(scope="module")
def town():
    return netrel.analyse(netrel.read(NETWORKS / "town"))


@pytest.fixture
def written(tmp_path, capsys):
    """The texts of a command's picture, and its standard error."""

    def write(command, network, *options):
        assert main([command, str(NETWORKS / network), *map(str, options), "--out", str(tmp_path / "a.svg")]) == 0
        texts = [text.text for text in ET.parse(tmp_path / "a.svg").iter("{http://www.w3.org/2000/svg}text")]
        return texts, capsys.readouterr().err

    return write


def labels(ax):
    return {text.get_text(): text.xy for text in ax.texts if isinstance(text, Annotation)}


def marked(ax, marker):
    return [line for line in ax.lines if line.get_marker() == marker and len(line.get_xydata())]


def test_names_come_before_ids():
    network = chain()
    network = network.replace(nodes=network.nodes.assign(name=["Main", "Mill", "Church"]))
    result, before = netrel.analyse(network), netrel.analyse(chain(restoration={"crew_min": 500}))
    assert {"Main", "Mill", "Church, highest: 0.300", "feeder a"} <= labels(drawn(result, "F")).keys()
    for keywords in ({"base": before}, {"colour_by": "cause"}):
        assert not {"bus", "A", "B"} & {text.split(":")[0] for text in labels(drawn(result, "P", **keywords))}
    (top,) = netrel.plot_profile(result, "a", ax=Figure().subplots()).child_axes
    assert [text.get_text() for text in top.get_xticklabels()] == ["Church", "Mill", "Main"]


def test_every_feeder_is_named_at_a_node_of_its_own(town):
    ax = netrel.plot_map(town, ax=Figure(figsize=(11, 8)).subplots())
    feeder_at = dict(zip(map(tuple, town.network.nodes[["x", "y"]].to_numpy()), town.nodes["feeder"], strict=True))
    named = {text: feeder_at[place] for text, place in labels(ax).items() if text.startswith("feeder ")}
    assert named == {f"feeder {name}": name for name in town.feeders["feeder"] if name != "(substation)"}


def test_of_many_feeders_the_worst_are_named(town, monkeypatch):
    monkeypatch.setattr(canvas, "_MOST_FEEDERS_NAMED", 5)
    monkeypatch.setattr(canvas, "_FEEDERS_SINGLED_OUT", 1)
    texts = labels(drawn(town, "P"))
    assert [text for text in texts if text.startswith("feeder ")] == ["feeder Z"]
    assert any("Of the 17 feeders" in text for text in texts)


def test_a_substation_is_one_symbol_in_the_colours_of_its_busbars(town):
    busbars = town.nodes.set_index("node")["f_per_year"][["HV", "busbar 1", "busbar 2"]]
    ax = drawn(town, "F", bands=[(busbars.min() + busbars.max()) / 2, 9])
    (frame,) = marked(ax, "s")  # so none of the 22 breakers
    assert frame.get_xydata().tolist() == [[171_000, 452_070]]
    stripes = [line.get_markerfacecolor() for line in ax.lines if not isinstance(line.get_marker(), str)]
    assert stripes == Bands((1, 2)).colours[:2]
    (open_points,) = marked(ax, "D")
    assert len(open_points.get_xydata()) == town.network.switches["open"].sum() - 1  # all but the coupler
    assert [text for text in labels(ax) if text in busbars.index] == ["busbar 2"]  # it has the most branches


def test_a_feeder_that_is_open_at_the_substation_shows_it():
    opened = netrel.Scenario("open", change={"switches": [{"id": "Q", "open": True}]})
    assert "open point" in legend_of(drawn(netrel.analyse(netrel.apply_scenario(chain(), opened)), "P"))


def test_a_dense_map_keeps_its_open_points_and_drops_its_fuses():
    rural = netrel.analyse(netrel.read(NETWORKS / "rural"))
    roomy, dense = (netrel.plot_map(rural, ax=Figure(figsize=(side, side)).subplots()) for side in (9, 1.5))
    assert ["fuse" in legend_of(ax) for ax in (roomy, dense)] == [True, False]
    assert marked(dense, "D")[0].get_markersize() > 7


@pytest.mark.parametrize(
    ("busbars", "stations", "expected"),
    [
        ([1, 1, 1], [21, 23, 25, 27], True),
        ([1, 1, 1], [25, 25, 25, 25], False),  # auto would only set the busbars apart
        ([], [15, 21, 23, 25, 27], True),
        ([], [15, 16, 23, 25, 27], False),
        ([21, 25], [], True),
        ([np.nan], [], False),
    ],
)
def test_when_auto_would_tell_them_apart(busbars, stations, expected):
    values = np.array([*busbars, *stations], dtype=float)
    assert auto_tells_apart(Bands((10, 20, 30)), values, np.arange(len(values)) >= len(busbars)) is expected


@pytest.mark.parametrize(
    ("network", "options", "is_said"),
    [
        ("oberrhein", [], True),
        ("two_feeders", ["--index", "F"], True),
        ("two_feeders", ["--index", "F", "--bands", "auto"], False),
        ("rural", [], False),
    ],
)
def test_one_colour_is_said_in_the_caption_and_the_terminal(written, network, options, is_said):
    texts, errors = written("map", network, *options)
    assert ["--bands auto" in told for told in (" ".join(texts), errors)] == [is_said, is_said]


def test_titles(written):
    assert "town with “Tie Z to B”: Time without supply, P" in written("map", "town", "--scenario", TIE)[0]
    assert "rural: Along feeder S" in written("profile", "rural", "S")[0]
    assert "{$x$}" in written("map", "two_feeders", "--title", "{$x$}")[0]
    result = netrel.analyse(chain())
    assert netrel.plot_profile(result, "a", title="Mine", ax=Figure().subplots()).get_title("left") == "Mine"


def test_a_dutch_map_leaves_the_terminal_in_english(written):
    texts, errors = written("map", "two_feeders", "--index", "F", "--language", "nl")
    assert {"two_feeders: Onderbrekingsverwachting, F", "0,2 tot 0,3  (12)", "netopening"} <= set(texts)
    assert "Gebruik --bands auto" in " ".join(texts)
    assert "Use --bands auto" in errors
    assert {colouring.ONE_BAND.text, colouring.WHERE_CAUSES_COUNT.text} <= DUTCH.phrases.keys()


def test_a_dutch_profile_has_dutch_ticks():
    ax = netrel.plot_profile(netrel.analyse(chain()), "a", "F", language="nl", ax=Figure().subplots())
    assert ax.get_ylabel() == "F, onderbrekingen per jaar"
    assert "0,1" in [text.get_text() for text in ax.get_yticklabels()]


def test_rounding_does_not_hide_a_change():
    assert rounded_apart([14_388.2, 12_017.0]) == ["14,400", "12,000"]
    assert rounded_apart([14_388.2, 14_371.0], DUTCH) == ["14.390", "14.370"]
    assert rounded_apart([0.25, 0.25]) == ["0.250", "0.250"]


def test_a_colouring_has_the_figures_that_it_shows():
    result, shown = netrel.analyse(chain()), np.ones(5, dtype=bool)
    by_f = colouring.by_index(result, INDICES["F"], None, shown)
    assert (by_f.values.tolist(), by_f.decimals) == (pytest.approx([0.1, 0.3, 0.3]), 3)
    assert np.isnan(colouring.by_index(result, INDICES["NGE"], None, shown).values).tolist() == [True, True, False]
    safer = netrel.analyse(chain().replace(branches=chain().branches.assign(failure_rate=0)))
    change = colouring.by_difference(safer, result, INDICES["F"], None, shown)
    assert change.values.tolist() == pytest.approx([0, -0.2, -0.2])
    assert colouring.by_group(result, shown).values is None


def test_a_fused_line_is_a_spur_however_long():
    network = lateral()
    onward = pd.DataFrame([{"id": "c", "from": "A", "to": "C", "failure_rate": 0, "repair_min": 240}])
    network = network.replace(
        nodes=pd.concat([network.nodes, pd.DataFrame({"id": ["C"]})]),
        branches=pd.concat([network.branches, onward]).assign(length_km=[1, 5, 2]),
    )
    ax = netrel.plot_profile(netrel.analyse(network), "a", "F", ax=Figure().subplots())
    assert labels(ax) == {"spur to B": pytest.approx((6, 0.5))}
