"""Labels that keep clear of each other and of the symbols. One that finds no room is left out."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from netrel.graph.array_types import Floats
from netrel.views.text import printable

_DIRECTIONS = ((0, 1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, -1))
_MOST_CHARACTERS = 60


class Label(NamedTuple):
    text: str
    place: Floats
    is_key: bool = False  # set in bold, and led out with a line if there is no room beside it
    clearance_pt: float = 0  # for a symbol that is larger than a node


def shown_text(text: str) -> str:
    return printable(text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…")


def place_labels(
    ax: Axes,
    labels: Iterable[Label],
    symbols: Floats,
    radius_pt: float,
    size_pt: float,
    reserved: Iterable[Floats] = (),
) -> None:
    """`reserved` are boxes that no label may cover, as left, bottom, right and top in pixels."""
    ax.apply_aspect()
    per_point = ax.figure.dpi / 72
    radius, frame = radius_pt * per_point, np.array(ax.get_window_extent().extents)
    centres = ax.transData.transform(symbols)
    taken = np.hstack([centres - radius, centres + radius])
    symbol_count = len(taken)
    taken = np.vstack([taken, *reserved])
    for label in labels:
        style: dict[str, Any] = {
            "fontsize": size_pt,
            "fontweight": "bold" if label.is_key else "normal",
            "parse_math": False,
        }
        probe = ax.text(0, 0, shown_text(label.text), **style)
        half = np.array(probe.get_window_extent().size) / 2 + per_point
        probe.remove()
        gaps = [
            radius + per_point * (extra + label.clearance_pt) for extra in ((1, 12, 26, 45) if label.is_key else (0.5,))
        ]
        anchor = ax.transData.transform(label.place)
        options = [
            (gap, anchor + np.array(way) * (half + gap * (0.75 if all(way) else 1)))
            for gap in gaps
            for way in _DIRECTIONS
        ]
        # A key label may cover symbols if it must, but never another label.
        for obstacles in (taken, taken[symbol_count:]) if label.is_key else (taken,):
            if found := next(((gap, at) for gap, at in options if _is_free(at, half, obstacles, frame)), None):
                gap, centre = found
                leader = {"arrowstyle": "-", "lw": 0.5, "color": "#333333", "shrinkA": 0, "shrinkB": radius_pt}
                ax.annotate(
                    shown_text(label.text),
                    (label.place[0], label.place[1]),
                    (centre - anchor) / per_point,
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    color="#1c2430",
                    zorder=9,
                    bbox={
                        "boxstyle": "round,pad=0.1",
                        "fc": "white",
                        "ec": "none",
                        "alpha": 0.85 if label.is_key else 0.6,
                    },
                    arrowprops=leader if gap > gaps[0] else None,
                    **style,
                )
                taken = np.vstack([taken, [*(centre - half), *(centre + half)]])
                break


def _is_free(centre: Floats, half: Floats, taken: Floats, frame: Floats) -> bool:
    low, high = centre - half, centre + half
    if (low < frame[:2]).any() or (high > frame[2:]).any():
        return False
    return not (
        (taken[:, 0] < high[0]) & (taken[:, 2] > low[0]) & (taken[:, 1] < high[1]) & (taken[:, 3] > low[1])
    ).any()
