"""The map of a plan, read back from its artists and its files."""

import itertools
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.patches import FancyArrowPatch

import netrel
from netrel.views.plans import plan
from netrel.views.plans.badges import KINDS
from netrel.views.plans.plan import draw_plan, write_plan_map

NETWORK = netrel.read(Path(__file__).parents[3] / "networks" / "two_feeders")
BLANK = {"name": "Work", "other_station": "", "branch": "", "station_name": "", "feeder": "A", "investment": np.nan}
RENEWAL = {"measure": "replace", "station": "A6", "other_station": "A5", "branch": "cable A6"}


def plan_map(before, after, rows, no_go=None):
    draw_plan(sheet := pyplot.figure(), before, after, rows, no_go)
    return sheet


def renewed(network):
    """Before and after the last cable of feeder A stops failing, which only that feeder notices."""
    branches = network.branches
    rates = branches["failure_rate_km"].mask(branches["id"] == "cable A6", 0)
    return netrel.analyse(network), netrel.analyse(network.replace(branches=branches.assign(failure_rate_km=rates)))


@pytest.fixture(scope="module")
def results():
    return renewed(NETWORK)


def steps(*rows):
    filled = [{**BLANK, "step": number, **row} for number, row in enumerate(rows, 1)]
    return pd.DataFrame(filled, columns=["step", "measure", "station", *BLANK])


def words(ax):
    texts = [*ax.texts, *(ax.get_legend().get_texts() if ax.get_legend() else [])]
    return [" ".join(text.get_text().split()) for text in texts]


def badges(ax):
    return {int(text.get_text()): text for text in ax.texts if text.get_text().isdigit()}


def test_each_step_is_marked_where_its_work_is(results):
    move = {"measure": "open_point", "station": "B2", "other_station": "A4"}
    rows = steps({**RENEWAL, "investment": 65_000}, {**move, "investment": 500}, {"measure": "remote", "station": "B6"})
    ax, listing = plan_map(*results, rows).axes
    places = {number: text.get_position() for number, text in badges(ax).items()}
    assert places == {1: (2000, 1000), 2: (1000, -250), 3: (2000, -1250)}

    (cable,) = (one for one in ax.collections if to_hex(one.get_edgecolor()[0]) == KINDS["replace"].colour)
    assert [route.tolist() for route in cable.get_segments()] == [[[2000, 750], [2000, 1250]]]
    (old,) = (line for line in ax.lines if line.get_markeredgecolor() == KINDS["open_point"].colour)
    assert old.get_xydata().tolist() == [[2000, 250]]
    assert sum(isinstance(patch, FancyArrowPatch) for patch in ax.patches) == 1
    gaining = np.vstack([line.get_xydata() for line in ax.lines if line.get_marker() == "v"])
    assert sorted(gaining.tolist()) == [[500, 250], [1000, 250], [1500, 250], [2000, 250], [2000, 750], [2000, 1250]]
    assert "Whole plan: EUR 65,500, plus 1 step without a price" in words(listing)


def test_steps_at_the_same_stations_do_not_cover_each_other(results):
    rows = [
        {"measure": kind, "station": f"A{at % 3 + 1}", "branch": "cable A2"} for at, kind in enumerate([*KINDS] * 4)
    ]
    ax, listing = plan_map(*results, steps(*rows)).axes
    boxes = [text.get_window_extent().padded(3) for text in badges(ax).values()]
    assert len(boxes) == 32
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert "… and 2 more steps." in words(listing)


def test_a_long_plan_numbers_its_first_steps_and_counts_all(results):
    rows = [{"measure": "breaker", "station": "A1", "investment": 10}] * 699
    ax, listing = plan_map(*results, steps(*rows, {"measure": "indicator", "station": "B6", "investment": 10})).axes
    assert sorted(badges(ax)) == sorted(badges(listing)) == list(range(1, 31))
    assert {"new breaker (699)", "signalling indicator (1)"} <= set(words(ax))
    assert "Whole plan: EUR 7,000" in words(listing)
    (last,) = (line for line in ax.lines if line.get_markerfacecolor() == KINDS["indicator"].colour)
    assert last.get_xydata()[0] == pytest.approx([2000, -1250], abs=50)


def test_areas_lie_under_the_grid_and_leave_its_frame_alone(results):
    river = shapely.union_all([shapely.box(700, -1e6, 800, 1e6), shapely.LineString([(0, 900), (500, 900)])])
    ax, plain = (plan_map(*results, steps(RENEWAL), areas).axes[0] for areas in (river, None))
    assert (ax.get_xlim(), ax.get_ylim()) == (plain.get_xlim(), plain.get_ylim())
    (patch,) = ax.patches
    assert patch.get_path().get_extents().intervalx.tolist() == [700, 800]
    assert patch.zorder < min(one.zorder for one in ax.collections)
    assert {"no new cable here", "no new cable across"} <= set(words(ax))


def test_a_diagram_as_a_file_keeps_names_as_text(tmp_path):
    names = NETWORK.nodes["id"].map({"A6": "$a$ & co"})
    results = renewed(NETWORK.replace(nodes=NETWORK.nodes.assign(x=np.nan, y=np.nan, name=names)))
    rows = steps({**RENEWAL, "name": r"From $\x$ to <b>", "station_name": "$a$ & co"})
    (notice,) = write_plan_map(tmp_path / "plan.svg", *results, rows, shapely.box(0, 0, 1, 1))
    assert "cannot be shown on a diagram" in notice.text
    texts = list(ET.parse(tmp_path / "plan.svg").getroot().itertext())
    assert r"From $\x$ to <b>" in texts
    assert texts.count("$a$ & co") == 2


def test_a_large_grid_shows_the_part_that_changes(monkeypatch):
    monkeypatch.setattr(plan, "_MOST_NODES_WHOLE", 10)
    nodes = NETWORK.nodes
    far_apart = nodes.assign(y=nodes["y"].where(nodes["id"].str.startswith("A"), nodes["y"] - 50_000))
    ax = plan_map(*renewed(NETWORK.replace(nodes=far_apart)), steps(RENEWAL)).axes[0]
    assert -5000 < ax.get_ylim()[0] < 250 < 1250 < ax.get_ylim()[1]
    assert any("Only the part of the grid" in text for text in words(ax))


def test_no_steps(results):
    (ax,) = plan_map(results[0], results[0], steps()).axes
    assert "no change (15)" in words(ax)


def test_a_step_that_is_nowhere_is_not_drawn_somewhere_else(results):
    with pytest.raises(ValueError, match="'C9'"):
        plan_map(*results, steps({"measure": "remote", "station": "C9"}))
