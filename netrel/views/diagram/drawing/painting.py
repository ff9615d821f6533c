"""Drawing a sheet of the diagram in its colours."""

from collections import defaultdict
from typing import Any

from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from netrel.graph.arrays import NONE
from netrel.views.colours.changes import ChangedComponents
from netrel.views.colours.colouring import Colouring
from netrel.views.diagram.drawing.pen import Pen, stroke_path
from netrel.views.diagram.layout.geometry import STEP_PT, Point
from netrel.views.diagram.lettering import STYLES, text_width_pt
from netrel.views.diagram.parts import Parts
from netrel.views.diagram.shapes import INK, SHAPES, WIRE_WIDTHS, WIRES
from netrel.views.diagram.sheet import BAR_HALF_WIDTH, DOT_RADIUS, JOINT_RADIUS, Place, Sheet

DEAD, CHANGED, REMOVED = WIRES["dead"], "#9be3cb", "#e00000"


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


def mark_changes(pen: Pen, sheet: Sheet, changes: ChangedComponents, removed: list[list[Point]]) -> None:
    """As with a highlighter, behind all else."""
    pen.lines(removed, 2, 0.6, REMOVED, linestyle=":")
    lines: list[Any] = [line for branch, line in sheet.lines if changes.branches[branch]]
    lines += [[span[:2], span[2:]] for node, span in sheet.nodes.items() if changes.nodes[node] and span.is_bar]
    pen.lines(lines, 13, 0.5, CHANGED, capstyle="round", joinstyle="round")
    places: list[Place] = [one.place for one in sheet.symbols if one.switch != NONE and changes.switches[one.switch]]
    places += [span[:2] for node, span in sheet.nodes.items() if changes.nodes[node] and not span.is_bar]
    pen.stamp(Path.circle(radius=1.7), places, 0.5, 0, CHANGED, "none")


def _paint_wires(pen: Pen, sheet: Sheet, parts: Parts, colouring: Colouring) -> None:
    by_look: dict[tuple[int, bool], list[list[Place]]] = defaultdict(list)
    for branch, line in sheet.lines:
        by_look[int(colouring.of_branch[branch]), parts.carries_load[branch]].append(line)
    for (number, is_solid), lines in sorted(by_look.items()):
        shade = colouring.shades[number] if number != NONE else None
        width = WIRE_WIDTHS["coloured"] * min(shade.weight, 1.8) if shade else WIRE_WIDTHS["plain"]
        layers = [(width + WIRE_WIDTHS["casing"], WIRES["casing"]), (width, shade.colour)] if shade else []
        for above, (width_pt, colour) in enumerate(layers or [(width, WIRES["plain" if is_solid else "dead"])]):
            # matplotlib measures dashes in widths of the line.
            dashes = (0, (WIRE_WIDTHS["dash"] / width_pt, WIRE_WIDTHS["gap"] / width_pt))
            pen.lines(lines, width_pt, 1 + above, colour, linestyle="-" if is_solid else dashes, joinstyle="miter")
    pen.lines(sheet.leads, WIRE_WIDTHS["lead"], 2, INK)


def _paint_nodes(pen: Pen, sheet: Sheet, parts: Parts, colouring: Colouring) -> None:
    is_supplied = parts.topology.live_nodes
    dots: dict[tuple[str, str, float], list[Place]] = defaultdict(list)
    bars: dict[str, list[Any]] = defaultdict(list)
    for node, span in sheet.nodes.items():
        shade = colouring.shades[number] if (number := colouring.of_node[node]) != NONE else None
        marker = shade.marker if shade else "o" if is_supplied[node] else "X"
        colour = shade.colour if shade else "white" if is_supplied[node] else DEAD
        if span.is_bar:
            bars[colour].append([span[:2], span[2:]])
        if not span.is_bar or marker != "o":
            radius = 1.2 * DOT_RADIUS if marker != "o" else JOINT_RADIUS if node in sheet.joints else DOT_RADIUS
            dots[marker, colour, radius].append(span[:2])
    bar_pt = 2 * BAR_HALF_WIDTH * STEP_PT
    for colour, lines in bars.items():
        pen.lines(lines, bar_pt, 3, INK, capstyle="projecting")
        pen.lines(lines, bar_pt - 1.5, 3.1, colour, capstyle="projecting")
    for (marker, colour, radius), places in dots.items():
        style = MarkerStyle(marker)
        path = style.get_path().transformed(style.get_transform() + Affine2D().scale(2 * radius, -2 * radius))
        pen.stamp(path, places, 4, 0.7, colour, INK)


def _paint_symbols(pen: Pen, sheet: Sheet) -> None:
    places: dict[tuple[str, float], list[Place]] = defaultdict(list)
    for symbol in sheet.symbols:
        places[symbol.shape, symbol.degrees].append(symbol.place)
    for (shape, degrees), at in places.items():
        for stroke in SHAPES[shape].strokes:
            path = stroke_path(stroke, degrees)
            pen.stamp(path, at, 5, stroke.width_pt, stroke.fill or "none", stroke.colour)
