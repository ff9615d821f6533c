"""Drawing a sheet of the diagram on matplotlib axes, whose units are steps."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, AffineDeltaTransform

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.geometry import STEP_PT, Box
from netrel.views.diagram.lettering import FONT, LINE_HEIGHT, STYLES, Style, text_width_pt
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.shapes import INK, SHAPES, Stroke
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, JOINT_RADIUS, Place, Sheet
from netrel.views.maps.colouring import Colouring

WIRE_PT, CASING, DEAD, UNCOLOURED = 1.7, "#6f7680", "#7d848d", "#8b919a"
_BASELINE = 0.88  # below the top of a line, as a share of the font's size


def stroke_path(stroke: Stroke, degrees: float = 0) -> Path:
    path = Path(stroke.points, closed=stroke.points[0] == stroke.points[-1])
    return path.transformed(Affine2D().rotate_deg(-degrees))


class Painter:
    """Fits the sheet in the axes, at most at `largest` times its full size."""

    def __init__(self, ax: Axes, parts: Parts, sheet: Sheet, largest: float = 1.5) -> None:
        self._ax, self._parts, self._sheet = ax, parts, sheet
        left, top, right, bottom = sheet.box
        room = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi / STEP_PT
        self.scale = min(float((room / [right - left, bottom - top]).min()), largest)
        across, down = room / self.scale
        ax.set(xlim=((left + right - across) / 2, (left + right + across) / 2), ylim=(top + down, top))
        ax.set_axis_off()

    def lines(self, lines: list[Any], width_pt: float, zorder: float, **style: Any) -> None:
        if lines:
            collection = LineCollection(lines, linewidths=width_pt * self.scale, zorder=zorder, snap=False, **style)
            self._ax.add_collection(collection, autolim=False)

    def stamp(self, path: Path, places: list[Place], zorder: float, width_pt: float, **style: Any) -> None:
        """The same outline, in steps, at each of the places."""
        to_picture = self._ax.transData
        stamps = PathCollection([path], offsets=places, offset_transform=to_picture, zorder=zorder, **style)
        stamps.set(transform=AffineDeltaTransform(to_picture), linewidth=width_pt * self.scale, joinstyle="round")
        self._ax.add_collection(stamps, autolim=False)

    def write(self, text: str, box: Box, line: int, style: Style) -> None:
        baseline = box.top + (line * LINE_HEIGHT + _BASELINE) * style.size_pt / STEP_PT
        weight = "bold" if style.is_bold else "normal"
        font = {"family": FONT, "size": style.size_pt * self.scale, "weight": weight}
        self._ax.text(box.left, baseline, text, color=style.colour, parse_math=False, zorder=9, in_layout=False, **font)

    def paint(self, colouring: Colouring, values: dict[int, str]) -> None:
        self._wires(colouring)
        self._nodes(colouring)
        self._symbols()
        for label in self._sheet.labels:
            for number, line in enumerate(label.words.lines):
                self.write(line, label.box, number, STYLES[label.words.style])
        usual = STYLES["value"]
        for node, box in self._sheet.value_boxes.items():
            if text := values.get(node):
                fit = min((box.right - box.left) * STEP_PT / text_width_pt(text, usual.size_pt), 1)
                self.write(text, box, 0, usual._replace(size_pt=fit * usual.size_pt))

    def _wires(self, colouring: Colouring) -> None:
        topology = self._parts.result.workings.topology
        is_live = topology.conducts & topology.live[topology.grid.node_count :]
        by_look: dict[tuple[int, bool], list[list[Place]]] = defaultdict(list)
        for branch, line in self._sheet.lines:
            by_look[int(colouring.of_branch[branch]), bool(is_live[branch])].append(line)
        for (number, is_solid), lines in sorted(by_look.items()):
            shade = colouring.shades[number] if number != NONE else None
            if not is_solid:
                self.lines(lines, 1.0, 2, colors=shade.colour if shade else DEAD, linestyles=[(0, (3.5, 2))])
            elif shade:
                width = WIRE_PT * min(shade.weight, 1.8)
                self.lines(lines, width + 0.7, 1, colors=CASING, joinstyle="miter")
                self.lines(lines, width, 2, colors=shade.colour, joinstyle="miter")
            else:
                self.lines(lines, 1.2, 2, colors=UNCOLOURED, joinstyle="miter")
        self.lines(self._sheet.leads, 0.9, 2, colors=INK)

    def _nodes(self, colouring: Colouring) -> None:
        from matplotlib.markers import MarkerStyle

        is_supplied = self._parts.result.workings.topology.live_nodes
        dots: dict[tuple[str, str, float], list[Place]] = defaultdict(list)
        bars, colours = [], []
        for node, span in self._sheet.nodes.items():
            shade = colouring.shades[number] if (number := colouring.of_node[node]) != NONE else None
            marker = shade.marker if shade else "o" if is_supplied[node] else "X"
            colour = shade.colour if shade else "white" if is_supplied[node] else DEAD
            if span.is_bar:
                bars.append([span[:2], span[2:]])
                colours.append(colour)
            if not span.is_bar or marker != "o":
                radius = JOINT_RADIUS if node in self._sheet.joints else DOT_RADIUS * (1 if marker == "o" else 1.2)
                dots[marker, colour, radius].append(span[:2])
        bar_pt = 2 * BAR_HALF_WIDTH * STEP_PT
        self.lines(bars, bar_pt, 3, colors=INK, capstyle="projecting")
        self.lines(bars, bar_pt - 1.5, 3.1, colors=colours, capstyle="projecting")
        for (marker, colour, radius), places in dots.items():
            style = MarkerStyle(marker)
            path = style.get_path().transformed(style.get_transform() + Affine2D().scale(2 * radius, -2 * radius))
            self.stamp(path, places, 4, 0.7, facecolors=colour, edgecolors=INK)

    def _symbols(self) -> None:
        places: dict[tuple[str, float], list[Place]] = defaultdict(list)
        for symbol in self._sheet.symbols:
            places[symbol.shape, symbol.degrees].append(symbol.place)
        for (shape, degrees), at in places.items():
            for stroke in SHAPES[shape].strokes:
                path = stroke_path(stroke, degrees)
                self.stamp(path, at, 5, stroke.width_pt, facecolors=stroke.fill or "none", edgecolors=stroke.colour)
