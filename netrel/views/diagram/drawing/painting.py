"""Drawing a sheet of the diagram on matplotlib axes, whose units are steps."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, AffineDeltaTransform

from netrel.graph.arrays import NONE
from netrel.views.diagram.layout.geometry import STEP_PT, Box
from netrel.views.diagram.lettering import BASELINE, FONT, LINE_HEIGHT, STYLES, Style, Words, text_width_pt
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.shapes import INK, SHAPES, Stroke
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, JOINT_RADIUS, Place, Sheet
from netrel.views.maps.changes import ChangedComponents
from netrel.views.maps.colouring import Colouring

DEAD, CHANGED = "#7d848d", "#9be3cb"
_WIRE_PT, _CASING, _UNCOLOURED = 1.7, "#6f7680", "#8b919a"


class _LineOfText(Text):
    """One line, from its baseline on the left. Not measuring it saves most of the time of a large book."""

    def draw(self, renderer: RendererBase) -> None:
        x, y = self.get_transform().transform(self.get_position())
        context = renderer.new_gc()
        context.set_foreground(self.get_color())
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        renderer.draw_text(context, x, y, self.get_text(), self.get_fontproperties(), 0, mtext=self)
        context.restore()


def stroke_path(stroke: Stroke, degrees: float = 0) -> Path:
    path = Path(stroke.points, closed=stroke.points[0] == stroke.points[-1])
    return path.transformed(Affine2D().rotate_deg(-degrees))


class Pen:
    """Fits `box` in the axes, at most at `largest` times its full size. Sizes in points are those at full size."""

    def __init__(self, ax: Axes, box: Box, largest: float) -> None:
        self.ax = ax
        left, top, right, bottom = box
        room = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi / STEP_PT
        self.scale = min(float((room / [right - left, bottom - top]).min()), largest)
        across, down = room / self.scale
        ax.set(xlim=((left + right - across) / 2, (left + right + across) / 2), ylim=(top + down, top), aspect="equal")
        ax.set_axis_off()
        self._fonts: dict[Style, FontProperties] = {}

    def lines(self, lines: list[Any], width_pt: float, zorder: float, **style: Any) -> None:
        if lines:
            collection = LineCollection(lines, linewidths=width_pt * self.scale, zorder=zorder, snap=False, **style)
            self.ax.add_collection(collection, autolim=False)

    def stamp(self, path: Path, places: list[Place], zorder: float, width_pt: float, **style: Any) -> None:
        """The same outline, in steps, at each of the places."""
        if places:
            to_picture: Any = self.ax.transData
            stamps = PathCollection([path], offsets=places, offset_transform=to_picture, zorder=zorder, **style)
            stamps.set(transform=AffineDeltaTransform(to_picture), linewidth=width_pt * self.scale, snap=False)
            self.ax.add_collection(stamps, autolim=False)

    def write(self, words: Words, left: float, top: float) -> None:
        style = STYLES[words.style]
        for number, line in enumerate(words.lines):
            self.write_line(line, left, top + number * LINE_HEIGHT * style.size_pt / STEP_PT, style)

    def write_line(self, text: str, left: float, top: float, style: Style) -> None:
        if style not in self._fonts:
            weight = "bold" if style.is_bold else "normal"
            self._fonts[style] = FontProperties([FONT, "sans-serif"], size=style.size_pt * self.scale, weight=weight)
        if text:
            baseline = top + BASELINE * style.size_pt / STEP_PT
            line = _LineOfText(left, baseline, text, color=style.colour, fontproperties=self._fonts[style])
            line.set_parse_math(False)
            line.set_zorder(9)
            self.ax.add_artist(line)


def paint_sheet(pen: Pen, sheet: Sheet, parts: Parts, colouring: Colouring) -> None:
    _paint_wires(pen, sheet, parts, colouring)
    _paint_nodes(pen, sheet, parts, colouring)
    _paint_symbols(pen, sheet)
    for label in sheet.labels:
        pen.write(label.words, label.box.left, label.box.top)
    if colouring.values is not None:
        usual = STYLES["value"]
        for node, box in sheet.value_boxes.items():
            if text := colouring.shown(colouring.values[node], parts.language):
                fit = min((box.right - box.left) * STEP_PT / text_width_pt(text, usual.size_pt), 1)
                pen.write_line(text, box.left, box.top, usual._replace(size_pt=fit * usual.size_pt))


def mark_changes(pen: Pen, sheet: Sheet, changes: ChangedComponents) -> None:
    """As with a highlighter, behind all else."""
    lines: list[Any] = [line for branch, line in sheet.lines if changes.branches[branch]]
    lines += [[span[:2], span[2:]] for node, span in sheet.nodes.items() if changes.nodes[node] and span.is_bar]
    pen.lines(lines, 13, 0.5, colors=CHANGED, capstyle="round", joinstyle="round")
    places: list[Place] = [one.place for one in sheet.symbols if one.switch != NONE and changes.switches[one.switch]]
    places += [span[:2] for node, span in sheet.nodes.items() if changes.nodes[node] and not span.is_bar]
    pen.stamp(Path.circle(radius=1.7), places, 0.5, 0, facecolors=CHANGED)


def _paint_wires(pen: Pen, sheet: Sheet, parts: Parts, colouring: Colouring) -> None:
    by_look: dict[tuple[int, bool], list[list[Place]]] = defaultdict(list)
    for branch, line in sheet.lines:
        by_look[int(colouring.of_branch[branch]), parts.carries_load[branch]].append(line)
    for (number, is_solid), lines in sorted(by_look.items()):
        shade = colouring.shades[number] if number != NONE else None
        width = _WIRE_PT * min(shade.weight, 1.8) if shade else 1.1
        if not is_solid:
            pen.lines(lines, width, 2, colors=shade.colour if shade else DEAD, linestyles=[(0, (3.5, 2))])
        elif shade:
            pen.lines(lines, width + 0.7, 1, colors=_CASING, joinstyle="miter")
            pen.lines(lines, width, 2, colors=shade.colour, joinstyle="miter")
        else:
            pen.lines(lines, width, 2, colors=_UNCOLOURED, joinstyle="miter")
    pen.lines(sheet.leads, 0.9, 2, colors=INK)


def _paint_nodes(pen: Pen, sheet: Sheet, parts: Parts, colouring: Colouring) -> None:
    is_supplied = parts.topology.live_nodes
    dots: dict[tuple[str, str, float], list[Place]] = defaultdict(list)
    bars, colours = [], []
    for node, span in sheet.nodes.items():
        shade = colouring.shades[number] if (number := colouring.of_node[node]) != NONE else None
        marker = shade.marker if shade else "o" if is_supplied[node] else "X"
        colour = shade.colour if shade else "white" if is_supplied[node] else DEAD
        if span.is_bar:
            bars.append([span[:2], span[2:]])
            colours.append(colour)
        if not span.is_bar or marker != "o":
            radius = 1.2 * DOT_RADIUS if marker != "o" else JOINT_RADIUS if node in sheet.joints else DOT_RADIUS
            dots[marker, colour, radius].append(span[:2])
    bar_pt = 2 * BAR_HALF_WIDTH * STEP_PT
    pen.lines(bars, bar_pt, 3, colors=INK, capstyle="projecting")
    pen.lines(bars, bar_pt - 1.5, 3.1, colors=colours, capstyle="projecting")
    for (marker, colour, radius), places in dots.items():
        style = MarkerStyle(marker)
        path = style.get_path().transformed(style.get_transform() + Affine2D().scale(2 * radius, -2 * radius))
        pen.stamp(path, places, 4, 0.7, facecolors=colour, edgecolors=INK)


def _paint_symbols(pen: Pen, sheet: Sheet) -> None:
    places: dict[tuple[str, float], list[Place]] = defaultdict(list)
    for symbol in sheet.symbols:
        places[symbol.shape, symbol.degrees].append(symbol.place)
    for (shape, degrees), at in places.items():
        for stroke in SHAPES[shape].strokes:
            path = stroke_path(stroke, degrees)
            pen.stamp(path, at, 5, stroke.width_pt, facecolors=stroke.fill or "none", edgecolors=stroke.colour)
