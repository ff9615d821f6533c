"""The list of a plan's steps below its map."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from netrel.network.settings.costs import Costs
from netrel.problems import count_of
from netrel.views.maps.symbols import INK, SOFT
from netrel.views.money import amount
from netrel.views.plans.badges import KINDS, draw_badge
from netrel.views.text import printable

MOST_LISTED = 30
_MOST_IN_ONE_COLUMN = 10
_FONT_PT, _ROW_PT, _GUTTER_PT, _BADGE_PT, _GAP_PT = 8.5, 24, 24, 26, 8
_MOST_CHARACTERS = 300


def list_height_pt(count: int) -> float:
    """With the heading and the line of totals."""
    return _ROW_PT * (_rows(count) + 2) if count else 0


def _rows(count: int) -> int:
    return count if count <= _MOST_IN_ONE_COLUMN else math.ceil(min(count, MOST_LISTED) / 2)


def draw_step_list(ax: Axes, steps: pd.DataFrame, costs: Costs) -> None:
    width, height = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    listed, rows = steps[:MOST_LISTED], _rows(len(steps))
    parts = math.ceil(len(listed) / rows)
    part_width = (width - _GUTTER_PT * (parts - 1)) / parts
    columns = {"Measure": listed["name"].tolist(), "Station": listed["station_name"].tolist()}
    if parts == 1:
        columns["Feeder"] = listed["feeder"].tolist()
    else:  # in half the width, the measure needs the room
        places = zip(columns.pop("Station"), listed["feeder"], strict=True)
        columns["Station, feeder"] = [f"{name}, {feeder}" if feeder else name for name, feeder in places]
    if steps["investment"].notna().any():
        columns["Investment"] = list(map(amount, listed["investment"]))
    widths = {
        heading: min(
            max(map(_width_pt, [heading + "M", *cells])) + _GAP_PT * (3 if parts == 1 else 1.1), 0.27 * part_width
        )
        for heading, cells in columns.items()
    }
    widths["Measure"] += part_width - _BADGE_PT - sum(widths.values())

    for part in range(parts):
        left, own = part * (part_width + _GUTTER_PT), slice(part * rows, (part + 1) * rows)
        middles = _ROW_PT * (1.5 + np.arange(len(listed[own])))
        ax.hlines(_ROW_PT, left, left + part_width, INK, lw=0.8)
        ax.hlines(middles + _ROW_PT / 2, left, left + part_width, "#d9dde2", lw=0.5)
        for step, middle in zip(listed[own].to_dict("records"), middles, strict=True):
            draw_badge(ax, KINDS[step["measure"]], step["step"], np.array([left + 10, middle]), ax.transData)
        left += _BADGE_PT
        for heading, cells in columns.items():
            x, side = (left + widths[heading], "right") if heading == "Investment" else (left, "left")
            _write(ax, x, 0.65 * _ROW_PT, heading, ha=side, fontweight="bold")
            for cell, middle in zip(cells[own], middles, strict=True):
                _write(ax, x, middle, _fitted(cell, widths[heading] - _GAP_PT), ha=side)
            left += widths[heading]
    if more := len(steps) - len(listed):
        _write(ax, 0, _ROW_PT * (rows + 1.55), f"… and {count_of(more, 'more step')}.", color=SOFT)
    _write(ax, width, _ROW_PT * (rows + 1.55), _total(steps["investment"], costs), ha="right", fontweight="bold")


def _total(investments: pd.Series, costs: Costs) -> str:
    if investments.isna().all():
        return ""
    unpriced = int(investments.isna().sum())
    return (
        f"Whole plan: {printable(costs.currency)} {amount(investments.sum())}"
        + ", at EXAMPLE prices" * costs.example
        + f", plus {count_of(unpriced, 'step')} without a price" * bool(unpriced)
    )


def _write(ax: Axes, x: float, y: float, text: str, **style: Any) -> None:
    ax.text(x, y, text, **{"va": "center", "fontsize": _FONT_PT, "color": INK, "parse_math": False, **style})


def _width_pt(text: str) -> float:
    shown, font = printable(text[:_MOST_CHARACTERS]), FontProperties(size=_FONT_PT)
    return text_to_path.get_text_width_height_descent(shown, font, ismath=False)[0]


def _fitted(text: str, width_pt: float) -> str:
    """On two lines at most."""
    text = printable(text)
    if (needed := _width_pt(text)) <= width_pt:
        return text
    for letters in range(int(min(len(text), _MOST_CHARACTERS) * width_pt / needed) + 2, 1, -1):
        # Rather at a comma, as between a station and its feeder.
        first, comma, last = text.rpartition(", ")
        fits_at_comma = comma and max(len(first) + 1, len(last)) <= letters
        lines = [first + ",", last] if fits_at_comma else textwrap.wrap(text, letters)
        lines = lines if len(lines) <= 2 else [lines[0], " ".join(lines[1:])[: letters - 1] + "…"]
        if all(_width_pt(line) <= width_pt for line in lines):
            return "\n".join(lines)
    return "…"
