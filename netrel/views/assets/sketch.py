"""Boxes and lines on a sheet that is sized to its drawing, so that text always fits its box."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path

from netrel.views.assets.fitting import fitted
from netrel.views.text import printable

INK, SOFT = "#1c2430", "#5b6470"
UNIT_FILL, GATE_FILL, TOP_FILL, PLAIN_FILL = "#dcebf7", "#eef0f3", "#fbd9b5", "white"
# In inches, which are also the drawing's coordinates.
BOX_WIDTH, BOX_HEIGHT = 1.25, 0.62
_NAME_ROOM_PT = (72 * BOX_WIDTH - 6, 25)


class Sketch:
    def __init__(self, figure: Figure) -> None:
        self._figure, self._ax = figure, figure.add_axes((0, 0, 1, 1))
        self._ax.set_axis_off()
        self._reach: list[tuple[float, float]] = [(0, 0)]

    def box(self, x: float, y: float, name: str, figure: str, fill: str) -> None:
        style = "round,pad=0,rounding_size=0.04"
        corner = x - BOX_WIDTH / 2, y - BOX_HEIGHT / 2
        self._ax.add_patch(FancyBboxPatch(corner, BOX_WIDTH, BOX_HEIGHT, style, fc=fill, ec=INK, lw=0.9, zorder=3))
        self.text(x, y + (0.09 if figure else 0), *fitted(name, *_NAME_ROOM_PT), linespacing=1.0)
        self.text(x, y - 0.18, figure, size=8, weight="bold")
        self._reach += [corner, (x + BOX_WIDTH / 2, y + BOX_HEIGHT / 2)]

    def shape(self, outline: Path, fill: str) -> None:
        self._ax.add_patch(PathPatch(outline, fc=fill, ec=INK, lw=1.1, zorder=3))
        self._reach += [(x, y) for x, y in outline.get_extents().get_points()]

    def line(self, *points: tuple[float, float], dashed: bool = False) -> None:
        self._ax.plot(
            *zip(*points, strict=True), color=SOFT if dashed else INK, lw=1, ls="--" if dashed else "-", zorder=2
        )
        self._reach += points

    def text(self, x: float, y: float, text: str, size: float = 8, *, boxed: bool = False, **style: Any) -> None:
        frame = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": INK, "lw": 0.8} if boxed else None
        self._ax.text(
            x,
            y,
            text,
            {"ha": "center", "va": "center", "color": INK, **style},
            fontsize=size,
            bbox=frame,
            zorder=4,
            parse_math=False,
        )
        self._reach.append((x, y))

    def finish(self, title: str, lines: list[str]) -> None:
        (left, *_, right), (bottom, *_, top) = (sorted(values) for values in zip(*self._reach * 2, strict=True))
        for row, line in enumerate(reversed(lines)):
            self.text(left, top + 0.4 + 0.2 * row, line, 9, ha="left", color=SOFT)
        self.text(left, top + 0.5 + 0.2 * len(lines), printable(title), 14, ha="left", weight="bold")
        limits = (left - 0.1, right + 0.1), (bottom - 0.15, top + 0.7 + 0.2 * len(lines))
        self._figure.set_size_inches(*(high - low for low, high in limits))
        self._ax.set(xlim=limits[0], ylim=limits[1])
