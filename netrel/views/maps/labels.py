"""Labels that keep clear of each other and of the symbols. One that finds no room is left out."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes

from netrel.graph.array_types import Floats
from netrel.views.text import printable

_SIDES, _CORNERS = ((0, 1), (1, 0), (-1, 0), (0, -1)), ((1, 1), (-1, 1), (1, -1), (-1, -1))
_ROOM_FOR_HINTING = 1.04
_MOST_CHARACTERS = 60
_TAG = {"boxstyle": "round,pad=0.2,rounding_size=0.5", "fc": "#eef3f8", "ec": "#7d8ea3", "lw": 0.6}
_LINE_STEP_PT = 3


class Label(NamedTuple):
    text: str
    place: Floats
    is_key: bool = False  # set in bold, and led out with a line if there is no room beside it
    clearance_pt: float = 0  # at least; a larger symbol at its place is cleared anyway
    is_tag: bool = False  # in a frame, as it names more than the place that it is at; always led out
    most_lead_pt: float = 45


def shown_text(text: str) -> str:
    return printable(text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…")


def place_labels(
    ax: Axes,
    labels: Iterable[Label],
    symbols: Floats,
    radius_pt: float | Floats,
    size_pt: float,
    reserved: Iterable[Floats] = (),
    lines: Iterable[Floats] = (),
) -> None:
    """`radius_pt` is of all symbols, or of each. `lines` are covered only by a label that has no other place.

    `reserved` are boxes that no label may cover, as left, bottom, right and top in pixels.
    """
    ax.apply_aspect()
    per_point = ax.figure.dpi / 72
    centres, frame = ax.transData.transform(symbols), np.array(ax.get_window_extent().extents)
    radii = np.broadcast_to(radius_pt * per_point, len(centres))[:, None]
    along = _along([ax.transData.transform(line) for line in lines], _LINE_STEP_PT * per_point)
    # What a label may cover if it must comes first.
    taken = np.vstack([np.hstack([along, along]), np.hstack([centres - radii, centres + radii]), *reserved])
    past_lines, past_symbols = len(along), len(along) + len(centres)
    for label in labels:
        style: dict[str, Any] = {
            "fontsize": size_pt,
            "fontweight": "bold" if label.is_key else "normal",
            "fontstyle": "italic" if label.is_tag else "normal",
            "parse_math": False,
        }
        is_needed = label.is_key or label.is_tag
        probe = ax.text(0, 0, shown_text(label.text), **style)
        margin = per_point * (1 + 1.5 * label.is_tag)
        half = np.array(probe.get_window_extent().size) * [_ROOM_FOR_HINTING, 1] / 2 + margin
        probe.remove()
        leads = (7, 16, 28, 45) if label.is_tag else (2, 12, 26, 45) if label.is_key else (0.5,)
        anchor = ax.transData.transform(label.place)
        is_here = (np.abs(centres - anchor) < per_point).all(axis=1)
        radius = radii[is_here].max(initial=radii.min() + per_point * label.clearance_pt)
        gaps = [radius + per_point * lead for lead in leads if lead <= label.most_lead_pt]
        # A plain name at a corner would seem to be that of the next station, unless its symbol stands out.
        ways = np.array(_SIDES + _CORNERS if is_needed or label.clearance_pt else _SIDES)
        options = [
            (gap, way, anchor + way * (half + (max(0.75 * gap, gaps[0]) if way.all() else gap)))
            for gap in gaps
            for way in ways
        ]
        # A key label or a tag may cover symbols if it must, but never another label.
        for first in (0, past_lines, past_symbols)[: 2 + is_needed]:
            obstacles = _near(taken[first:], anchor, 2 * half + gaps[-1])
            if found := next((one for one in options if _is_free(one[2], half, obstacles, frame)), None):
                gap, way, centre = found
                # Set from its near end, as its width differs a little with the resolution of the file.
                near_end = centre - [way[0] * (half[0] - margin), 0]
                leader = {"arrowstyle": "-", "lw": 0.5, "color": "#333333", "shrinkA": 0}
                leader["shrinkB"] = radius / per_point
                backing = {
                    "boxstyle": "round,pad=0.1",
                    "fc": "white",
                    "ec": "none",
                    "alpha": 0.85 if is_needed else 0.6,
                }
                ax.annotate(
                    shown_text(label.text),
                    (label.place[0], label.place[1]),
                    (near_end - anchor) / per_point,
                    textcoords="offset points",
                    ha=("right", "center", "left")[way[0] + 1],
                    va="center",
                    color="#1c2430",
                    zorder=9,
                    bbox=_TAG if label.is_tag else backing,
                    arrowprops=leader if label.is_tag or gap > gaps[0] else None,
                    **style,
                )
                taken = np.vstack([taken, [*(centre - half), *(centre + half)]])
                break


def _along(lines: list[Floats], step: float) -> Floats:
    shapes = [shapely.LineString(line) for line in lines if np.ptp(line, axis=0).any()]
    return shapely.get_coordinates(shapely.segmentize(shapes, step))


def _near(boxes: Floats, centre: Floats, reach: Floats) -> Floats:
    return boxes[((boxes[:, :2] < centre + reach) & (boxes[:, 2:] > centre - reach)).all(axis=1)]


def _is_free(centre: Floats, half: Floats, taken: Floats, frame: Floats) -> bool:
    low, high = centre - half, centre + half
    if (low < frame[:2]).any() or (high > frame[2:]).any():
        return False
    return not (
        (taken[:, 0] < high[0]) & (taken[:, 2] > low[0]) & (taken[:, 1] < high[1]) & (taken[:, 3] > low[1])
    ).any()
