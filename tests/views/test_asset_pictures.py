"""The symbols and the header of an asset model's picture."""

import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

import netrel
from netrel.assets.systems.figures import System
from netrel.assets.systems.logic import Gate, Logic
from netrel.views.assets.sketch import Sketch
from netrel.views.assets.text import rounded
from netrel.views.assets.trees import draw_fault_tree

MODELS = Path(__file__).parents[2] / "models"


def drawn(gate):
    """The outlines of the top gate and of its inputs, and all words."""
    draw_fault_tree(Sketch(figure := Figure()), System(Logic({"top": gate}, "top"), {}))
    (ax,) = figure.axes
    outlines = [patch.get_path() for patch in ax.patches if isinstance(patch, PathPatch)]
    return outlines[len(gate.inputs) :], outlines[: len(gate.inputs)], {text.get_text() for text in ax.texts}


@pytest.mark.parametrize(
    ("gate", "word", "parts", "has_flat_foot"),
    [
        (Gate("and", ("a", "b")), "AND", 1, True),
        (Gate("or", ("a", "b")), "OR", 1, False),
        (Gate("at_least", ("a", "b", "c"), 2), "2/3", 1, False),
        (Gate("xor", ("a", "b")), "XOR", 2, False),
        (Gate("not", ("a",)), "NOT", 2, True),
        (Gate("and", ()), "true", 1, True),
    ],
)
def test_each_gate_has_its_symbol_and_each_event_a_circle(gate, word, parts, has_flat_foot):
    outlines, events, words = drawn(gate)
    box = outlines[0].get_extents()
    assert (len(outlines), outlines[0].contains_point((box.intervalx.mean(), box.y0 + 0.02))) == (parts, has_flat_foot)
    assert word in words
    assert all(event.get_extents().width == pytest.approx(event.get_extents().height) for event in events)


@pytest.mark.parametrize(
    ("value", "text"),
    [(123456.7, "123,000"), (999.7, "1,000"), (0.0123456, "0.0123"), (0.99999123, "0.9999912"), (12345, "12,345")],
)
def test_rounding(value, text):
    assert rounded(value) == text


def test_the_threats_of_a_bowtie_meet_in_a_gate_under_a_rounded_header(tmp_path):
    netrel.draw_asset(netrel.assets.analyse(MODELS / "bowtie.toml"), tmp_path / "bowtie.svg")
    texts = list(ET.parse(tmp_path / "bowtie.svg").getroot().itertext())
    assert "OR" in texts
    # 1 - 0.999 * 0.8 * 0.925 = 0.26074, and that times 0.3 * 0.6 * 80,000 is 3,754.66.
    assert any("top event: 0.261 " in text and "Risk cost: 3,750" in text for text in texts)


def test_the_bars_of_a_redundancy_chart_start_at_one_unit(tmp_path):
    netrel.draw_asset(netrel.assets.analyse(MODELS / "alarms.toml"), tmp_path / "alarms.svg")
    texts = [text.text for text in ET.parse(tmp_path / "alarms.svg").iter("{http://www.w3.org/2000/svg}text")]
    assert texts[:5] == ["1", "2", "3", "4", "Units in parallel"]
