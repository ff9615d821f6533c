"""Momentary interruptions, reclosers and signalling stations on a map."""

import json

import pandas as pd
import pytest
from matplotlib.figure import Figure

import netrel
from netrel.views.maps.geojson import geojson_text
from netrel.views.maps.profile import draw_profiles
from tests.views.maps.test_maps import NETWORKS, chain, legend_of

FUSE_SAVING = netrel.Scenario(
    "saving",
    change={"switches": [{"id": "Q", "fuse_saving": True}], "nodes": [{"id": "A", "remote_signal": True}]},
)


def lateral(**settings):
    """bus -Q- A -fuse- B, with 0.4 temporary and 0.1 lasting faults on the lateral.

    With fuse saving, A has 0.5 momentary interruptions and B has 0.4.
    """
    return netrel.Network(
        nodes=pd.DataFrame({"id": ["bus", "A", "B"], "x": [0, 1000, 2000], "y": [0, 0, 500]}),
        branches=pd.DataFrame(
            [("a", "bus", "A", 0, 0), ("b", "A", "B", 0.1, 0.4)],
            columns=["id", "from", "to", "failure_rate", "temporary_rate"],
        ).assign(repair_min=240),
        switches=pd.DataFrame(
            [("Q", "a", "bus", "breaker"), ("f", "b", "A", "fuse")], columns=["id", "branch", "node", "kind"]
        ),
        loads=pd.DataFrame({"id": ["A", "B"], "node": ["A", "B"], "p_kw": 600, "customers": [30, 10]}),
        infeed=pd.DataFrame([{"id": "grid", "node": "bus"}]),
        settings=settings,
    )


@pytest.fixture(scope="module")
def base():
    return netrel.analyse(lateral())


@pytest.fixture(scope="module")
def saving():
    return netrel.analyse(netrel.apply_scenario(lateral(map={"m_bands": [0.45]}), FUSE_SAVING))


def drawn(result, index, **keywords):
    return netrel.plot_map(result, index, ax=Figure().subplots(), **keywords)


def headline(ax):
    return next(text.get_text() for text in ax.texts if text.get_text().startswith("Whole grid"))


def test_colours_and_symbols(saving):
    ax = drawn(saving, "m")
    assert legend_of(ax) == [
        *("below 0.45 (1)", "0.45 or more (1)", "none (1)", ""),
        *("substation", "infeed", "reclosing, with fuse saving", "fuse", "signalling station"),
    ]
    assert "A, highest: 0.50" in [text.get_text() for text in ax.texts]
    (ring,) = (line for line in ax.lines if line.get_markerfacecolor() == "none" and line.get_marker() == "o")
    assert ring.get_xydata().tolist() == [[1000, 0]]


def test_a_grid_without_any_shows_none(base):
    ax = drawn(base, "P")
    assert legend_of(ax)[-4:] == ["", "substation", "infeed", "fuse"]
    assert headline(ax).endswith("kWh a year")
    assert "none (3)" in legend_of(drawn(base, "M", bands="auto"))


def test_a_substations_busbars_get_no_ring():
    town = netrel.analyse(netrel.read(NETWORKS / "town"))
    assert town.network.nodes["remote_signal"].any()
    assert "signalling station" not in legend_of(drawn(town, "P", feeder="Z"))


def test_the_change(base):
    change = {"branches": [{"id": "a", "temporary_rate": 2}], "switches": [{"id": "Q", "reclosing": True}]}
    reclosing = netrel.analyse(netrel.apply_scenario(lateral(), netrel.Scenario("reclosing", change=change)))
    ax = drawn(reclosing, "M", base=base)
    assert {"higher by 1 or more (2)", "reclosing breaker"} <= set(legend_of(ax))
    assert headline(ax).endswith("M 0 → 2.00 a year")


def test_a_profile_gets_a_row_for_them(base, saving):
    figure = Figure()
    draw_profiles(figure, {"base": base, "saving": saving}, "a")
    assert figure.axes[3].lines[1].get_ydata().tolist() == pytest.approx([0, 0.5, 0.4])


def test_geojson(base, saving):
    def properties(result, before):
        features = json.loads(geojson_text(result, "M", None, before, []))["features"]
        return {one["properties"]["id"]: one["properties"] for one in features}

    found = properties(saving, base)
    assert [(found[node]["band"], found[node]["remote_signal"]) for node in "AB"] == [
        ("0.45 or more", True),
        ("below 0.45", False),
    ]
    assert found["B"]["momentary_per_year_change"] == pytest.approx(0.4)
    assert (found["b"]["failure_rate"], found["b"]["temporary_rate"]) == (0.1, 0.4)
    assert found["Q"]["reclosing"] and found["Q"]["fuse_saving"]
    plain = netrel.analyse(chain())
    keys = {key for one in properties(plain, plain).values() for key in one}
    assert not keys & {"remote_signal", "temporary_rate", "reclosing", "fuse_saving", "momentary_per_year_change"}
