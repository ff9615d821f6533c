"""What a picture says agrees with its colours, and nothing hides them."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

import netrel
from netrel.views.colours.bands import INDICES, Bands
from netrel.views.colours.colouring import ONLY_SETTINGS, Colouring, by_difference, by_group, by_index
from netrel.views.language.language import DUTCH, ENGLISH
from tests.views.maps.test_maps import chain, legend_of
from tests.views.maps.test_momentary import drawn, lateral
from tests.views.maps.test_names_and_symbols import labels, marked

ALL = np.ones(99, dtype=bool)


def grid(branches, switches):
    """Fed at `bus`. A branch is id, from, to, kind and km. A switch is branch, node and whether it is open."""
    branches = pd.DataFrame(branches, columns=["id", "from", "to", "kind", "length_km"])
    return netrel.Network(
        nodes=pd.DataFrame({"id": pd.unique(branches[["from", "to"]].to_numpy().ravel())}),
        branches=branches.assign(failure_rate=0.1, repair_min=100),
        switches=pd.DataFrame(
            [(f"{branch}@{node}", branch, node, "breaker", is_open) for branch, node, is_open in switches],
            columns=["id", "branch", "node", "kind", "open"],
        ),
        infeed=pd.DataFrame([{"id": "grid", "node": "bus"}]),
    )


def difference(after, before, index="P"):
    return by_difference(netrel.analyse(after), netrel.analyse(before), INDICES[index], None, ALL)


def test_the_highest_node_may_have_no_load():
    network = lateral()
    result = netrel.analyse(network.replace(loads=network.loads[:1]))  # at A, before the fuse
    assert by_index(result, INDICES["F"], None, ALL).captions == {2: "B, highest: 0.500"}


@pytest.mark.parametrize(
    ("value", "edge", "text"),
    [(5.17, 5.2, "5.17"), (5.1996, 5.2, "5.1996"), (5.23, 5.2, "5.2"), (5.24, 5.22, "5.24"), (0.0096, 0.01, "0.0096")],
)
def test_a_figure_lies_in_the_band_of_its_colour(value, edge, text):
    for is_difference, sign, mark in ((False, 1, ""), (True, -1, "-")):
        colouring = Colouring("", "", [], ALL, ALL, decimals=1, is_difference=is_difference, bands=Bands((1e-3, edge)))
        assert colouring.shown(sign * value, ENGLISH) == mark + text


def test_so_does_the_figure_of_a_caption():
    network = chain()
    result = netrel.analyse(network.replace(branches=network.branches.assign(failure_rate=[0.1998, 0])))
    assert by_index(result, INDICES["F"], None, ALL).captions == {2: "B, highest: 0.2998"}


def test_a_small_change_has_figures():
    network = chain()
    longer = network.replace(infeed=network.infeed.assign(repair_min=60.12))  # 0.1 a year, 0.12 minute longer
    colouring = difference(longer, network)
    assert [colouring.shown(value, ENGLISH) for value in colouring.values] == ["+0.012"] * 3
    assert not colouring.notices


def test_default_switches_are_components_though_a_setting_makes_them():
    assert not difference(chain(data={"default_switch": "load_switch"}), chain()).notices


def test_it_is_said_when_only_settings_differ():
    slower = chain(restoration={"crew_min": 500})
    assert difference(slower, chain()).notices == (ONLY_SETTINGS,)
    assert not difference(chain(), chain()).notices
    assert not difference(slower.replace(loads=slower.loads.assign(p_kw=1)), chain()).notices
    assert ONLY_SETTINGS.text in DUTCH.phrases


@pytest.mark.parametrize("index", INDICES)
def test_newly_supplied_and_new_nodes_have_their_own_shades(index):
    cables = [("a", "bus", "A", "cable", 1), ("b", "A", "B", "cable", 1)]
    before = grid(cables, [("a", "bus", False), ("b", "A", True)])
    after = grid([*cables, ("c", "A", "C", "cable", 1)], [("a", "bus", False), ("b", "A", False)])
    colouring = difference(after, before, index)
    assert [colouring.shades[at].label for at in colouring.of_node[2:]] == ["newly supplied  (1)", "new node  (1)"]
    assert colouring.changed_nodes[2:].all()
    assert (colouring.of_node >= 0).all()


def test_tied_groups_differ_however_many_there_are():
    """Every feeder is tied to the seventh after it, as there are seven colours."""
    cables = [(f"k{at}", "bus", f"N{at}", "cable", 1) for at in range(16)]
    ties = [(f"t{at}", f"N{at}", f"N{at + 7}", "cable", 1) for at in range(9)]
    switches = [(cable[0], "bus", False) for cable in cables] + [
        (tie[0], end, True) for tie in ties for end in tie[1:3]
    ]
    network = grid(cables + ties, switches)
    shade = by_group(netrel.analyse(network), ALL[: network.grid.element_count]).of_node
    assert (shade[network.grid.branch_from] != shade[network.grid.branch_to]).all()


def test_each_bay_of_parallel_cables_is_at_the_start_of_a_profile():
    bays = [("l1", "bus", "bay 1", "link", None), ("l2", "bus", "bay 2", "link", None)]
    cables = [("a", "bay 1", "S", "cable", 3), ("b", "bay 2", "S", "cable", 2), ("c", "S", "T", "cable", 1)]
    result = netrel.analyse(grid(bays + cables, [("a", "bay 1", False), ("b", "bay 2", False)]))
    ax = netrel.plot_profile(result, "a + b", ax=Figure().subplots())
    assert sorted(ax.lines[0].get_xdata()) == [0, 0, 2, 3]
    assert [text.get_text() for text in ax.child_axes[0].get_xticklabels()] == ["T", "S", "bay 2"]


def test_a_changed_station_is_named_once_and_no_label_covers_a_marker():
    network = chain(("bus", "Burgemeester van Karnebeeklaan", "Rioolwaterzuivering"))
    changed = network.replace(nodes=network.nodes.assign(failure_rate=[0, 0.1, 0.1], repair_min=100))
    ax = drawn(netrel.analyse(changed), "F", base=netrel.analyse(network))
    texts = [text for text in ax.texts if isinstance(text, Annotation)]
    assert [sum(name in text.get_text() for text in texts) for name in network.nodes["id"]] == [1, 1, 1]
    for dpi in (100, 170):
        ax.figure.set_dpi(dpi)
        ax.figure.draw_without_rendering()
        for line in marked(ax, "^") + marked(ax, "o"):
            for centre in ax.transData.transform(line.get_xydata()):
                box = Bbox([centre, centre]).padded(line.get_markersize() / 2 * dpi / 72)
                assert not any(Text.get_window_extent(text).overlaps(box) for text in texts)


def test_a_fuse_on_a_branch_without_length_stands_beside_its_station():
    network = lateral()
    ax = drawn(netrel.analyse(network.replace(nodes=network.nodes.assign(x=[0, 1000, 1000], y=0))), "P")
    (fuse,) = [line for line in ax.lines if line.get_markerfacecolor() == "white" and line.get_markeredgewidth() == 0.8]
    apart = np.diff(ax.transData.transform([[1000, 0], *fuse.get_xydata()]), axis=0) * 72 / ax.figure.dpi
    assert "fuse" in legend_of(ax)
    assert np.hypot(*apart[0]) > (fuse.get_markersize() + marked(ax, "o")[0].get_markersize()) / 2


def test_a_substation_is_called_after_its_mv_busbar():
    network = grid([("T", "bus", "MV", "transformer", None), ("a", "MV", "A", "cable", 1)], [("a", "MV", False)])
    nodes = network.nodes.assign(name=["High", "Medium", "Mill"], kv=[150, 10, 10], x=[0, 0, 1000], y=0)
    assert {"High", "Medium"} & labels(drawn(netrel.analyse(network.replace(nodes=nodes)), "F")).keys() == {"Medium"}
