"""The drawing that came with the network, as Vision's does, from the columns `diagram`."""

import math

import numpy as np
import pandas as pd
import shapely

from netrel.network.coordinates import node_coordinates
from netrel.network.network import Network
from netrel.problems import Notice, some_of
from netrel.views.diagram.layout.geometry import Geometry, Point, Span, Wire, corners_of, direction
from netrel.views.diagram.layout.label_spots import beside_node
from netrel.views.diagram.parts import Parts

UNITS_IN_A_STEP = 10  # Vision draws on a grid of 20
_ZOOMS = (1, 1.5, 2)  # the first at which the names fit is taken
_MOST_UNDRAWN_SHARE, _MOST_CROWDED_SHARE = 0.25, 0.03
_MOST_STEPS_SQUARED = 2e8


def has_own_drawing(network: Network) -> bool:
    return bool((network.column("nodes", "diagram") != "").any())


def is_placed_as_drawn(network: Network) -> bool:
    """The x and y of most nodes are their places in the diagram, as when a Vision file has no map."""
    if not has_own_drawing(network):
        return False
    places = shapely.points(node_coordinates(network))
    with np.errstate(invalid="ignore"):
        return bool(np.mean(shapely.distance(places, _shapes(network.column("nodes", "diagram"))) < 1) > 0.5)


def unread_drawing(before: Network, after: Network) -> list[Notice]:
    """An option keeps the layout that there was, whatever it says in these columns."""
    ids = []
    for table in ("nodes", "branches"):
        if before.table(table) is after.table(table) or not after.table(table).filled("diagram").any():
            continue
        old, new = (pd.Series(one.column(table, "diagram").array, one.ids(table)) for one in (before, after))
        drawn = new[new != ""]
        ids += drawn.index[drawn != old.reindex(drawn.index, fill_value="")].tolist()
    text = (
        f"The diagram keeps the layout of the grid as it is, so the scenario's drawing of {some_of(ids)} is not used."
    )
    return [Notice("note", text)] if ids else []


def own_geometry(parts: Parts, notices: list[Notice]) -> Geometry | None:
    """All sheets in one. It lacks what is not drawn, and what is drawn through a node that it does not join."""
    network = parts.network
    for zoom in _ZOOMS:
        if _names_fit(parts, geometry := _drawn_nodes(parts, zoom)):
            break
    branch_points = _points(network.column("branches", "diagram"), zoom)
    undrawn = [parts.node_ids[node] for node in parts.in_order if node not in geometry.nodes]
    if len(undrawn) > max(_MOST_UNDRAWN_SHARE * len(parts.node_ids), 1) or not geometry.nodes:
        notices.append(Notice("note", f"The network's own diagram is not used, as it lacks {some_of(undrawn)}."))
        return None
    if undrawn:
        text = f"The network's own diagram has no usable place for {some_of(undrawn)}, so netrel chose one."
        notices.append(Notice("note", text))

    for branch in np.argsort(network.grid.branch_preference).tolist():
        corners, (start, end) = corners_of(branch_points[branch]), parts.ends[branch]
        if len(corners) > 1 and start in geometry.nodes and end in geometry.nodes:
            for way in (corners, corners[::-1]):
                if geometry.nodes[start].holds(way[0]) and geometry.nodes[end].holds(way[-1]):
                    geometry.wires.append(
                        Wire(branch, start, end, _between(way, geometry.nodes[start], geometry.nodes[end]))
                    )
                    break
    if misleading := _through_nodes(geometry):
        geometry.wires = [wire for wire in geometry.wires if wire.branch not in misleading]
        ids = sorted(parts.branch_ids[branch] for branch in misleading)
        notices.append(Notice("note", f"Drawn anew, as they ran through nodes that they do not join: {some_of(ids)}."))
    bounds = geometry.bounds()
    if (bounds.right - bounds.left + 50) * (bounds.bottom - bounds.top + 50) > _MOST_STEPS_SQUARED:
        notices.append(Notice("note", "The network's own diagram is not used, as its parts lie too far apart."))
        return None
    geometry.is_own = True
    return geometry


def _drawn_nodes(parts: Parts, zoom: float) -> Geometry:
    geometry, node_points = Geometry(), _points(parts.network.column("nodes", "diagram"), zoom)
    for node in parts.in_order:
        if len(points := node_points[node]) in (1, 2):
            span = Span.between(points[0], points[-1])
            is_square = span.left == span.right or span.top == span.bottom
            geometry.nodes[node] = span if is_square else Span(*span.centre * 2)
    for node in _hidden_nodes(geometry):
        del geometry.nodes[node]
    return geometry


