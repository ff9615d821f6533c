"""The best result for each budget, read back from the chart."""

import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from netrel.views.budget_curve import draw_budget_curve, write_budget_curve

CURVE = pd.DataFrame(
    {
        "investment": [0, 20_000, 50_000],
        "measures": [0, 2, 3],
        "nge_kwh_per_year": [1000, 600, 550],
        "saidi_min": [20, 19, 18],
        "outage_cost_per_year": [10_000, 6000, 5500],
        "npv": [0, 40_000, 17_500],
        "stops_paying": [False, True, False],
    }
)


def budget_curve(*drawn):
    draw_budget_curve(sheet := pyplot.figure(), *drawn)
    return sheet


def words(holder):
    return " ".join(word for text in holder.texts for word in text.get_text().split())


def test_between_two_plans_the_cheaper_holds():
    sheet = budget_curve(CURVE, "EUR", False)
    result, value = sheet.axes
    corners = result.lines[0].get_path().vertices[:5].tolist()
    assert corners == [[0, 1000], [20_000, 1000], [20_000, 600], [50_000, 600], [50_000, 550]]
    assert value.lines[1].get_xydata().tolist() == [[0, 0], [20_000, 40_000], [50_000, 17_500]]
    assert [ax.lines[-1].get_xydata().tolist() for ax in sheet.axes] == [[[20_000, 600]], [[20_000, 40_000]]]
    assert "stops paying here: EUR 20,000, 2 measures" in words(result)
    assert "from 1,000 to 600 kWh a year (40.0% less)" in words(sheet)
    assert "EXAMPLE" not in words(sheet)


@pytest.mark.parametrize(
    ("curve", "panels", "verdict"),
    [
        (CURVE.assign(stops_paying=False), 2, "still pays at EUR 50,000"),
        (CURVE.assign(stops_paying=[True, False, False]), 2, "No plan is worth its money"),
        (CURVE.assign(stops_paying=False, npv=np.nan), 1, "Without outage prices"),
        (CURVE[:1], 1, "stays at 1,000 kWh"),
        (CURVE[:1].assign(nge_kwh_per_year=0, saidi_min=0), 1, "stays at 0 minutes"),
    ],
)
def test_the_verdict(curve, panels, verdict):
    sheet = budget_curve(curve, "EUR", False)
    assert len(sheet.axes) == panels
    assert verdict in words(sheet)


def test_without_load_it_shows_saidi_and_owns_up_to_a_cut_scale():
    ax = budget_curve(CURVE.assign(nge_kwh_per_year=0), "EUR", False).axes[0]
    assert ax.lines[1].get_ydata().tolist() == [20, 19, 18]
    assert "SAIDI" in ax.get_title("left")
    assert ax.get_title("right") == "The scale does not start at 0"


def test_a_currency_stays_text(tmp_path):
    assert write_budget_curve(tmp_path / "curve.svg", CURVE, r"$\x$", True) == []
    texts = set(ET.parse(tmp_path / "curve.svg").getroot().itertext())
    assert {r"Budget, $\x$", r"Net present value, $\x$", "All amounts are at EXAMPLE prices."} <= texts
