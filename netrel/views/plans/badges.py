"""The numbered markers of a plan's steps: a shape and a colour for each kind, and room for them on a map."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, Transform

from netrel.graph.array_types import Floats
from netrel.views.maps.symbols import INK

BADGE_PT = 17  # from one to the next
_MOST_IN_A_ROW = 5
_TURNS = np.radians(90 + 22.5 * np.arange(16))
_WAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_GAPS_PT = np.array([9, 15, 24, 36, 52, 72, 100, 140])
# In points of a longer leader: what it is worth to keep a symbol, or another leader, in view.
_COVERS_SYMBOL, _MOST_SYMBOLS, _COVERS_LEADER, _COVERS_WORK, _FORBIDDEN = 8, 6, 25, 100, 1e4


class Kind(NamedTuple):
    label: str
    marker: Any  # as matplotlib names it
    size: float  # so that all shapes hold two digits
    colour: str
    is_cable: bool = False


_ARROW = [(-1, -0.8), (0.45, -0.8), (1.1, 0), (0.45, 0.8), (-1, 0.8), (-1, -0.8)]
_WEIGHT = [(-1.15, -0.8), (1.15, -0.8), (0.7, 0.8), (-0.7, 0.8), (-1.15, -0.8)]
_SHIELD = [(-0.9, 0.85), (0.9, 0.85), (0.9, -0.45), (0, -1.1), (-0.9, -0.45), (-0.9, 0.85)]
# Dark enough for white digits, and apart from the blues and oranges of the changes. The shape alone tells the kind.
KINDS = {
    "open_point": Kind("open point moved", "D", 0.86, "#7a3db8"),
    "breaker": Kind("new breaker", "s", 0.84, "#d01c2a"),
    "remote": Kind("remote control", "o", 0.92, "#00747a"),
    "station": Kind("automated station", "H", 1.04, "#6b4a1e"),
    "indicator": Kind("signalling indicator", "p", 1.08, "#6f7500"),
    "tie": Kind("new tie", _ARROW, 1, "#008a3c", is_cable=True),
    "reinforce": Kind("heavier cable", _WEIGHT, 1.1, "#c81e96", is_cable=True),
    "replace": Kind("renewed cable", _SHIELD, 1, "#1c2430", is_cable=True),
}


def draw_badge(ax: Axes, kind: Kind, number: int, place: Floats, transform: Transform) -> None:
    shared: dict[str, Any] = {"transform": transform, "clip_on": False}
    style: dict[str, Any] = {"markerfacecolor": kind.colour, "markeredgecolor": "white", "markeredgewidth": 0.8}
    ax.add_artist(
        Line2D(place[:1], place[1:], marker=kind.marker, markersize=BADGE_PT * kind.size, zorder=11, **style, **shared)
    )
    font: dict[str, Any] = {"fontsize": 7.5 if number < 100 else 5.5, "fontweight": "bold", "color": "white"}
    ax.text(place[0], place[1], str(number), ha="center", va="center_baseline", zorder=12, **font, **shared)


def draw_badges(ax: Axes, groups: list[pd.DataFrame], places: Floats, symbols: Floats, work: Floats) -> list[Floats]:
    """The steps of each group go together, with a leader to their place. Gives the boxes that they take, in pixels.

    `places`, `symbols` and `work` are in the units of the axes, and otherwise as for `find_room`.
    """
    ax.apply_aspect()
    per_point, taken = ax.figure.dpi / 72, []
    anchors, *around = (ax.transData.transform(points) / per_point for points in (places, symbols, work))
    frame = np.array(ax.get_window_extent().extents) / per_point
    blocks = find_room(anchors, list(map(len, groups)), around[0], around[1], frame)
    for rows, place, anchor, centres in zip(groups, places, anchors, blocks, strict=True):
        nearest = centres[np.argmin(np.hypot(*(centres - anchor).T))] - anchor
        leader = {"arrowstyle": "-", "lw": 0.9, "color": INK, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(place), tuple(nearest), textcoords="offset points", arrowprops=leader, zorder=10)
        for step, centre in zip(rows.to_dict("records"), centres, strict=True):
            right, up = (centre - anchor) / 72
            beside = ax.transData + ScaledTranslation(right, up, ax.figure.dpi_scale_trans)
            draw_badge(ax, KINDS[step["measure"]], step["step"], place, beside)
            taken.append(np.append(centre - BADGE_PT / 2, centre + BADGE_PT / 2) * per_point)
    return taken


def find_room(anchors: Floats, counts: list[int], symbols: Floats, work: Floats, frame: Floats) -> list[Floats]:
    """For each anchor, the centres of its badges, which stay together. All in points.

    Unlike a label, a badge is never left out: it takes the least bad place. `work` are points along the
    plan's cables and arrows, which it covers only as a last resort.
    """
    half, found, work = BADGE_PT / 2, [], np.vstack([anchors, work])
    badges, leaders = np.empty((0, 2)), np.empty((0, 2))
    gaps, ways = np.repeat(_GAPS_PT, len(_WAYS)), np.tile(_WAYS, (len(_GAPS_PT), 1))
    for anchor, count in zip(anchors, counts, strict=True):
        across = max(min(count, _MOST_IN_A_ROW), math.ceil(math.sqrt(count)))
        block = BADGE_PT * np.array([(at % across, -(at // across)) for at in range(count)], dtype=float)
        block -= (block.min(axis=0) + block.max(axis=0)) / 2
        reach = block.max(axis=0) + half
        centres = anchor + ways * (gaps + 1 / (np.abs(ways) / reach).max(axis=1))[:, None]
        lines = anchor + (centres - anchor)[:, None] * np.linspace(0.2, 0.9, 8)[:, None]
        is_outside = ((centres - reach < frame[:2]) | (centres + reach > frame[2:])).any(axis=1)
        around = symbols[(np.abs(symbols - anchor) < _GAPS_PT[-1] + 2 * reach).all(axis=1)]
        cost = (
            gaps
            + _COVERS_SYMBOL * np.minimum(_within(around, centres, reach + 3), _MOST_SYMBOLS)
            + _COVERS_LEADER * (_within(leaders, centres, reach) > 0)
            + _COVERS_LEADER * _within(badges, lines.reshape(-1, 2), half).reshape(len(centres), -1).any(axis=1)
            + _COVERS_WORK * (_within(work, centres, reach + 4) > 0)
            + _FORBIDDEN * (_within(badges, centres, reach + half + 2) + is_outside)
        )
        best = int(np.argmin(cost))
        found.append(centres[best] + block)
        badges, leaders = np.vstack([badges, found[-1]]), np.vstack([leaders, lines[best]])
    return found


def _within(points: Floats, centres: Floats, reach: Floats | float) -> Floats:
    """For each centre, how many of the points are in the box around it."""
    return (np.abs(points - centres[:, None]) < reach).all(axis=2).sum(axis=1)