def _names_fit(parts: Parts, geometry: Geometry) -> bool:
    """Nearly every name has its first place clear of the other nodes."""
    boxes = [
        shapely.union(
            *(shapely.box(*box.grown(1)) for box in next(beside_node(parts.node_label(node, span.is_bar), span)))
        )
        for node, span in geometry.nodes.items()
    ]
    pairs = shapely.STRtree(_outlines(geometry)).query(boxes, "intersects").T.tolist() if boxes else []
    return len({name for name, node in pairs if name != node}) <= _MOST_CROWDED_SHARE * len(boxes)


def in_strips(geometry: Geometry, most_nodes: int) -> list[list[int]]:
    """The nodes of each strip that no wire leaves, as a sheet of the source is. Small ones go together."""
    extents = [(span.left, span.right) for span in geometry.nodes.values()]
    extents += [(min(xs := [x for x, _ in wire.corners]), max(xs)) for wire in geometry.wires]
    starts, reached = [], -math.inf
    for left, right in sorted(extents):
        starts += [left] if left > reached else []
        reached = max(reached, right)
    strips: list[list[int]] = [[] for _ in starts]
    for node, span in geometry.nodes.items():
        strips[np.searchsorted(starts, span.left, side="right") - 1].append(node)
    sheets = strips[:1]
    for strip in strips[1:]:
        if len(sheets[-1]) + len(strip) <= most_nodes:
            sheets[-1] += strip
        else:
            sheets.append(strip)
    return sheets


def _shapes(texts: pd.Series) -> list[shapely.Geometry | None]:
    with np.errstate(invalid="ignore"):
        return list(shapely.from_wkt([text or None for text in texts.tolist()], on_invalid="ignore"))


def _points(texts: pd.Series, zoom: float) -> list[list[Point]]:
    """Empty where the text is blank or cannot be read."""
    found = []
    for shape in _shapes(texts):
        steps = np.floor(shapely.get_coordinates(shape) * [zoom, -zoom] / UNITS_IN_A_STEP + 0.5)
        found.append([(int(x), int(y)) for x, y in steps.tolist()] if np.isfinite(steps).all() else [])
    return found


def _between(corners: list[Point], start: Span, end: Span) -> list[Point]:
    """Without what runs along either bar, so that a switch does not come to lie on one."""
    for span in (start, end):
        while len(corners) > 2 and span.holds(corners[1]):
            corners = corners[1:]
        if 0 in direction(*corners[:2]):
            x, y = corners[1]
            corners = [(min(max(x, span.left), span.right), min(max(y, span.top), span.bottom)), *corners[1:]]
        corners = corners[::-1]
    return corners


def _outlines(geometry: Geometry) -> list[shapely.Geometry]:
    return [shapely.box(x0 - 0.4, y0 - 0.4, x1 + 0.4, y1 + 0.4) for x0, y0, x1, y1 in geometry.nodes.values()]


def _hidden_nodes(geometry: Geometry) -> set[int]:
    """Those that lie on one with an earlier id."""
    nodes, outlines = list(geometry.nodes), _outlines(geometry)
    pairs = shapely.STRtree(outlines).query(outlines, "intersects").T.tolist() if outlines else []
    return {nodes[later] for earlier, later in pairs if earlier < later}


def _through_nodes(geometry: Geometry) -> set[int]:
    """A wire may cross a bar at a right angle, as the bays of a double busbar do. It is then drawn with a gap."""
    if not geometry.wires:
        return set()
    nodes, lines = list(geometry.nodes), [shapely.LineString(wire.corners) for wire in geometry.wires]
    found = set()
    for line, at in shapely.STRtree(_outlines(geometry)).query(lines, "intersects").T.tolist():
        wire, node, span = geometry.wires[line], nodes[at], geometry.nodes[nodes[at]]
        if node in (wire.start, wire.end):
            continue
        is_square = all(start[0] == end[0] or start[1] == end[1] for start, end in wire.stretches())
        if (
            span.is_bar
            and is_square
            and not any(map(span.holds, wire.corners))
            and lines[line].crosses(shapely.LineString([span[:2], span[2:]]))
        ):
            geometry.stacked.add(node)
        else:
            found.add(wire.branch)
    return found
